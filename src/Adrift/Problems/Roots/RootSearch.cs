using Adrift.Expressions;

namespace Adrift.Problems;

/// <summary>A stretch on which a residual is monotone, and so has one root at most.</summary>
/// <param name="Anchor">A point of it.</param>
/// <param name="Rising">Whether the residual rises there; null if its slope at the anchor is to tell.</param>
internal sealed record RootBranch(double Anchor, bool? Rising);

/// <param name="Branch">That of the root nearest to a guess; null if there is no root.</param>
/// <param name="Rival">Another root with as good a claim.</param>
/// <param name="IsFlat">Whether everything between the two is a root too.</param>
internal sealed record RootSurvey(RootBranch? Branch, double? Rival = null, bool IsFlat = false);

/// <summary>Finds the roots of the residual of an <see cref="ImplicitValue"/>. An instance serves one thread.</summary>
internal sealed class RootSearch
{
    private const int MostSteps = 300, SamplesPerDecade = 16, Decades = 30;
    private const double Rounding = 4e-16;
    private readonly Evaluator evaluator;
    private readonly double[] arguments;
    private double? lastResult;

    /// <param name="residual">The residual.</param>
    /// <param name="arguments">The values of its other parts.</param>
    /// <param name="result">What <see cref="ResultFor"/> evaluates at the root.</param>
    public RootSearch(Expr residual, double[] arguments, Expr? result = null)
    {
        this.arguments = arguments;
        evaluator = new Evaluator(residual, residual.Partial(ImplicitValue.Root), result ?? Expr.Zero);
    }

    /// <summary>The slope at the point that was evaluated last.</summary>
    private double Slope => evaluator[1];

    public double ResultFor(ReadOnlySpan<double> given, RootBranch branch)
    {
        if (lastResult is { } known && given.SequenceEqual(arguments))
            return known;
        given.CopyTo(arguments);
        double root = Follow(branch);
        Residual(root);
        lastResult = double.IsNaN(root) ? root : evaluator[2];
        return lastResult.Value;
    }

    /// <summary>The root on a branch, or NaN. It walks from the anchor, and shortens its steps where the branch ends.</summary>
    public double Follow(RootBranch branch)
    {
        double here = branch.Anchor;
        double first = Residual(here);
        if (first == 0 || double.IsNaN(first))
            return first == 0 ? here : double.NaN;
        double orientation = branch.Rising ?? Slope >= 0 ? 1 : -1;
        double scale = here == 0 ? 1 : Math.Abs(here);
        double newton = Math.Abs(first / Slope);
        double step = -orientation * Math.Sign(first) * (newton > 0 && newton < scale ? Math.Max(newton, 1e-9 * scale) : scale);
        double least = Math.Abs(first);
        bool hasMetEnd = false;
        for (int i = 0; i < MostSteps && here + step != here; i++)
        {
            double value = Residual(here + step);
            bool isOnBranch = !double.IsNaN(value) && !(orientation * Slope < 0);
            if (value == 0 || (isOnBranch && value < 0 != first < 0))
                return value == 0 ? here + step : Refine(here, here + step);
            if (isOnBranch && Math.Abs(value) <= least)
            {
                here += step;
                least = Math.Abs(value);
            }
            else
            {
                hasMetEnd = true;
            }
            step *= hasMetEnd ? 0.5 : 2;
        }

        // A double root is touched and not crossed.
        return hasMetEnd && least <= Rounding * Math.Abs(first) ? here : double.NaN;
    }

    /// <summary>Looks for roots over many decades around a guess and around zero.</summary>
    public RootSurvey Survey(double guess, bool isNonnegative)
    {
        double[] points = Samples(guess, isNonnegative);
        double[] values = Array.ConvertAll(points, Residual);
        var found = new List<RootSurvey>();
        for (int i = 0; i < points.Length; i++)
        {
            if (values[i] == 0)
            {
                int first = i;
                while (i + 1 < points.Length && values[i + 1] == 0)
                    i++;
                found.Add(AmongZeros(points, values, first, i, guess));
            }
            else if (i > 0 && (values[i - 1] < 0 ? values[i] > 0 : values[i - 1] > 0 && values[i] < 0))
            {
                found.Add(new RootSurvey(new RootBranch(Refine(points[i - 1], points[i]), values[i] > 0)));
            }
        }
        double Distance(RootSurvey root) => Math.Abs(root.Branch!.Anchor - guess);
        found = [.. found.Where(root => !double.IsNaN(root.Branch!.Anchor)).OrderBy(Distance)];
        if (found is [var nearest, var next, ..] && Distance(next) <= (1 + 1e-6) * Distance(nearest))
            return new RootSurvey(nearest.Branch, next.Branch!.Anchor);
        return found.Count > 0 ? found[0] : new RootSurvey(Branch: null);
    }

    private static double[] Samples(double guess, bool isNonnegative)
    {
        var points = new SortedSet<double> { 0, guess };
        for (int i = -Decades * SamplesPerDecade; i <= Decades * SamplesPerDecade; i++)
        {
            double size = Math.Pow(10, (double)i / SamplesPerDecade);
            points.UnionWith([size, -size]);
            if (size is > 1e-6 and < 10)
                points.UnionWith([guess * (1 + size), guess * (1 - size)]);
        }
        return [.. points.Where(point => point >= 0 || !isNonnegative)];
    }

    /// <summary>The root in a run of samples that are all zero: by rounding, on a plateau, or where the residual turns.</summary>
    private RootSurvey AmongZeros(double[] points, double[] values, int first, int last, double guess)
    {
        double below = first > 0 ? values[first - 1] : double.NaN;
        double above = last + 1 < points.Length ? values[last + 1] : double.NaN;
        double root = Math.Clamp(guess, points[first], points[last]);
        if (below * above > 0)
        {
            bool isAbove = guess >= root;
            var side = new RootBranch(root, Rising: isAbove == above > 0);
            return new RootSurvey(side, guess == root ? points[first - 1] : null);
        }
        var branch = new RootBranch(root, Rising: above > 0 || below < 0);
        bool isFlat = last > first && IsLevel(0.7 * points[first] + 0.3 * points[last]);
        double rival = root - points[first] > points[last] - root ? points[first] : points[last];
        return new RootSurvey(branch, isFlat ? rival : null, isFlat);

        bool IsLevel(double point) => Residual(point) == 0 && Slope == 0;
    }

    /// <summary>Newton's method, kept within a bracket by bisection. NaN if the sign changes at a pole.</summary>
    private double Refine(double one, double other)
    {
        double atOne = Residual(one);
        double largest = Math.Max(Math.Abs(atOne), Math.Abs(Residual(other)));
        double point = 0.5 * (one + other);
        double move = Math.Abs(other - one);
        double value = double.NaN;
        for (int i = 0; i < MostSteps; i++)
        {
            value = Residual(point);
            if (value < 0 == atOne < 0)
                one = point;
            else
                other = point;
            double next = point - value / Slope;
            if (value == 0 || (next == point && double.IsFinite(Slope)))
                break;
            if (!((next - one) * (next - other) < 0 && Math.Abs(next - point) < 0.5 * move))
                next = 0.5 * (one + other);
            move = Math.Abs(next - point);
            point = next;
            if (move <= Rounding * Math.Abs(point))
                break;
        }
        return Math.Abs(value) <= largest ? point : double.NaN;
    }

    private double Residual(double point)
    {
        foreach (Evaluator.Input input in evaluator.Inputs)
        {
            int index = ((FieldValue)input.Symbol).Field;
            evaluator.Set(input, index == 0 ? point : arguments[index - 1]);
        }
        return evaluator.Run();
    }
}
