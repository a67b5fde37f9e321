using Adrift.Equations;
using Adrift.Expressions;

namespace Adrift.Space;

/// <summary>What the shapes' edges add to the fields' rates.</summary>
internal sealed class EdgeRates(Discretizer discretizer, CutStencils stencils)
{
    private HeldBalance balance = new(discretizer, Part.All);

    /// <summary>To a term's net flux into the node's volume, divided by the volume.</summary>
    /// <param name="equation">The term's equation.</param>
    /// <param name="term">The term.</param>
    /// <param name="isUnheld">Whether it is for the balance of a held node, which must not lead to other such balances.</param>
    public Expr Net(Equation equation, Term term, bool isUnheld) =>
        new EdgeFluxes(discretizer, stencils, isUnheld ? null : balance.InEquations).Net(equation, term);

    /// <summary>To the field times its flow's divergence.</summary>
    public Expr Spreading(Equation equation, Term term)
    {
        Carriage carriage = term.Carriage!;
        Expr velocity = carriage.WithFormulas(carriage.Flux.Partial(equation.Unknown));
        return equation.Unknown * new EdgeFluxes(discretizer, stencils, balance.InEquations).Spreading(equation, term, velocity);
    }

    /// <summary>Must be called when the stencils or the conditions change.</summary>
    public void Forget()
    {
        stencils.Forget();
        balance = new HeldBalance(discretizer, Part.All);
    }
}
