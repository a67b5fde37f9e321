using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// Replaces data that jump or are narrower than a cell by their means. An expression is taken apart into fixed data times
/// what changes, so that the means are tabulated once. An expression without such data comes back as it is.
/// </summary>
internal sealed class CellMeans(Grid grid, IReadOnlyList<Equation> equations)
{
    // A law that differs from region to region is evaluated once for each, so there can be only so many.
    private const int MostRegions = 48;

    // An expression's tree may be vastly larger than its graph.
    private const int MostSplits = 500;

    // Terms are averaged together, since their jumps may cancel. With more, each is cheaper on its own.
    private const int MostJointTerms = 6;
    private readonly Dictionary<Fingerprint, MeanTable> tables = [];
    private readonly Dictionary<Fingerprint, Averaged> known = [];
    private readonly Dictionary<Fingerprint, Expr?> changingMaps = [];
    private List<Expr> sampled = [];
    private int regions, splits;
    private bool mixesLaws;

    public Roughness Roughness { get; } = new(grid);

    // What makes any conductivity rough.
    private HashSet<Expr> Conductive => field ??=
    [
        .. equations.SelectMany(equation => equation.Terms).Where(term => term.Flux is not null && !term.IsUpwinded)
            .SelectMany(term => Roughness.Causes(term.Flux!)),
    ];

    public bool IsRough(Expr expr) => Roughness.IsRough(expr);

    public Expr Over(Support support, Expr expr) =>
        IsRough(expr) ? OrInCutCells(Average(support, expr).Mean, expr, support) : expr;

    /// <summary>The rough parts of an expression whose effect on its mean is not known exactly.</summary>
    public IReadOnlyList<Expr> Inexact(Support support, Expr expr) => IsRough(expr) ? Average(support, expr).Inexact : [];

    /// <summary>
    /// A given value's mean along a wall. One that changes from one formula of the place to another stays as it is: the mean
    /// would take both at the node, one of them beyond its region, which is less exact where they meet without a jump.
    /// </summary>
    public Expr OfWallValue(Side side, Expr value) =>
        IsRough(value) && Average(Support.Wall(side), value) is { MixesLaws: false } averaged
            ? OrInCutCells(averaged.Mean, value, Support.Wall(side))
            : value;

    /// <summary>Whether a fixed formula truly jumps within the domain. It does not where the branches of an if meet.</summary>
    public bool JumpsAlong(int axis, Expr formula)
    {
        if (!Roughness.Causes(formula).Exists(cause => cause.Has(Expr.OnAxis(axis))))
            return false;

        // A jump may lie on the border between two volumes or two cells, but not on both.
        return HasJumpIn(Support.Volume) || HasJumpIn(new Support(axis, Cover.Cell));

        bool HasJumpIn(Support support) =>
            new MeanSurvey(formula, [], grid, support).Means(jumpsOnly: true) is not { IsEmpty: true };
    }

    /// <summary>A mean over a cut cell would take in data from outside the shape, so there they are sampled.</summary>
    private Expr OrInCutCells(Expr mean, Expr sampled, Support support)
    {
        if (grid.Cut is null)
            return mean;
        Expr isCut = CutTables.IsCut;
        if (support.Cover is Cover.Cell or Cover.Path or Cover.Series or Cover.Face)
            isCut = Call.Of(Function.Or, isCut, CutTables.IsCut.Moved(Offset.Along(support.Axis, 1)));
        return Call.If(isCut, sampled, mean);
    }

    private Averaged Average(Support support, Expr expr)
    {
        Fingerprint key = MeanTable.KeyOf(expr, support);
        if (known.TryGetValue(key, out Averaged? averaged))
            return averaged;
        sampled = [];
        regions = 0;
        splits = 0;
        mixesLaws = false;
        Expr mean = support.Cover == Cover.Series ? OfFlux(expr, support.Axis) : Mean(expr, support);
        return known[key] = new Averaged(mean, sampled, mixesLaws);
    }

    private Expr Mean(Expr expr, Support support) => Mean(expr, support, region: Expr.One, weight: Expr.One);

    /// <summary>The mean of an expression times a fixed weight, where a fixed condition holds, and of zero elsewhere.</summary>
    private Expr Mean(Expr expr, Support support, Expr region, Expr weight)
    {
        (Expr data, Expr changing) = Product.Split(expr, Roughness.IsFixed);
        weight *= data;
        (Expr rough, Expr smooth) = RoughFactors(changing);
        if (rough is Constant)
            return changing * OfData(weight, support, region);
        if (++splits > MostSplits)
            return smooth * WithMeansInside(rough, support) * OfData(weight, support, region);
        if (weight is Constant && region is Constant && OfChangingMap(rough, support) is { } averaged)
            return smooth * weight * averaged;
        if (Roughness.Separated(rough) is { } product)
            return smooth * Mean(product, support, region, weight);
        return smooth * rough switch
        {
            Sum sum => sum.With(0, Array.ConvertAll(sum.Operands, Inner)) + (sum.Shift == 0 ? 0 : Inner(sum.Shift)),
            Call { Function: Function.If, Operands: [var test, var yes, var no] } when !IsRough(test) =>
                Call.If(test, Inner(yes), Inner(no)),
            _ => ByRegions(rough, support, region, weight),
        };

        Expr Inner(Expr part) => Mean(part, support, region, weight);
    }

    /// <summary>Splits on a fixed condition, within which the expression is a plainer one.</summary>
    private Expr ByRegions(Expr expr, Support support, Expr region, Expr weight)
    {
        if (regions >= MostRegions || FixedCondition(expr, _ => true) is not { } condition)
            return WithMeansInside(expr, support) * OfData(weight, support, region);
        Expr inside = Call.Of(Function.And, region, condition);
        Expr outside = Call.Of(Function.And, region, Call.Of(Function.Not, condition));
        if (!Roughness.MayHold(inside))
            return Mean(expr.Replace(condition, 0), support, region, weight);
        if (!Roughness.MayHold(outside))
            return Mean(expr.Replace(condition, 1), support, region, weight);
        regions++;
        Expr within = expr.Replace(condition, 1);
        Expr without = expr.Replace(condition, 0);
        mixesLaws |= within.Has(Dependence.Space) && without.Has(Dependence.Space);
        return Part(inside, within) + Part(outside, without);

        // A law may have no value outside of its region.
        Expr Part(Expr part, Expr law) =>
            law.IsZero ? law : Call.If(OfData(1, support, part), Mean(law, support, part, weight), 0);
    }

    /// <summary>The last resort, for data inside a nonlinear function of the fields: the function of their means.</summary>
    private Expr WithMeansInside(Expr expr, Support support) => expr.Replace(node =>
    {
        if (!IsRough(node))
            return node;
        if (!Roughness.IsFixed(node))
        {
            if (Roughness.MapOf(node) is null)
                return null;
            sampled.Add(node);
            return OfChangingMap(node, support) ?? node;
        }
        Expr mean = OfData(node, support, Expr.One);
        if (!mean.Equals(node))
            sampled.Add(node);
        return node is Call call && call.Function.IsCondition() ? node : mean;
    });

    /// <summary>The means of a map that changes with the time or the fields; null for anything else, or if it has none.</summary>
    private Expr? OfChangingMap(Expr expr, Support support)
    {
        if (Roughness.MapOf(expr) is not { } map)
            return null;
        bool IsRoughElsewhere(Expr operand, int input) => IsRough(operand) && !map.Inputs.Exists(each => each.Index == input);
        if (expr.Operands.Where(IsRoughElsewhere).Any())
            return null;
        support = support.For(expr);
        Fingerprint key = MeanTable.KeyOf(expr, support);
        if (!changingMaps.TryGetValue(key, out Expr? averaged))
            changingMaps[key] = averaged = ChangingMap.Averaged(expr, map, grid, support);
        return averaged;
    }

    private Expr? FixedCondition(Expr expr, Func<Expr, bool> accept)
    {
        bool IsWanted(Expr node) =>
            node is Call call && call.Function.IsCondition() && IsRough(node) && Roughness.IsFixed(node) && accept(node);
        return Traversal.Nodes([expr], node => IsRough(node) && !IsWanted(node)).Find(IsWanted);
    }

    // Every piece gets the same mean, so that a balance such as K*(h_z + 1) = 0 holds across a layer too.
    private Expr OfFlux(Expr flux, int axis)
    {
        if (flux is Sum && flux.Has(Dependence.State))
            return flux.With(Array.ConvertAll(flux.Operands, piece => IsRough(piece) ? OfFlux(piece, axis) : piece));

        // A velocity takes its mean over the face, which keeps it free of divergence, unless it passes through flat layers.
        bool isLayered = Roughness.Causes(flux).Exists(cause => cause.Has(Expr.OnAxis(axis)) && (Conductive.Contains(cause)
            || (cause.Has(Dependence.JumpInSpace) && (cause.Depends & Dependence.Space) == Expr.OnAxis(axis))));
        return isLayered ? InSeries(flux, axis) : Mean(flux, new Support(axis, Cover.Face));
    }

    private Expr InSeries(Expr conductivity, int axis)
    {
        (Expr rough, Expr smooth) = RoughFactors(conductivity);
        if (rough is Constant)
            return conductivity;
        if (Roughness.IsFixed(rough))
            return smooth * Tabulated(rough, new Support(axis, Cover.Series));
        if (OfChangingMap(rough, new Support(axis, Cover.Series)) is { } averaged)
            return smooth * averaged;
        if (rough is Call { Function: Function.If, Operands: [var test, var yes, var no] } && !IsRough(test)
            && ++splits <= MostSplits)
            return smooth * Call.If(test, InSeries(yes, axis), InSeries(no, axis));

        // Layers that lie along the path conduct side by side.
        if (regions < MostRegions && FixedCondition(rough, node => !node.Has(Expr.OnAxis(axis))) is { } condition)
        {
            regions++;
            Expr share = Tabulated(condition, Support.Volume);
            return smooth * (Call.If(share, share * InSeries(rough.Replace(condition, 1), axis), 0)
                + Call.If(1 - share, (1 - share) * InSeries(rough.Replace(condition, 0), axis), 0));
        }
        var path = new Support(axis, Cover.Path);
        int before = regions;
        Expr resistance = Mean(1 / Call.Max(Call.Abs(rough), 1e-200), path);
        regions = before;
        return smooth * Call.If(Call.Less(resistance, 1e150), Call.Of(Function.Sign, Mean(rough, path)) / resistance, 0);
    }

    private bool IsRough(Factor factor) => IsRough(Call.Pow(factor.Base, factor.Exponent));

    private (Expr Rough, Expr Smooth) RoughFactors(Expr expr)
    {
        List<Factor> rough = [];
        List<Factor> smooth = [];
        foreach (Factor factor in Product.FactorsOf(expr))
        {
            if (IsRough(factor))
                rough.Add(factor);
            else
                smooth.Add(factor);
        }
        return (Product.Of(rough.ToArray()), Product.Of(smooth.ToArray()));
    }

    /// <summary>The mean of a fixed formula within a region.</summary>
    private Expr OfData(Expr data, Support support, Expr region)
    {
        (double number, data) = Sum.Split(data);
        if (region is not Constant)
            return number * Tabulated(data is Constant ? region : Call.If(region, data, 0), support);
        if (!IsRough(data))
            return number * data;
        if (data is Sum sum)
        {
            Expr[] rough = Array.ConvertAll(sum.Operands, term => IsRough(term) ? term : Expr.Zero);
            if (rough.Count(term => term.Has(Dependence.JumpInSpace)) is < 2 or > MostJointTerms && ++splits <= MostSplits)
                return number * sum.With(Array.ConvertAll(sum.Operands, term => OfData(term, support, region)));
            Expr rest = sum.With(Array.ConvertAll(sum.Operands, term => IsRough(term) ? Expr.Zero : term));
            return number * (rest + Tabulated(sum.With(0, rough), support));
        }
        return number * OfProduct(data, support);
    }

    /// <summary>Factors along different axes are averaged apart, which takes far fewer samples.</summary>
    private Expr OfProduct(Expr data, Support support)
    {
        List<Factor> factors = Product.FactorsOf(Roughness.Separated(data) ?? data);
        Expr mean = Expr.One;
        while (factors.FindIndex(IsRough) is int first and >= 0)
        {
            Dependence axes = factors[first].Base.Depends & Dependence.Space;
            for (int pass = 0; pass < 2; pass++)
            {
                foreach (Factor factor in factors)
                {
                    if (factor.Base.Has(axes) && IsRough(factor))
                        axes |= factor.Base.Depends & Dependence.Space;
                }
            }
            bool Belongs(Factor factor) => factor.Base.Has(axes) && !factor.Base.Has(Dependence.Space & ~axes);
            mean *= Tabulated(Product.Of(factors.FindAll(Belongs).ToArray()), support);
            factors.RemoveAll(Belongs);
        }
        return mean * Product.Of(factors.ToArray());
    }

    private Expr Tabulated(Expr formula, Support support)
    {
        if (!IsRough(formula))
            return formula;
        support = support.For(formula);
        Fingerprint key = MeanTable.KeyOf(formula, support);
        if (!tables.TryGetValue(key, out MeanTable? table))
            tables[key] = table = new MeanTable(formula, grid, support, () => NarrowParts(formula));
        if (table.GaveUp)
            sampled.Add(formula);
        return table.Value;
    }

    // Two tables may be brought up to date at once, by different threads.
    private List<NarrowPart> NarrowParts(Expr formula)
    {
        lock (tables)
            return Roughness.NarrowParts(formula);
    }

    private sealed record Averaged(Expr Mean, List<Expr> Inexact, bool MixesLaws);
}
