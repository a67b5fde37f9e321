using Adrift.Expressions;
using Adrift.Expressions.Syntax;

namespace Adrift.Problems;

/// <summary>A problem after reading: names resolved, parameters substituted, and every check made that needs no grid.</summary>
internal sealed record Model
{
    public string Title { get; init; } = "";

    public Geometry Geometry { get; init; }

    /// <summary>One to three axes. The first is contiguous in memory, and is r in a curved geometry.</summary>
    public required IReadOnlyList<AxisModel> Axes { get; init; }

    /// <summary>False if all unknowns are scalars. The axes are then a least grid, which no result shows.</summary>
    public bool HasDomain { get; init; } = true;

    /// <summary>The domain is the part of the axes' box where all of these hold.</summary>
    public IReadOnlyList<ShapeModel> Shapes { get; init; } = [];

    /// <summary>The planes at which fields may jump. Their conditions are among the fields'.</summary>
    public IReadOnlyList<InterfaceModel> Interfaces { get; init; } = [];

    public required IReadOnlyList<FieldModel> Fields { get; init; }

    /// <summary>The parameters that are numbers, which the other formulas hold already.</summary>
    public IReadOnlyDictionary<string, Expr> Parameters { get; init; } = new Dictionary<string, Expr>();

    public IReadOnlyList<EventModel> Events { get; init; } = [];

    public IReadOnlyList<ObservedModel> Observed { get; init; } = [];

    /// <summary>The labels of t, the axes, the unknowns and the observed quantities, by name. Nothing is converted.</summary>
    public IReadOnlyDictionary<string, string> Units { get; init; } = new Dictionary<string, string>();

    public required TimeModel Time { get; init; }

    public SolverSettings Solver { get; init; } = new();

    /// <summary>Where each key was given, by its dotted name: "solver.step", "domain.x", "boundary".</summary>
    public IReadOnlyDictionary<string, SourceLocation> Places { get; init; } = new Dictionary<string, SourceLocation>();

    /// <summary>Where the text may not mean what its author thinks, as sentences.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>False in a coarser copy of a run, where a search for growing modes may cost more than all the steps.</summary>
    public bool SeeksGrowingModes { get; init; } = true;

    public SourceLocation? PlaceOf(string key) => Places.GetValueOrDefault(key);

    public string NameOf(Side side) => Axes[side.Axis].Name + (side.IsMax ? "_max" : "_min");

    /// <summary>A formula in which the scalar unknowns stand as numbers that are the same at all nodes.</summary>
    public Expr WithScalars(Expr formula) => Fields.All(field => field.Kind == UnknownKind.Field)
        ? formula
        : formula.Replace(node =>
            node is FieldValue value && Fields[value.Field].Kind == UnknownKind.Scalar ? new ScalarValue(value.Field) : null);

    /// <summary>An expression as a user would write it, cut short if it is long.</summary>
    public string Print(Expr expr, int maxLength = 200) => ExprPrinter.Print(
        Table.AsWritten(Time.RunsBackward ? expr.Replace(Expressions.Time.Now, -Expressions.Time.Now) : expr),
        [.. Fields.Select(field => field.Name)], [.. Axes.Select(axis => axis.Name)], maxLength);
}

internal sealed record Formula(Expr Value, SourceLocation Where);

/// <param name="Name">The name of its edge, which is a side.</param>
/// <param name="Inside">A condition on the coordinates.</param>
/// <param name="Where">Where it was written.</param>
internal sealed record ShapeModel(string Name, Expr Inside, SourceLocation Where);

internal enum UnknownKind
{
    /// <summary>It has a value at every node.</summary>
    Field,

    /// <summary>
    /// It depends on time alone. A state holds it as a uniform field, so sums and norms need not tell the two apart.
    /// </summary>
    Scalar,
}

/// <summary>An unknown and its equation, Capacity * u_t = Terms. Both sides may carry a minus sign.</summary>
internal sealed record FieldModel
{
    public required string Name { get; init; }

    public required SourceLocation Where { get; init; }

    public UnknownKind Kind { get; init; }

    /// <summary>Whether it stands for a <c>cumulative</c>, and so has no name in the problem or its results.</summary>
    public bool IsHidden { get; init; }

    public Expr Capacity { get; init; } = Expr.One;

    /// <summary>Whether its equation has no rate, and so is a constraint.</summary>
    public bool IsAlgebraic => Capacity.IsZero;

    public required Expr Terms { get; init; }

    /// <summary>The equation as it is solved, if a state holds a conserved quantity in the field's place.</summary>
    public ConservedForm? Conserved { get; init; }

    /// <summary>What the mass-action <c>reactions</c> add to the right side, once the capacity is made positive.</summary>
    public Expr Kinetics { get; init; } = Expr.Zero;

    /// <summary>A function of the coordinates and t.</summary>
    public required Formula Initial { get; init; }

    public Formula? Exact { get; init; }

    /// <summary>Its conditions as a <see cref="ConditionList"/>, which starts with the sides of the box.</summary>
    public IReadOnlyList<Condition?> Conditions { get; init; } = new Condition?[6];

    public bool Nonnegative { get; init; }

    public double? AbsoluteTolerance { get; init; }
}

/// <param name="Start">The first time.</param>
/// <param name="End">The last time; null to march to a steady state.</param>
/// <param name="Outputs">The times to save after the start, rising, with the end if there is one.</param>
internal sealed record TimeModel(double Start, double? End, IReadOnlyList<double> Outputs)
{
    /// <summary>The times at which observed numbers are sampled, rising; null to sample them finely enough to draw.</summary>
    public IReadOnlyList<double>? Samples { get; init; }

    /// <summary>Whether there are no rates and no times, so that one state is sought and there is no march.</summary>
    public bool IsStationary { get; init; }

    /// <summary>
    /// Whether the end lies before the start. Every time in the model, and in its solve, is then minus the true one.
    /// </summary>
    public bool RunsBackward { get; init; }

    /// <summary>The true time for one of the model's, and the reverse.</summary>
    public double Shown(double time) => RunsBackward ? 0 - time : time;

    /// <summary>One of the model's times, for a message.</summary>
    public string Text(double time) => Messages.Wording.Number(Shown(time));
}
