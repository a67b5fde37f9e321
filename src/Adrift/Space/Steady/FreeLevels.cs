using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>The fields of a steady problem that are fixed only up to a constant, so that their sources must balance.</summary>
internal sealed class FreeLevels(GridSystem system, Expr[] residuals)
{
    private readonly NullSpace[] spaces = [.. residuals.Select((_, field) => new NullSpace(system, residuals, field))];

    // Null until a solver has asked, which it does only about a field whose level the Jacobian's stencil does not see.
    private readonly bool?[] isFree = new bool?[residuals.Length];
    private double time;
    private State? point;

    /// <summary>Those that have been found since the last <see cref="MoveTo"/>.</summary>
    private IEnumerable<NullSpace> Found => spaces.Where(space => Holds(space.Unknown));

    /// <summary>Takes the state at which they are judged, which must stay as it is.</summary>
    public void MoveTo(double t, State u)
    {
        time = t;
        point = u;
        Array.Clear(isFree);
    }

    public bool Judge(int field) => isFree[field] ??= spaces[field].IsFree(time, point!);

    public bool Holds(int field) => isFree[field] == true;

    public void RemoveMeans(State x)
    {
        foreach (NullSpace space in Found)
            space.RemoveMean(x);
    }

    /// <inheritdoc cref="ISteadyJacobian.Centre"/>
    public ConstraintFault? Centre(double t, State u, Action<string> warn)
    {
        RemoveMeans(u);
        foreach (NullSpace space in Found)
        {
            Imbalance imbalance = space.Measure(t, u);
            if (imbalance.IsFatal)
                return space.Fault(imbalance);
            if (imbalance.IsDoubtful)
                warn(space.Warning(imbalance));
        }
        return null;
    }
}
