using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// The condition that holds for each field on each side, with what it implies about the field's gradient there.
/// </summary>
internal sealed class Walls
{
    private readonly Condition?[][] conditions;
    private readonly Condition?[][] stated;
    private readonly Expr?[][] gradients;
    private readonly WallPieces?[][] pieces;
    private readonly WallDerivatives?[][] derivatives;

    public Walls(Model model, Grid grid, IReadOnlyList<Equation> equations)
    {
        Grid = grid;
        Leg = new LegTime(model.Time.Start);
        var sides = new List<Side>();
        for (int index = 0; index < 2 * grid.Dimensions; index++)
        {
            if (!grid.IsPeriodic(index / 2) && model.Reaches(Side.FromIndex(index)))
                sides.Add(Side.FromIndex(index));
        }
        Sides = [.. sides];
        Centre = grid.Axes[0].StartsAtCentre ? new Side(0, false) : null;
        OnShapes = grid.Cut is null ? null : new EdgeConditions(model, grid, equations, Leg);
        var check = new ConditionCheck(model, equations, Sides, Centre);
        stated = check.Apply();
        HaveClosures = check.NeedsClosures;
        WallLimits.CheckOrder(model, HaveClosures);
        conditions = Array.ConvertAll(stated, _ => new Condition?[6]);
        gradients = Array.ConvertAll(stated, _ => new Expr?[6]);
        pieces = Array.ConvertAll(stated, _ => new WallPieces?[6]);
        derivatives = Array.ConvertAll(stated, _ => new WallDerivatives?[6]);
        foreach (Side side in Sides)
        {
            foreach (Equation equation in equations)
                Sort(model, equation, side, check.OrderAcross(equation.Field, side));
            foreach (Equation equation in equations)
            {
                conditions[equation.Field][side.Index] = Fitted(model, equation, side);
                gradients[equation.Field][side.Index] = side == Centre ? Expr.Zero : ImpliedGradient(equation, side);
                WallLimits.CheckConserved(model, this, equation, side);
            }
        }
        foreach (Equation equation in equations)
        {
            if (equation.Stated.IsAlgebraic)
                WallLimits.CheckLevel(model, this, equation);
            if (HaveClosures)
                WallLimits.CheckClosures(model, this, equation);
        }
    }

    public Grid Grid { get; }

    /// <summary>The ends of the axes that are not periodic, if the domain reaches them.</summary>
    public Side[] Sides { get; }

    /// <summary>The conditions on the shapes' edges; null if there are no shapes.</summary>
    public EdgeConditions? OnShapes { get; }

    /// <summary>The side at r = 0, if there is one.</summary>
    public Side? Centre { get; }

    /// <summary>Whether a third or fourth derivative meets a wall that is not a mirror.</summary>
    public bool HaveClosures { get; }

    /// <summary>Whether the nodes that are held were chosen with the present values of parameters that may change.</summary>
    public bool DependOnParameters => pieces.Any(bySide => Array.Exists(bySide, each => each?.DependsOnParameters == true));

    public LegTime Leg { get; }

    public HeldEdges Edges => field ??= new HeldEdges(this);

    /// <summary>
    /// A field's condition; null where none is given or needed. Of pieces it is that of the nodes which keep their equation, and
    /// of two conditions it is the one that decides the wall's own node.
    /// </summary>
    public Condition? this[int field, Side side] => conditions[field][side.Index];

    /// <summary>The same before it was made fit for the grid, to show to the user.</summary>
    public Condition? AsStated(int field, Side side) => stated[field][side.Index];

    /// <summary>1 if a greater value of a condition raises the field, and -1 if it lowers it.</summary>
    public static int Inward(Condition condition, Side side) => condition.Kind switch
    {
        ConditionKind.Flux => -1,
        ConditionKind.Gradient => side.Outward,
        _ => 1,
    };

    /// <summary>The field's derivative along the side's axis, if its condition gives it.</summary>
    public Expr? GradientOf(int field, Side side) => gradients[field][side.Index];

    /// <summary>Null unless the condition is in pieces of different kinds.</summary>
    public WallPieces? PiecesOf(int field, Side side) => pieces[field][side.Index];

    /// <summary>Null unless the field's third or fourth derivative across the side is taken.</summary>
    public WallDerivatives? DerivativesOf(int field, Side side) => derivatives[field][side.Index];

    /// <summary>The value condition on all of a side or on part of it; null if there is none.</summary>
    public Condition? Held(int field, Side side) =>
        this[field, side] is { Kind: ConditionKind.Value } whole ? whole : PiecesOf(field, side)?.Held;

    /// <summary>The same for a dynamic condition.</summary>
    public Condition? Dynamic(int field, Side side) =>
        this[field, side] is { Kind: ConditionKind.Dynamic } whole ? whole : PiecesOf(field, side)?.Dynamic;

    /// <summary>The flux condition, also where a value is given as well; null if there is none.</summary>
    public Condition? Flux(int field, Side side) =>
        this[field, side] is { Kind: ConditionKind.Flux } flux ? flux : DerivativesOf(field, side)?.Flux;

    /// <summary>Whether a node lies where a value or a dynamic condition applies.</summary>
    public Expr Nodes(Condition? condition, Side side, Offset at = default)
    {
        if (condition is null)
            return Expr.Zero;
        if (condition.IsWhole)
            return CutTables.IsOn(Grid, side, at);
        Expr applies = CutTables.WhereTouching(Grid, side, at, Stencils.Sample(condition.Applies, at));
        return Call.If(new Edge(side, at[side.Axis]), applies, 0);
    }

    /// <summary>Whether the condition takes the place of the equation at all of the wall's nodes, and at all times.</summary>
    public bool ReplacesEquation(int field, Side side) => this[field, side]?.Kind is ConditionKind.Value or ConditionKind.Dynamic;

    /// <summary>Whether a side's condition takes the place of the equation at a node, as 1 or 0.</summary>
    public Expr Replaced(int field, Side side)
    {
        Expr held = Nodes(Held(field, side), side);
        Expr dynamic = Nodes(Dynamic(field, side), side);
        return held.IsZero || dynamic.IsZero ? held + dynamic : Call.Of(Function.Or, held, dynamic);
    }

    /// <summary>Rewrites what the conditions supply to the fields. Value conditions stay as they are.</summary>
    public void Ease(Func<Expr, Expr> rewrite, IReadOnlyList<Equation> equations)
    {
        OnShapes?.Ease(rewrite);
        foreach (Equation equation in equations)
        {
            foreach (Side side in Sides)
            {
                if (side == Centre || this[equation.Field, side] is not { Kind: not ConditionKind.Value } condition)
                    continue;
                conditions[equation.Field][side.Index] = condition with { Value = rewrite(condition.Value) };
                gradients[equation.Field][side.Index] = ImpliedGradient(equation, side);
            }
        }
    }

    private void Sort(Model model, Equation equation, Side side, int order)
    {
        Condition? condition = AsStated(equation.Field, side);
        if (side != Centre && (order > 2 || condition?.Also is not null))
        {
            int highest = order > 2 ? order : 4;
            derivatives[equation.Field][side.Index] = new WallDerivatives(equation, side, condition, highest);
        }
        else if (condition?.Otherwise is not null && condition.Folded().Otherwise is not null)
        {
            pieces[equation.Field][side.Index] = new WallPieces(model, Grid, Leg, equation, side, condition);
        }
    }

    /// <summary>The one condition that the stencils of a wall's node see.</summary>
    private Condition? Fitted(Model model, Equation equation, Side side)
    {
        if (AsStated(equation.Field, side) is not { } condition)
            return null;
        if (DerivativesOf(equation.Field, side) is not null)
        {
            return condition.Together.FirstOrDefault(each => ConditionPieces.Replaces(each.Kind))
                ?? condition.Together.LastOrDefault(each => each.Kind is ConditionKind.Gradient or ConditionKind.Flux);
        }
        Condition Fit(Condition piece) => RobinLimit.Of(piece, equation, side, model, Grid);
        if (condition.Otherwise is null)
            return Fit(condition);
        if (PiecesOf(equation.Field, side) is { } mixed)
            return mixed.Natural(Fit, TakesUpHeldFlux);
        var nodes = new WallNodes(model, Grid, side);
        return Condition.Chain([.. condition.Pieces.Select(piece =>
            TakesUpHeldFlux(piece) ? Fit(piece) with { Applies = nodes.In(piece.Applies) } : Fit(piece))])!.Folded();

        // What one field loses at a held node, the other must gain there in full.
        bool TakesUpHeldFlux(Condition piece) => WallNodes.CanDecide(piece.Applies) && piece.Value.Find<Derivative>()
            .SelectMany(slope => slope.Find<FieldValue>())
            .Any(value => value.Field != equation.Field && PiecesOf(value.Field, side)?.Held is not null);
    }

    private Expr? ImpliedGradient(Equation equation, Side side)
    {
        if (DerivativesOf(equation.Field, side) is { } given)
            return given[1];
        Condition? condition = this[equation.Field, side];
        if (condition?.Kind != ConditionKind.Flux)
            return condition?.Kind == ConditionKind.Gradient ? condition.Value : null;

        Expr slope = Derivative.Of(side.Axis, equation.Unknown);
        Expr flux = equation.FluxAlong(side.Axis);
        if (Derivatives.FactorOf(flux, slope) is not { IsZero: false } diffusivity)
            return null;
        Expr diffusive = -side.Outward * condition.Value - Derivatives.Substitute(flux, slope, 0);
        return Call.If(Call.Of(Function.Equal, diffusivity, 0), 0, diffusive / diffusivity);
    }
}
