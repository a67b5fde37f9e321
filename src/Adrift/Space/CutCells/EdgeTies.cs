using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// A value that follows other fields, whose conditions read its flux in turn, as at an electrode in equilibrium. It becomes a
/// fast exchange toward that value, so that all the fields have fluxes from one node, and what one loses the other gains.
/// </summary>
internal sealed class EdgeTies(Model model, Grid grid, IReadOnlyList<Equation> equations)
{
    // The exchange is as fast as diffusion across this part of a cell. It moves the value by that part of its change there.
    private const double Gap = 1e-4;

    /// <summary>Rewrites the conditions on one edge, which are by field.</summary>
    public void Loosen(Condition?[] conditions, string edge)
    {
        foreach (Equation equation in equations)
        {
            int field = equation.Field;
            if (conditions[field] is not { } own || !NeedsLoosening(equation, conditions))
                continue;
            Expr diffusivity = EdgeState.Diffusivity(equation, grid.Dimensions);
            if (own.Otherwise is not null || diffusivity.IsZero || diffusivity.Has(Dependence.Derivative))
            {
                string name = equation.Stated.Name;
                throw new ProblemException(own.Where,
                    $"On {edge}, another field reads the flux of {name}, whose value is given. Here that needs one "
                    + $"condition for the whole edge, and plain diffusion of {name}.",
                    "Give both fields a flux with a fast rate, as in flux(a) = k*(a - K*b).");
            }
            Expr slope = (model.WithScalars(own.Value) - equation.Unknown) / (Gap * grid.SmallestSpacing);
            bool hasFlux = Enumerable.Range(0, grid.Dimensions).All(axis => ConditionCheck.IsInFluxForm(equation, axis, true));
            conditions[field] = hasFlux
                ? own with { Kind = ConditionKind.Flux, Value = -diffusivity * slope }
                : own with { Kind = ConditionKind.Gradient, Value = slope };
            for (int other = 0; other < conditions.Length; other++)
                conditions[other] = Condition.Chain([.. (conditions[other]?.Pieces ?? []).Select(Rewritten)]);

            Condition Rewritten(Condition piece) => piece with
            {
                Value = piece.Value.Replace(node => node switch
                {
                    OutwardFlux flux when flux.Field == field => -diffusivity * slope,
                    Derivative along when along.Operand.Equals(equation.Unknown) => new Normal(along.Axis) * slope,
                    _ => null,
                }),
            };
        }
    }

    /// <summary>A conserved quantity needs it too, since its leap to a given value cannot be handed on as a value's is.</summary>
    private bool NeedsLoosening(Equation held, Condition?[] conditions)
    {
        List<Condition> values = [.. conditions[held.Field]!.Pieces.Where(piece => piece.Kind == ConditionKind.Value)];
        List<Equation> readers =
            [.. equations.Where(other => conditions[other.Field]?.Pieces.Any(piece => Reads(piece, held)) == true)];
        if (values.Count == 0 || readers.Count == 0)
            return false;
        return values.Exists(piece => piece.Value.Find<FieldValue>().Any())
            || (!held.Stated.IsAlgebraic && readers.Append(held).Any(equation => equation.Conserved is not null));
    }

    /// <summary>Whether a condition reads the flux or the slope of an equation's field.</summary>
    public static bool Reads(Condition piece, Equation equation) =>
        piece.Value.Find<OutwardFlux>().Any(flux => flux.Field == equation.Field)
        || Derivatives.Outermost(piece.Value).Exists(slope => slope.Contains(equation.Unknown));
}
