using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>
/// Differentiates the solves with a factor. From (M - shift J) x = b follows (M - shift J) x' = b' + shift J' x, which the same
/// factor solves. If that is only an approximation to the matrix, it is one to the matrix of the system with its tangents too.
/// </summary>
/// <param name="system">The problem.</param>
/// <param name="own">The factor.</param>
/// <param name="rates">The expressions whose Jacobian is J; none to leave J' out.</param>
internal sealed class TangentFactor(TangentSystem system, IFactor own, Expr[] rates) : IFactor
{
    // The slots of the kernels' states, after the point at which J was taken.
    private const int Increment = 1, TangentOfPoint = 2, Target = 3;
    private readonly Coupling?[] couplings = new Coupling?[system.All.Length];
    private Expr[]? product;
    private State? point;
    private double time, shift;

    private GridSystem Inner => system.Inner;

    public void Linearize(double t, State u, State? second = null)
    {
        own.Linearize(t, u, second);
        time = Inner.InWindow(t);
        bool isCopied = false;
        foreach (Tangent tangent in system.All)
        {
            if (!system.Carries(tangent) || !CouplingOf(tangent).ReadsPoint)
                continue;
            point ??= Inner.Vectors.NewState();
            if (!isCopied)
                Copy(u, point);
            isCopied = true;
            Copy(tangent.Of(u), tangent.Of(point));
        }
    }

    public bool Factor(double shift)
    {
        this.shift = shift;
        return own.Factor(shift);
    }

    public bool Solve(State x)
    {
        if (!own.Solve(x))
            return false;
        system.PauseCounting();
        foreach (Tangent tangent in system.All)
        {
            if (!system.Carries(tangent))
                continue;
            State slope = tangent.Of(x);
            if (CouplingOf(tangent).Pass is { } pass)
            {
                Inner.Machine.FillGhosts(x);
                pass.Run(time, [point ?? x, x, point is null ? x : tangent.Of(point), slope], [shift]);
            }

            // The step may yet be thrown away, so the tangent is not lost at once.
            if (!own.Solve(slope))
                Inner.Set(slope, double.NaN * slope);
        }
        system.ResumeCounting();
        return true;
    }

    private void Copy(State from, State to)
    {
        Inner.Set(to, from);
        Inner.Machine.FillGhosts(to);
    }

    private Coupling CouplingOf(Tangent tangent) => couplings[tangent.Index] ??= Compile(tangent);

    private Coupling Compile(Tangent tangent)
    {
        Expr[] changes = tangent.Differentiate(product ??= Jacobian.Times(rates), TangentOfPoint);
        if (Array.TrueForAll(changes, change => change.IsZero))
            return new Coupling(Pass: null, ReadsPoint: false);
        var outputs = new List<KernelOutput>();
        for (int field = 0; field < changes.Length; field++)
        {
            Expr sum = new FieldValue(field, slot: Target) + TwoStates.Weight * changes[field];
            outputs.Add(new KernelOutput.ToField(sum, Target, field, Flush: true));
        }
        bool readsPoint = Traversal.Nodes(changes).Exists(node => node is FieldValue { Slot: not Increment });
        return new Coupling(new PassSequence(Inner.Machine, Target + 1, outputs), readsPoint);
    }

    /// <summary>What adds shift J' x to a right side, unless that is zero, and whether it reads where J was taken.</summary>
    private sealed record Coupling(PassSequence? Pass, bool ReadsPoint);
}
