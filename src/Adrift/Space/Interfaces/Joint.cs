using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>Something that has a value on each side of an interface.</summary>
internal readonly record struct Pair(Expr Below, Expr Above)
{
    public Expr On(bool isAbove) => isAbove ? Above : Below;
}

/// <summary>A field's flux up the axis, on one side of an interface.</summary>
internal sealed class CrossingFlux(int index, bool isAbove)
    : Symbol(Fingerprint.Of("crossing flux").With(index).With(isAbove ? 1 : 0), Dependence.State)
{
    public int Field => index;

    public bool IsAbove => isAbove;
}

/// <summary>
/// The two half cells that meet at an interface, and the fluxes that pass between them. All its expressions are as the lower
/// node has them.
/// </summary>
/// <remarks>
/// The fluxes are the unknowns of a linear system. A condition on fluxes is one of its rows as it stands. One on values is
/// differentiated in time, and so asks for the flux with which the two nodes go on meeting it. What has strayed from it decays
/// as fast as a node follows its neighbours, which adds no stiffness, and leaves a steady state no freedom (Baumgarte,
/// "Stabilization of constraints and integrals of motion in dynamical systems", Comput. Methods Appl. Mech. Eng. 1, 1972).
/// </remarks>
internal sealed class Joint(Discretizer discretizer, InterfaceLaws laws)
{
    // Below this a capacity is taken to vanish.
    private const double LeastCapacity = 1e-30;

    // Arguments down to this one are the placeholders of slopes and flows.
    private const int FirstPlaceholder = -100;

    private readonly Stencils stencils = discretizer.Stencils;
    private readonly NodeRates nodes = new(discretizer, Part.All);

    public InterfaceLaws Laws => laws;

    public int Axis => laws.Plane.Axis;

    /// <summary>The number of the lower node.</summary>
    public int Node { get; } = discretizer.Stencils.Grid.Axes[laws.Plane.Axis].NodeBelow(laws.Plane.Place);

    public Expr IsLower => InterfaceNodes.Is(Grid, Axis, Node);

    public Expr IsUpper => InterfaceNodes.Is(Grid, Axis, Node + 1);

    /// <summary>The step from the lower node to the upper one.</summary>
    public Offset Up => Offset.Along(Axis, 1);

    private Grid Grid => stencils.Grid;

    /// <summary>A node's expression on both sides.</summary>
    public Pair Both(Expr atNode) => new(atNode, nodes.Moved(atNode, Up));

    /// <summary>An expression of the lower node, as the upper one has it.</summary>
    public Expr FromAbove(Expr atLower) => nodes.Moved(atLower, Offset.Along(Axis, -1));

    /// <summary>An expression for any node, which has these values at the two nodes and is zero elsewhere.</summary>
    public Expr AtNodes(Pair values) =>
        Call.If(IsLower, Settled(values.Below), Call.If(IsUpper, FromAbove(Settled(values.Above)), 0));

    /// <summary>What fluxes do to the rate of what a state holds for a field, at any node.</summary>
    public Expr Effect(int field, Pair fluxes)
    {
        Pair response = Both(Response(field));
        return AtNodes(new Pair(-fluxes.Below * response.Below, fluxes.Above * response.Above));
    }

    /// <summary>What a unit of flux into a node's half cell adds to the rate of its state.</summary>
    public Expr Response(int field) => 1 / Depth(discretizer.Equations[field]);

    /// <summary>How much a node's half cell holds behind a unit of the interface, for each unit of its state.</summary>
    public Expr Depth(Equation equation)
    {
        int power = equation.Terms.Find(term => term.Axis == Axis && term.Flux is not null)?.RadialPower ?? 0;
        Expr width = Grid.Measures.Extent(Axis, 0, power, onWall: false) / Math.Pow(laws.Plane.Place, power);
        return width * stencils.AtNode(Weight(equation) * equation.Divisor);
    }

    /// <summary>A formula of the two sides, in node values and flux symbols. What names no side is the mean of the two.</summary>
    public Expr Placed(Expr formula)
    {
        var values = new List<Expr>();
        Expr Later(Expr value)
        {
            values.Add(value);
            return new Argument(FirstPlaceholder + 1 - values.Count);
        }

        // The placeholders keep what is placed already out of the means along the interface.
        Expr along = formula.Replace(node => node switch
        {
            ExternalCall { Function: Sided side, Operands: [var operand] } =>
                operand.Has(Dependence.State | Expr.OnAxis(Axis)) && operand is not Coordinate
                    ? Later(OnSide(operand, side.IsAbove))
                    : operand.Replace(new Coordinate(Axis), Grid.Axes[Axis].Node(side.IsAbove ? Node + 1 : Node)),
            FieldValue or OutwardFlux or Derivative => Later(0.5 * (OnSide(node, false) + OnSide(node, true))),
            Coordinate place when place.Axis == Axis => laws.Plane.Place,
            Normal normal => normal.Axis == Axis ? 1 : Expr.Zero,
            _ => null,
        });
        return stencils.AtNode(along).Replace(node =>
            node is Argument { Index: <= FirstPlaceholder } later ? values[FirstPlaceholder - later.Index] : null);
    }

    /// <summary>The fluxes with which the conditions go on holding, by field.</summary>
    /// <param name="rates">For each field, the rate of its state if nothing crossed.</param>
    /// <param name="responses">For each, what a unit of flux adds to that.</param>
    /// <param name="isWhole">
    /// Whether to add what does not come from the rates: the given fluxes, and the conditions' own change.
    /// </param>
    public Pair[] Fluxes(Func<int, Expr> rates, Func<int, Expr> responses, bool isWhole) => Solve(laws.All, law =>
    {
        Expr residual = Placed(law.Residual);
        if (law.HasFlux)
            return isWhole ? residual : WithoutGivenPart(residual);
        bool isAlgebraic = IsAlgebraic(law.Field);
        Expr own = isAlgebraic ? Expr.Zero : residual.Differentiate(node =>
            node is Time ? Expr.One : node is Nonlocal || !node.Has(Dependence.Time) ? Expr.Zero : null);
        return Change(residual, isAlgebraic, rates, responses)
            + (isWhole ? own + Relaxation(law.Field, residual) * residual : 0);
    });

    /// <summary>The same from the conditions on fluxes alone. What those leave open is zero.</summary>
    public Pair[] GivenFluxes(bool isWhole) => Solve(laws.All.Where(law => law.HasFlux && isWhole), law => Placed(law.Residual));

    /// <summary>The amounts whose crossing is a step of Newton's method toward the conditions on values.</summary>
    public Pair[] Impulses() => Solve(laws.All, law =>
    {
        Expr residual = Placed(law.Residual);
        if (law.HasFlux)
            return WithoutGivenPart(residual);
        return Change(residual, IsAlgebraic(law.Field), _ => 0, Response) + (IsAlgebraic(law.Field) ? 0 : residual);
    });

    /// <summary>How far the upper node's state moves with a unit of the lower one's; null if they are not tied.</summary>
    public Expr? Ratio(int field)
    {
        if (laws.All.Find(law => law.Field == field && !law.HasFlux) is not { } tie)
            return null;
        Pair slopes = Slopes(Placed(tie.Residual), field);
        return slopes.Below.IsZero || slopes.Above.IsZero ? null : -slopes.Below / slopes.Above;
    }

    private static Pair SymbolsOf(int field) =>
        new(new CrossingFlux(field, isAbove: false), new CrossingFlux(field, isAbove: true));

    private static Expr WithoutGivenPart(Expr residual) =>
        Sum.Of(residual.Find<CrossingFlux>().Select(flux => residual.Partial(flux) * flux));

    /// <summary>Puts in what is known of the lower node along the axis, which leaves a narrow stencil with no tests.</summary>
    private Expr Settled(Expr value) => value.Replace(node => node switch
    {
        Nonlocal => node,
        Edge or Metric when node.Has(Expr.OnAxis(Axis)) => Grid.ValueAt(node, Offset.Along(Axis, Node)),
        _ => null,
    });

    private bool IsAlgebraic(int field) => discretizer.Model.Fields[field].IsAlgebraic;

    private Expr OnSide(Expr quantity, bool isAbove) =>
        quantity is OutwardFlux flux ? new CrossingFlux(flux.Field, isAbove) : stencils.AtNode(quantity, isAbove ? Up : default);

    /// <summary>A capacity that jumps, and that the equation was divided by, is no part of the flux.</summary>
    private Expr Weight(Equation equation)
    {
        List<Term> fluxes = equation.Terms.FindAll(term => term.Axis == Axis && term.Flux is not null);
        Term? bearer = fluxes.Find(term => term.Kind == TermKind.Diffusion) ?? fluxes.FirstOrDefault();
        List<Factor> divisors =
            Product.FactorsOf(bearer?.Outer ?? 1).FindAll(factor => factor.Exponent < 0 && stencils.Means.IsRough(factor.Base));
        return 1 / Product.Of(divisors.ToArray());
    }

    /// <summary>The slope of what a state holds for a field.</summary>
    private Expr Capacity(int field) => discretizer.Variables.IsConserved(field)
        ? Limiters.Greatest(discretizer.Variables.Held(field).Partial(new FieldValue(field)), LeastCapacity)
        : Expr.One;

    /// <summary>A residual's derivatives by what a state holds for a field.</summary>
    private Pair Slopes(Expr residual, int field)
    {
        Pair capacities = Both(Capacity(field));
        return new(residual.Partial(new FieldValue(field)) / capacities.Below,
            residual.Partial(new FieldValue(field, Up)) / capacities.Above);
    }

    /// <summary>How fast a residual changes through the fields that have a rate, or through those that have none.</summary>
    private Expr Change(Expr residual, bool isAlgebraic, Func<int, Expr> rates, Func<int, Expr> responses)
    {
        Expr change = Expr.Zero;
        foreach (Equation equation in discretizer.Equations.Where(each => each.Stated.IsAlgebraic == isAlgebraic))
        {
            int field = equation.Field;
            Pair slopes = Slopes(residual, field);
            if (slopes.Below.IsZero && slopes.Above.IsZero)
                continue;
            Pair rate = Both(rates(field));
            if (laws.Crossing.Contains(equation))
            {
                Pair response = Both(responses(field));
                Pair flux = SymbolsOf(field);
                rate = new(rate.Below - flux.Below * response.Below, rate.Above + flux.Above * response.Above);
            }

            // Where a wall holds one node alone, the other must follow it.
            Pair held = Both(nodes.IsReplaced(field));
            change += slopes.Below * Call.If(held.Below, Call.If(held.Above, rate.Below, 0), rate.Below)
                + slopes.Above * Call.If(held.Above, Call.If(held.Below, rate.Above, 0), rate.Above);
        }
        return change;
    }

    /// <summary>The rate at which the two nodes, as one, follow their neighbours.</summary>
    private Expr Relaxation(int field, Expr residual)
    {
        Equation equation = discretizer.Equations[field];
        Expr diffusivity = Call.Abs(stencils.AtNode(Weight(equation) * equation.FactorOf(Axis, Axis)));
        Pair conductance = Both(diffusivity.IsZero
            ? Call.Abs(stencils.AtNode(Weight(equation) * equation.Capacity * discretizer.Waves.Speed(field, Axis)))
            : diffusivity);
        if (!diffusivity.IsZero)
            conductance = new(conductance.Below / stencils.Spacing(Axis, -1), conductance.Above / stencils.Spacing(Axis, 1));

        // Each side counts by how far it moves when the two move together. A side that is given its value stands alone.
        Expr byBelow = Call.Abs(residual.Partial(new FieldValue(field)));
        Expr byAbove = Call.Abs(residual.Partial(new FieldValue(field, Up)));
        Pair moves = byAbove.IsZero ? new(1, 0) : byBelow.IsZero ? new(0, 1) : new(byAbove, byBelow);
        Pair mass = Both(Depth(equation) * Capacity(field));
        return (moves.Below * conductance.Below + moves.Above * conductance.Above)
            / (moves.Below * mass.Below + moves.Above * mass.Above);
    }

    private Pair[] Solve(IEnumerable<InterfaceLaw> rows, Func<InterfaceLaw, Expr> rowOf)
    {
        var elimination = new FluxElimination(discretizer.Model);

        // The rows of fluxes go first, so that a pivot of values has both sides in it, and does not vanish with one.
        foreach (InterfaceLaw law in rows.OrderBy(law => law.HasFlux ? 0 : 1))
            elimination.Add(law, rowOf(law));
        return [.. discretizer.Equations.Select(equation => SymbolsOf(equation.Field))
            .Select(flux => new Pair(elimination.ValueOf(flux.Below), elimination.ValueOf(flux.Above)))];
    }
}
