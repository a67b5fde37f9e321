using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Problems;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>Answers the driver's questions about a grid system.</summary>
internal sealed class GridInspector(GridSystem system) : IInspector
{
    private readonly Outflows outflows = new(system);
    private readonly StateScan scan = new(system.Machine);
    private Expr? feedback;
    private PassSequence? largestFeedback;
    private Amplification? amplification;
    private SmallValueProbe? smallValues;
    private ScalarInfluences? influences;

    public bool FlowCanTurn => outflows.CanTurn;

    private SmallValueProbe SmallValues => smallValues ??= new SmallValueProbe(system);

    public (int Field, Side Side)? Inflow(double t, State u) => outflows.Inflow(t, system.ValuesOf(t, u));

    public Fault? Diagnose(double t, State u) => system.Probe.Diagnose(system.Discretizer.Rates(Part.All), system.InWindow(t), u);

    public double Largest(Expr formula, double t, State u) =>
        system.Probe.Largest(system.Discretizer.Stencils.AtPoint(formula), t, system.ValuesOf(t, u));

    public Offset NodeOfLargest(State u, int field) =>
        scan.Extreme(u, field, value => double.IsNaN(value) ? double.PositiveInfinity : Math.Abs(value));

    public Offset NodeOfLowest(State u, int field) => scan.Extreme(u, field, value => -value);

    public (Feature Jump, Feature Ripple) Roughness(State u, int field) => scan.Roughness(u, field);

    public bool ForgetsPath() =>
        system.Structure is { IsNonlocal: false, HasConstraints: false } && !system.Model.HasScalars()
        && Dissipation.ForgetsPath(system.Discretizer);

    public IReadOnlyList<Influence> InfluencesOnScalars() => (influences ??= new ScalarInfluences(system)).Now();

    public double Feedback(double t, State u)
    {
        feedback ??= system.Discretizer.Variables.OfState(Dissipation.Feedback(system.Discretizer));
        if (feedback.IsZero)
            return 0;
        largestFeedback ??= new PassSequence(system.Machine, 1, [new KernelOutput.Largest(feedback)]);
        system.Machine.FillGhosts(u);
        largestFeedback.Run(t, [u]);
        return largestFeedback.Results[0];
    }

    public bool MayGrowAt(double rate, double t, State u) => (amplification ??= new Amplification(system)).MayExceed(rate, t, u);

    public void FillWithNoise(State into)
    {
        system.Vectors.WeighScalars?.Invoke();
        scan.FillWithNoise(into, system.Vectors.Sizes, system.Model.FieldCount());
    }

    public bool CanRegrow(int field) => SmallValues.CanRegrow(field);

    public SmallValues MeasureSmallValues(int field, double t, State u, State slope, SmallValueLevels levels) =>
        SmallValues.Measure(field, t, u, slope, levels);

    public double LargestLocalChange(State before, State after, int field, double share, double floor) =>
        scan.LargestLocalChange(before, after, field, share, floor);

    public (int Arithmetic, int Functions) CountOperations()
    {
        int arithmetic = 0, functions = 0;
        Expr[] inner = GridSymbols.AwayFromWalls(system.Discretizer.Rates(Part.All), Dependence.Space);
        if (system.Structure.HasShapes)
            inner = CutTables.AwayFromEdges(inner, inside: true);
        foreach (Expr node in Traversal.Nodes(inner, node => node.Has(Dependence.State)))
        {
            if (node is Call { Function: < Function.Abs or Function.Pow } or ExternalCall)
                functions++;
            else
                arithmetic += Math.Max(1, node.Operands.Length - 1);
        }
        return (arithmetic, functions);
    }
}
