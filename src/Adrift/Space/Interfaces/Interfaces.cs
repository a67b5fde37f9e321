using Adrift.Equations;
using Adrift.Expressions;

namespace Adrift.Space;

/// <summary>Joins the layers of a domain: adds what crosses each interface to the rates at its two nodes.</summary>
/// <remarks>
/// The crossing is linear in the rates, so each part of the terms gets its own, and keeps both the totals and the conditions.
/// </remarks>
internal sealed class Interfaces(Discretizer discretizer)
{
    /// <summary>In the order of the model's interfaces.</summary>
    public InterfaceLaws[] Laws { get; } = [.. discretizer.Model.Interfaces.Select((_, number) =>
        new InterfaceLaws(discretizer.Model, discretizer.Equations, number))];

    public Joint[] Joints => field ??= [.. Laws.Select(each => new Joint(discretizer, each))];

    /// <summary>The rates of some terms, with what crosses.</summary>
    /// <param name="rates">The same if nothing did.</param>
    /// <param name="terms">The terms.</param>
    /// <param name="include">Which of them are wanted.</param>
    public Expr[] Joined(Expr[] rates, Terms terms, Func<Term, bool> include)
    {
        Expr[] exchanges = Exchanges(rates, terms, include, found: null);
        var nodes = new NodeRates(discretizer, terms);
        return [.. rates.Select((rate, field) => rate + Call.If(nodes.IsReplaced(field), 0, exchanges[field]))];
    }

    /// <summary>What crossing adds to a field's rate, also where a wall holds it.</summary>
    public Expr Exchange(int field, Terms terms) => Exchanges(Apart(terms), terms, _ => true, found: null)[field];

    /// <summary>Each field's fluxes through an interface.</summary>
    public Pair[] Fluxes(Joint joint, Terms terms)
    {
        var found = new Dictionary<Joint, Pair[]>();
        Exchanges(Apart(terms), terms, _ => true, found);
        return found[joint];
    }

    /// <summary>
    /// The entries of a Jacobian for a solve along one axis, or at nodes. What a node of an interface across another axis reads
    /// of the other node is moved to itself, since the two change together.
    /// </summary>
    /// <param name="rates">The rates.</param>
    /// <param name="axis">The axis; -1 for none.</param>
    public List<JacobianEntry> EntriesAlong(Expr[] rates, int axis)
    {
        var entries = new OrderedDictionary<(int Row, int Column, Offset Offset), Expr>();
        foreach ((int row, int column, Offset offset, Expr value) in Jacobian.Of(rates, MayFold))
        {
            Expr folded = value;
            for (int across = 0; across < 3; across++)
            {
                if (across != axis && offset[across] != 0)
                    folded = Folded(folded, column, across, offset[across]);
            }
            (int, int, Offset) key = (row, column, axis < 0 ? default : Offset.Along(axis, offset[axis]));
            if (!folded.IsZero)
                entries[key] = entries.GetValueOrDefault(key, Expr.Zero) + folded;
        }
        return [.. entries.Select(entry => new JacobianEntry(entry.Key.Row, entry.Key.Column, entry.Key.Offset, entry.Value))];

        bool MayFold(Offset offset) => Enumerable.Range(0, 3).All(across => across == axis || offset[across] == 0
            || (Math.Abs(offset[across]) == 1 && Array.Exists(Joints, joint => joint.Axis == across)));
    }

    private Expr Folded(Expr entry, int field, int axis, int direction)
    {
        Expr folded = Expr.Zero;
        foreach (Joint joint in Joints.Where(joint => joint.Axis == axis))
        {
            if (joint.Ratio(field) is not { } ratio)
                continue;
            ratio = discretizer.Variables.OfState(direction > 0 ? ratio : 1 / joint.FromAbove(ratio));
            ratio = Call.If(Probe.IsNotFinite(ratio), 0, ratio);
            folded = Call.If(direction > 0 ? joint.IsLower : joint.IsUpper, entry * ratio, folded);
        }
        return folded;
    }

    private Expr[] Apart(Terms terms) =>
        discretizer.OfValues(terms with { Passage = Passage.None }, _ => true, dynamicWalls: true);

    private Expr[] Exchanges(Expr[] rates, Terms terms, Func<Term, bool> include, Dictionary<Joint, Pair[]>? found)
    {
        bool IsWhole(Joint joint) => BearerOf(joint) is { } bearer && terms.Parts.HasFlag(bearer.Part) && include(bearer);
        if (terms.Passage == Passage.Given)
            return Effects(Joints, joint => joint.GivenFluxes(IsWhole(joint)));

        // On a wall that holds a field, its flux comes from the stencils' estimates.
        var nodes = new NodeRates(discretizer, terms);
        Expr[] unheld = [.. discretizer.Equations.Select(equation => nodes.IsReplaced(equation.Field) is { IsZero: false } isHeld
            ? Call.If(isHeld, discretizer.TermRates.Unheld(equation, terms), rates[equation.Field])
            : rates[equation.Field])];
        return FromAxis(0, unheld, IsWhole, found);
    }

    /// <summary>
    /// What the interfaces across an axis and all later ones add to some rates. Where planes cross, the later ones act on what
    /// the earlier one does, so its fluxes are found from the rates and responses as they will leave them.
    /// </summary>
    private Expr[] FromAxis(int axis, Expr[] rates, Func<Joint, bool> isWhole, Dictionary<Joint, Pair[]>? found = null)
    {
        Joint[] across = Array.FindAll(Joints, joint => joint.Axis == axis);
        if (across.Length == 0)
            return axis < Joints.Max(joint => joint.Axis) ? FromAxis(axis + 1, rates, isWhole, found) : Effects([], _ => []);
        Expr[] foreseen = Plus(rates, FromAxis(axis + 1, rates, isWhole));
        Expr[] own = Effects(across, joint =>
        {
            Expr[] responses = [.. rates.Select((_, field) => joint.Response(field))];
            responses = Plus(responses, FromAxis(axis + 1, responses, _ => false));
            Pair[] fluxes = joint.Fluxes(field => foreseen[field], field => responses[field], isWhole(joint));
            found?.Add(joint, fluxes);
            return fluxes;
        });
        return Plus(own, FromAxis(axis + 1, Plus(rates, own), isWhole, found));
    }

    private Expr[] Effects(Joint[] joints, Func<Joint, Pair[]> fluxesOf)
    {
        Expr[] effects = [.. discretizer.Equations.Select(_ => Expr.Zero)];
        foreach (Joint joint in joints)
        {
            Pair[] fluxes = fluxesOf(joint);
            foreach (Equation equation in joint.Laws.Crossing)
                effects[equation.Field] += joint.Effect(equation.Field, fluxes[equation.Field]);
        }
        return effects;
    }

    private static Expr[] Plus(Expr[] a, Expr[] b) => [.. a.Zip(b, (first, second) => first + second)];

    /// <summary>The term whose part takes what does not come from the rates, as it takes a wall's given flux.</summary>
    private static Term? BearerOf(Joint joint)
    {
        List<Term> along = [.. joint.Laws.Crossing.SelectMany(equation => equation.Terms)
            .Where(term => Derivatives.Order(term.Value, joint.Axis) > 0)];
        return along.Find(term => term.Part == Terms.DiffusionAlong(joint.Axis)) ?? along.FirstOrDefault();
    }
}
