using Adrift.Analysis;

namespace Adrift;

/// <summary>Gathers evidence about a problem's answer, or about a method. Nothing here writes a file.</summary>
public static class Study
{
    /// <summary>Tells how a problem is understood and what it will take, at the cost of one step.</summary>
    /// <exception cref="ProblemException">A solve would refuse it.</exception>
    /// <exception cref="SolveException">An event at the start has no finite value.</exception>
    public static CheckReport Check(Problem problem, StudyOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        return Inspection.Of(problem.Model, options ?? new()) with { Tables = problem.Tables };
    }

    /// <summary>Solves a problem at finer and finer levels, and measures or estimates its errors.</summary>
    /// <param name="problem">Its own grid and step are the first level.</param>
    /// <param name="levels">From 2 to 16. Without an exact solution it takes three grids to see an order.</param>
    /// <param name="refinement">What each level halves. Scalars alone have only their steps.</param>
    /// <param name="options">Threads and progress.</param>
    /// <param name="cancellationToken">Stops the study between steps.</param>
    /// <exception cref="ProblemException">The problem, or one of its levels, is refused.</exception>
    /// <exception cref="SolveException">One of the solves has failed.</exception>
    public static ConvergenceStudy Converge(
        Problem problem, int levels = 3, Refinement refinement = Refinement.Both, StudyOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentOutOfRangeException.ThrowIfLessThan(levels, 2);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(levels, ConvergenceTable.MostLevels);
        if (!problem.Model.HasDomain && refinement == Refinement.Space)
        {
            throw new ProblemException(problem.Model.PlaceOf("scalars"),
                "The problem has scalars alone, and so no grid to refine.", "Refine it in time.");
        }
        refinement = problem.Model.HasDomain ? refinement : Refinement.Time;
        return ConvergenceTable.Of(problem, levels, refinement, new TrialRunner(options ?? new(), cancellationToken));
    }

    /// <summary>Times methods on a problem, at decades of tolerance around its own, or at halvings of its fixed step.</summary>
    /// <param name="problem">It must have an end time.</param>
    /// <param name="methods">Names of methods, or "auto". One that is refused or fails says so in its runs.</param>
    /// <param name="levels">The runs of each method, from 1 to 12.</param>
    /// <param name="options">Threads, progress and the time that a run may take.</param>
    /// <param name="cancellationToken">Stops the study between steps.</param>
    /// <exception cref="ProblemException">The problem is refused, or a name is no method's.</exception>
    /// <exception cref="SolveException">The reference run has failed.</exception>
    public static MethodComparison Compare(
        Problem problem, IEnumerable<string> methods, int levels = 5, StudyOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(methods);
        ArgumentOutOfRangeException.ThrowIfLessThan(levels, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(levels, WorkPrecision.MostLevels);
        var runner = new TrialRunner(options ?? new(), cancellationToken);
        return new WorkPrecision(problem.Model, levels, runner).Run([.. methods.Distinct()]);
    }

    /// <summary>Solves a problem for many values of its parameters, side by side. A run that fails gives its cause.</summary>
    /// <param name="problem">The problem. If it asks for an accuracy, each run is given that.</param>
    /// <param name="cases">The values.</param>
    /// <param name="options">Threads, ranks, progress and the checkpoint.</param>
    /// <param name="cancellationToken">Stops the sweep between steps. The finished runs stay in its checkpoint.</param>
    /// <exception cref="ProblemException">A name is no parameter, or the checkpoint is of another problem.</exception>
    public static SweepResult Sweep(
        Problem problem, SweepCases cases, StudyOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(cases);
        return new SweepRunner(problem, cases, options ?? new(), cancellationToken).Run();
    }

    /// <summary>Differentiates the scalars, the observed numbers and the events' times with respect to some parameters.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="parameters">Their names.</param>
    /// <param name="options">Threads and progress.</param>
    /// <param name="cancellationToken">Stops the study between steps.</param>
    /// <exception cref="ProblemException">A name is no parameter, or the problem is refused or has no numbers.</exception>
    /// <exception cref="SolveException">The solve has failed.</exception>
    public static SensitivityStudy Sensitivity(
        Problem problem, IEnumerable<string> parameters, StudyOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(parameters);
        string[] names = [.. parameters];
        ArgumentOutOfRangeException.ThrowIfZero(names.Length, nameof(parameters));
        return SensitivityStudy.Of(problem, names, options ?? new(), cancellationToken);
    }

    /// <summary>Finds the values of some parameters that bring a problem nearest to measurements, by least squares.</summary>
    /// <param name="problem">Its values are the first guess.</param>
    /// <param name="data">The measurements.</param>
    /// <param name="parameters">What to fit. A name alone has no bounds.</param>
    /// <param name="options">Threads and progress.</param>
    /// <param name="cancellationToken">Stops the fit between steps.</param>
    /// <exception cref="ProblemException">The parameters or the data do not suit the problem, or it is refused.</exception>
    /// <exception cref="SolveException">The solve with the first guess has failed.</exception>
    public static FitResult Fit(
        Problem problem, Measurements data, IEnumerable<FreeParameter> parameters, StudyOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(parameters);
        FreeParameter[] free = [.. parameters];
        ArgumentOutOfRangeException.ThrowIfZero(free.Length, nameof(parameters));
        return new Fitter(problem, data, free, options ?? new(), cancellationToken).Run();
    }

    /// <summary>
    /// Von Neumann analysis of a method's real step on u_t + a u_x = nu u_xx + b u, with a step k and a spacing h.
    /// </summary>
    /// <param name="method">Its name.</param>
    /// <param name="courant">a k / h, of either sign.</param>
    /// <param name="diffusion">nu k / h².</param>
    /// <param name="reaction">b k.</param>
    /// <param name="settings">Keys such as <c>solver.theta</c>, with values. Advection is central unless they or the
    /// method say otherwise.</param>
    /// <exception cref="ProblemException">There is no such method, a number or a setting is not valid, or the method
    /// refuses the problem.</exception>
    public static Amplification Stability(
        string method, double courant, double diffusion, double reaction = 0,
        IEnumerable<KeyValuePair<string, string>>? settings = null) =>
        new VonNeumann(method, settings).At(courant, diffusion, reaction);

    /// <summary>The same analysis over the plane of the Courant and diffusion numbers.</summary>
    /// <param name="method">The method's name.</param>
    /// <param name="reaction">b k.</param>
    /// <param name="settings">As for <see cref="Stability"/>.</param>
    /// <param name="cancellationToken">Stops the search.</param>
    /// <exception cref="ProblemException">There is no such method, or the number or a setting is not valid.</exception>
    public static StableRegion StabilityMap(
        string method, double reaction = 0, IEnumerable<KeyValuePair<string, string>>? settings = null,
        CancellationToken cancellationToken = default) =>
        new RegionSearch(method, reaction, settings, cancellationToken).Map();
}
