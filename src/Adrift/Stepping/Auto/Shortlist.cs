using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Problems;
using Adrift.Schemes;
using Adrift.Schemes.Implicit;
using Adrift.Schemes.Stabilized;
using Adrift.Systems;

namespace Adrift.Stepping.Auto;

/// <summary>The methods that suit a problem's structure. The first is stable for any step.</summary>
internal sealed class Shortlist(SemiDiscreteSystem system, CostModel costs)
{
    // From here on, the band of a 1D Jacobian is costly to factor.
    private const int ManyFields = 7;

    // How far rk's stability region reaches into the left half-plane, whatever the direction.
    private const double ReachOfRk = 2.6;

    // At the edge of that region the fastest modes never die away. A steady run keeps to this share of it.
    private const double DampingMargin = 0.75;

    // With s stages rock4 reaches 0.35 s² - 3 along the negative axis.
    private const double Rock4ReachPerSquare = 0.35, Rock4Shortfall = 3, Rock4LeastStages = 5, Rock4MostReach = 5000;

    // Outside its stable wedge, amf3 still damps the waves that lie this near the origin.
    private const double ReachOutsideWedge = 2;

    // Where the axes' factors do not commute, a step of more diffusion times than this leaves noise that it does not damp.
    private const double RaggedReach = 3e4;

    private const double BdfIterations = 1.25, BdfStepsPerFactoring = 5;

    // The errors of bdf's steps add up far more than rosenbrock's. Where work is cheap, it aims at this share of the tolerance.
    private const double CarefulAim = 0.1;

    private Structure Structure => system.Structure;

    private bool IsSteady => system.Model.Time.End is null;

    // With constraints, Newton's method never stops after its first correction.
    private double Iterations => system.Constraints is { Move: true } ? BdfIterations + 1 : BdfIterations;

    // Lines side by side end at different places, or in conditions of different kinds.
    private bool HasRaggedLines => system.Model.Shapes.Count > 0 || system.Model.Fields.Any(unknown => unknown.Conditions.Any(
        condition => condition is { Kind: ConditionKind.Where } && condition.Value.Has(Dependence.Space)));

    private double MarginOfRk => IsSteady ? DampingMargin : 1;

    private Candidate Rosenbrock =>
        new("rosenbrock", "it is stable for any step, and solves with the whole Jacobian", Power: 4,
            (_, _) => Stages(6, passesEach: 1, costs.ExactSolve) + costs.ExactFactoring)
        {
            SolvesWhole = true,
        };

    private Candidate Ssprk3 =>
        new("ssprk3", "advection is limited, and its steps make no new extremes", Power: 3, (_, _) => Stages(3, passesEach: 1))
        {
            Limit = rates => 1 / (2 * rates.Advection + 2 * rates.Diffusion + rates.Decay + rates.Dispersion),
            KeepsBounds = true,

            // Overshoots on the way to a steady state do not matter, and rk is about as cheap.
            CanOpen = !IsSteady,
        };

    private Candidate Rk =>
        new("rk", "the problem is not stiff, so explicit steps are the cheapest", Power: 4,
            (_, _) => Stages(4, passesEach: 1))
        {
            Limit = rates => MarginOfRk * ReachOfRk / rates.StabilityRadius,
            Margin = MarginOfRk,
        };

    private Candidate Stabilized =>
        new("rock4", "the stiffness is mostly diffusion or decay, which it covers in few stages", Power: 4,
            (k, rates) => Sum(evaluations: Rock4Stages(k * rates.StabilityRadius), passes: 6))
        {
            Limit = rates => Math.Min(Rock4MostReach / rates.StabilityRadius, NearTheRealAxis(rates)),
            SuffersFromStiffKinetics = true,

            // Its long steps hardly damp the fast modes, so it never comes to rest.
            CanOpen = !IsSteady,
        };

    private Candidate Factored =>
        new("amf3", "the problem is stiff, and factoring by axes makes implicit steps cheap", Power: 3,
            (_, _) => Sum(evaluations: 5, passes: 20, factoredSolves: 7) + costs.Factoring)
        {
            Limit = HasRaggedLines ? rates => Math.Min(InsideWedge(rates), RaggedReach / rates.Diffusion) : InsideWedge,
            FactorsByAxes = true,
            SuffersFromStiffKinetics = true,
        };

    private Candidate Multistep =>
        new("bdf", "the kinetics are stiff, and it factors their costly Jacobian only every few steps", Power: 4,
            (_, _) => Stages(Iterations, passesEach: 3, costs.ExactSolve) + costs.ExactFactoring / BdfStepsPerFactoring)
        {
            IsMultistep = true,
            Tune = costs.IsSmall ? scheme => ((Bdf)scheme).Aim = CarefulAim : null,
            SolvesWhole = true,
            CanOpen = !IsSteady && system.Grid.Dimensions == 1 && system.Model.Fields.Count >= ManyFields && !Structure.Limited,
        };

    public List<Candidate> Candidates()
    {
        bool isLine = system.Grid.Dimensions == 1;
        bool hasManyFields = system.Model.Fields.Count >= ManyFields;
        bool diffusesOrReacts = (Structure.Parts & (Part.Diffusion | Part.Reaction)) != Part.None;
        List<Candidate> all = [Rosenbrock];
        if (Structure.Limited)
            all.Add(Ssprk3);
        if (!(IsSteady && isLine))
            all.Add(Rk);
        if (diffusesOrReacts && !(IsSteady && isLine))
            all.Add(Stabilized);
        if (!isLine || (hasManyFields && !IsSteady))
            all.Add(Factored);
        if (!IsSteady && Structure.Order <= 2 && !system.Settings.Doubling)
            all.Add(Multistep);
        return all.FindAll(candidate => Suitability.Fits(Catalogue.Find(candidate.Name), system));
    }

    private static double Rock4Stages(double reach) =>
        Math.Max(Rock4LeastStages, Math.Sqrt((Rock4Shortfall + reach) / Rock4ReachPerSquare));

    private static double NearTheRealAxis(Rates rates) => Math.Max(
        Rock4.Strip / (rates.Advection + rates.Dispersion),
        rates.Dispersion > 0 ? 0 : Rock4.Parabola / (rates.Advection * rates.Peclet));

    private double Stages(double count, double passesEach, double solve = 0) =>
        count * ((solve > 0 ? costs.ImplicitEvaluation : costs.Evaluation) + passesEach * costs.Pass + solve);

    private double Sum(double evaluations, double passes, double factoredSolves = 0) =>
        evaluations * costs.Evaluation + passes * costs.Pass + factoredSolves * costs.FactoredSolve;

    // Three factors are stable only within 45° of the negative axis. The waves outside that wedge are those whose cell
    // Péclet number exceeds their angle, and the step must keep them near the origin.
    private double InsideWedge(Rates rates)
    {
        int factors = system.Grid.Dimensions + (Structure.Parts.HasFlag(Part.Reaction) ? 1 : 0);
        int flows = int.PopCount((int)(Structure.Parts & Part.Advection));
        if (factors <= 2 || flows <= 1)
            return double.PositiveInfinity;
        return ReachOutsideWedge / (rates.Advection * Math.Min(1, rates.Peclet));
    }
}
