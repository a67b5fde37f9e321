using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>Refuses an advected field that flows in, at the start, through an edge on which it has no condition.</summary>
internal static class EdgeInflows
{
    // A flow along a curved edge crosses its chords by a small share of its speed.
    private const double Glancing = 0.1;

    public static void Check(GridSystem system)
    {
        if (system.Discretizer.Stencils is not CutStencils stencils)
            return;
        double start = system.Model.Time.Start;
        foreach (Equation equation in system.Equations)
        {
            IEnumerable<int> axes = Enumerable.Range(0, system.Grid.Dimensions);
            Expr speed = Sum.Of(axes.Select(axis => system.Waves.Speed(equation.Field, axis)));
            for (int shape = 0; shape < system.Model.Shapes.Count && !speed.IsZero; shape++)
            {
                if (equation.Stated.OnEdge(shape) is not null || HasHeldPartner(system, equation.Field, shape))
                    continue;
                Expr inward = axes.Any(axis => system.Waves.IsInSystem(equation.Field, axis))
                    ? speed
                    : -EdgeFluxes.OutwardSpeed(equation, system.Grid.Dimensions) / equation.Capacity;
                double[] largest = system.Probe.Largest(
                    [OnEdge(stencils, inward, shape), stencils.AtNode(speed)], start, system.ValuesOf(start, system.Solution));
                string edge = system.Model.Shapes[shape].Name;
                if (largest[0] > Glancing * largest[1])
                    throw ConditionCheck.Missing(system.Model, equation.Field, edge, "it flows in there");
            }
        }
    }

    /// <summary>In a pair of fields with a wave each way, as in acoustics, a value of either is enough.</summary>
    private static bool HasHeldPartner(GridSystem system, int field, int shape) =>
        Enumerable.Range(0, system.Grid.Dimensions).Any(axis =>
        {
            List<Equation> others = [.. system.Equations.Where(other => system.Waves.AreInOneSystem(field, other.Field, axis))];
            others.RemoveAll(other => other.Field == field);
            return others is [var partner] && partner.Stated.OnEdge(shape)?.Kind == ConditionKind.Value;
        });

    private static Expr OnEdge(CutStencils stencils, Expr formula, int shape) =>
        Enumerable.Range(0, stencils.Conditions.Slots).Aggregate(Expr.Zero, (largest, slot) =>
        {
            Expr counts = Call.Of(Function.And, CutTables.Area(slot), Call.Of(Function.Equal, CutTables.Shape(slot), shape));
            return Call.Max(largest, Call.If(counts, new EdgeFormulas(stencils, slot).At(EdgeSpot.Centre(slot), formula), 0));
        });
}
