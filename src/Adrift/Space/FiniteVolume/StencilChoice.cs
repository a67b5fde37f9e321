using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>Which stencil each field's advection gets, by its cell Péclet number.</summary>
internal sealed class StencilChoice(Discretizer discretizer)
{
    private readonly HashSet<Expr> resolved = [];

    private Stencils Stencils => discretizer.Stencils;

    private Waves Waves => discretizer.Waves;

    /// <summary>The cell Péclet number of a field along an axis, at the face above a node.</summary>
    public Expr Peclet(int field, int axis)
    {
        Expr speed = Waves.Speed(field, axis);
        if (speed.IsZero)
            return speed;
        Expr carried = Stencils.Spacing(axis, 0) * Stencils.AtFace(speed, axis, default);
        Expr diffusivity = Call.Abs(Stencils.AtFace(Waves.Diffusivity(field, axis), axis, default));
        Expr number = Call.If(Call.Less(0, carried), carried / diffusivity, 0);
        if (number is not Constant)
            number = Stencils.WhereOpen(number, axis, default);
        return number is Constant ? number : Stencils.OrAtWalls(number, axis, default, side => side.IsMax ? Expr.Zero : null);
    }

    /// <summary>The stencil that a field's advection along an axis gets; Auto if it is limited where it has to be.</summary>
    public Stencil Of(int field, int axis, Stencil? chosen = null)
    {
        Stencil stencil = Stencils.IsFourier(axis) ? Stencil.Central : chosen ?? discretizer.Model.Solver.Advection;
        if (stencil != Stencil.Auto)
            return Waves.Speed(field, axis).IsZero ? Stencil.Central : stencil;

        // With third or fourth derivatives there is no maximum principle to keep, and a limiter would only clip the peaks.
        Expr peclet = Peclet(field, axis);
        bool central = discretizer.Equations[field].Order > 2
            || (peclet is Constant number ? number.Value <= 2 : resolved.Contains(peclet));
        return central ? Stencil.Central : Stencil.Auto;
    }

    /// <summary>Drops the limiter where a fixed cell Péclet number is at most 2 everywhere.</summary>
    public void Resolve(Func<Expr, double> largest, Action changed)
    {
        for (int field = 0; field < discretizer.Equations.Count; field++)
        {
            for (int axis = 0; axis < discretizer.Model.Axes.Count; axis++)
            {
                if (Of(field, axis) != Stencil.Auto)
                    continue;
                Expr peclet = Peclet(field, axis);
                if (!peclet.Has(Dependence.Time | Dependence.State) && largest(peclet) <= 2 && resolved.Add(peclet))
                    changed();
            }
        }
    }

    /// <summary>Whether the limiters that were dropped are still not needed, with the parameters' present values.</summary>
    public bool StillHolds(Func<Expr, double> largest) => resolved.All(peclet => largest(peclet) <= 2);
}
