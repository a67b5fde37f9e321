using Adrift.Tests.Manufactured;

namespace Adrift.Tests.Accuracy;

/// <summary>A problem with an exact solution and an accuracy to ask of it, which follow from a seed alone.</summary>
/// <param name="Kind">What sort of problem it is.</param>
/// <param name="Text">Its file.</param>
/// <param name="Accuracy">From 1e-3 to 1e-8.</param>
/// <param name="Exact">A field's values at a time, at a grid's nodes. They do not pass through the solver's expressions.</param>
internal sealed record KnownProblem(string Kind, string Text, double Accuracy, Func<int, double, Coordinates, double[]> Exact)
{
    /// <summary>The exact value of the observed number, if there is one.</summary>
    public Func<double, double> ExactNumber { get; init; }

    /// <summary>One seed in five is a manufactured problem, which is smooth but has every kind of wall, term and unit.</summary>
    public static KnownProblem Of(int seed)
    {
        var draws = new Draws(-seed);
        double accuracy = draws.OneOf(1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8);
        if (seed % 5 != 0)
            return new SharpProblems(draws, accuracy).Draw(seed - seed / 5);

        var made = new ManufacturedProblem(10 * seed);
        return new($"manufactured {made.Seed}", made.Text, accuracy, made.Exact);
    }

    /// <summary>The error as an accuracy measures it, with each field's range taken from its exact saved values.</summary>
    public double ErrorOf(Solution solution)
    {
        double worst = 0;
        for (int field = 0; field < solution.FieldNames.Count; field++)
        {
            double[] start = solution.Snapshots[0][field].ToArray();
            double low = start.Min(), high = start.Max(), error = 0;
            foreach (Snapshot output in solution.Snapshots.Skip(1))
            {
                double[] exact = Exact(field, output.Time, solution.Coordinates);
                low = Math.Min(low, exact.Min());
                high = Math.Max(high, exact.Max());
                error = Math.Max(error, exact.Zip(output[field].ToArray(), (a, b) => Math.Abs(a - b)).Max());
            }
            worst = Math.Max(worst, error / (high - low));
        }
        if (ExactNumber is null)
            return worst;
        ObservedSeries series = solution.Observed[0];
        (double Time, double Value)[] samples = [.. series.Times.ToArray().Zip(series.Values.ToArray()).Skip(1)];
        return Math.Max(worst, samples.Max(sample => Math.Abs(sample.Value - ExactNumber(sample.Time)))
            / samples.Max(sample => Math.Abs(sample.Value)));
    }
}
