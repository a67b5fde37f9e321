using Adrift.Expressions;
using Adrift.Expressions.Syntax;
using Adrift.Formats;
using Adrift.Messages;

namespace Adrift.Problems;

/// <summary>A condition on an interface.</summary>
/// <param name="Entry">Where it was written, or what implies it.</param>
/// <param name="Residual">What must vanish. All its fields and fluxes are <see cref="Sided"/>.</param>
/// <param name="Text">How to show it.</param>
/// <param name="Fields">The fields that it could be for, the likeliest first.</param>
internal sealed record InterfaceClaim(Entry Entry, Expr Residual, string Text, List<int> Fields);

/// <summary>Reads the conditions on one interface, and gives each to a field. A field takes two, one for each side.</summary>
internal sealed class InterfaceMatcher(Formulas formulas)
{
    private const int Sides = 2;
    private const Dependence Allowed = Formulas.Pointwise | Dependence.Derivative | Dependence.Nonlocal | Dependence.Edge;

    private readonly List<InterfaceClaim>[] held = [.. formulas.Scope.Fields.Select(_ => new List<InterfaceClaim>())];

    private Scope Scope => formulas.Scope;

    /// <summary>Each field's conditions.</summary>
    public List<InterfaceClaim>[] Read(Entry? conditions)
    {
        var implied = new List<InterfaceClaim>();
        List<InterfaceClaim> stated = [.. (conditions?.AsList ?? []).Select(entry => ClaimOf(entry, implied))];

        // A continuity that is both written and implied counts once.
        implied.RemoveAll(claim => stated.Exists(other => AreSame(claim, other)));
        foreach (InterfaceClaim claim in implied.DistinctBy(claim => claim.Residual).Concat(stated))
        {
            if (Assign(claim, new bool[held.Length]))
                continue;
            string name = Scope.Fields[claim.Fields[0]];
            string others = Wording.List(held[claim.Fields[0]].ConvertAll(other => Spelling.Quote(other.Text)));
            throw claim.Entry.Fault($"{name} has its two conditions on this interface already: {others}.",
                $"Remove one. A bare {name} or flux({name}) says that it is continuous: write below(…) or above(…) if it jumps.");
        }
        return held;
    }

    private static bool AreSame(InterfaceClaim a, InterfaceClaim b) =>
        a.Residual.Equals(b.Residual) || a.Residual.Equals(-b.Residual);

    private static int FieldOf(Expr quantity) => quantity is OutwardFlux flux ? flux.Field : ((FieldValue)quantity).Field;

    // An augmenting path: a condition takes a field that has room if it can, and otherwise asks another to move.
    private bool Assign(InterfaceClaim claim, bool[] asked)
    {
        int field = claim.Fields.FindIndex(each => !asked[each] && held[each].Count < Sides);
        if (field < 0)
            field = claim.Fields.FindIndex(MakesRoom);
        if (field >= 0)
            held[claim.Fields[field]].Add(claim);
        return field >= 0;

        bool MakesRoom(int each)
        {
            if (asked[each])
                return false;
            asked[each] = true;
            return held[each].Find(other => Assign(other, asked)) is { } moved && held[each].Remove(moved);
        }
    }

    private InterfaceClaim ClaimOf(Entry entry, List<InterfaceClaim> implied)
    {
        string first = Scope.Fields[0];
        EquationSyntax syntax =
            Formulas.At(entry, () => Parser.Equation(entry.AsText($"above({first}) = 2*below({first})"), Scope.Vocabulary));
        Expr residual = formulas.Check(entry, formulas.Expand(entry, formulas.Residual(entry, syntax)), Allowed);
        foreach (Expr bare in Traversal.Nodes([residual], node => !Sided.Is(node) && node is not Derivative))
        {
            if (bare is Derivative or Normal or Convolution)
            {
                throw entry.Fault("On an interface a derivative needs its side, and _n and convolve have no meaning.",
                    $"Write it as in below({first}_{Scope.Axes[0]}), or use flux({first}).");
            }
            if (bare is not (FieldValue or OutwardFlux))
                continue;
            string text = bare is FieldValue ? Scope.Fields[FieldOf(bare)] : $"flux({Scope.Fields[FieldOf(bare)]})";
            implied.Add(new InterfaceClaim(entry, Sided.JumpOf(bare), $"above({text}) = below({text})", [FieldOf(bare)]));
        }

        // What is continuous has its value on either side.
        residual = residual.Replace(node =>
            Sided.Is(node) ? node : node is FieldValue or OutwardFlux ? Sided.Below.Of(node) : null);
        return new InterfaceClaim(entry, residual, entry.Text.Trim(), Candidates(entry, residual, syntax));
    }

    private List<int> Candidates(Entry entry, Expr residual, EquationSyntax syntax)
    {
        List<Expr> quantities = [.. residual.Find<OutwardFlux>()];
        foreach (Expr flux in quantities)
            RequireLinear(entry, residual, flux);
        if (quantities.Count == 0 && residual.Has(Dependence.Derivative))
        {
            string name = Scope.Fields[residual.Find<FieldValue>().FirstOrDefault()?.Field ?? 0];
            throw entry.Fault("A condition on an interface cannot fix a derivative.",
                $"Write it with flux({name}), which counts from below to above, and is continuous by default.");
        }
        if (quantities.Count == 0)
            quantities = [.. residual.Find<FieldValue>()];
        if (quantities.Count == 0)
            throw entry.Fault("This condition fixes no field.", $"Write it as in \"flux({Scope.Fields[0]}) = 0\".");
        List<string> mentioned = [.. syntax.Left.Concat(syntax.Right!).Select(step => step.Token.Text)];
        return [.. quantities.Select(FieldOf).OrderBy(field => (uint)mentioned.IndexOf(Scope.Fields[field]))];
    }

    private void RequireLinear(Entry entry, Expr residual, Expr flux)
    {
        bool Switches(Expr node) => node is Call call && call.Function.Jumps() && node.Contains(flux);
        bool Bends(Sided side) => residual.Partial(side.Of(flux)).Has(Dependence.Edge);
        if (Bends(Sided.Below) || Bends(Sided.Above) || Traversal.Nodes([residual]).Exists(Switches))
        {
            throw entry.Fault($"This condition is not linear in flux({Scope.Fields[FieldOf(flux)]}).",
                "Solve it for the flux: write flux(u) = k*sinh(…) in place of asinh(flux(u)/k) = ….");
        }
    }
}
