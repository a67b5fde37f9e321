using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.Space;

/// <summary>A flow within a term's flux.</summary>
/// <param name="Carried">What it multiplies.</param>
/// <param name="Flow">Its formula.</param>
/// <param name="Wanted">What must pass through the cell's edge along the term's axis, over the whole cell's volume.</param>
internal sealed record ClosingFlow(Expr Carried, Expr Flow, Expr Wanted);

/// <summary>
/// Finds the flows whose divergence is known: a velocity that is given, and a stream function's. What passes through the edge is
/// then what the faces leave over, so a uniform field stays uniform in a flow without sources.
/// </summary>
internal sealed class ClosingFlows(Discretizer discretizer, CutStencils stencils, Equation equation, Term term)
{
    /// <summary>Those in the term's flux or velocity, which has symbols for other fields' flows.</summary>
    public IEnumerable<ClosingFlow> In(Expr flux, EdgeFormulas formulas)
    {
        if (term.Carriage is { } carriage)
        {
            var faces = new FlowFaces(discretizer, Part.All, term);
            foreach (Flow stream in carriage.Flows.Where(flow => flow is StreamFlow && stencils.Grid.Dimensions == 2))
            {
                Expr net = stencils.Divergence(term.Axis, term.RadialPower, default,
                    at => faces.AtFace(stream.Symbol, at), side => faces.AtWall(stream.Symbol, side));
                yield return new(carriage.WithFormulas(flux.Partial(stream.Symbol)), stream.Value, -net * CutTables.Share);
            }
        }
        else if (GivenVelocity() is { } velocity)
        {
            Expr net = stencils.Divergence(term.Axis, term.RadialPower, default,
                at => stencils.AtFace(velocity, term.Axis, at), side => stencils.AtWall(velocity, side, default));
            Expr spread = velocity.Partial(new Coordinate(term.Axis)) + term.RadialPower * velocity / new Coordinate(0);
            Expr source = CutTables.Fraction * formulas.At(EdgeSpot.Centre(formulas.Slot), spread);
            yield return new(equation.Unknown, velocity, source - net * CutTables.Share);
        }
    }

    /// <summary>The smooth formula of the place that the term's flux is its field times; null if there is none.</summary>
    private Expr? GivenVelocity()
    {
        if (term.Kind != TermKind.Advection || Derivatives.FactorOf(term.Flux!, equation.Unknown) is not { } velocity)
            return null;
        bool isSmooth = !velocity.Has(Dependence.State | Dependence.Derivative | Dependence.JumpInSpace)
            && !stencils.Means.IsRough(velocity) && !velocity.Find<ExternalCall>().Any();
        return isSmooth && velocity.Has(Dependence.Space) ? velocity : null;
    }
}
