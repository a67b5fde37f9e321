using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// Which parameters a problem's formulas can be differentiated by. A jump has no symbolic derivative, so it must stay where it
/// is. And some parts of a problem are tabulated with the parameters' values in them.
/// </summary>
internal sealed class Smoothness
{
    private const Dependence Unknown = Dependence.State | Dependence.Nonlocal;

    // What no parameter may stand in.
    private readonly List<Expr> fixedParts = [];

    // Whether a formula jumps with the unknowns, and so at times and places that every parameter moves.
    private readonly bool jumpsWithState;

    public Smoothness(Model model)
    {
        foreach (Expr node in Traversal.Nodes(Integral.WithIntegrands(Formulas(model))))
        {
            bool jumps = (node is Call call && call.Function.Jumps()) || Array.Exists(Break.Of(node), each => each.Jumps);
            jumpsWithState |= jumps && node.Has(Unknown);

            // A kink in time is a jump in the rate that a wall follows.
            bool isKinked = Break.Of(node).Length > 0 || node is ExternalCall { Function: not SpecialFunction };
            if (jumps || PointMass.Is(node) || (isKinked && node.Contains(Time.Now) && !node.Has(Unknown)))
                fixedParts.Add(node);
            if (node is Convolution convolution)
                fixedParts.Add(convolution.Kernel);
            if (node is Integral number)
                fixedParts.AddRange(number.Region.Point);
        }
        foreach (FieldModel field in model.Fields)
        {
            fixedParts.AddRange(ConditionsOf(field).Select(condition => condition.Applies));
            if (field.Conserved is { } form)
                fixedParts.AddRange([form.Quantity, form.Capacity]);
        }
    }

    /// <summary>The differences of the sides of each comparison in an event's condition.</summary>
    public static Expr[] LevelsOf(EventModel happening) =>
    [
        .. Traversal.Nodes(happening.When is { } when ? [when.Value] : [])
            .Where(node => node is Call { Function: Function.Less or Function.LessOrEqual })
            .Select(comparison => comparison.Operands[0] - comparison.Operands[1]),
    ];

    public bool Allows(Parameter parameter) => !jumpsWithState && !fixedParts.Exists(part => part.Contains(parameter));

    private static IEnumerable<Condition> ConditionsOf(FieldModel field) =>
        field.Conditions.OfType<Condition>().SelectMany(condition => condition.Pieces).SelectMany(piece => piece.Together);

    private static IEnumerable<Expr> Formulas(Model model) =>
    [
        .. model.Fields.SelectMany(field => (Expr[])[field.Capacity, field.Terms, field.Kinetics, field.Initial.Value]),
        .. model.Fields.Select(field => field.Conserved?.Quantity).OfType<Expr>(),
        .. model.Fields.SelectMany(ConditionsOf).SelectMany(condition => (Expr[])[condition.Value, condition.Applies]),
        .. model.Observed.SelectMany(quantity => quantity.Components).Where(IsNumber),
        .. model.Events.SelectMany(happening => happening.Values.OfType<Formula>().Select(formula => formula.Value)),
        .. model.Events.SelectMany(LevelsOf),
    ];

    private static bool IsNumber(Expr observed) => !observed.Has(Dependence.Space | Dependence.State);
}
