using Adrift.Output;
using Adrift.Problems;

namespace Adrift.Analysis;

/// <summary>One finished solve of a study.</summary>
/// <param name="Model">What was solved.</param>
/// <param name="Summary">How it went.</param>
/// <param name="Final">The fields at its end.</param>
/// <param name="LargestStep">Its longest step.</param>
internal sealed record Trial(Model Model, SolveSummary Summary, Snapshot Final, double LargestStep)
{
    /// <summary>Below this share of a field's size, what is left of rounding over a run can pass for error.</summary>
    public const double RoundingShare = 1e-12;

    /// <summary>Null unless the study asked for it.</summary>
    public TrialCourse? Course { get; init; }

    public double MeanStep => (Summary.Time - Model.Time.Start) / Summary.Steps;

    /// <summary>The model with the method that was used named, where auto might pick another for another fixed step.</summary>
    public Model Pinned => Model.Solver.IsFixedStep && !Model.Time.IsStationary ? Model.WithMethod(Summary.Method) : Model;

    /// <summary>The unknowns that a problem names. They come first, and the fields before the scalars.</summary>
    public static int[] UnknownsOf(Model model) =>
        [.. Enumerable.Range(0, model.Fields.Count).Where(unknown => !model.Fields[unknown].IsHidden)];

    /// <summary>The largest magnitude of a field at the end, or of a scalar at any time.</summary>
    public double Size(int field) => ScalarOf(field) is { } scalar
        ? Math.Max(Math.Abs(scalar.Final), double.IsNaN(scalar.Max) ? 0 : Math.Max(-scalar.Min, scalar.Max))
        : Math.Max(Math.Abs(Summary.Fields[field].Min), Math.Abs(Summary.Fields[field].Max));

    public bool IsRounding(int field, FieldError error) => error.Max <= RoundingShare * Size(field);

    /// <summary>A field's error against the exact solution; null if it has none.</summary>
    public FieldError? ExactError(int field)
    {
        if (ScalarOf(field) is { } scalar)
            return scalar.FinalError is { } error ? new FieldError(scalar.Name, error, error) : null;
        return Summary.Fields[field] is { ErrorL2: { } l2, ErrorMax: { } max } found ? new FieldError(found.Name, l2, max) : null;
    }

    /// <summary>The difference in a field from a run on the same grid or a refinement of it, at this one's nodes.</summary>
    public FieldError DistanceTo(Trial finer, int field) => DistanceTo(finer, finer, 0, field);

    /// <summary>The same from finest + weight (finest - finer), at the nodes that all three have.</summary>
    public FieldError DistanceTo(Trial finer, Trial finest, double weight, int field)
    {
        if (ScalarOf(field) is { } scalar)
        {
            double last = finest.ScalarOf(field)!.Final;
            double distance = Math.Abs(scalar.Final - last - weight * (last - finer.ScalarOf(field)!.Final));
            return new FieldError(scalar.Name, distance, distance);
        }
        Coordinates grid = finer.Final.Coordinates.NodeCount < Final.Coordinates.NodeCount
            ? finer.Final.Coordinates
            : Final.Coordinates;
        double[][] volumes = NodeVolumes.Of(grid);
        int[][] mine = NodesOver(grid);
        int[][] middle = finer.NodesOver(grid);
        int[][] fine = finest.NodesOver(grid);
        double squares = 0, largest = 0;
        for (int row = 0; row < grid.Count(1) * grid.Count(2); row++)
        {
            (int z, int y) = Math.DivRem(row, grid.Count(1));
            ReadOnlySpan<double> u = Final.Row(field, mine[1][y], mine[2][z]);
            ReadOnlySpan<double> v = finer.Final.Row(field, middle[1][y], middle[2][z]);
            ReadOnlySpan<double> w = finest.Final.Row(field, fine[1][y], fine[2][z]);
            for (int x = 0; x < grid.Count(0); x++)
            {
                if (grid.Outline?.IsInside(x, y, z) == false)
                    continue;
                double error = u[mine[0][x]] - w[fine[0][x]] - weight * (w[fine[0][x]] - v[middle[0][x]]);
                squares += (grid.Outline?.Weight(x, y, z) ?? volumes[0][x] * volumes[1][y] * volumes[2][z]) * error * error;
                largest = Math.Max(largest, Math.Abs(error));
            }
        }
        return new FieldError(Final.FieldNames[field], Math.Sqrt(squares), largest);
    }

    /// <summary>Null if the unknown is a field.</summary>
    private ObservedSeries? ScalarOf(int unknown) => Model.Fields[unknown] is { Kind: UnknownKind.Scalar } scalar
        ? Summary.Observed[Final.Names.IndexOfNumber(scalar.Name)]
        : null;

    /// <summary>Along each of three axes, this run's node at each of a coarser grid's.</summary>
    private int[][] NodesOver(Coordinates coarser)
    {
        AxisModel own = Model.Axes[0];
        return Model.NodesBefore((int)(own.CellCount / (coarser.Count(0) - (own.NodeCount - own.CellCount))));
    }
}
