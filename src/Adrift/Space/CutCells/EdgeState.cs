using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// The fields' values and normal slopes at the foot of one of a node's pieces, from that node alone. The value is the node's plus
/// the depth times the slope, and the conditions give the slopes from the values. They are solved together, linearised about the
/// node. That is of second order at any Biot number, and puts the depth's resistance in series with the edge's.
/// </summary>
internal sealed class EdgeState
{
    // A condition that feeds its own field faster than the grid resolves would make the series resistance vanish.
    private const double LeastConductance = 0.25;
    private readonly EdgeConditions conditions;
    private readonly IReadOnlyList<Equation> equations;
    private readonly int slot, dimensions;
    private readonly Expr[] values, drives, slopes;

    public EdgeState(EdgeConditions conditions, IReadOnlyList<Equation> equations, int dimensions, int slot)
    {
        this.conditions = conditions;
        this.equations = equations;
        this.dimensions = dimensions;
        this.slot = slot;
        values = [.. equations.Select(equation =>
            Call.If(IsHeld(equation.Field), conditions.Value(equation.Field, Foot), equation.Unknown))];
        drives = [.. equations.Select(DriveAtNode)];
        slopes = Solve(drives);
    }

    public EdgeSpot Foot => EdgeSpot.Foot(slot);

    public Expr Depth => CutTables.Depth(slot);

    /// <summary>The slopes, if the node's values were greater by amounts for which the fields' rates stand.</summary>
    public Expr[] SlopesAfterGains =>
        field ??= Solve(Array.ConvertAll(drives, drive => drive + Response(drive, other => new FieldRate(other))));

    private Expr[] DrivesAtFoot =>
        field ??= Array.ConvertAll(drives, drive => drive + Response(drive, other => Depth * slopes[other]));

    /// <summary>Whether a condition can be evaluated from one node's values.</summary>
    public static bool IsLocal(Condition condition) =>
        !condition.Value.Has(Dependence.Derivative) && !condition.Value.Find<OutwardFlux>().Any();

    public Expr IsHeld(int field) => conditions.IsValue(field, Foot);

    /// <summary>Whether the piece gives a field a value that is the node's own.</summary>
    public Expr HoldsNode(int field) => Call.Of(Function.And, CutTables.Holds(slot), IsHeld(field));

    /// <summary>The value about which formulas are linearised: the given one, or else the node's.</summary>
    public Expr Value(int field) => values[field];

    /// <summary>The outward slope, as far as the node alone tells it; zero for a field whose value is given.</summary>
    public Expr Slope(int field) => slopes[field];

    /// <summary>That slope, or under a flux condition that slope times the diffusivity.</summary>
    public Expr Drive(int field) => DrivesAtFoot[field];

    /// <summary>The change of a formula of the node's values, to first order in theirs.</summary>
    private static Expr Response(Expr formula, Func<int, Expr> change) =>
        Sum.Of(formula.Find<FieldValue>().Select(value => Times(formula.Partial(value), change(value.Field))));

    /// <summary>A field's diffusivity along the normal, as a formula of the place and the fields.</summary>
    public static Expr Diffusivity(Equation equation, int dimensions)
    {
        Expr[] along = [.. Enumerable.Range(0, dimensions).Select(axis => equation.FactorOf(axis, axis))];
        Expr normal = Array.TrueForAll(along, along[0].Equals)
            ? along[0]
            : Sum.Of(along.Select((diffusivity, axis) => diffusivity * new Normal(axis) * new Normal(axis)));
        for (int axis = 0; axis < dimensions; axis++)
        {
            for (int other = 0; other < axis; other++)
                normal += equation.FactorOf(axis, other) * new Normal(axis) * new Normal(other);
        }
        return normal;
    }

    /// <summary>A quotient that is zero where its divisor is not positive.</summary>
    public static Expr Over(Expr flux, Expr diffusivity) => Call.If(Call.Less(0, diffusivity), flux / diffusivity, 0);

    // Where the change is zero the sensitivity may be infinite.
    private static Expr Times(Expr sensitivity, Expr change) =>
        sensitivity.Has(Dependence.State) ? Call.If(change, sensitivity * change, 0) : sensitivity * change;

    private Expr Conductance(Equation equation) => conditions.Choose(equation.Field, Foot, condition =>
        condition?.Kind == ConditionKind.Flux && !Diffusivity(equation, dimensions).Has(Dependence.Derivative)
            ? EdgeSpot.Centre(slot).Put(Diffusivity(equation, dimensions), Value)
            : Expr.One);

    private Expr DriveAtNode(Equation equation) => conditions.Choose(equation.Field, Foot, condition =>
    {
        if (condition is not { Kind: ConditionKind.Gradient or ConditionKind.Flux } || !IsLocal(condition))
            return Expr.Zero;
        Expr given = Foot.Put(conditions.Means.Over(slot, condition.Value), Value);
        if (condition.Kind == ConditionKind.Gradient)
            return given;
        Expr diffusivity = Diffusivity(equation, dimensions);
        return diffusivity.Has(Dependence.Derivative)
            ? Expr.Zero
            : Call.If(Call.Less(0, EdgeSpot.Centre(slot).Put(diffusivity, Value)), -given, 0);
    });

    private Expr[] Solve(Expr[] right)
    {
        int[] driven = [.. Enumerable.Range(0, drives.Length).Where(field => !drives[field].IsZero)];
        var matrix = new Expr[driven.Length][];
        for (int row = 0; row < driven.Length; row++)
        {
            Expr drive = drives[driven[row]];
            matrix[row] = Array.ConvertAll(driven, field => -Times(drive.Partial(new FieldValue(field)), Depth));
            Expr conductance = Conductance(equations[driven[row]]);
            conductance = Call.If(Call.Less(0, conductance), conductance, 1);
            matrix[row][row] = matrix[row][row].IsZero
                ? conductance
                : Call.Max(conductance + matrix[row][row], LeastConductance * conductance);
        }
        Expr[] solved = WallTies.Solve(matrix, Array.ConvertAll(driven, field => right[field]));
        Expr[] all = Array.ConvertAll(drives, _ => Expr.Zero);
        for (int row = 0; row < driven.Length; row++)
            all[driven[row]] = solved[row];
        return all;
    }
}
