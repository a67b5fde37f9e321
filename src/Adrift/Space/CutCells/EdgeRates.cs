using Adrift.Equations;
using Adrift.Expressions;

namespace Adrift.Space;

/// <summary>What the shapes' edges add to the fields' rates.</summary>
internal sealed class EdgeRates(Discretizer discretizer, CutStencils stencils)
{
    private readonly HeldBalance balance = new(discretizer, Part.All);

    /// <summary>To a term's net flux into the node's volume, divided by the volume.</summary>
    /// <param name="equation">The term's equation.</param>
    /// <param name="term">The term.</param>
    /// <param name="isUnheld">Whether it is for the balance of a held node, which must not lead to other such balances.</param>
    public Expr Net(Equation equation, Term term, bool isUnheld) => isUnheld
        ? new EdgeFluxes(discretizer, stencils, balance: null).Net(equation, term)
        : new EdgeFluxes(discretizer, stencils.InEquationOf(equation.Field), balance.InEquations()).Net(equation, term);

    /// <summary>To the field times its flow's divergence.</summary>
    public Expr Spreading(Equation equation, Term term)
    {
        Expr velocity = term.Carriage!.Flux.Partial(equation.Unknown);
        var fluxes = new EdgeFluxes(discretizer, stencils, balance.InEquations());
        return equation.Unknown * fluxes.Spreading(equation, term, velocity);
    }

    /// <summary>
    /// What a field gains when the held fields whose fluxes its condition reads leap to their given values, as an expression
    /// of the node's values before that.
    /// </summary>
    public Expr GainAtLeap(int field)
    {
        Equation equation = discretizer.Equations[field];
        List<Equation> read = [.. discretizer.Equations.Where(held => !held.Stated.IsAlgebraic
            && stencils.Conditions.NodeValue(held.Field) is not null
            && stencils.Conditions.Of(field).Any(piece => EdgeTies.Reads(piece, held)))];
        if (read.Count == 0 || equation.Stated.IsAlgebraic)
            return Expr.Zero;

        // The rate is taken to be linear in the balances, for which symbols stand.
        var means = new WeightedMeans(equation, stencils);
        var fluxes = new EdgeFluxes(discretizer, stencils, new Balances("symbols", held => new FieldRate(held)));
        Expr rate = Sum.Of(EdgeFluxes.Carriers(equation).Select(term => means.Outer(term) * fluxes.Net(equation, term)));
        Expr gain = Sum.Of(read.Select(held =>
        {
            Expr leap = stencils.Put(stencils.Conditions.NodeValue(held.Field)!) - held.Unknown;
            Expr share = balance.Share(held.Field);
            return Call.If(share, -rate.Partial(new FieldRate(held.Field)) * share * leap, 0);
        })) / means.Mean(equation.Divisor);
        return gain.Replace(node => node is FieldRate ? Expr.Zero : null);
    }

    /// <summary>Must be called when the stencils or the conditions change.</summary>
    public void Forget() => stencils.Forget();
}
