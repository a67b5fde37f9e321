using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>Finds on the grid where a number is taken from, and refuses a place that the domain does not have.</summary>
internal sealed class Regions(Discretizer discretizer)
{
    private Model Model => discretizer.Model;

    private Walls Walls => discretizer.Stencils.Walls;

    private Axis[] Axes => discretizer.Stencils.Grid.Axes;

    public Side[] SidesOf(Integral number)
    {
        string name = number.Region.Boundary!;
        bool isAll = name == Region.WholeBoundary;
        Side[] sides = Array.FindAll(Walls.Sides, side => isAll ? side != Walls.Centre : Model.NameOf(side) == name);
        if (sides.Length > 0 || (isAll && number.Statistic == Statistic.Integral) || CoversEdges(number))
            return sides;
        IEnumerable<Side> ofBox = Enumerable.Range(0, 2 * Axes.Length).Select(Side.FromIndex);
        if (ofBox.Any(side => !Model.Reaches(side) && Model.NameOf(side) == name))
            throw Fault(number, $"has no side {name}: the domain's shape does not reach it.", "Name the shape for its edge.");
        throw Fault(number,
            isAll ? "has no side to go over: every axis is periodic." : $"has no side {name}: that axis is periodic.",
            "Leave the side out to go over the domain, or use at for a point.");
    }

    /// <summary>Whether a number goes over a shape's edge, or over all of them.</summary>
    public bool CoversEdges(Integral number) =>
        Model.Shapes.Count > 0 && (number.Region.Boundary == Region.WholeBoundary || ShapeOf(number) is not null);

    /// <summary>The shape that a number names; null if it names none.</summary>
    public int? ShapeOf(Integral number)
    {
        int shape = Model.Shapes.ToList().FindIndex(each => each.Name == number.Region.Boundary);
        return shape < 0 ? null : shape;
    }

    public Expr[] PointOf(Integral number)
    {
        Expr[] point = number.Region.Point;
        for (int axis = 0; axis < point.Length; axis++)
        {
            if (point[axis].Has(Dependence.Time))
                continue;
            double place = new Evaluator(point[axis]).Run();
            if (!Interpolation.Covers(Axes[axis], place))
            {
                throw Fault(number, $"has no value: {Interpolation.Outside(Axes[axis], place)}.",
                    "Move the point, or widen the domain.");
            }
        }
        if (Model.Shapes.Count == 0 || Array.Exists(point, place => place.Has(Dependence.Time)))
            return point;
        double[] fixedPoint = Array.ConvertAll(point, place => new Evaluator(place).Run());
        if (!CutInterpolation.Covers(Walls.Grid, fixedPoint))
            throw Fault(number, $"has no value: {CutInterpolation.Outside(Walls.Grid, fixedPoint)}.", "Move the point.");
        return point;
    }

    /// <summary>The one side that a point lies on.</summary>
    public Side WallOf(Integral number)
    {
        Side[] sides = Array.FindAll(Walls.Sides, side => number.Region.Point[side.Axis] is Constant place
            && Interpolation.IsOnEnd(Axes[side.Axis], place.Value, side.IsMax));
        if (sides.Length > 1)
            sides = Array.FindAll(sides, side => side != Walls.Centre);
        return sides.Length switch
        {
            1 => sides[0],
            0 => throw Fault(number, "takes a flux or an outward derivative at a point that does not stay on a wall.",
                $"Put the point on a wall. Inside the domain write the flux out, as in -D*u_{Axes[0].Name}."),
            _ => throw Fault(number, "takes a flux or an outward derivative in a corner, which has no outward direction.",
                "Move the point along the side that is meant."),
        };
    }

    /// <summary>A refusal whose cause goes on from the number's formula.</summary>
    public ProblemException Fault(Integral number, string cause, string remedy) =>
        new(PlaceOf(number), $"{Model.Print(number, maxLength: 80)} {cause}", remedy);

    /// <summary>The first entry that uses a number.</summary>
    public SourceLocation? PlaceOf(Integral number)
    {
        bool IsIn(params IEnumerable<Expr> formulas) =>
            Integral.WithIntegrands(formulas).Exists(formula => formula.Contains(number));

        if (Model.Observed.FirstOrDefault(observed => IsIn(observed.Components)) is { } watched)
            return watched.Where;
        foreach (FieldModel field in Model.Fields)
        {
            if (IsIn(field.Terms, field.Capacity, field.Kinetics))
                return field.Where;
            if (field.Conditions.FirstOrDefault(condition => condition is not null && IsIn(condition.Value)) is { } user)
                return user.Where;
        }
        return Model.PlaceOf("events");
    }
}
