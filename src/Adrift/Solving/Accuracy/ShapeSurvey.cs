using Adrift.Grids;
using Adrift.Messages;
using Adrift.Problems;

namespace Adrift.Solving.Accuracy;

/// <summary>Finds the parts of a shape that a grid loses. All coarse grids would lose them alike, and so agree.</summary>
internal static class ShapeSurvey
{
    private const double Refinement = 3;

    /// <summary>Whether a grid has a node in the domain.</summary>
    public static bool HasNodes(Model model, AxisModel[] axes)
    {
        try
        {
            LostPlaces(model, axes);
            return true;
        }
        catch (ProblemException)
        {
            return false;
        }
    }

    /// <summary>Whether a grid loses a part.</summary>
    /// <param name="model">The problem.</param>
    /// <param name="axes">The grid.</param>
    /// <param name="demands">Gains, for each axis, a demand for finer cells at each such part.</param>
    public static bool FindLost(Model model, AxisModel[] axes, List<Demand>[] demands)
    {
        IReadOnlyList<Point> places = LostPlaces(model, axes);
        for (int axis = 0; axis < axes.Length && places.Count > 0; axis++)
        {
            var along = new Axis(axes[axis]);
            foreach (Point place in places)
            {
                int found = along.Nodes.BinarySearch(place[axis]);
                double width = along.Spacing(found >= 0 ? found : ~found - 1);
                demands[axis].Add(new Demand(Math.Clamp(place[axis], along.From, along.To), Refinement / width));
            }
        }
        return places.Count > 0;
    }

    /// <summary>Why a solve on a grid cannot be trusted, as sentences; null if the grid holds all parts.</summary>
    public static string? Doubt(Model model, AxisModel[] axes)
    {
        if (LostPlaces(model, axes) is not [var place, ..])
            return null;
        string where = string.Join(", ", axes.Select((axis, number) => $"{axis.Name} = {Wording.Number(place[number], 4)}"));
        return $"Near {where} the shape has a part that is too narrow for any grid that was tried. Widen it, or give cells in "
            + "place of an accuracy.";
    }

    private static IReadOnlyList<Point> LostPlaces(Model model, AxisModel[] axes) =>
        model.Shapes.Count == 0 ? [] : Grid.Of(model with { Axes = axes }).Cut!.LostPlaces;
}
