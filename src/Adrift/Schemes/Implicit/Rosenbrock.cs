using Adrift.Equations;
using Adrift.Grids;
using Adrift.Systems;

namespace Adrift.Schemes.Implicit;

/// <summary>
/// Steinebach's RODASP: linearly implicit, L-stable and stiffly accurate, and of order 4 on linear parabolic problems too.
/// Stage i solves (M - γ k J) U_i = γ (k F(t + c_i k, u + Σ a_ij U_j) + M Σ C_ij U_j + d_i k² F_t).
/// </summary>
/// <remarks>
/// G. Steinebach, "Order-reduction of ROW-methods for DAEs and method of lines applications", Preprint 1741, TH Darmstadt (1995).
/// For the form of the stages, see E. Hairer and G. Wanner, Solving Ordinary Differential Equations II, 2nd edition, Springer
/// (1996).
/// </remarks>
internal sealed class Rosenbrock : Scheme
{
    public const double Gamma = 0.25;
    private readonly Operator f;
    private readonly IFactor factor;
    private readonly State[] increments = new State[Nodes.Length];
    private readonly State? timeDerivative;
    private bool linearized;

    public Rosenbrock(SemiDiscreteSystem system, Terms? terms = null) : base(system, terms)
    {
        (f, factor, _) = system.Implicit(Terms);
        for (int i = 0; i < increments.Length; i++)
            increments[i] = system.NewState();
        timeDerivative = f.IsAutonomous ? null : system.NewState();
    }

    public static double[] Nodes { get; } = [0, 0.75, 0.21, 0.63, 1, 1];

    public static double[] D { get; } = [0.25, -0.5, -0.023504, -0.0362, 0, 0];

    /// <summary>The last stage stands at the embedded result, and its increment completes the step.</summary>
    public static double[][] A { get; } =
    [
        [],
        [3],
        [1.831036793486759, 0.4955183967433795],
        [2.304376582692669, -0.05249275245743001, -1.176798761832782],
        [-7.170454962423024, -4.741636671481785, -16.31002631330971, -1.062004044111401],
        [-7.170454962423024, -4.741636671481785, -16.31002631330971, -1.062004044111401, 1],
    ];

    public static double[][] C { get; } =
    [
        [],
        [-12],
        [-8.791795173947035, -2.207865586973518],
        [10.81793056857153, 6.780270611428266, 19.53485944642410],
        [34.19095006749676, 15.49671153725963, 54.74760875964130, 14.16005392148534],
        [34.62605830930532, 15.30084976114473, 56.99955578662667, 18.40807009793095, -5.714285714285717],
    ];

    /// <summary>
    /// The weights of the increments in the dense output's terms of second and third degree, as in Hairer's RODAS.
    /// </summary>
    private static double[][] Dense { get; } =
    [
        [25.09876703708589, 11.62013104361867, 28.49148307714626, -5.664021568594133],
        [1.638054557396973, -0.7373619806678748, 8.477918219238990, 15.99253148779520, -1.882352941176471],
    ];

    public override int ErrorPower => 4;

    public override StepResult Step(double t, double k, State u, State next, bool estimate)
    {
        Linearize(t, u);
        if (!factor.Factor(Gamma * k))
            return StepFailure.Singular;
        for (int i = 0; i < increments.Length; i++)
        {
            // The stage's state is built in next. The last row of A is the row before with a 1 added.
            if (i == increments.Length - 1)
                System.Set(next, next + increments[i - 1]);
            else if (i > 0)
                System.Set(next, u + Weights.Combine(A[i], increments));
            State stage = i == 0 ? u : next;
            Combination right = System.Mass(Weights.Combine(C[i], increments)) + k * f.At(t + Nodes[i] * k, stage);
            if (timeDerivative is not null)
                right.Add(D[i] * k * k, timeDerivative);
            System.Set(increments[i], Gamma * right);
            if (!factor.Solve(increments[i]))
                return StepFailure.LinearSolverStalled;
        }
        System.Set(next, next + increments[^1]);
        Impose(t + k, next);
        return estimate ? System.Norm.OfStep(increments[^1], next) : 0;
    }

    public override void Interpolate(in AcceptedStep step, double t, State into)
    {
        double s = (t - step.T) / step.K;
        Combination higherTerms = Weights.Combine(Dense[0], increments) + s * Weights.Combine(Dense[1], increments);
        System.Set(into, (1 - s) * step.U + s * step.Next + s * (1 - s) * higherTerms);
        Impose(t, into);
    }

    public override void Accept() => linearized = false;

    public override void Restart() => linearized = false;

    private void Linearize(double t, State u)
    {
        if (linearized)
            return;
        factor.Linearize(t, u);
        if (timeDerivative is not null)
            System.Set(timeDerivative, f.TimeDerivative(t, u));
        linearized = true;
    }
}
