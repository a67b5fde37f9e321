using Adrift.Expressions;
using Adrift.Messages;
using Adrift.Problems;

namespace Adrift.Equations;

/// <summary>Questions about the pieces of a field's condition on one side.</summary>
internal sealed class ConditionPieces(Model model, int unknown, Side side)
{
    private const int MostBoxes = 20_000;

    // Off the middle, so that a cut does not fall on the round number where two pieces meet.
    private const double Cut = 0.4817;

    // How far a march to a steady state is looked at.
    private const double Forever = 1e12;

    private string Name => model.Fields[unknown].Name;

    /// <summary>Whether a kind of condition takes the place of the equation at the wall's nodes.</summary>
    public static bool Replaces(ConditionKind kind) => kind is ConditionKind.Value or ConditionKind.Dynamic;

    /// <summary>Whether a region has an edge that moves in time.</summary>
    public static bool Moves(Expr region) => Traversal.Nodes([region]).Exists(node =>
        node.Has(Dependence.Time) && node.Has(Dependence.Space)
        && node is not Call { Function: Function.And or Function.Or or Function.Not or Function.If });

    /// <summary>Where one of some pieces is the first that applies.</summary>
    public static Expr Region(Condition pieces, Func<Condition, bool> isChosen)
    {
        Expr region = Expr.Zero;
        foreach (Condition piece in pieces.Pieces.Reverse())
        {
            region = isChosen(piece)
                ? Call.Of(Function.Or, piece.Applies, region)
                : Call.Of(Function.And, Call.Of(Function.Not, piece.Applies), region);
        }
        return region;
    }

    /// <summary>The pieces, of which the last applies wherever no other does.</summary>
    /// <exception cref="ProblemException">They leave a gap, or one has a where that its kind cannot follow.</exception>
    public Condition Checked(List<Condition> pieces)
    {
        if (!pieces[^1].IsWhole)
            RefuseGap(Condition.Chain(pieces)!);
        Condition chain = Condition.Chain([.. pieces[..^1], pieces[^1] with { Applies = Expr.One }])!;
        foreach (Condition piece in pieces)
        {
            if (Replaces(piece.Kind))
                RefuseMoving(piece, Region(chain, other => other.Kind == piece.Kind));
        }
        return chain;
    }

    /// <summary>A place and time around which a test holds, in words; null if none is found.</summary>
    public string? Find(Expr test)
    {
        var bounds = new IntervalEvaluator([test], _ => true);
        int time = model.Axes.Count;
        int[] free = [.. Enumerable.Range(0, time + 1).Where(i => test.Has(i == time ? Dependence.Time : Expr.OnAxis(i)))];
        var boxes = new Queue<(Interval[] Box, int Depth)>([(WholeSide(), 0)]);
        for (int tried = 0; tried < MostBoxes && boxes.TryDequeue(out (Interval[] Box, int Depth) next); tried++)
        {
            for (int i = 0; i < bounds.Nodes.Length; i++)
            {
                if (bounds.Nodes[i] is Coordinate place)
                    bounds[i] = next.Box[place.Axis];
            }
            Interval truth = bounds.Run(next.Box[time]).Truth;
            if (truth.Low > 0)
                return Describe(next.Box, free);
            if (truth.IsZero || free.Length == 0)
                continue;
            int along = free[next.Depth % free.Length];
            (double low, double high) = next.Box[along];
            double cut = double.Lerp(low, high, Cut);
            if (high > low && high - low < 1e-9 * next.Box[along].Magnitude + 1e-300)
                continue;
            foreach (Interval half in (Interval[])[new(low, cut), new(cut, high)])
                boxes.Enqueue(([.. next.Box[..along], half, .. next.Box[(along + 1)..]], next.Depth + 1));
        }
        return null;
    }

    private Interval[] WholeSide() =>
    [
        .. model.Axes.Select(axis => new Interval(axis.Breaks[0], axis.Breaks[^1])),
        new(model.Time.Start, model.Time.End ?? model.Time.Start + Forever),
    ];

    private string Describe(Interval[] box, int[] free) => string.Join(", ", free.Select(i =>
        $"{(i < model.Axes.Count ? model.Axes[i].Name : "t")} = {Wording.Number(0.5 * (box[i].Low + box[i].High), 4)}"));

    private void RefuseGap(Condition pieces)
    {
        Expr gap = Call.Of(Function.Not, Region(pieces, _ => true));
        string remedy = $"End the list with a condition that has no where, such as \"{Name}_n = 0\", or give one under all.";
        if (gap.Has(Dependence.State | Dependence.Nonlocal))
        {
            throw new ProblemException(pieces.Where,
                $"The pieces of {Name}'s condition on {model.NameOf(side)} depend on the fields, and so may leave a gap.",
                remedy);
        }

        // The side's part outside the shapes needs no condition.
        foreach (ShapeModel shape in model.Shapes)
            gap = Call.Of(Function.And, gap, shape.Inside.Replace(new Coordinate(side.Axis), Place()));
        if (Find(gap) is { } place)
        {
            string at = place.Length > 0 ? $" at {place}" : "";
            throw new ProblemException(pieces.Where,
                $"{Name} has no condition on {model.NameOf(side)}{at}: no piece applies there.", remedy);
        }

        double Place() => side.IsMax ? model.Axes[side.Axis].Breaks[^1] : model.Axes[side.Axis].Breaks[0];
    }

    // Steps stop where a node changes its kind of condition, so the times of that must be known and few.
    private void RefuseMoving(Condition piece, Expr region)
    {
        string given = piece.Kind == ConditionKind.Value ? "value" : "rate";
        string what = $"The part of {model.NameOf(side)} that gives {Name} a {given}";
        string remedy = $"Give it a flux instead, as in flux({Name}) = h*({Name} - 1) with a large h: the where of a flux may";
        if (region.Has(Dependence.State | Dependence.Nonlocal))
            throw new ProblemException(piece.Where, $"{what} cannot have a where that uses the unknowns.", $"{remedy} use them.");
        if (Moves(region))
        {
            throw new ProblemException(piece.Where, $"{what} can be switched in time, but its edge cannot move.",
                $"{remedy} move.");
        }
    }
}
