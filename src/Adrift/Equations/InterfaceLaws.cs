using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Equations;

/// <summary>One of a field's two conditions on an interface.</summary>
/// <param name="Field">The field.</param>
/// <param name="Residual">What must vanish.</param>
/// <param name="Where">Where it was written.</param>
internal sealed record InterfaceLaw(int Field, Expr Residual, SourceLocation Where)
{
    /// <summary>Whether it is a condition on fluxes, and not one on values alone.</summary>
    public bool HasFlux => Residual.Has(Dependence.Edge);

    public bool KeepsContinuous(Expr quantity) =>
        Residual.Equals(Sided.JumpOf(quantity)) || Residual.Equals(-Sided.JumpOf(quantity));
}

/// <summary>All that holds on an interface: two conditions for each field that crosses it, and none for the others.</summary>
internal sealed class InterfaceLaws
{
    private readonly Model model;

    /// <exception cref="ProblemException">The conditions do not suit the equations.</exception>
    public InterfaceLaws(Model model, IReadOnlyList<Equation> equations, int number)
    {
        this.model = model;
        Plane = model.Interfaces[number];
        Crossing = [.. equations.Where(Crosses)];
        foreach (Equation equation in equations)
        {
            List<InterfaceLaw> own =
            [
                .. from condition in equation.Stated.Conditions
                   where condition?.Kind == ConditionKind.Interface && condition.SideIndex == InterfaceModel.SideIndexOf(number)
                   select new InterfaceLaw(equation.Field, Tamed(condition.Value), condition.Where),
            ];
            own.ForEach(RequireCrossing);
            if (!Crossing.Contains(equation))
                continue;
            All.AddRange(Completed(own, equation.Field));
            RequireFluxForm(equation);
        }
    }

    public InterfaceModel Plane { get; }

    /// <summary>The equations with transport along the interface's axis.</summary>
    public List<Equation> Crossing { get; }

    public List<InterfaceLaw> All { get; } = [];

    public bool IsContinuous(int field) => All.Exists(law => law.KeepsContinuous(new FieldValue(field)));

    private static Expr Tamed(Expr residual) =>
        Isotherms.WithOddPowers(residual.Has(Dependence.Edge) ? residual : Isotherms.WithoutRoot(residual));

    private bool Crosses(Equation equation) => equation.Terms.Exists(term => Derivatives.Order(term.Value, Plane.Axis) > 0);

    /// <summary>The flux is continuous unless a condition relates its two sides, and then the field is.</summary>
    private List<InterfaceLaw> Completed(List<InterfaceLaw> own, int field)
    {
        var flux = new OutwardFlux(field);
        bool RelatesFluxes(InterfaceLaw law) =>
            law.Residual.Contains(Sided.Below.Of(flux)) && law.Residual.Contains(Sided.Above.Of(flux));
        if (own.Count < 2 && !own.Exists(RelatesFluxes))
            own.Add(new InterfaceLaw(field, Sided.JumpOf(flux), Plane.Where));
        if (own.Count < 2)
            own.Add(new InterfaceLaw(field, Sided.JumpOf(new FieldValue(field)), Plane.Where));
        return own;
    }

    private void RequireCrossing(InterfaceLaw law)
    {
        foreach (int field in law.Residual.Find<OutwardFlux>().Select(flux => flux.Field).Append(law.Field))
        {
            if (Crossing.Exists(equation => equation.Field == field))
                continue;
            string name = model.Fields[field].Name;
            throw new ProblemException(law.Where,
                $"{name} does not move along {model.Axes[Plane.Axis].Name}, so it has no flux here and takes no condition.",
                $"To read it in another field's condition, write below({name}) or above({name}) after that field.");
        }
    }

    private void RequireFluxForm(Equation equation)
    {
        string name = equation.Stated.Name;
        string axis = model.Axes[Plane.Axis].Name;
        List<Term> along = equation.Terms.FindAll(term => Derivatives.Order(term.Value, Plane.Axis) > 0);
        if (equation.Order > 2)
        {
            throw new ProblemException(Plane.Where, $"{name} has a third or fourth derivative, which cannot cross an interface.",
                "Write its equation as two of second order.");
        }

        // A velocity times a slope carries a continuous field across unchanged, but does not say what it does to a jump.
        bool IsUnbalanced(Term term) => (term.Flux is null || term.Carriage?.Slope is not null)
            && !(term.IsUpwinded && IsContinuous(equation.Field));
        List<Term> fluxes = along.FindAll(term => term.Flux is not null && term.Axis == Plane.Axis);
        if (along.Exists(IsUnbalanced) || fluxes.Exists(term => term.RadialPower != fluxes[0].RadialPower))
        {
            throw new ProblemException(Plane.Where,
                $"{name} has no flux through this interface, since its transport along {axis} is not in conservation form.",
                $"Write it as in div(v*{name}) and div(D*grad({name})).");
        }
    }
}
