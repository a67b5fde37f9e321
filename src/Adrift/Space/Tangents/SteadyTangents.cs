using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>
/// The tangents of a steady state, from J s = -dF/dp. That holds only for a root with no others beside it. Where a total is
/// conserved or a reaction has died out, the state depends on the way there, and the tangents are lost.
/// </summary>
internal sealed class SteadyTangents
{
    // What a first solve may leave, and a later one that checks it.
    private const double Accuracy = 1e-9, RoughAccuracy = 1e-2;

    // Shares of a field's size: how well a regular matrix gives back a known solution, the last correction of a tangent, the
    // farthest that a march may end from its root, and rounding.
    private const double Recovered = 1e-4, Converged = 1e-6, NearRoot = 1e-3, Rounding = 1e-11;
    private const int MostCorrections = 6;

    private readonly TangentSystem system;
    private readonly TangentOperator f;
    private readonly GridOperator unheld;
    private readonly State root, change;
    private readonly double[] zeros;

    public SteadyTangents(TangentSystem system)
    {
        this.system = system;
        WallValues walls = Inner.Discretizer.Values;
        Expr[] rows = [.. Inner.Discretizer.Rates(Part.All).Select((rate, field) => walls.Masked(field, rate))];
        f = new TangentOperator(system, rows);
        unheld = new GridOperator(Inner, [.. rows.Select((_, field) => walls.Masked(field, new FieldValue(field)))]);
        root = Inner.Vectors.NewState();
        change = Inner.Vectors.NewState();
        zeros = new double[rows.Length];
    }

    private GridSystem Inner => system.Inner;

    /// <summary>Gives the solution of a run that is over its tangents.</summary>
    /// <param name="t">The time reached.</param>
    /// <param name="isExact">Whether it is known to be an isolated root, if its Jacobian is regular.</param>
    public void Solve(double t, bool isExact)
    {
        system.IsCarrying = false;

        // The run's own Jacobian is free again, and compiled.
        Inner.Pool.Recall();
        IJacobianSolver jacobian = Inner.SteadyEquations().Jacobian;
        Inner.Set(root, system.Solution);
        if (!(isExact || f.IsAffine || Polish(jacobian, t)) || !jacobian.Factor(t, root, zeros) || !IsRegular(jacobian, t))
            system.LoseAll();
        foreach (Tangent tangent in system.ByParameter)
        {
            if (!tangent.IsLost && !Follow(tangent, jacobian, t))
                tangent.Lose();
        }
    }

    // A march ends near its root. The Jacobian may be regular there, and singular at the root itself.
    private bool Polish(IJacobianSolver jacobian, double t)
    {
        double allowed = NearRoot;
        for (int step = 0; step < 2; step++)
        {
            system.Set(change, f.At(t, root));
            if (!jacobian.Factor(t, root, zeros) || !jacobian.Solve(change, Accuracy))
                return false;
            double share = ShareOf(change, SizeOf);
            if (!(share <= allowed))
                return false;
            allowed = Math.Max(share / 10, Rounding);
            Inner.Set(root, root + change);
            Inner.Impose(t, root);
        }
        return true;
    }

    // A singular matrix cannot give back the part of a solution that lies in its null space.
    private bool IsRegular(IJacobianSolver jacobian, double t)
    {
        State known = system.ByTime.Of(root);
        for (int field = 0; field < zeros.Length; field++)
            change.Fill(field, SizeOf(field));
        Inner.Set(known, unheld.At(t, change));
        Inner.Set(change, -1 * f.Derivative(t, root, known));
        if (!jacobian.Solve(change, Accuracy))
            return false;
        Inner.Set(change, change - known);
        return ShareOf(change, SizeOf) <= Recovered;
    }

    private bool Follow(Tangent tangent, IJacobianSolver jacobian, double t)
    {
        State s = tangent.Of(system.Solution);
        s.Clear();
        system.Impose(tangent, t, system.Solution);
        for (int correction = 0; correction < MostCorrections; correction++)
        {
            Inner.Set(change, f.Along(tangent, t, root, s));
            if (!jacobian.Solve(change, correction == 0 ? Accuracy : RoughAccuracy))
                return false;
            Inner.Set(s, s + change);
            system.Impose(tangent, t, system.Solution);
            FieldSummary[] sizes = [.. Inner.Summarize(s)];
            if (ShareOf(change, field => sizes[field].Magnitude + NearRoot * tangent.NaturalSize(field)) <= Converged)
                return true;
        }
        return false;
    }

    private double SizeOf(int field) => system.Scales.Peaks[field] > 0 ? system.Scales.Peaks[field] : 1;

    private double ShareOf(State state, Func<int, double> size)
    {
        double share = 0;
        ReadOnlySpan<FieldSummary> found = Inner.Summarize(state);
        for (int field = 0; field < found.Length; field++)
        {
            if (!double.IsFinite(found[field].Total))
                return double.PositiveInfinity;
            if (found[field].Magnitude > 0)
                share = Math.Max(share, found[field].Magnitude / size(field));
        }
        return share;
    }
}
