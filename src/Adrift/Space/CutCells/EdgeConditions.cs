using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// The condition that holds for each field on each shape's edge. Its formulas are of the node in hand, and stencils place them.
/// </summary>
internal sealed class EdgeConditions
{
    private readonly Model model;
    private readonly LegTime leg;
    private readonly Condition?[][] conditions;
    private readonly Expr[] held, given;

    public EdgeConditions(Model model, Grid grid, IReadOnlyList<Equation> equations, LegTime leg)
    {
        this.model = model;
        this.leg = leg;
        Means = new EdgeMeans(grid);
        Slots = grid.Measures.CutNodes!.Slots;
        conditions = new EdgeConditionCheck(model, grid, equations).Apply();
        held = new Expr[equations.Count];
        given = new Expr[equations.Count];
        for (int field = 0; field < held.Length; field++)
        {
            held[field] = Expr.Zero;
            given[field] = Expr.Zero;
            for (int slot = Slots - 1; slot >= 0; slot--)
            {
                EdgeSpot foot = EdgeSpot.Foot(slot);
                Expr holds = Call.Of(Function.And, CutTables.Holds(slot), IsValue(field, foot));
                Expr value = Value(field, foot with { Point = CutTables.Place });
                given[field] = held[field].IsZero ? value : Call.If(holds, value, given[field]);
                held[field] = Call.Of(Function.Or, holds, held[field]);
            }
        }
    }

    /// <summary>A side on which a condition means what it does on an edge: its axis points outward.</summary>
    public static Side Outward => new(0, IsMax: true);

    /// <summary>The most pieces of edge that a node has.</summary>
    public int Slots { get; }

    public EdgeMeans Means { get; }

    public bool IsScalar(int field) => model.IsScalar(field);

    /// <summary>All pieces of a field's conditions, on all edges.</summary>
    public IEnumerable<Condition> Of(int field) => conditions[field].SelectMany(condition => condition?.Pieces ?? []);

    /// <summary>Those that give a slope or a flux.</summary>
    public IEnumerable<Condition> Supplies(int field) =>
        Of(field).Where(piece => piece.Kind is ConditionKind.Gradient or ConditionKind.Flux);

    /// <summary>Whether a condition gives the value that the node holds.</summary>
    public Expr HoldsNode(int field) => held[field];

    /// <summary>That value; null if no node has one.</summary>
    public Expr? NodeValue(int field) => held[field].IsZero ? null : given[field];

    public Expr IsValue(int field, EdgeSpot spot) => Is(ConditionKind.Value, field, spot);

    public Expr Is(ConditionKind kind, int field, EdgeSpot spot) =>
        Choose(field, spot, condition => condition?.Kind == kind ? Expr.One : Expr.Zero);

    /// <summary>A field's given value. It means nothing where its condition is of another kind.</summary>
    public Expr Value(int field, EdgeSpot spot) =>
        ChooseAmong(field, spot, condition => condition?.Kind == ConditionKind.Value ? spot.Put(condition.Value) : null)
        ?? Expr.Zero;

    /// <summary>What comes of the condition that holds at a point, which is null where the field has none.</summary>
    public Expr Choose(int field, EdgeSpot spot, Func<Condition?, Expr> outcome) => ChooseAmong(field, spot, outcome)!;

    /// <summary>Rewrites what the conditions supply to the fields. Value conditions stay as they are.</summary>
    public void Ease(Func<Expr, Expr> rewrite)
    {
        foreach (Condition?[] byShape in conditions)
        {
            for (int shape = 0; shape < byShape.Length; shape++)
                byShape[shape] = Condition.Chain([.. (byShape[shape]?.Pieces ?? []).Select(Eased)]);
        }

        Condition Eased(Condition piece) =>
            piece.Kind == ConditionKind.Value ? piece : piece with { Value = rewrite(piece.Value) };
    }

    /// <summary>The same, where an outcome of null is of no concern and so needs no test.</summary>
    private Expr? ChooseAmong(int field, EdgeSpot spot, Func<Condition?, Expr?> outcome)
    {
        Expr? chosen = null;
        for (int shape = 0; shape < conditions[field].Length; shape++)
        {
            Expr? here = conditions[field][shape] is null ? outcome(null) : null;
            foreach (Condition piece in conditions[field][shape]?.Pieces.Reverse() ?? [])
                here = Either(spot.Holds(leg.Of(piece.Applies)), outcome(piece), here);
            chosen = Either(Call.Of(Function.Equal, spot.Shape, shape), here, chosen);
        }
        return chosen;

        static Expr? Either(Expr test, Expr? yes, Expr? no) => yes is null || no is null ? yes ?? no : Call.If(test, yes, no);
    }
}
