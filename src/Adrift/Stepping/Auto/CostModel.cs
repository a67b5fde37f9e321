using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Systems;
using static Adrift.Stepping.Auto.MeasuredCosts;

namespace Adrift.Stepping.Auto;

/// <summary>
/// What the pieces of a step cost on one problem, in the unit of <see cref="MeasuredCosts"/>. They are counted from the problem's
/// expressions and never timed, so that choices can be repeated.
/// </summary>
internal sealed class CostModel
{
    // A kernel with more operations runs out of registers, and of streams that can be prefetched, and slows in proportion.
    private const double OperationsInALargeKernel = 200, MostSlowdown = 4;

    // Elimination fills in about as many entries again as a sparse network has.
    private const double FillIn = 2;

    // Up to this many fields, factoring a node's block costs no more than solving with it.
    private const double FieldsInASmallBlock = 6;

    // Factoring a line's band takes this many solves, and one more for each two diagonals on a side.
    private const double LeastSolvesInFactoring = 2, MostSolvesInFactoring = 10;

    // The whole Jacobian is factored up to this many diagonals on a side, and solved by iteration beyond.
    private const double WidestDirectBand = 64;

    // At a high order, each iteration takes a product with the Jacobian and a solve with second-order differences.
    private const double IterationsAtHighOrder = 20;

    // The factor for what comes through the constraints iterates, and solves them each time.
    private const double ConstraintSolvesInAFactor = 12;

    // With shapes each line has its own entries to fetch, and the factors do not commute at an edge.
    private const double FactoredSolveOnShapes = 2;

    // Arithmetic under this share of a stage's traffic says nothing of which method is cheaper.
    private const double SlightArithmetic = 0.1;

    public CostModel(SemiDiscreteSystem system) : this(system, leastArithmetic: 0)
    {
    }

    private CostModel(SemiDiscreteSystem system, double leastArithmetic)
    {
        double nodes = system.Grid.Nodes;
        double fields = system.Model.Fields.Count;
        int dimensions = system.Grid.Dimensions;
        (int reactionEntries, bool variableTransport) = CountCouplings(system.Equations);
        variableTransport |= system.Structure.HasShapes;
        double reach = system.Structure.Order > 2 || system.Structure.Limited ? 2 : 1;
        int order = system.Structure.SpaceOrder;

        // The closures at the walls make a line's band wider than the stencil inside.
        double lineReach = order > 2 ? reach * (1.5 * order - 1) : reach;
        Pass = CallOverhead + nodes * fields * PerValue;
        NewState = PerNewValue * nodes * fields;

        (int arithmetic, int functions) = system.Inspector.CountOperations();
        double operations = arithmetic + OperationsInAFunction * functions;

        // A small grid's trials come early and often, and should not hang on whether some coefficient happens to be 1.
        IsSmall = nodes * fields < TrialPolicy.ValuesOfASmallGrid;
        if (IsSmall)
            operations = Math.Pow(2, Math.Round(Math.Log2(operations)));
        double slowdown = Math.Clamp(operations / OperationsInALargeKernel, 1, MostSlowdown);
        double traffic = PassesInAStage * Pass, computing = nodes * operations * PerOperation * slowdown;
        Evaluation = IsSmall && computing < leastArithmetic * traffic ? traffic : traffic + computing;
        double jacobian = StagesInAJacobian * Evaluation;
        double constraints = (system.Constraints?.Passes ?? 0) * Pass / fields;

        double filled = Math.Min(fields * fields, FillIn * reactionEntries);
        double nodeSolve = reactionEntries == 0 ? 0 : PassesInANodeSolve * (Pass + nodes * filled * PerValue);
        double passesAlongAnAxis = variableTransport || dimensions == 1 ? PassesInALineSolve : PassesInASharedLineSolve;
        FactoredSolve = nodeSolve + dimensions * lineReach * Pass * passesAlongAnAxis;
        if (system.Structure.HasShapes)
            FactoredSolve *= FactoredSolveOnShapes;
        double nodeFactoring = nodeSolve * Math.Max(1, fields / FieldsInASmallBlock);
        double lineFactoring = variableTransport ? SolvesInLineFactoring * FactoredSolve : 0;
        Factoring = jacobian + nodeFactoring + lineFactoring;

        double band = dimensions == 1
            ? lineReach * (reactionEntries > fields ? fields : 1)
            : reach * fields * nodes / system.Grid.Axes.Max(axis => axis.Count);
        (double passes, double solvesInFactoring) = WholeJacobian(dimensions, band, reach);
        ExactSolve = passes * Pass;
        ExactFactoring = jacobian + solvesInFactoring * ExactSolve;
        if (order > 2 && dimensions > 1)
            ExactSolve = IterationsAtHighOrder * (ExactSolve + Evaluation);

        // An implicit stage takes the constraints as they are, and solves them only along with the rest.
        ImplicitEvaluation = Evaluation;
        Evaluation += constraints;
        FactoredSolve += ConstraintSolvesInAFactor * constraints;
    }

    /// <summary>Whether a whole run may cost less than a compilation.</summary>
    public bool IsSmall { get; }

    /// <summary>One sum of a few states.</summary>
    public double Pass { get; }

    /// <summary>One stage: F with the sum around it.</summary>
    public double Evaluation { get; }

    /// <summary>The same in a method that solves with the whole Jacobian.</summary>
    public double ImplicitEvaluation { get; }

    /// <summary>Touching a state's memory for the first time.</summary>
    public double NewState { get; }

    /// <summary>One solve with a factor for the reaction and for each axis.</summary>
    public double FactoredSolve { get; }

    public double Factoring { get; }

    /// <summary>One solve with the whole Jacobian.</summary>
    public double ExactSolve { get; }

    public double ExactFactoring { get; }

    /// <summary>The same without slight arithmetic, so that two spellings of a small problem take the same steps.</summary>
    public static CostModel ForChoosing(SemiDiscreteSystem system) => new(system, SlightArithmetic);

    private static (double PassesInASolve, double SolvesInFactoring) WholeJacobian(int dimensions, double band, double reach)
    {
        if (dimensions == 1)
            return (PassesPerDiagonalOnALine * band, Math.Min(LeastSolvesInFactoring + band / 2, MostSolvesInFactoring));
        if (band <= WidestDirectBand)
            return (PassesPerDiagonal * band, SolvesPerDiagonalInFactoring * band);
        return (PassesInMultigrid * reach * reach, 1);
    }

    private static (int ReactionEntries, bool VariableTransport) CountCouplings(IReadOnlyList<Equation> equations)
    {
        int entries = 0;
        bool variable = false;
        foreach (Term term in equations.SelectMany(equation => equation.Terms))
        {
            int read = term.Value.Find<FieldValue>().Count();
            if (term.Kind == TermKind.Reaction)
                entries += read;
            else
                variable |= read > 1 || !Jacobian.IsFixed([term.Flux ?? term.Outer]);
        }
        return (entries, variable);
    }
}
