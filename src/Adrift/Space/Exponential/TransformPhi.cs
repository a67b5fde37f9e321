using System.Numerics;
using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.LinearAlgebra;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>
/// φ functions of an operator that fast transforms diagonalise. The pass that multiplies by them also computes them, so there
/// are no tables, and a new step size costs nothing.
/// </summary>
internal sealed class TransformPhi : IPhiFunctions
{
    private readonly GridSystem system;
    private readonly FourierSymbol symbol;
    private readonly AxisTransform[][] transforms;
    private readonly Kernel multiply;

    /// <summary>The target, and then a term's transform reversed along each set of axes. An odd stencil mixes those.</summary>
    private readonly State[] slots;

    private TransformPhi(GridSystem system, FourierSymbol symbol)
    {
        this.system = system;
        this.symbol = symbol;
        IEnumerable<int> fields = Enumerable.Range(0, system.Model.Fields.Count);
        transforms = [.. fields.Select(field =>
            Enumerable.Range(0, system.Grid.Dimensions).Select(axis => Transform(field, axis)).ToArray())];
        slots = new State[symbol.OddAxes + 2];
        for (int reversed = 0; reversed <= symbol.OddAxes; reversed++)
            slots[reversed + 1] = IsUsed(reversed) ? system.Vectors.NewState() : slots[1];
        KernelOutput[] products = [.. fields.Select(field => new KernelOutput.ToField(Product(field), 0, field))];
        multiply = new Kernel(system.Machine, slots.Length, products);
    }

    /// <summary>The φ functions of the linear part of some terms; null if no transform fits.</summary>
    public static TransformPhi? For(GridSystem system, Terms terms, Expr[] linear)
    {
        // The transforms take no account of rates at nodes with a given value.
        if (terms.OnWalls || terms.UndoesReaction || system.Structure.Parts.HasFlag(Part.Boundary))
            return null;
        if (Nonlocal.IsIn(linear) || system.Structure.HasShapes)
            return null;
        Grid grid = system.Grid;
        if (system.Machine.Layout.Nodes < grid.Nodes || FourierSymbol.Of(system.Discretizer, linear) is not { Bound: > 0 } symbol)
            return null;
        int walled = Enumerable.Range(0, grid.Dimensions).Sum(axis => grid.IsPeriodic(axis) ? 0 : 1 << axis);
        if ((symbol.OddAxes & walled) != 0 || Array.Exists(linear, rate => rate.Has(Dependence.Time)))
            return null;
        var phi = new TransformPhi(system, symbol);
        return walled == 0 || phi.Fits(new GridOperator(system, linear)) ? phi : null;
    }

    public bool Apply(double t, State u, double k, State into, params ReadOnlySpan<PhiTerm> terms)
    {
        slots[0] = into;
        for (int i = 0; i < terms.Length; i++)
        {
            system.Set(slots[1], terms[i].Vector);
            for (int field = 0; field < transforms.Length; field++)
            {
                foreach (AxisTransform transform in transforms[field])
                    transform.Forward(slots[1], field);
            }
            for (int reversed = 1; reversed <= symbol.OddAxes; reversed++)
            {
                if (!IsUsed(reversed))
                    continue;

                // Each is one that is already made, reversed along one more axis.
                int axis = BitOperations.TrailingZeroCount(reversed);
                int made = reversed & ~(1 << axis);
                Reverse(slots[1 + made], slots[1 + reversed], axis);
            }
            multiply.Run(0, slots, [k, terms[i].Phi1, terms[i].Phi2, terms[i].Phi3, i]);
        }
        for (int field = 0; field < transforms.Length; field++)
        {
            foreach (AxisTransform transform in transforms[field])
                transform.Inverse(into, field);
        }
        return true;
    }

    /// <summary>Puts slot n - k in the place of slot k along a periodic axis.</summary>
    private static void Reverse(State from, State to, int axis)
    {
        Offset count = from.Layout.Count;
        for (int row = 0; row < from.Fields * count.Z * count.Y; row++)
        {
            int y = row % count.Y;
            int z = row / count.Y % count.Z;
            int field = row / count.Y / count.Z;
            Span<double> target = to.Row(field, axis == 1 ? (count.Y - y) % count.Y : y, axis == 2 ? (count.Z - z) % count.Z : z);
            from.Row(field, y, z).CopyTo(target);
            if (axis == 0)
                target[1..].Reverse();
        }
    }

    private bool IsUsed(int reversed) => (reversed & ~symbol.OddAxes) == 0;

    private AxisTransform Transform(int field, int axis)
    {
        Reflection At(bool isMax) => symbol.HasValue(field, axis, isMax) ? Reflection.Value : Reflection.Mirror;
        return new(system.Machine, axis, At(false), At(true));
    }

    /// <summary>
    /// Along each odd axis, a multiplier m acts on Hartley's transform H as (m(θ) + m(-θ)) H(θ)/2 + i (m(θ) - m(-θ)) H(-θ)/2.
    /// Reversing every axis conjugates m, so the lowest odd axis is never reversed in m, and the real part is taken.
    /// </summary>
    private Expr Product(int field)
    {
        int odd = symbol.OddAxes;
        int free = odd & (odd - 1);
        Expr sum = Call.If(new Argument(4), new FieldValue(field), 0);
        foreach (int inSymbol in Enumerable.Range(0, free + 1).Where(axes => (axes & ~free) == 0))
        {
            ComplexExpr m = (new Argument(0) * symbol.Eigenvalue(field, inSymbol))
                .Phi(new Argument(1), new Argument(2), new Argument(3));
            Expr[] turned = [m.Re, -m.Im, -m.Re, m.Im];
            foreach (int inState in Enumerable.Range(0, odd + 1).Where(IsUsed))
            {
                int quarters = int.PopCount(inState) + 2 * int.PopCount(inState & inSymbol);
                sum += Math.ScaleB(1, -int.PopCount(free)) * turned[quarters % 4] * new FieldValue(field, default, 1 + inState);
            }
        }
        return sum;
    }

    /// <summary>
    /// Whether the walls are the reflections that the transforms assume, by testing φ1 = 1 + z φ2 on a rough state.
    /// </summary>
    private bool Fits(Operator linear)
    {
        State rough = system.Vectors.NewState();
        State first = system.Vectors.NewState();
        State second = system.Vectors.NewState();
        double k = 1 / symbol.Bound;
        Expr noise = 2;
        for (int axis = 0; axis < system.Grid.Dimensions; axis++)
            noise += Call.Of(Function.Sin, (new NodeIndex(axis) + axis + 1) * (new NodeIndex(0) + 1));
        system.Assign(rough, [.. transforms.Select((_, field) => system.Discretizer.Values.Masked(field, noise))], 0, rough);
        Apply(0, rough, k, first, new PhiTerm(rough, 1));
        Apply(0, rough, k, second, new PhiTerm(rough, 0, 1));
        system.Set(first, first - rough - k * linear.At(0, second));
        return system.Probe.Largest([.. transforms.Select((_, field) => Call.Abs(new FieldValue(field)))], 0, first)
            .All(gap => gap < 1e-13);
    }
}
