using System.Numerics;
using Adrift.Plots;
using Adrift.Plots.Charts;
using Adrift.Plots.Drawing;
using Adrift.Plots.Report;
using static Adrift.Messages.Wording;

namespace Adrift;

/// <summary>Draws the results of a <see cref="Study"/>, as .png or .svg by the path's extension.</summary>
public static class StudyPlots
{
    /// <summary>Draws each field's L2 error against the spacing or the step.</summary>
    /// <exception cref="ProblemException">The path cannot be used.</exception>
    public static void SavePlot(this ConvergenceStudy study, string path)
    {
        ArgumentNullException.ThrowIfNull(study);
        bool inTime = study.Refinement == Refinement.Time;
        double[] sizes = [.. study.Levels.Select(level => inTime ? level.Step : level.Spacing)];
        Series[] errors = [.. study.Levels[0].Fields.Select((field, i) =>
            new Series(field.Name, sizes, [.. study.Levels.Select(level => level.Fields[i].L2)]))];
        string refined = inTime ? "step" : "spacing";
        Save(path, ConvergenceChart.Of(Titled(study.Title, "Convergence"), refined, errors, study.IsEstimated));
    }

    /// <summary>Draws each method's error against its time and against its work.</summary>
    /// <exception cref="ProblemException">The path cannot be used.</exception>
    public static void SavePlot(this MethodComparison comparison, string path)
    {
        ArgumentNullException.ThrowIfNull(comparison);
        MethodRuns[] methods = [.. comparison.Runs.GroupBy(run => run.Method).Select(runs => new MethodRuns(
            Method: runs.Key,
            Errors: [.. runs.Select(run => run.Error ?? double.NaN)],
            Seconds: [.. runs.Select(run => run.Summary?.SolveDuration.TotalSeconds ?? double.NaN)],
            Work: [.. runs.Select(run => run.Summary?.RhsEvaluations ?? double.NaN)]))];
        Save(path, ComparisonChart.Of(Titled(comparison.Title, "Methods compared"), methods));
    }

    /// <summary>Draws a sweep's numbers against its one parameter, or as maps over two.</summary>
    /// <exception cref="ProblemException">The path cannot be used, or not one or two parameters vary.</exception>
    public static void SavePlot(this SweepResult sweep, string path)
    {
        ArgumentNullException.ThrowIfNull(sweep);
        Save(path, SweepChart.Of(Titled(sweep.Title, "Sweep"), sweep));
    }

    /// <summary>Draws each number and its derivatives through time.</summary>
    /// <exception cref="ProblemException">The path cannot be used, or the study has no series.</exception>
    public static void SavePlot(this SensitivityStudy study, string path)
    {
        ArgumentNullException.ThrowIfNull(study);
        Save(path, SensitivityChart.Of(Titled(study.Title, "Sensitivities"), study));
    }

    /// <summary>Draws the data, the fitted curves and the residuals. An .html file is a report that holds the picture.</summary>
    /// <exception cref="ProblemException">The path cannot be used.</exception>
    public static void SavePlot(this FitResult fit, string path)
    {
        ArgumentNullException.ThrowIfNull(fit);
        var file = new PlotFile(path, PlotFormat.Png, PlotFormat.Svg, PlotFormat.Html);
        string title = Titled(fit.Problem.Title, "Fit");
        if (file.Format == PlotFormat.Html)
            file.Write(FitPage.Of(title, fit, FitChart.Of("", fit)));
        else
            file.Write(FitChart.Of(title, fit));
    }

    /// <summary>Draws the amplification factor in the unit circle, and its size against the phase.</summary>
    /// <exception cref="ProblemException">The path cannot be used, or the step could not be taken.</exception>
    public static void SavePlot(this Amplification amplification, string path)
    {
        ArgumentNullException.ThrowIfNull(amplification);
        if (amplification.Failure is { } failure)
            throw new ProblemException(null, $"There is no curve to draw. {failure}", "Choose other numbers.");

        string title = $"{amplification.Method} at c = {Number(amplification.Courant)}, d = {Number(amplification.Diffusion)}";
        if (amplification.Reaction != 0)
            title += $", z = {Number(amplification.Reaction)}";

        // The negative phases close the curve.
        double[] phases = [.. amplification.Phases.Skip(1).Reverse().Select(phase => -phase), .. amplification.Phases];
        Complex[][] roots = [.. amplification.Roots.Select(root => Mirrored(root, amplification).Concat(root).ToArray())];
        Save(path, StabilityCharts.Amplification(title, phases, roots));
    }

    /// <summary>Draws the stable region.</summary>
    /// <exception cref="ProblemException">The path cannot be used.</exception>
    public static void SavePlot(this StableRegion region, string path)
    {
        ArgumentNullException.ThrowIfNull(region);
        string title = $"Where {region.Method} is stable";
        if (region.Reaction != 0)
            title += $" at z = {Number(region.Reaction)}";
        bool[] stable = [.. region.Diffusion.SelectMany((_, j) => region.Courant.Select((_, i) => region.IsStable(i, j)))];
        Save(path, StabilityCharts.Region(title, [.. region.Courant], [.. region.Diffusion], stable));
    }

    /// <summary>Refuses before a sweep what could not be drawn after it.</summary>
    internal static void RequireDrawable(SweepCases cases) => SweepChart.Varied(cases);

    // A root at the negative phases: the mirror image of the root that starts at its conjugate. A tie goes to the root itself.
    private static IEnumerable<Complex> Mirrored(IReadOnlyList<Complex> root, Amplification amplification)
    {
        Complex conjugate = Complex.Conjugate(root[0]);
        IReadOnlyList<Complex> partner = amplification.Roots
            .OrderBy(other => Math.Round((other[0] - conjugate).Magnitude, 6))
            .ThenBy(other => other != root)
            .First();
        return partner.Skip(1).Reverse().Select(Complex.Conjugate);
    }

    private static string Titled(string title, string otherwise) => title == "" ? otherwise : title;

    private static void Save(string path, Figure figure) => new PlotFile(path, PlotFormat.Png, PlotFormat.Svg).Write(figure);
}
