using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.Space;

/// <summary>A number that is taken from an interface, as a reduction over its lower nodes.</summary>
/// <param name="discretizer">The discretisation.</param>
/// <param name="joint">The interface.</param>
/// <param name="number">The number.</param>
/// <param name="interpolate">Gives an <c>at</c> from what is read at a node.</param>
internal sealed class InterfaceReadings(
    Discretizer discretizer, Joint joint, Integral number, Func<Integral, Expr, Expr> interpolate)
{
    private Grid Grid => discretizer.Stencils.Grid;

    /// <summary>Null if the number is taken from somewhere else.</summary>
    public static InterfaceReadings? Of(Discretizer discretizer, Integral number, Func<Integral, Expr, Expr> interpolate) =>
        InterfaceCheck.NumberOf(discretizer.Model, number) is { } i
            ? new InterfaceReadings(discretizer, discretizer.Interfaces!.Joints[i], number, interpolate)
            : null;

    /// <param name="terms">All terms, with the stencils that the fluxes use.</param>
    /// <param name="asRead">What becomes of a node's expression before it is reduced.</param>
    public Expr Value(Terms terms, Func<Expr, Expr> asRead)
    {
        Pair[]? fluxes = null;
        return Reduce(asRead(joint.Placed(number.Integrand).Replace(node => node is CrossingFlux flux
            ? (fluxes ??= discretizer.Interfaces!.Fluxes(joint, terms))[flux.Field].On(flux.IsAbove)
            : null)));
    }

    /// <inheritdoc cref="FieldNumbers.Impulse"/>
    public Expr Impulse(Func<int, Expr> gain)
    {
        Expr integrand = joint.Placed(number.Integrand);
        return Reduce(Sum.Of(integrand.Find<CrossingFlux>().Select(flux => integrand.Partial(flux) * Crossed(flux))));

        Expr Crossed(CrossingFlux flux)
        {
            Expr depth = joint.Depth(discretizer.Equations[flux.Field]);
            Expr amount = discretizer.Values.Masked(flux.Field, gain(flux.Field) * depth);
            return flux.IsAbove ? joint.Both(amount).Above : -amount;
        }
    }

    private Expr Reduce(Expr value)
    {
        Patch plane = Patch.Across(Grid, joint.Axis, joint.Node);
        switch (number.Statistic)
        {
            case Statistic.At:
                return interpolate(new Integral(number.StandIn, Statistic.At, number.Region), Call.If(joint.IsLower, value, 0));
            case Statistic.Maximum:
                return plane.Largest(value);
            case Statistic.Minimum:
                return -plane.Largest(-value);
        }
        double breadth = 1;
        foreach (int axis in Enumerable.Range(0, Grid.Dimensions).Where(axis => axis != joint.Axis))
        {
            value *= Grid.Measures.Weight(axis, 0);
            breadth *= Grid.Measures.Extents(axis).Sum();
        }
        double area = Grid.Measures.SolidAngle * Math.Pow(joint.Laws.Plane.Place, Grid.Axes[joint.Axis].RadialPower);
        return plane.Total(value) * (number.Statistic == Statistic.Average ? 1 / breadth : area);
    }
}
