using Adrift.Equations;
using Adrift.Problems;
using Adrift.Space;

namespace Adrift.Analysis;

/// <summary>Puts into words what the discretisation has made of one field.</summary>
/// <param name="system">The problem.</param>
/// <param name="field">The field's number.</param>
/// <param name="ownStencil">The advection stencil that the method insists on, if it has one.</param>
internal sealed class FieldInspection(GridSystem system, int field, Stencil? ownStencil)
{
    private Model Model => system.Model;

    private Discretizer Discretizer => system.Discretizer;

    private string Name => Model.Fields[@field].Name;

    private IEnumerable<int> Axes => Enumerable.Range(0, Model.Axes.Count);

    public FieldReport Report()
    {
        Explanation explanation = TableCalls.Explain(Model, Discretizer.Equations[field]);
        var report = new FieldReport(Name, explanation.LeftSide)
        {
            IsAlgebraic = Model.Fields[field].IsAlgebraic,
            Terms = [.. explanation.Terms.Select(term => (term.Kind, term.Text))],
        };
        return Model.IsScalar(field) ? report : report with
        {
            Conditions = [.. ConditionText.Of(Discretizer, field).Select(side => (side.Side, side.Text, side.IsImplied))],
            Advection = [.. Axes.Where(IsCarried).Select(axis => (Model.Axes[axis].Name, StencilAlong(axis), PecletAlong(axis)))],
        };
    }

    private bool IsCarried(int axis) => !Discretizer.Waves.Speed(field, axis).IsZero;

    private double PecletAlong(int axis) => system.Probe.Largest(
        Discretizer.Choice.Peclet(field, axis), Model.Time.Start, system.ValuesOf(Model.Time.Start, system.Solution));

    private string StencilAlong(int axis) => Discretizer.Choice.Of(field, axis, ownStencil) switch
    {
        _ when Discretizer.Stencils.IsFourier(axis) => "spectral",
        _ when ownStencil is null && Discretizer.Drifts.Of(field, axis) is not null =>
            "Scharfetter-Gummel where diffusion holds the drift back",
        Stencil.Auto when system.Structure.SpaceOrder > 2 => "central, with damping of the shortest waves",
        Stencil.Auto when Discretizer.Equations[field].HasCusp => "upwind",
        Stencil.Auto when Discretizer.Equations[field].MayFill => "central, or upwind where that could oscillate",
        Stencil.Auto => "central, or koren where that could oscillate",
        Stencil.Forward or Stencil.Backward => "forward and backward in turn",
        var stencil => SolverReader.Stencils[(int)stencil],
    };
}
