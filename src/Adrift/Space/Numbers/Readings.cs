using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>Defines each number from the fields as reductions of node values. The numbers that it reads stay symbols.</summary>
internal sealed class Readings
{
    private readonly Discretizer discretizer;
    private readonly Terms terms;
    private readonly Stencils stencils;
    private readonly Regions regions;
    private readonly NodeRates rates;
    private readonly WallFluxes fluxes;
    private readonly EdgeReadings? edges;
    private readonly Dictionary<Expr, Expr> definitions = [];

    public Readings(Discretizer discretizer, Terms terms)
    {
        this.discretizer = discretizer;
        this.terms = terms;
        stencils = discretizer.StencilsFor(terms);
        regions = new Regions(discretizer);
        rates = new NodeRates(discretizer, terms);
        fluxes = new WallFluxes(discretizer, terms, rates);
        edges = Grid.Cut is null ? null : new EdgeReadings(discretizer, terms, rates);
    }

    /// <summary>What is read at a node, given the side that the node is known to lie on.</summary>
    private delegate Expr NodeValue(Side? side);

    private Grid Grid => stencils.Grid;

    /// <summary>An <see cref="Integral"/> or a <see cref="NumberRate"/>.</summary>
    public Expr Definition(Expr symbol)
    {
        if (definitions.TryGetValue(symbol, out Expr? known))
            return known;
        if (OnInterface(symbol) is { } crossing)
            return definitions[symbol] = crossing.Value(terms, rates.AsRead);
        return definitions[symbol] = symbol is Integral number
            ? Reduce(number, side => rates.AsRead(AtNode(number, side)), slot => rates.AsRead(OnEdge(number, slot)))
            : RateOf(((NumberRate)symbol).Number);
    }

    /// <summary>A first guess, from the values that a state holds on the walls.</summary>
    public Expr Guess(Expr symbol) => OnInterface(symbol)?.Value(terms, value => value)
        ?? (symbol is Integral number ? Reduce(number, side => AtNode(number, side), slot => OnEdge(number, slot)) : Expr.Zero);

    /// <inheritdoc cref="FieldNumbers.Impulse"/>
    public Expr Impulse(Integral number, Func<int, Expr> gain)
    {
        if (number.Statistic is Statistic.Maximum or Statistic.Minimum || !number.Integrand.Find<OutwardFlux>().Any())
            return Expr.Zero;
        if (OnInterface(number) is { } crossing)
            return crossing.Impulse(gain);
        return Reduce(number,
            side => Sum.Of(number.Integrand.Find<OutwardFlux>().Select(flux => Through(side!.Value, flux))),
            slot => edges!.Impulse(number.Integrand, slot, gain));

        Expr Through(Side side, OutwardFlux flux) =>
            OnWall(number, number.Integrand.Partial(flux), side) * fluxes.Impulse(flux.Field, side, gain(flux.Field));
    }

    private InterfaceReadings? OnInterface(Expr symbol) => discretizer.Interfaces is not null && symbol is Integral number
        ? InterfaceReadings.Of(discretizer, number, (at, value) => AtPoint(at, _ => value))
        : null;

    private Expr RateOf(Expr symbol)
    {
        Expr value = symbol is Integral ? Definition(symbol) : stencils.AtPoint(symbol);
        if (symbol is Integral number && value.Find<NumberRate>().Any())
        {
            throw regions.Fault(number, "sets a wall's value, and is the flux through a wall whose own value follows a number.",
                "Let that flux fill a scalar, and give the wall the scalar's value.");
        }
        return rates.DerivativeOf(value);
    }

    private Expr AtNode(Integral number, Side? side)
    {
        if (side is { } wall)
            return OnWall(number, number.Integrand, wall);
        Expr value = stencils.AtNode(number.Integrand);
        return edges is null || number.Statistic is Statistic.Integral or Statistic.Average
            ? value
            : edges.UpToEdge(number.Integrand, value);
    }

    private Expr OnWall(Integral number, Expr formula, Side side)
    {
        formula = formula.Replace(node => node is Normal normal ? normal.Axis == side.Axis ? side.Outward : Expr.Zero : null);
        return stencils.AtWall(formula, side, default).Replace(node =>
            node is OutwardFlux flux ? fluxes.Outward(flux, side, () => regions.PlaceOf(number)) : null);
    }

    private Expr OnEdge(Integral number, int slot)
    {
        foreach (OutwardFlux flux in number.Integrand.Find<OutwardFlux>())
        {
            EdgeConditionCheck.RequireFluxForm(discretizer.Model, discretizer.Equations[flux.Field], "the edge of a shape",
                regions.PlaceOf(number), "write out the flux that is meant");
        }
        return number.Statistic is Statistic.Integral or Statistic.Average
            ? edges!.OverPiece(number.Integrand, slot)
            : edges!.AtFoot(number.Integrand, slot);
    }

    /// <summary>Over a shape's edge, or over all edges and sides.</summary>
    private Expr ReduceOverEdges(Integral number, NodeValue value, Func<int, Expr> onEdge)
    {
        Side[] sides = regions.SidesOf(number);
        int? shape = regions.ShapeOf(number);
        double area = edges!.Area(shape) + sides.Sum(side => Area(side) * Breadth(side));
        if (area == 0 && number.Statistic != Statistic.Integral)
            throw regions.Fault(number, "has no edge to go over: the shape does not bound the domain.", "Check the shape.");
        if (number.Statistic is Statistic.Maximum or Statistic.Minimum)
        {
            int sign = number.Statistic == Statistic.Maximum ? 1 : -1;
            Expr largest = edges.Largest(number.Integrand, shape, slot => sign * onEdge(slot));
            return sign * (sides.Length == 0 ? largest : Call.Max(largest, Largest(sides, side => sign * value(side))));
        }
        Expr total = edges.Total(shape, onEdge) + Sum.Of(sides.Select(side => Area(side) * Across(side, value)));
        return number.Statistic == Statistic.Average ? total / area : total;
    }

    /// <param name="number">The number.</param>
    /// <param name="value">What is read at a node.</param>
    /// <param name="onEdge">What is read on one of a node's pieces of edge.</param>
    private Expr Reduce(Integral number, NodeValue value, Func<int, Expr> onEdge)
    {
        if (number.Statistic == Statistic.At)
            return AtPointOfEdge(number, onEdge) ?? AtPoint(number, value);
        if (regions.CoversEdges(number))
            return ReduceOverEdges(number, value, onEdge);
        Side[]? sides = number.Region.IsDomain ? null : regions.SidesOf(number);
        switch (number.Statistic)
        {
            case Statistic.Maximum:
                return Largest(sides, value);
            case Statistic.Minimum:
                return -Largest(sides, side => -value(side));
        }
        if (sides is null)
        {
            Expr total = GridSum.Of(Grid.Measures.NodeVolume * value(null));
            return number.Statistic == Statistic.Average ? total / Grid.Measures.DomainVolume : total;
        }
        if (number.Statistic == Statistic.Integral)
            return Sum.Of(sides.Select(side => Area(side) * Across(side, value)));

        // The side at r = 0 has no area, and yet a mean.
        return sides is [var only]
            ? Across(only, value) / Breadth(only)
            : Sum.Of(sides.Select(side => Area(side) * Across(side, value))) / sides.Sum(side => Area(side) * Breadth(side));
    }

    private Expr Largest(Side[]? sides, NodeValue value) => sides is null
        ? GridMaximum.Of(value(null))
        : sides.Select(side => Patch.Of(Grid, side).Largest(WhereOpen(side, value(side), double.NegativeInfinity)))
            .Aggregate(Call.Max);

    /// <summary>A side's area, for each unit of its measure along the other axes.</summary>
    private double Area(Side side) => Grid.Measures.SolidAngle * Grid.Measures.WallArea(side, Grid.Axes[side.Axis].RadialPower);

    private IEnumerable<int> OtherAxes(Side side) => Enumerable.Range(0, Grid.Dimensions).Where(axis => axis != side.Axis);

    private double Breadth(Side side) =>
        edges?.Breadth(side) ?? OtherAxes(side).Aggregate(1.0, (all, axis) => all * Grid.Measures.Extents(axis).Sum());

    private Expr WhereOpen(Side side, Expr value, double elsewhere) =>
        edges is null ? value : Call.If(CutTables.Aperture(side), value, elsewhere);

    private Expr Across(Side side, NodeValue value)
    {
        Expr weighted = edges is null ? value(side) : WhereOpen(side, CutTables.Aperture(side) * value(side), 0);
        foreach (int axis in OtherAxes(side))
            weighted *= Grid.Measures.Weight(axis, 0);
        return Patch.Of(Grid, side).Total(weighted);
    }

    /// <summary>A flux or an outward derivative at a point that stays on a shape's edge; null for all else.</summary>
    private Expr? AtPointOfEdge(Integral number, Func<int, Expr> onEdge)
    {
        bool stays = Array.TrueForAll(number.Region.Point, coordinate => coordinate is Constant);
        if (edges is null || !stays || !number.Integrand.Has(Dependence.Edge))
            return null;
        Point place = default;
        for (int axis = 0; axis < Grid.Dimensions; axis++)
            place = place.With(axis, ((Constant)number.Region.Point[axis]).Value);
        return edges.AtPoint(place, onEdge);
    }

    private Expr AtPoint(Integral number, NodeValue value)
    {
        Expr[] point = Array.ConvertAll(regions.PointOf(number), place => stencils.AtNode(place));
        int width = Grid.SpaceOrder + 2;
        var byAxis = new Interpolation[point.Length];
        Expr weight = Expr.One;
        bool isNearSeam = false;
        for (int axis = 0; axis < point.Length; axis++)
        {
            // A second difference on a wall is of first order, and those beside it are of second.
            bool skipsWalls = Grid.SpaceOrder == 2 && Derivatives.Order(number.Integrand, axis) > 1
                && !number.Integrand.Has(Dependence.Edge);
            List<Seam> seams = new Seams(discretizer).Along(axis, number.Integrand, point, width);
            byAxis[axis] = stencils.IsFourier(axis)
                ? new Interpolation(Grid, axis, width: null, [])
                : new Interpolation(Grid, axis, width, seams, skipsWalls);
            weight *= byAxis[axis].Weight(point[axis]);
            isNearSeam |= byAxis[axis].MayExtrapolate(point[axis]);
        }
        CutInterpolation? nearEdges = edges is null ? null : new CutInterpolation(Grid, byAxis);
        Expr isNearEdge = nearEdges?.IsNearEdge(point) ?? Expr.Zero;
        if (!isNearEdge.IsZero)
            weight = Call.If(isNearEdge, nearEdges!.Weight(point), WithoutNeighbours(weight, point, byAxis));
        Patch patch = Patch.Around(Grid, point, byAxis, !isNearEdge.IsZero);
        Expr atNode = value(number.Integrand.Has(Dependence.Edge) ? regions.WallOf(number) : null);
        Expr interpolated = patch.Total(weight * atNode);
        isNearSeam |= isNearEdge is Constant { Value: 1 };
        if (weight is Constant || isNearSeam || !number.Integrand.Find<FieldValue>().Any(read => IsLimited(read.Field)))
            return interpolated;

        // A cubic overshoots beside a front, which the limiter has been at pains not to do.
        Expr highest = patch.Largest(atNode);
        Expr lowest = -patch.Largest(-atNode);
        return Call.If(Call.Less(highest, interpolated), highest, Call.If(Call.Less(interpolated, lowest), lowest, interpolated));
    }

    /// <summary>A point that stays on a node of an axis has the weight 1 along it, as if the patch held no other.</summary>
    private static Expr WithoutNeighbours(Expr weight, Expr[] point, Interpolation[] byAxis)
    {
        for (int axis = 0; axis < point.Length; axis++)
        {
            if (point[axis] is Constant place && byAxis[axis].NodesOfFixed(place.Value) is { Count: 1 } node)
                weight *= Call.Of(Function.Equal, new NodeIndex(axis), node.First);
        }
        return weight;
    }

    private bool IsLimited(int field) => Grid.SpaceOrder == 2 && Enumerable.Range(0, Grid.Dimensions)
        .Select(axis => discretizer.Choice.Of(field, axis))
        .Any(stencil => stencil is Stencil.Auto or Stencil.Upwind || stencil.IsNonlinear());
}
