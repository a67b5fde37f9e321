using Adrift.Expressions;
using Adrift.Formats;
using Adrift.Messages;

namespace Adrift.Problems;

/// <summary>
/// Rids each equation of the other unknowns' rates. That of a field which moves joins what the equation conserves, where its
/// factor allows: c_t + q_t is (c + q)_t. Any other is replaced by what its own equation makes it.
/// </summary>
internal sealed class OtherRates(IReadOnlyList<Entry> entries, Formulas formulas, Balance[] balances, Kinetics kinetics)
{
    private const Dependence Changing = Dependence.Time | Dependence.State | Dependence.Nonlocal | Dependence.Derivative;

    // What is left of 1 when two equations have the same rates, but for rounding.
    private const double Singular = 1e-13;

    private readonly IReadOnlyList<string> names = formulas.Scope.Fields;
    private readonly SortedDictionary<int, Expr> solved = [];
    private readonly List<(int Field, int Other)> borrowers = [];

    public Balance Without(int field)
    {
        Balance balance = balances[field];
        if (!balance.Terms.Has(Dependence.Rate))
            return balance;
        ConservedForm? form = balance.Conserved;
        if (!RatesIn(balance.Terms).Any(Moves))
            return balance with { Terms = Substitute(field, balance.Terms), Conserved = Substitute(field, form) };

        // Fields that are conserved together can be recovered only if their rates can be solved for.
        if (Closure(field).TrueForAll(other => balances[other].Conserved is null && !balances[other].Capacity.IsZero))
            Solve(field, field);
        form = WithMovingFields(field, form);
        if (form is null)
            return balance with { Terms = Substitute(field, balance.Terms) };
        form = Substitute(field, form)! with { HasChainRuleForm = false };
        return balance with { Terms = form.Terms, Conserved = form };
    }

    /// <summary>A field's flux is that of all the transport in its equation, which must therefore be its own.</summary>
    public void CheckFluxes()
    {
        foreach ((int field, int other) in borrowers)
        {
            if (!formulas.Scope.FieldsWithFlux.Contains(field))
                continue;
            string name = names[field];
            throw entries[field].Fault(
                $"flux({name}) has no meaning, because {names[other]}_t brings another field's transport into its equation.",
                $"Write that flux with its derivative, as in -D*{name}_n, or put both under one _t, as in ({name} + f)_t.");
        }
    }

    /// <summary>
    /// Where a field's value is given, its rate is that of the value, and not its equation's. An unknown that takes in that rate,
    /// and has no transport and no condition of its own, gets its equation with the value's rate as a condition there.
    /// </summary>
    public void AddWallConditions(FieldModel[] fields, Func<Condition, Expr?> rateOf)
    {
        foreach ((int field, int other) in borrowers)
        {
            Balance balance = balances[field];
            if (balance.Terms.Has(Dependence.Derivative) || balance.Conserved is not null || kinetics.IsSpecies(field))
                continue;
            Condition?[] own = RateConditions.BySide(fields[field], RateConditions.EdgesOf(fields));
            Condition?[] others = RateConditions.BySide(fields[other], RateConditions.EdgesOf(fields));
            for (int side = 0; side < own.Length; side++)
            {
                if (others[side] is { Kind: ConditionKind.Value, IsWhole: true, Also: null } given && rateOf(given) is { } rate)
                    own[side] ??= AsCondition(field, balance.Terms.Replace(new FieldRate(other), rate), given);
            }
            fields[field] = fields[field] with { Conditions = ConditionList.Of(own) };
        }
    }

    private Condition? AsCondition(int field, Expr terms, Condition given)
    {
        if (terms.Has(Dependence.Rate))
            return null;
        if (!balances[field].Capacity.IsZero)
            return given with { Kind = ConditionKind.Dynamic, Value = terms / balances[field].Capacity };
        if (Linear.In(new FieldValue(field), terms) is not { Coefficient.IsZero: false } linear)
            return null;
        return linear.Root.Has(Dependence.State) ? null : given with { Value = linear.Root };
    }

    private static IEnumerable<int> RatesIn(Expr formula) =>
        Traversal.Nodes([formula], node => node.Has(Dependence.Rate)).OfType<FieldRate>().Select(rate => rate.Field);

    /// <summary>Whether a rate holds transport, in its own equation or by way of further rates.</summary>
    private bool Moves(int field) => Closure(field).Exists(other =>
        balances[other].Capacity.IsZero || balances[other].Terms.Has(Dependence.Derivative));

    private List<int> Closure(int field)
    {
        List<int> reached = [field];
        for (int i = 0; i < reached.Count; i++)
            reached.AddRange([.. RatesIn(balances[reached[i]].Terms).Except(reached)]);
        return reached;
    }

    /// <summary>The conserved form with the moving fields whose rates have fixed factors; null if there is none.</summary>
    private ConservedForm? WithMovingFields(int field, ConservedForm? stated)
    {
        Balance balance = balances[field];
        if (balance.Capacity.IsZero || formulas.Scope.IsScalar(field))
            return stated;
        (Expr factor, Expr capacity) = Product.Split(balance.Capacity, part => part.Has(Changing));
        ConservedForm form = stated ?? new ConservedForm(factor, capacity * new FieldValue(field), Expr.Zero, balance.Terms);
        bool hasJoined = false;
        foreach (int other in RatesIn(form.Terms).Where(Moves))
        {
            if (Linear.In(new FieldRate(other), form.Terms) is not { } linear || (linear.Coefficient / form.Factor).Has(Changing))
                continue;
            Expr share = -linear.Coefficient / form.Factor * new FieldValue(other);
            form = form with { Quantity = form.Quantity + share, Terms = linear.Rest };
            hasJoined = true;
        }
        foreach (FieldValue value in form.Quantity.Find<FieldValue>())
            RequireRate(field, value.Field);
        return hasJoined ? form : stated;
    }

    private ConservedForm? Substitute(int field, ConservedForm? form) =>
        form is null ? null : form with { Terms = Substitute(field, form.Terms) };

    private Expr Substitute(int field, Expr terms)
    {
        if (!terms.Has(Dependence.Rate))
            return terms;
        foreach (int other in RatesIn(terms))
        {
            Solve(field, other);
            if (solved[other].Has(Dependence.Derivative))
                borrowers.Add((field, other));
        }
        return formulas.Check(entries[field], WithSolved(terms), ~Dependence.Rate);
    }

    private Expr WithSolved(Expr formula) => formula.Replace(node => node switch
    {
        FieldRate rate => solved.GetValueOrDefault(rate.Field),
        _ => node.Has(Dependence.Rate) ? null : node,
    });

    /// <summary>Finds a rate and all that it depends on, by Gauss-Jordan elimination.</summary>
    private void Solve(int user, int wanted)
    {
        List<int> fields = Closure(wanted).FindAll(field => !solved.ContainsKey(field));
        foreach (int field in fields)
        {
            RequireRate(user, field);
            Balance balance = balances[field];
            Expr rate = WithSolved(balance.Terms / balance.Capacity);
            if (kinetics.IsSpecies(field))
                rate += kinetics.SourceOf(field) / Call.Abs(balance.Capacity);
            solved[field] = formulas.Check(entries[field], Isolated(field, rate), ~Dependence.None);
            foreach (int earlier in fields.TakeWhile(other => other != field))
                solved[earlier] = WithSolved(solved[earlier]);
        }
    }

    private Expr Isolated(int field, Expr rate)
    {
        var own = new FieldRate(field);
        if (!rate.Contains(own))
            return rate;
        string coupled = Wording.List(Closure(field).Order().Select(other => names[other] + "_t"));
        if (Linear.In(own, rate) is not { } linear)
        {
            throw entries[field].Fault($"{coupled} stand in one another's equations, which are not linear in them.",
                "Solve the equations for the rates.");
        }
        Expr pivot = 1 - linear.Coefficient;
        if (pivot is Constant number && Math.Abs(number.Value) < Singular)
        {
            throw entries[field].Fault($"The equations cannot be solved for {coupled}: they hold the same sum of these.",
                "Subtract one equation from the other, which leaves one with no rate.");
        }
        return linear.Rest / pivot;
    }

    private void RequireRate(int user, int field)
    {
        if (!balances[field].Capacity.IsZero)
            return;
        string name = names[field];
        throw entries[user].Fault(
            $"This equation needs {name}_t, but {name} is fixed by an equation with no rate, at {entries[field].Where}.",
            $"Make what stands under _t an unknown with a value in [initial], as in \"e_t = …\" and \"e = c + {name}\". "
            + $"Or write that equation as {name} = a formula with no derivatives.");
    }
}
