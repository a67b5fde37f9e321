using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>Gauss-Jordan elimination of an interface's fluxes, from rows that are linear in their symbols.</summary>
internal sealed class FluxElimination(Model model)
{
    // Each solved flux, as a formula of those that are not solved yet.
    private readonly Dictionary<Expr, Row> solved = [];

    public Expr ValueOf(Expr flux) => solved.GetValueOrDefault(flux)?.Rest ?? Expr.Zero;

    /// <param name="law">The condition.</param>
    /// <param name="residual">What must vanish for it.</param>
    /// <exception cref="ProblemException">It says nothing that the earlier ones did not.</exception>
    public void Add(InterfaceLaw law, Expr residual)
    {
        var row = new Row(residual.Replace(node => node is CrossingFlux ? Expr.Zero : null));
        foreach (CrossingFlux flux in residual.Find<CrossingFlux>())
        {
            Expr factor = residual.Partial(flux);
            if (solved.TryGetValue(flux, out Row? known))
                row.Add(factor, known);
            else
                row.Add(factor, flux);
        }
        Expr unknown = row.Factors.Keys.OrderBy(Rank).FirstOrDefault() ?? throw new ProblemException(law.Where,
            $"The conditions on this interface do not fix the fluxes of {model.Fields[law.Field].Name}.",
            "Look for one that repeats or contradicts another.");
        row.Factors.Remove(unknown, out Expr? pivot);

        // Where a condition says nothing, as beside a layer with no capacity, nothing crosses.
        var value = new Row(Expr.Zero);
        value.Add(Call.If(Call.Of(Function.Equal, pivot!, 0), 0, -1 / pivot!), row);
        foreach (Row other in solved.Values)
        {
            if (other.Factors.Remove(unknown, out Expr? factor))
                other.Add(factor, value);
        }
        solved[unknown] = value;

        int Rank(Expr flux) => (row.Factors[flux] is Constant ? 0 : 2) + (((CrossingFlux)flux).Field == law.Field ? 0 : 1);
    }

    private sealed class Row(Expr rest)
    {
        public OrderedDictionary<Expr, Expr> Factors { get; } = [];

        public Expr Rest { get; private set; } = rest;

        public void Add(Expr factor, Expr flux)
        {
            Expr sum = factor + Factors.GetValueOrDefault(flux, Expr.Zero);
            if (sum.IsZero)
                Factors.Remove(flux);
            else
                Factors[flux] = sum;
        }

        public void Add(Expr multiple, Row other)
        {
            Rest += multiple * other.Rest;
            foreach ((Expr flux, Expr factor) in other.Factors)
                Add(multiple * factor, flux);
        }
    }
}
