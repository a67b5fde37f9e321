using System.Runtime.CompilerServices;
using Adrift.Grids;
using Adrift.Kernels;

namespace Adrift.LinearAlgebra;

/// <summary>Passes over single fields, given by their first nodes. Sums have the same bits on any number of threads.</summary>
internal sealed unsafe class FieldPasses : VectorJob
{
    private readonly Runs runs;
    private readonly double[] shares;
    private Pass pass;
    private double* target, left, right;
    private double number;

    public FieldPasses(Machine machine) : base(machine, machine.Layout)
    {
        runs = new Runs(Layout, machine.Thresholds.RunNodes);
        shares = new double[runs.Count];
    }

    private enum Pass { Dot, WeightedDot, Total, Exceeds, Fill, Scale, Add, AddWhere, AddProduct, Hold }

    public double Dot(double* a, double* b) => Sum(Pass.Dot, null, a, b, 0);

    public double Dot(double* a, double* b, double* weights) => Sum(Pass.WeightedDot, weights, a, b, 0);

    public double Total(double* a) => Sum(Pass.Total, null, a, a, 0);

    /// <summary>Whether |a| is anywhere above a fraction of |b|.</summary>
    public bool Exceeds(double* a, double fraction, double* b) => Sum(Pass.Exceeds, null, a, b, fraction) > 0;

    public void Clear(double* into) => Launch(Pass.Fill, into, into, into, 0);

    /// <summary>into = weight a.</summary>
    public void Set(double* into, double weight, double* a) => Launch(Pass.Scale, into, a, a, weight);

    /// <summary>into += weight a.</summary>
    public void Add(double* into, double weight, double* a) => Launch(Pass.Add, into, a, a, weight);

    /// <summary>Adds a constant wherever the volume is above zero.</summary>
    public void AddWhereFree(double* into, double constant, double* volumes) =>
        Launch(Pass.AddWhere, into, volumes, volumes, constant);

    /// <summary>into += a b.</summary>
    public void AddProduct(double* into, double* a, double* b) => Launch(Pass.AddProduct, into, a, b, 0);

    /// <summary>
    /// Sets a field to another where the volume is zero, and to zero elsewhere. Returns whether it is not all zero.
    /// </summary>
    public bool KeepHeld(double* into, double* a, double* volumes) => Sum(Pass.Hold, into, a, volumes, 0) > 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Run<T>(int first, int end, int worker)
    {
        for (int i = first; i < end; i++)
        {
            Run run = runs[i];
            double* a = left + run.Distance, b = right + run.Distance;
            if (pass == Pass.Dot)
                shares[i] = RowSums.Dot<T>(a, b, run.Length);
            else if (pass == Pass.WeightedDot)
                shares[i] = RowSums.Dot<T>(a, b, target + run.Distance, run.Length);
            else if (pass == Pass.Total)
                shares[i] = Total(a, run.Length);
            else
                shares[i] = Map<T>(target + run.Distance, a, b, run.Length);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Total(double* a, int length)
    {
        double sum = 0;
        for (int i = 0; i < length; i++)
            sum += a[i];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Map<T>(double* into, double* a, double* b, int length) where T : unmanaged, ILanes<T>
    {
        T weight = T.All(number);
        uint found = 0;
        Pass kind = pass;
        for (int i = 0; i < length; i += T.Count)
        {
            switch (kind)
            {
                case Pass.Exceeds:
                    found |= T.Exceeds(T.Abs(*(T*)(a + i)), weight * T.Abs(*(T*)(b + i))) & Lanes.First<T>(length - i);
                    break;
                case Pass.Fill:
                    *(T*)(into + i) = weight;
                    break;
                case Pass.Scale:
                    *(T*)(into + i) = weight * *(T*)(a + i);
                    break;
                case Pass.Add:
                    *(T*)(into + i) = T.PlusProduct(*(T*)(into + i), weight, *(T*)(a + i));
                    break;
                case Pass.AddWhere:
                    *(T*)(into + i) += T.IfPositive(*(T*)(a + i), weight, default);
                    break;
                case Pass.AddProduct:
                    *(T*)(into + i) = T.PlusProduct(*(T*)(into + i), *(T*)(a + i), *(T*)(b + i));
                    break;
                default:
                    *(T*)(into + i) = T.IfPositive(*(T*)(b + i), default, *(T*)(a + i));
                    found |= T.Exceeds(T.Abs(*(T*)(into + i)), default) & Lanes.First<T>(length - i);
                    break;
            }
        }
        return found == 0 ? 0 : 1;
    }

    private void Launch(Pass next, double* into, double* a, double* b, double value)
    {
        pass = next;
        target = into;
        left = a;
        right = b;
        number = value;
        Launch(runs.Count, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Sum(Pass next, double* into, double* a, double* b, double value)
    {
        Launch(next, into, a, b, value);
        double sum = 0;
        foreach (double share in shares)
            sum += share;
        Machine.Ranks.Reduce(new Span<double>(ref sum), [true]);
        return sum;
    }
}
