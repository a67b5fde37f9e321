using Adrift.Expressions;

namespace Adrift.Equations;

/// <summary>How fast each field is carried along each axis, and how that compares with its diffusion.</summary>
internal sealed class Waves
{
    // A share of the mean speed's square. It keeps the bound's derivative finite where all the waves have one speed.
    private const double LeastSpread = 1e-6;

    private readonly IReadOnlyList<Equation> equations;
    private readonly Expr[][] speeds;
    private readonly int[][] groups;
    private readonly Fluid?[][] fluids;

    public Waves(IReadOnlyList<Equation> equations, int dimensions)
    {
        this.equations = equations;
        speeds = new Expr[dimensions][];
        groups = new int[dimensions][];
        fluids = new Fluid?[dimensions][];
        for (int axis = 0; axis < dimensions; axis++)
        {
            Expr?[][] velocities = Velocities(axis);
            groups[axis] = Coupling.Groups(equations.Count, (row, column) => velocities[row][column] is { IsZero: false });
            speeds[axis] = new Expr[equations.Count];
            fluids[axis] = new Fluid?[equations.Count];
            for (int field = 0; field < equations.Count; field++)
            {
                if (!IsInSystem(field, axis))
                    speeds[axis][field] = Call.Abs(velocities[field][field] ?? Expr.Zero);
                else if (groups[axis][field] == field)
                    AddSystem(velocities, field, axis);
            }
            for (int field = 0; field < equations.Count; field++)
                speeds[axis][field] = fluids[axis][field]?.WithFloor(speeds[axis][field]) ?? speeds[axis][field];
        }
    }

    /// <summary>Whether the field forms a hyperbolic system with others, whose waves may run both ways.</summary>
    public bool IsInSystem(int field, int axis) =>
        groups[axis][field] != field || Array.LastIndexOf(groups[axis], field) != field;

    public bool AreInOneSystem(int field, int other, int axis) => groups[axis][field] == groups[axis][other];

    /// <summary>A bound on the speed of the waves that carry a field.</summary>
    public Expr Speed(int field, int axis) => speeds[axis][field];

    /// <summary>The same with symbols for the flows that carry it.</summary>
    public Expr SpeedInFlows(int field, int axis) => equations[field].CarriedAlong(axis) is { } term && !IsInSystem(field, axis)
        ? Call.Abs(term.Outer * term.Carriage!.Flux.Partial(equations[field].Unknown) / equations[field].Capacity)
        : Speed(field, axis);

    public Expr Diffusivity(int field, int axis) => equations[field].FactorOf(axis, axis) / equations[field].Capacity;

    /// <summary>The fluid whose density the field is, or that carries it; null if there is none.</summary>
    public Fluid? FluidOf(int field, int axis) => fluids[axis][field];

    /// <summary>
    /// Whether a field on its own has a velocity that is not linear in it, so that its flux may be neither convex nor concave.
    /// </summary>
    public bool MayInflect(int field, int axis)
    {
        Equation equation = equations[field];
        if (IsInSystem(field, axis) || !(equation.CapacityIsNominal || Derivatives.Uses(Speed(field, axis), equation.Unknown)))
            return false;
        Expr capacity = equation.CapacityIsNominal ? equation.Stated.Capacity : equation.Capacity;
        return Derivatives.FactorOf(CarryingInFlows(equation, axis, field) / capacity, equation.Unknown) is null;
    }

    /// <summary>A constraint acts at once and makes no wave, unless the two are a hyperbolic system at rest.</summary>
    private static bool MayMakeWaves(Equation a, Equation b) => a.Stated.IsAlgebraic
        ? b.Stated.IsAlgebraic && a.Order == 1 && b.Order == 1
        : !b.Stated.IsAlgebraic;

    /// <summary>A flow is settled by the whole domain, so its change with the fields at one place makes no wave.</summary>
    private static Expr CarryingInFlows(Equation equation, int axis, int field)
    {
        if (equation.CarriedAlong(axis) is not { } term)
            return equation.Carrying(axis, field);
        bool acts = field == equation.Field || term.Kind == TermKind.Advection;
        return acts ? -term.Outer * term.Carriage!.Flux.Partial(new FieldValue(field)) : Expr.Zero;
    }

    /// <summary>
    /// The eigenvalues are real, so their mean and variance bound them, whatever the fields' units. For two fields it is exact.
    /// </summary>
    /// <remarks>Wolkowicz and Styan, "Bounds for eigenvalues using traces", Linear Algebra Appl. 29 (1980).</remarks>
    private static Expr FastestWave(Expr?[][] velocities, int[] system)
    {
        var products = new List<Expr>();
        foreach (int row in system)
        {
            foreach (int column in system)
            {
                if (velocities[row][column] is { } a && velocities[column][row] is { } b)
                    products.Add(a * b);
            }
        }
        Expr mean = Sum.Of(system.Select(field => velocities[field][field] ?? Expr.Zero)) / system.Length;
        Expr variance = Sum.Of(products) / system.Length - mean * mean;
        return Call.Abs(mean) + Call.Sqrt((system.Length - 1) * Call.Abs(variance) + LeastSpread * mean * mean);
    }

    private void AddSystem(Expr?[][] velocities, int first, int axis)
    {
        int[] system = [.. Enumerable.Range(0, equations.Count).Where(field => groups[axis][field] == first)];
        Expr fastest = FastestWave(velocities, system);
        foreach (int field in system)
            speeds[axis][field] = fastest;
        if (Fluid.Find(velocities, system) is not { } fluid)
            return;
        for (int field = 0; field < equations.Count; field++)
        {
            if (system.Contains(field) || (fluid.Holds(field) && !IsInSystem(field, axis)))
                fluids[axis][field] = fluid;
        }
    }

    /// <summary>The matrix A of u_t + A u_x = ... along an axis, with null where a field does not appear.</summary>
    private Expr?[][] Velocities(int axis)
    {
        var velocities = new Expr?[equations.Count][];
        foreach (Equation equation in equations)
        {
            var row = new Expr?[equations.Count];
            velocities[equation.Field] = row;
            IEnumerable<Expr> upwinded = equation.Terms.Where(term => term.IsUpwinded).Select(term => term.Value);
            foreach (FieldValue value in Traversal.Nodes(upwinded).OfType<FieldValue>())
            {
                if (value.Field != equation.Field && !MayMakeWaves(equation, equations[value.Field]))
                    continue;
                Expr carrying = CarryingInFlows(equation, axis, value.Field);
                carrying = equation.CarriedAlong(axis)?.Carriage!.WithFormulas(carrying) ?? carrying;
                row[value.Field] = carrying / equation.Capacity;
            }
        }
        return velocities;
    }
}
