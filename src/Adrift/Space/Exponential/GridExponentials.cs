using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>Finds the linear parts of a grid system's terms, and those that can be exponentiated exactly.</summary>
internal sealed class GridExponentials(GridSystem system) : IExponentials
{
    public bool HasFourierSpace => system.Structure.IsSpectral && !system.Model.Time.IsStationary
        && Array.TrueForAll(system.Grid.Axes, axis => axis.Periodic) && FourierConstraints.Of(system) is not null;

    public IFourierSpace InFourierSpace(int mostWeights) =>
        system.Pool.Take($"{nameof(FourierSpace)} {mostWeights} ", Part.All, () => new FourierSpace(system, mostWeights));

    public SemilinearSplit Split(Terms terms) => system.Pool.Take(nameof(Split), terms, () => NewSplit(terms));

    public IPhiFunctions? Diagonalized(Terms terms) => system.Pool.Take(
        nameof(Diagonalized), terms, () => TransformPhi.For(system, terms, LinearPart.Of(system.Operator(terms).Rates)));

    public Operator? ExactDecay() => system.Pool.Take(nameof(ExactDecay), Part.Reaction, NewExactDecay);

    private SemilinearSplit NewSplit(Terms terms)
    {
        Expr[] rates = system.Operator(terms).Rates;
        Expr[] linear = LinearPart.Of(rates);
        bool isAffine = LinearPart.IsAffine(rates);
        TransformPhi? phi = TransformPhi.For(system, terms, linear);
        Part explicitParts = Part.None;

        // N is there anyway, and if it takes the reactions' couplings too, each field may have a transform of its own.
        if (phi is null && !isAffine)
        {
            Expr[] uncoupled = WithoutCouplings(terms);
            phi = TransformPhi.For(system, terms, uncoupled);
            if (phi is not null)
            {
                linear = uncoupled;
                explicitParts = Part.Reaction;
            }
        }
        if (!HasLinearPart(terms.Only(Part.Reaction)))
            explicitParts |= Part.Reaction;

        // Diffusion in L damps the short waves that would limit explicit advection.
        if (!HasLinearPart(terms.Only(Part.Diffusion)))
            explicitParts |= HasLinearPart(terms.Only(Part.Advection)) ? Part.Diffusion : Part.Transport;
        return new SemilinearSplit(new GridOperator(system, linear), phi, explicitParts, isAffine);
    }

    private GridOperator? NewExactDecay()
    {
        Expr[] rates = LinearPart.Unclipped(system.RatesOf(Part.Reaction));
        if (Nonlocal.IsIn(rates) || !Jacobian.IsFixed(rates))
            return null;
        var decayed = new Expr[rates.Length];
        for (int field = 0; field < rates.Length; field++)
        {
            var u = new FieldValue(field);
            Expr growth = rates[field].Partial(u);
            if (growth.Has(Dependence.Time) || !rates[field].Replace(u, 0).IsZero)
                return null;
            decayed[field] = Call.Of(Function.Exp, TwoStates.Weight * growth) * u / TwoStates.Weight;
        }
        return new GridOperator(system, decayed);
    }

    private Expr[] WithoutCouplings(Terms terms)
    {
        Expr[] transport = LinearPart.Of(system.RatesOf(terms.Only(~Part.Reaction)));
        Expr[] decay = LinearPart.Of(system.RatesOf(terms.Only(Part.Reaction)), ownFieldOnly: true);
        return [.. transport.Select((rate, field) => rate + decay[field])];
    }

    private bool HasLinearPart(Terms terms) => Array.Exists(LinearPart.Of(system.RatesOf(terms)), rate => !rate.IsZero);
}
