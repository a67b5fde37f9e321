using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;
using Adrift.Space;
using Adrift.Stepping;
using Adrift.Systems;

namespace Adrift.Analysis;

/// <summary>
/// The derivatives of the times at which events fire. Where a level g passes zero, that time moves by -g_p/g_t. If the event sets
/// u to G(u), each tangent then gains that move times the difference of G's rate from the solution's new one.
/// </summary>
internal sealed class MovingEvents(TangentSystem system)
{
    // A level counts as being at zero if it passes that within this share of the time run so far.
    private const double AtRoot = 1e-6;
    private readonly Dictionary<string, Levels> known = [];
    private readonly List<double[]> moves = [];
    private Driver driver = null!;
    private State? carriedRate;

    // Whether something has happened since the last step, so that a condition may have turned true by a jump.
    private bool hasFired;

    // The moves of the event that is changing the solution.
    private double[]? pending;

    /// <summary>For each event that has fired, the derivative of its time by each parameter.</summary>
    public IReadOnlyList<double[]> Moves => moves;

    /// <summary>Those of the event that fired after the last step; null if its time is fixed, or if none did.</summary>
    public double[]? Latest { get; private set; }

    private double Now => driver.Time;

    public void Begin(Driver started)
    {
        driver = started;
        moves.Clear();
        pending = null;
        Latest = null;
        hasFired = true;
        CatchUp();
    }

    public void AfterStep()
    {
        hasFired = false;
        Latest = null;
    }

    /// <summary>Takes note of the events that have fired. The solution must not have changed since the first of them.</summary>
    public void CatchUp()
    {
        while (moves.Count < driver.Events.Count)
        {
            string name = driver.Events[moves.Count].Name;
            EventModel[] named = [.. system.Model.Events.Where(happening => happening.Name == name)];
            moves.Add(new double[system.ByParameter.Length]);
            if (Array.TrueForAll(named, happening => happening.When is null))
                continue;
            if (hasFired || named.Length > 1 || !FindMoves(named[0], moves[^1]))
                system.LoseAll();
            hasFired = true;
            Latest = moves[^1];
            pending = named[0].Values.Count > 0 ? Latest : null;
            system.CarriesRate = pending is not null;
        }
    }

    public void AfterJump()
    {
        hasFired = true;
        if (pending is null)
            return;
        GridSystem inner = system.Inner;
        State rate = system.ByTime.Of(system.Solution);
        inner.Set(carriedRate ??= inner.Vectors.NewState(), rate);
        system.TakeRate(Now);
        system.CarriesRate = false;
        if (system.ByTime.IsLost)
            system.LoseAll();
        foreach (Tangent tangent in system.ByParameter.Where(system.Carries))
        {
            State s = tangent.Of(system.Solution);
            inner.Set(s, s + pending[tangent.Index] * (carriedRate - rate));
        }
        pending = null;
    }

    private bool FindMoves(EventModel happening, double[] found)
    {
        if (!known.TryGetValue(happening.Name, out Levels? levels))
        {
            Expr[] formulas = Smoothness.LevelsOf(happening);
            known[happening.Name] = levels = new Levels(system.Numbers(formulas), TangentNumbers.Of(system, formulas));
        }
        system.TakeRate(Now);
        double[] values = [.. levels.Values.At(Now, system.Solution)];
        double[] rates = [.. levels.Slopes.At(system.ByTime, Now, system.Solution)];
        double nearby = AtRoot * driver.Run.Elapsed;
        int[] passing = [.. Enumerable.Range(0, values.Length).Where(i => Math.Abs(values[i]) < nearby * Math.Abs(rates[i]))];
        if (passing is not [int level] || system.ByTime.IsLost)
            return false;
        foreach (Tangent tangent in system.ByParameter.Where(system.Carries))
            found[tangent.Index] = -levels.Slopes.At(tangent, Now, system.Solution)[level] / rates[level];
        return true;
    }

    private sealed record Levels(INumbers Values, TangentNumbers Slopes);
}
