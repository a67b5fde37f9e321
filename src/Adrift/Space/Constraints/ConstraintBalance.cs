using Adrift.Grids;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>Watches over a run that the sources balance in each equation whose unknown is fixed only up to a constant.</summary>
internal sealed class ConstraintBalance(GridSystem system)
{
    private readonly string?[] doubts = new string?[system.Model.Fields.Count];

    /// <summary>For each unknown, the most that its sources have come to. They may die away, while a drift stays.</summary>
    public double[] History { get; } = new double[system.Model.Fields.Count];

    /// <summary>The warnings that the last check calls for.</summary>
    public IEnumerable<string> Doubts => doubts.OfType<string>();

    public void Clear()
    {
        Array.Clear(doubts);
        Array.Clear(History);
    }

    public ConstraintFault? Check(NullSpace[] spaces, double t, State u, bool isStart)
    {
        foreach (NullSpace space in spaces)
        {
            Imbalance imbalance = space.Measure(t, u, isStart ? null : History[space.Unknown]);
            History[space.Unknown] = imbalance.Sources;
            if (imbalance.IsFatal)
                return space.Fault(imbalance);
            if (isStart || imbalance.IsDoubtful)
                doubts[space.Unknown] = imbalance.IsDoubtful ? space.Warning(imbalance) : null;
        }
        return null;
    }
}
