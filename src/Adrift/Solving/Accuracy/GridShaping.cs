using Adrift.Equations;
using Adrift.Grids;
using Adrift.Messages;
using Adrift.Problems;

namespace Adrift.Solving.Accuracy;

/// <summary>
/// Finds the shape of the grid: the cells along each axis and their grading, with which the solution's detail is about the same
/// everywhere. Each solve shows where the next needs more cells, and where fewer.
/// </summary>
internal sealed class GridShaping
{
    // Detail above the first is a jump as far as the grid can tell. Wide stencils ring there, so second order scouts it.
    private const double Unresolved = 0.01, Sharp = 3e-3;

    // What a pass may do to the cells at one place.
    private const double MostRefinement = 6, MostCoarsening = 4;
    private const int MostPasses = 20, MostFailures = 2;

    // What a first grid may grow to, in order to hold a shape.
    private const int MostDoublings = 3, MostNodesForShapes = 200_000;

    // Detail that falls by this in a pass is at a corner, where finer cells do help. A root of the distance gives 2.4.
    private const double FallAtCorner = 1.6;
    private readonly Search search;
    private readonly AxisModel[] frames;
    private readonly List<Demand>[] dataDemands;
    private int failures;

    public GridShaping(Search search, int order)
    {
        this.search = search;
        Order = order;
        frames = [.. search.Model.Axes.Select(FrameOf)];
        dataDemands = [.. frames.Select(_ => new List<Demand>())];
    }

    /// <summary>The order of the final solves.</summary>
    public int Order { get; private set; }

    private int Dimensions => frames.Length;

    private bool MayLowerOrder => search.NamedOrder is null;

    /// <summary>The detail of a grid that is about one refinement short of the accuracy.</summary>
    public double UsualLevel => Order == 2 ? Math.Clamp(3 * search.Accuracy, Dimensions == 1 ? 1e-5 : 2e-4, 1e-3)
        : Math.Clamp(5 * search.Accuracy, 1e-10, 3e-4);

    /// <summary>The grid to start from: even as the problem has it, but small, and finer wherever its data are narrow.</summary>
    /// <param name="doubt">Why no solve can be trusted, if some data are too narrow for any grid; otherwise null.</param>
    public Plan Start(out string? doubt)
    {
        int most = search.Data.HasDelegates ? int.MaxValue : Dimensions switch { 1 => 128, 2 => 64, _ => 24 };
        Demand[][] even = [.. search.Model.Axes.Select(axis => EvenDemands(axis, Math.Clamp(axis.CellCount, 16, most)))];
        double[] room = [.. frames.Select(_ => Dimensions switch { 1 => 2e5, 2 => 4e3, _ => 400 })];
        Plan plan = Fit(even, room);
        doubt = null;
        for (int pass = 0; search.Data.FindNarrow(plan.Axes, dataDemands) is { } narrow; pass++)
        {
            Plan finer = Fit(even, room);
            if (pass == MostPasses || finer.Axes.Where((axis, number) => axis.CellCount >= room[number]).Any())
            {
                doubt = $"In the data, {search.Model.Print(narrow, 80)} is too narrow for any affordable grid. Widen it.";
                Array.ForEach(dataDemands, demands => demands.Clear());
                return Fit(even, room);
            }
            plan = finer;
        }
        return search.Model.Shapes.Count == 0 ? plan : HoldingShapes(even, room);
    }

    /// <summary>A solve at the final order, on a grid whose detail is near a level.</summary>
    /// <param name="first">The solve to go on from.</param>
    /// <param name="level">Null for the usual one.</param>
    /// <exception cref="SearchEndedException">The solution has a jump or a singularity.</exception>
    public Attempt Shape(Attempt first, double? level = null)
    {
        Attempt attempt = first;
        Attempt? earlier = null;
        int sharpPasses = 0;
        for (int pass = 0; ; pass++)
        {
            double wanted = level ?? UsualLevel;
            double detail = attempt.Detail!.Largest;
            bool isSharp = detail > Sharp;
            if (earlier is not null)
                search.KeepBetter(earlier, attempt);
            bool isYielding = search.Data.MayHaveCorners && FallAtCorner * detail < earlier?.Detail!.Largest;
            sharpPasses += isSharp && !isYielding ? 1 : 0;
            bool isSlow = earlier is not null && !search.IsCheap(attempt, isSharp && search.Data.IsDiffusive ? 10 : 0.3)
                && search.IsHopeless(earlier, earlier.Detail!.Largest, attempt, detail, wanted);
            bool isSpent = pass == MostPasses || IsAtRounding(attempt.Detail);
            if (isSharp && (isSpent || (sharpPasses >= 3 && isSlow) || sharpPasses >= MostSharpPasses(attempt.Detail)))
                throw Singular(attempt, earlier, first);

            // The steps' noise looks like detail, so a level is only sought where that is well below it.
            double sought = Math.Max(wanted, Math.Min(30 * search.NoiseOf(attempt.Plan), 10 * wanted + detail / 3e3));
            Plan next = Refit(attempt, sought, isRough: detail > earlier?.Detail!.Largest / 4);
            if (detail <= 3 * wanted || (!isSharp && (isSpent || isSlow)))
            {
                bool isWasteful = detail <= 3 * wanted && next.Nodes < 0.6 * attempt.Plan.Nodes;
                Plan final = ((isWasteful ? next : attempt.Plan) with { Order = Order }).At(search.UsualTolerance);
                return final == attempt.Plan ? attempt : Solve(final);
            }
            bool scouts = MayLowerOrder && detail > (attempt.Plan.Order == 2 ? Sharp : Unresolved);
            double tolerance = Math.Clamp(1e-5 * detail, search.ToleranceFor(wanted), Search.LoosestTolerance);
            earlier = attempt;
            attempt = Solve((next with { Order = scouts ? 2 : Order }).At(tolerance));
        }
    }

    /// <summary>Solves by a plan, or by a humbler or finer one if that is refused or fails.</summary>
    public Attempt Solve(Plan plan)
    {
        while (true)
        {
            search.Trials.DetailOrder = Order == Plan.Spectral ? 6 : Order;
            try
            {
                return search.Solve(plan);
            }
            catch (ProblemException refusal) when (plan.Order != 2 && MayLowerOrder && !Search.IsForMemory(refusal))
            {
                Order = 2;
                plan = plan with { Order = 2 };
            }
            catch (SolveException) when (failures++ < MostFailures)
            {
                plan = plan.Order != 2 && MayLowerOrder ? plan with { Order = 2 } : plan.Scaled(2);
            }
        }
    }

    /// <summary>The grid on which the detail that a solve has shown would be at a level.</summary>
    /// <param name="attempt">The solve.</param>
    /// <param name="level">The level.</param>
    /// <param name="isRough">Whether the detail has been falling slowly, as at a kink, so that more must be done for it.</param>
    public Plan Refit(Attempt attempt, double level, bool isRough)
    {
        double growth = Dimensions switch { 1 => 4, 2 => 2.5, _ => 2 };
        Demand[][] demands = [.. frames.Select((_, axis) => DemandsOf(attempt.Detail!, axis, level, isRough))];
        double[] most = [.. attempt.Plan.Axes.Select(axis => growth * axis.CellCount)];
        return Fit(demands, most) with { Tolerance = attempt.Plan.Tolerance };
    }

    // A part that no affordable grid holds is named at the end of the search.
    private Plan HoldingShapes(Demand[][] even, double[] room)
    {
        for (int pass = 0; pass < MostDoublings && !ShapeSurvey.HasNodes(search.Model, Fit(even, room).Axes); pass++)
            even = Array.ConvertAll(even, axis => Array.ConvertAll(axis, each => each with { Density = 2 * each.Density }));
        Plan first = Fit(even, room);
        int[] kept = Array.ConvertAll(dataDemands, demands => demands.Count);
        Plan plan = first;
        for (int pass = 0; ShapeSurvey.FindLost(search.Model, plan.Axes, dataDemands); pass++)
        {
            plan = Fit(even, room);
            if (pass < MostPasses && plan.Nodes < MostNodesForShapes)
                continue;
            for (int axis = 0; axis < Dimensions; axis++)
                dataDemands[axis].RemoveRange(kept[axis], dataDemands[axis].Count - kept[axis]);
            return first;
        }
        return plan;
    }

    private static Demand[] EvenDemands(AxisModel axis, double cells)
    {
        const int Places = 256;
        double length = axis.Breaks[^1] - axis.Breaks[0];
        return [.. Enumerable.Range(0, Places + 1).Select(i => new Demand(axis.Breaks[0] + length * i / Places, cells / length))];
    }

    private static Demand[] DemandsOf(Detail detail, int axis, double level, bool isRough)
    {
        ReadOnlySpan<double> nodes = detail.Axes[axis].Nodes;
        double[] levels = detail.Levels[axis];
        var demands = new Demand[nodes.Length];
        for (int node = 0; node < nodes.Length; node++)
        {
            // A difference passes through zero within a feature, so a node takes its neighbours' too.
            int below = Math.Max(node - 1, 0);
            int above = Math.Min(node + 1, nodes.Length - 1);
            double found = Math.Max(levels[node], 0.5 * Math.Max(levels[below], levels[above]));
            double order = isRough && found > level ? Math.Min(3, detail.Order) : detail.Order;
            double factor = levels[node] > 5 * Unresolved ? MostRefinement : Math.Pow(found / level, 1 / order);
            int cells = (nodes[above] > nodes[node] ? 1 : 0) + (nodes[node] > nodes[below] ? 1 : 0);
            double spacing = (nodes[above] - nodes[below]) / cells;
            demands[node] = new Demand(nodes[node], Math.Clamp(factor, 1 / MostCoarsening, MostRefinement) / spacing);
        }
        return demands;
    }

    // A layer may be very thin and yet be resolved in the end. What shrinks to a point along with the cells hardly will.
    private int MostSharpPasses(Detail detail)
    {
        const double Point = 0.01;
        bool isPoint = detail.Levels.Zip(detail.Breadths).All(axis => axis.First.Max() <= Sharp || axis.Second < Point);
        return Dimensions == 1 ? 15 : isPoint ? 4 : 10;
    }

    private static bool IsAtRounding(Detail detail) => detail.Axes.Any(axis =>
        FinestSpacing(axis) < 1e-10 * Math.Max(Math.Abs(axis.From), Math.Abs(axis.To)));

    private static double FinestSpacing(GridAxis axis) =>
        Enumerable.Range(1, axis.Count - 1).Select(node => axis.Nodes[node] - axis.Nodes[node - 1]).Where(gap => gap > 0).Min();

    private AxisModel FrameOf(AxisModel stated, int axis)
    {
        // Neither a transform nor a wide stencil for a third derivative can be cut into pieces.
        bool isWhole = (Order == Plan.Spectral && stated.Periodic) || (Order != 2 && HasHighDerivatives(axis));
        double[] breaks = isWhole ? [stated.Breaks[0], stated.Breaks[^1]] : search.Data.Breaks[axis];
        return new AxisModel(stated.Name, breaks, [], stated.Periodic);
    }

    private bool HasHighDerivatives(int axis) => search.Model.Fields.Any(field => Derivatives.Order(field.Terms, axis) > 2);

    private Plan Fit(Demand[][] demands, double[] most)
    {
        var plan = new Plan(new AxisModel[Dimensions], Order, 0);
        for (int axis = 0; axis < Dimensions; axis++)
        {
            int fewest = HasHighDerivatives(axis) ? 18 : AxisWeights.FewestCells(6);
            plan.Axes[axis] = AxisFit.Of(frames[axis], demands[axis].Concat(dataDemands[axis]), fewest, most[axis]);
        }
        return plan.Scaled(1).At(Math.Max(search.UsualTolerance, 1e-5));
    }

    private SearchEndedException Singular(Attempt attempt, Attempt? earlier, Attempt first)
    {
        // Second order does not ring, and so gives the better result here.
        if (attempt.Plan.Order != 2 && MayLowerOrder)
            search.KeepBetter(earlier ?? attempt, search.Solve(attempt.Plan with { Order = 2 }));
        double finer = first.Detail!.Axes.Zip(attempt.Detail!.Axes)
            .Max(pair => FinestSpacing(pair.First) / FinestSpacing(pair.Second));
        return new SearchEndedException(
            $"The solution stayed as sharp on cells that were {Wording.Number(Math.Round(finer))} times finer, so it has a "
            + "shock, a jump, a singular point or a front too thin to afford. Away from that place it may be far more accurate. "
            + "Smooth the data, add diffusion, or give cells in place of an accuracy.");
    }
}
