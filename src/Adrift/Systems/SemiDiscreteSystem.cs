using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Systems;

/// <summary>
/// A problem that is discrete in space, M y' = F(t, y), as schemes and the driver see it: states and their sums, operators,
/// solves with M - shift J, and the error norm. How space is differenced, and what the sums run on, lie behind it.
/// </summary>
internal abstract class SemiDiscreteSystem(Model model, Grid grid)
{
    public Model Model => model;

    public SolverSettings Settings => model.Solver;

    public Grid Grid => grid;

    /// <summary>The continuous equations, sorted into terms.</summary>
    public abstract IReadOnlyList<Equation> Equations { get; }

    public abstract Waves Waves { get; }

    public abstract Structure Structure { get; }

    /// <summary>The solution. It starts as the initial state, with the value conditions imposed.</summary>
    public abstract State Solution { get; }

    /// <summary>
    /// Whether a state holds the fields themselves. If not, it holds for some of them what their equations conserve, and a
    /// formula of the fields must be given <see cref="ValuesOf"/> it.
    /// </summary>
    public abstract bool HoldsFields { get; }

    /// <summary>Null unless a capacity may vanish. F is then the rate of what a field stores, and not of the field.</summary>
    public abstract IMixedForm? MixedForm { get; }

    public abstract FieldScales Scales { get; }

    public abstract ErrorNorm Norm { get; }

    public abstract IInspector Inspector { get; }

    /// <summary>Null if every equation has a rate, or if the problem has no time.</summary>
    public abstract IConstraints? Constraints { get; }

    /// <summary>Whether a switch has been made a stiff ramp, so that the solution can slide along it.</summary>
    public abstract bool MaySlide { get; }

    /// <summary>Null if the equations have nothing that a step could jump over.</summary>
    public abstract ILeapCheck? Leaps { get; }

    public abstract IClassicalStencils ClassicalStencils { get; }

    public abstract IExponentials Exponentials { get; }

    /// <summary>Null unless some derivatives are taken by transforms.</summary>
    public abstract ISpectra? Spectra { get; }

    /// <summary>Each field's largest rate of change in the initial state.</summary>
    public abstract IReadOnlyList<double> StartRates { get; }

    /// <summary>The doubts that reading the problem and putting it on its grid have raised.</summary>
    public abstract IReadOnlyList<string> Warnings { get; }

    public virtual Work Work { get; } = new();

    /// <summary>
    /// The times between the last switch and the next. Any other is clamped to them, so a step sees one side only.
    /// </summary>
    public virtual (double From, double To) Window { get; set; } = (double.NegativeInfinity, double.PositiveInfinity);

    public double InWindow(double t) => Math.Min(Math.Max(t, Window.From), Window.To);

    /// <summary>A zeroed state that lives as long as the solve.</summary>
    public abstract State NewState();

    /// <summary>
    /// Computes a sum in one pass. The target may be among the states added, but not the one an operator reads.
    /// </summary>
    public abstract void Set(State into, in Combination sum);

    /// <summary>M times a sum of states: the sum itself, unless there are constraints. It holds until the next call.</summary>
    public abstract Combination Mass(in Combination sum);

    /// <summary>An inner product that is free of the fields' units.</summary>
    public abstract double Dot(State a, State b);

    /// <summary>
    /// Until the result is disposed, sums may be held back to run together, up to the next norm or linear solve.
    /// </summary>
    public abstract StageScope Stages();

    /// <summary>The sum of some terms. It is compiled when first evaluated, and solves any constraints that it reads.</summary>
    public abstract Operator Operator(Terms terms);

    /// <summary>I - shift J for the exact Jacobian of that operator.</summary>
    public abstract IFactor Factor(Terms terms);

    /// <summary>The same terms with M - shift J, as implicit stages take them. Constraints stand among the rows.</summary>
    public abstract ImplicitTerms Implicit(Terms terms);

    /// <summary>
    /// The approximate factorisation of I - shift J, with one factor for the reaction and one for the transport along each axis.
    /// With the boundary correction, each factor's solve is given the boundary increment times the factors after it.
    /// </summary>
    public abstract IFactor AxisFactors(Terms terms);

    /// <summary>All the equations without their rates, to be solved together by Newton's method.</summary>
    public abstract SteadyEquations SteadyEquations();

    /// <summary>Compiles continuous formulas that are the same at all nodes.</summary>
    public abstract INumbers Numbers(IReadOnlyList<Expr> formulas);

    /// <summary>Bounds on how fast each kind of term acts. Costs a pass, unless the coefficients are fixed.</summary>
    public abstract Rates Rates(double t, State u);

    /// <summary>Compiles the passes that weigh a step's error against the error of limited advection.</summary>
    public abstract ISmearing NewSmearing();

    /// <summary>Sets the nodes that have a value condition to their values at a time.</summary>
    public abstract void Impose(double t, State u);

    /// <summary>The same where those nodes leap. What they gain has crossed the walls, and counts for the scalars.</summary>
    /// <returns>The scalar that has no value which agrees with the walls', if there is one.</returns>
    public abstract Fault? ImposeAtJump(double t, State u);

    /// <summary>Before held nodes leap at a switch, gives the fields that are tied to their flux a share of the leap.</summary>
    public virtual void ShareLeaps(double t, State u, State spare)
    {
    }

    /// <summary>Copies the nodes that have a value condition, and no others.</summary>
    public abstract void CopyWalls(State from, State to);

    /// <summary>
    /// Computes a formula of t, the coordinates and u for each field that has one, and copies the other fields.
    /// </summary>
    public abstract void Assign(State into, IReadOnlyList<Expr?> formulas, double t, State u);

    /// <summary>The fields' values in a state: the state itself, or scratch that holds until the next call.</summary>
    public abstract State ValuesOf(double t, State u);

    /// <summary>Where and why a state gives a field no value; null if it gives them all.</summary>
    public abstract Fault? FindUndetermined(double t, State u);

    /// <summary>
    /// Has the norm count a change in a conserved quantity as no less than this weight times that in its field.
    /// </summary>
    public abstract void WeighValues(ReadOnlySpan<double> weights);

    /// <summary>Turns the fields' values into a state, in place.</summary>
    /// <returns>Where they cannot be recovered from it, if anywhere.</returns>
    public abstract Fault? FromValues(double t, State u);

    /// <summary>The state after an event, whose formulas give fields new values.</summary>
    /// <returns>Where they cannot be recovered from it, if anywhere.</returns>
    public abstract Fault? Change(State into, IReadOnlyList<Expr?> formulas, double t, State u);

    /// <summary>Each field's extremes, and its integral over the domain. The span is valid until the next call.</summary>
    public abstract ReadOnlySpan<FieldSummary> Summarize(State u);
}

internal readonly record struct FieldSummary(double Min, double Max, double Total)
{
    public double Magnitude => Math.Max(Math.Abs(Min), Math.Abs(Max));
}
