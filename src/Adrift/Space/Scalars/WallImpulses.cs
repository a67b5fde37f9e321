using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Problems;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>
/// Imposes the value conditions where the walls' nodes leap: at the start, at a jump in time and after an event. What their half
/// cells gain has come through the walls in an instant, so a scalar whose equation holds that flux leaps too. If the walls'
/// values depend on that scalar in turn, as on a bath's, the two are solved for together.
/// </summary>
internal sealed class WallImpulses
{
    private const int Gains = 1;
    private readonly GridSystem system;
    private readonly int[] scalars;
    private readonly UniformValues impulses;
    private readonly State before, gains;

    // What tied fields have gained since the values were last stated; null if no field is tied.
    private readonly State? tied;

    private WallImpulses(GridSystem system, int[] scalars, Expr[] impulses)
    {
        this.system = system;
        this.scalars = scalars;
        Formulas = impulses;
        this.impulses = new UniformValues(system.Machine, states: 2, impulses);
        before = system.Vectors.NewState();
        gains = system.Vectors.NewState();
        Discretizer discretizer = system.Discretizer;
        Side[] sides = discretizer.Stencils.Walls.Sides;
        if (system.Equations.Any(equation => Array.Exists(sides, side => discretizer.Ties.Of(equation, side).Count > 0)
            || discretizer.Edges?.GainAtLeap(equation.Field).IsZero == false))
            tied = system.Vectors.NewState();
    }

    public IReadOnlyList<int> Scalars => scalars;

    /// <summary>What each of them gains, from the fields' values in slot 0 and their gains in slot 1.</summary>
    public Expr[] Formulas { get; }

    /// <summary>Null if no scalar reads the flux through a wall with a given value.</summary>
    public static WallImpulses? Of(GridSystem system)
    {
        if (!system.Model.HasScalars() || (!system.Discretizer.Values.Exist && system.Discretizer.Interfaces is null))
            return null;
        var scalars = new List<int>();
        var impulses = new List<Expr>();
        foreach (Equation equation in system.Equations.Skip(system.Model.FieldCount()))
        {
            Expr rate = system.Model.WithScalars(equation.Reaction / equation.Divisor);
            Expr impulse = system.Discretizer.Numbers.Impulse(rate, field => new FieldValue(field, slot: Gains));
            if (impulse.IsZero || equation.Stated.IsAlgebraic)
                continue;
            scalars.Add(equation.Field);
            impulses.Add(impulse);
        }
        return scalars.Count == 0 ? null : new WallImpulses(system, [.. scalars], [.. impulses]);
    }

    /// <summary>Has the tied fields take their share of the leap, and keeps what they gain for <see cref="Impose"/>.</summary>
    /// <param name="ties">What gives them their share.</param>
    /// <param name="t">The time.</param>
    /// <param name="values">The fields' values, as they were stated.</param>
    public void Settle(TiedStart ties, double t, State values)
    {
        if (tied is null)
            return;
        Expr[] held = [.. system.Equations.Select(equation => system.Discretizer.Variables.Held(equation.Field))];
        system.Assign(before, held, t, values);
        ties.Settle(t, values);
        system.Assign(tied, held, t, values);
        system.Set(tied, tied - before);
    }

    /// <returns>The scalar that has no value which agrees with the walls', if there is one.</returns>
    public Fault? Impose(double t, State u)
    {
        if (tied is null)
            system.Set(before, u);
        else
            system.Set(before, u - tied);
        tied?.Clear();
        double[] starts = Array.ConvertAll(scalars, scalar => system.Machine.ScalarIn(u, scalar));
        int? unsolved = FixedPoint.Solve(starts, values => Leap(t, u, values));
        return unsolved is { } i ? new Fault(scalars[i], default, "no value of it agrees with what then crosses the wall") : null;
    }

    /// <summary>Gives the scalars these values and imposes the conditions. Returns what then has crossed, for each.</summary>
    private double[] Leap(double t, State u, double[] values)
    {
        for (int i = 0; i < scalars.Length; i++)
            u.Fill(scalars[i], values[i]);
        system.Stated.Interfaces?.Settle(t, u);
        system.Impose(t, u);
        if (system.MixedForm is { } mixed)
            mixed.Gains(gains, t, u, before);
        else
            system.Set(gains, u - before);
        return [.. impulses.Run(system.InWindow(t), [system.ValuesOf(t, u), gains])];
    }
}
