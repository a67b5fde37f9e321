using Adrift.Expressions;

namespace Adrift.Equations;

/// <summary>
/// Finds the advection whose velocity comes from a potential or a stream function, and joins its terms along each axis into
/// one with a <see cref="Carriage"/>.
/// </summary>
internal sealed class FlowFinder
{
    // Argument -1 is the placeholder of upwinded slopes.
    private const int FirstSymbol = -2;

    private readonly IReadOnlyList<Equation> equations;
    private readonly Equation carried;
    private readonly Geometry geometry;
    private readonly int axis;
    private readonly List<Term> stated;
    private readonly List<Flow> flows = [];

    // The flux, or the velocity of a slope: what no flow has yet accounted for, and each flow's factor.
    private readonly List<Expr> pieces = [];
    private readonly List<Expr> factors = [];
    private readonly bool isSlope;
    private readonly int power;

    private FlowFinder(IReadOnlyList<Equation> equations, Equation carried, int axis, Geometry geometry)
    {
        this.equations = equations;
        this.carried = carried;
        this.axis = axis;
        this.geometry = geometry;
        stated = carried.Terms.FindAll(term => term.IsUpwinded && term.Axis == axis);
        isSlope = stated.Exists(term => term.Flux is null);
        power = isSlope ? RadialPower(axis) : stated[0].RadialPower;
        if (isSlope ? stated.TrueForAll(IsMultipleOfSlope) : stated.TrueForAll(term => term.HasFormOf(stated[0])))
            pieces = Derivatives.Expand(Sum.Of(stated.Select(term => isSlope ? FactorOfSlope(term) : term.Flux!)));
    }

    private Expr Slope => Derivative.Of(axis, carried.Unknown);

    private Expr Outer => isSlope ? Expr.One : stated[0].Outer;

    private Expr NextSymbol => new Argument(FirstSymbol - flows.Count);

    public static void JoinTerms(IReadOnlyList<Equation> equations, Geometry geometry)
    {
        var found = new List<(FlowFinder Finder, Term Joined)>();
        foreach (Equation equation in equations)
        {
            for (int axis = 0; axis < 3 && equations.Count > 1 && equation.Order <= 2; axis++)
            {
                if (!equation.Terms.Exists(term => term.Axis == axis && IsSteered(equation, term)))
                    continue;
                var finder = new FlowFinder(equations, equation, axis, geometry);
                if (finder.Join() is { } joined)
                    found.Add((finder, joined));
            }
        }
        foreach ((FlowFinder finder, Term joined) in found)
        {
            List<Term> terms = finder.carried.Terms;
            terms[terms.IndexOf(finder.stated[0])] = joined;
            terms.RemoveAll(finder.stated.Contains);
        }
    }

    /// <summary>Whether a potential's sources depend on other fields, as a charge or a chemical signal does.</summary>
    public static bool IsFedByOthers(Equation potential) =>
        potential.Reaction.Find<FieldValue>().Any(value => value.Field != potential.Field);

    private static bool IsSteered(Equation equation) => equation.Terms.Exists(term => IsSteered(equation, term));

    private static bool IsSteered(Equation equation, Term term) => term.IsUpwinded
        && Derivatives.Outermost(term.Flux ?? term.Outer).Exists(slope => slope.Has(Dependence.State)
            && !slope.Contains(equation.Unknown));

    private static bool HasGradient(Expr expr) => Derivatives.Order(expr) > 0;

    private int RadialPower(int along) => along == 0 ? (int)geometry : 0;

    // The sorter gives u_x a flux where its factor is constant, or a power of u.
    private bool IsMultipleOfSlope(Term term) => term.Flux is null
        ? Derivatives.FactorOf(term.Outer, Slope) is { } factor && !factor.Contains(Slope)
            && !Derivatives.Outermost(factor).Exists(slope => slope.Contains(carried.Unknown))
        : term.RadialPower == 0 && !term.Flux.Has(Expr.OnAxis(axis) | Dependence.Derivative)
            && term.Flux.Find<FieldValue>().All(carried.Unknown.Equals);

    private Expr FactorOfSlope(Term term) =>
        term.Flux is null ? term.Outer.Partial(Slope) : term.Outer * term.Flux.Partial(carried.Unknown);

    private Term? Join()
    {
        // A solute moves with its own phase, which in turn moves with the flow.
        foreach (Equation potential in equations.OrderBy(equation => IsSteered(equation) ? 0 : 1))
            TakeFluxOf(potential);
        foreach (Expr piece in pieces.ToArray())
            TakeStream(piece);
        if (flows.Count == 0)
            return null;
        TermKind kind = stated.Exists(term => term.Kind == TermKind.Drift) ? TermKind.Drift : TermKind.Advection;
        Expr[] parts = [.. flows.Select((flow, i) => factors[i] * flow.Symbol), .. pieces];
        if (!isSlope)
        {
            Expr flux = Sum.Of(stated.Select(term => term.Flux!));
            return new Term(kind, axis, Outer, flux, power) { Carriage = new Carriage(Sum.Of(parts), flows) };
        }

        // What is left inside is a flow that balances, such as Darcy's without the porosity that it was divided by.
        Expr outer = Product.Split(factors[0], factor => factor is not Constant).Chosen;
        Expr velocity = Sum.Of(parts.Select(part => part / outer));
        if (outer.Contains(carried.Unknown) || velocity.Contains(carried.Unknown))
            return null;
        var carriage = new Carriage(velocity * carried.Unknown, flows, (Derivative)Slope);
        return new Term(kind, axis, outer, carriage.WithFormulas(velocity) * carried.Unknown, power) { Carriage = carriage };
    }

    /// <summary>The pieces of the flux that a field's equation balances along the axis; null if it is no potential.</summary>
    private List<Expr>? FluxOf(Equation potential)
    {
        if (potential == carried || potential.Order != 2 || (isSlope && IsSteered(potential))
            || (!potential.Stated.IsAlgebraic && IsFedByOthers(potential)))
        {
            return null;
        }
        List<Term> along = potential.Terms.FindAll(term => term.Axis == axis && term.Kind != TermKind.Reaction);
        bool isBalance = along.Count > 0 && along.TrueForAll(term => term.HasFormOf(along[0]))
            && along[0].RadialPower == power;
        return isBalance ? Derivatives.Expand(Sum.Of(along.Select(term => term.Flux!))) : null;
    }

    /// <summary>Writes the pieces that hold a potential's gradient as a multiple of its flux, if they are one.</summary>
    private void TakeFluxOf(Equation potential)
    {
        if (FluxOf(potential) is not { } flux || flux.FindAll(HasGradient) is not [var first, ..] driven)
            return;

        // With a rate, a smooth velocity is as good at the nodes, and needs no potential's stencil.
        if (isSlope && !potential.Stated.IsAlgebraic && !first.Has(Dependence.JumpInSpace) && !first.Find<ExternalCall>().Any())
            return;
        foreach (Expr factor in pieces.ConvertAll(piece => piece / first))
        {
            if (HasGradient(factor) || SharesData(factor, first) || (IsSteered(potential) && !IsPassenger(factor, potential)))
                continue;
            List<Expr?> matched = driven.ConvertAll(part => pieces.Find(piece => Identities.Agree(piece, factor * part)));
            if (matched.Contains(null))
                continue;
            pieces.RemoveAll(matched.Contains);
            TakePlainPieces(factor * Sum.Of(flux.Except(driven)));
            flows.Add(new PotentialFlow(NextSymbol, Sum.Of(flux), potential));
            factors.Add(factor);
            return;
        }
    }

    // Any two species in one flow have fluxes in proportion, and yet neither carries the other.
    private bool IsPassenger(Expr factor, Equation phase) => factor.Contains(carried.Unknown) && !factor.Contains(phase.Unknown);

    // An ion drifts down phi_x and not eps*phi_x, and where eps jumps those differ at a face.
    private static bool SharesData(Expr factor, Expr flux) => Product.FactorsOf(factor).Exists(part =>
        part.Base.Has(Dependence.Space) && !part.Base.Has(Dependence.State)
        && Product.FactorsOf(flux).Exists(other => other.Base.Equals(part.Base)));

    /// <summary>Takes away what a flow brings besides its gradient, such as gravity. The rest slips through it.</summary>
    private void TakePlainPieces(Expr brought)
    {
        if (brought.IsZero)
            return;
        Expr plain = Sum.Of(pieces.Where(piece => !HasGradient(piece)));
        pieces.RemoveAll(piece => !HasGradient(piece));
        if (!Identities.Agree(plain, brought))
            pieces.Add(plain - brought);
    }

    /// <summary>Takes a piece g*psi_y along x, if there is a piece -g*psi_x along y.</summary>
    private void TakeStream(Expr piece)
    {
        if (Derivatives.Outermost(piece).FindAll(HasGradient) is not [{ Operand: FieldValue psi, RadialPower: 0 } slope]
            || slope.Axis == axis || power != RadialPower(axis) || (isSlope && !equations[psi.Field].Stated.IsAlgebraic))
        {
            return;
        }
        Expr area = Call.Pow(new Coordinate(0), RadialPower(Math.Min(axis, slope.Axis)));
        Expr factor = piece * area / slope;
        Expr partner = -Outer * factor * Derivative.Of(axis, psi) / area;
        if (HasGradient(factor) || !carried.Terms.Exists(term => term.IsUpwinded && term.Axis == slope.Axis))
            return;
        var across = new FlowFinder(equations, carried, slope.Axis, geometry);
        if (!across.pieces.Exists(other => Identities.Agree(across.Outer * other, partner)))
            return;
        pieces.Remove(piece);
        flows.Add(new StreamFlow(NextSymbol, slope / area, psi.Field, slope.Axis));
        factors.Add(factor);
    }
}
