using Adrift.Expressions.Syntax;
using Adrift.Formats;

namespace Adrift.Problems;

/// <summary>
/// Finds the unknown of each equation: the name under its _t, if it has one. This must be known before any formula is bound.
/// </summary>
internal sealed class FieldFinder(Formulas formulas, Entry? parameters, Entry? initial, IReadOnlySet<string> scalars)
{
    private readonly Scope scope = formulas.Scope;
    private readonly Dictionary<string, Entry> claimed = [];
    private readonly HashSet<string> secondOrder = [];

    /// <summary>The table of conditions.</summary>
    public Entry? Boundary { get; init; }

    private Mentions Mentions => field ??= new Mentions(formulas, parameters, [.. scalars.Union(InitialNames)]);

    private IEnumerable<string> InitialNames => initial?.Items.Select(entry => entry.Name) ?? [];

    /// <summary>
    /// Declares the fields in the order of their equations, and then the scalars in theirs. One with a second derivative
    /// in time, or whose rate is differentiated in space, is followed by its rate.
    /// </summary>
    /// <returns>The place of each one's equation in the list.</returns>
    public int[] Declare(IReadOnlyList<Entry> entries, IReadOnlyList<EquationSyntax> equations)
    {
        var names = new string?[entries.Count];
        if (MayHaveSecondRates(equations))
            NameSecondOrder(names, entries, equations);
        for (int i = 0; i < names.Length; i++)
            names[i] ??= Claim(entries[i], Plain(equations[i]));
        for (int i = 0; i < names.Length; i++)
        {
            EquationSyntax equation = equations[i];
            names[i] ??= Claim(entries[i], Formulas.At(entries[i], () => Hidden(equation)));
        }
        if (Array.IndexOf(names, null) >= 0)
        {
            NameConstraints(names, entries, equations);
            FindSplitEquations(names, equations);
        }
        List<int> order = [];
        Add(areScalars: false);
        Add(areScalars: true);
        return [.. order];

        void Add(bool areScalars)
        {
            for (int i = 0; i < names.Length; i++)
            {
                if (scalars.Contains(names[i]!) != areScalars)
                    continue;
                bool isSecondOrder = secondOrder.Contains(names[i]!);
                if (areScalars && !isSecondOrder)
                    scope.Held.Consider(scope.Fields.Count, names[i]!, equations[i]);
                scope.AddField(names[i]!, areScalars);
                order.Add(i);
                if (isSecondOrder)
                {
                    scope.AddRate();
                    order.Add(i);
                }
            }
        }
    }

    private bool MayHaveSecondRates(IReadOnlyList<EquationSyntax> equations)
    {
        foreach (Entry entry in initial?.Items ?? [])
        {
            if (entry.Name is [.., '_', 't'])
                return true;
        }
        foreach (EquationSyntax equation in equations)
        {
            List<Instruction> code = Both(equation);
            for (int i = 0; i < code.Count; i++)
            {
                if (MayBeMoreThanARate(code[i], i + 1 < code.Count ? code[i + 1] : null))
                    return true;
            }
        }
        return false;
    }

    // As u_tt, u_xxt, (u - u_xx)_t and laplace(u_t) are.
    private bool MayBeMoreThanARate(Instruction step, Instruction? next)
    {
        string word = step.Token.Text;
        int bar = word.IndexOf('_');
        if (bar < 0 || word.IndexOf('t', bar) < 0 || scope.IsDeclared(word))
            return false;
        return step.Operation != Operation.Name || bar != word.Length - 2
            || next?.Operation is Operation.Call or Operation.Subscript;
    }

    /// <summary>
    /// The names whose rates must be unknowns. In u_t - u_xxt = f the rate solves an elliptic equation. That is not so for the
    /// displacement in p_t + u_xt = p_xx, which some other equation fixes.
    /// </summary>
    private string[] WithRatesAsUnknowns(EquationSyntax equation)
    {
        List<Mention> rates = Mentions.In(equation).FindAll(mention => mention.TimeOrder > 0);
        return [.. rates.Where(rate => rate.TimeOrder >= 2 || IsElliptic(rate)).Select(rate => rate.Name).Distinct()];

        bool IsElliptic(Mention rate) => rate.SpaceOrder > 0 && (rates.TrueForAll(other => other.Name == rate.Name)
            || rates.Exists(other => other.Name == rate.Name && other.SpaceOrder == 0));
    }

    private void FindSplitEquations(string?[] names, IReadOnlyList<EquationSyntax> equations)
    {
        if (Boundary is not { Kind: EntryKind.Table })
            return;
        foreach (SplitEquation split in SplitEquation.Find(equations, Boundary, Mentions, scope))
        {
            if (!names.Contains(split.Potential) || !names.Contains(split.Source) || secondOrder.Contains(split.Source))
                continue;
            scope.SplitEquations.Add(split);
            if (split.TakesRate)
                secondOrder.Add(split.Potential);
        }
    }

    private void NameSecondOrder(string?[] names, IReadOnlyList<Entry> entries, IReadOnlyList<EquationSyntax> equations)
    {
        string[][] found = [.. equations.Select(WithRatesAsUnknowns)];

        // In (rho*u)_tt, rho may be a field that has no such derivative of its own.
        foreach (int i in Enumerable.Range(0, names.Length).OrderBy(i => found[i].Length))
        {
            string[] free = Array.FindAll(found[i], name => !claimed.ContainsKey(name));
            names[i] = Claim(entries[i], Array.Find(free, name => initial?[name + "_t"] is not null) ?? free.FirstOrDefault());
            if (names[i] is not { } name)
                continue;
            if (scope.IsDeclared(name + "_t"))
                throw entries[i].Fault($"{name}_t is a parameter, so it cannot be the rate of {name} too.", "Rename it.");
            secondOrder.Add(name);
            claimed[name + "_t"] = entries[i];
        }
    }

    private void NameConstraints(string?[] names, IReadOnlyList<Entry> entries, IReadOnlyList<EquationSyntax> equations)
    {
        int[] places = [.. Enumerable.Range(0, names.Length).Where(place => names[place] is null)];
        foreach (int place in places)
            RefuseUnreadRates(entries[place], equations[place]);
        var finder = new UnknownFinder(scope, Mentions, claimed) { AllEquations = equations };
        string[] found =
            finder.Find(Array.ConvertAll(places, place => entries[place]), Array.ConvertAll(places, place => equations[place]));
        for (int i = 0; i < places.Length; i++)
            names[places[i]] = found[i];
    }

    private static List<Instruction> Both(EquationSyntax equation) => [.. equation.Left, .. equation.Right ?? []];

    /// <summary>The name, unless another equation has it.</summary>
    private string? Claim(Entry equation, string? name) => name is not null && claimed.TryAdd(name, equation) ? name : null;

    /// <summary>The u of a plain u_t, if the equation has no other field's.</summary>
    private string? Plain(EquationSyntax equation)
    {
        string? only = null;
        foreach (Instruction step in Both(equation))
        {
            if (StemOf(step) is not { } name)
                continue;
            only ??= name;
            if (name != only)
                return null;
        }
        return only;
    }

    private string? StemOf(Instruction step) =>
        step is { Operation: Operation.Name, Token.Text: [.., '_', 't'] word }
        && !scope.IsDeclared(word) && !scope.IsDeclared(word[..^2]) && !secondOrder.Contains(word[..^2])
            ? word[..^2]
            : null;

    /// <summary>
    /// The field of (rho*u)_t, of u_t + q_t, or of a rate in a parameter: the first that no other equation has.
    /// </summary>
    private string? Hidden(EquationSyntax equation)
    {
        List<Instruction> code = Both(equation);
        bool differentiates = code.Exists(step => step.Token.Text.EndsWith("_t", StringComparison.Ordinal));
        var met = new HashSet<Entry>();
        var pending = new Stack<Instruction>(Enumerable.Reverse([.. UnderRates(code), .. code]));
        while (pending.TryPop(out Instruction? step))
        {
            scope.Budget.Spend(1);
            string word = step.Operation == Operation.Name ? step.Token.Text : "";
            string? name = StemOf(step);
            if (name is null && differentiates && initial?[word] is not null && !scope.IsDeclared(word))
                name = word;
            if (name is not null && !claimed.ContainsKey(name))
                return name;
            if (scope.Split(word) is var (used, _) && parameters?[used] is { } parameter && met.Add(parameter))
            {
                foreach (Instruction inner in formulas.Instructions(parameter).Reverse())
                    pending.Push(inner);
            }
        }
        return null;
    }

    /// <summary>The instructions of the first operand of a _t.</summary>
    private static List<Instruction> UnderRates(List<Instruction> code)
    {
        int last = code.FindIndex(step => step.Token.Text.EndsWith("_t", StringComparison.Ordinal));
        int first = last + 1;

        // Each instruction gives one operand, and needs as many as it counts.
        int wanted = 1;
        while (wanted > 0 && first > 0)
        {
            first--;
            wanted += code[first].Count - 1;
        }
        return code[first..(last + 1)];
    }

    private void RefuseUnreadRates(Entry entry, EquationSyntax equation)
    {
        foreach (Instruction step in Both(equation))
        {
            // u_t(x, t) or ∂u(x, t)/∂t.
            bool isRate = step.Token.Text is [.., '_', 't'];
            string field = isRate ? step.Token.Text[..^2] : step.Token.Text;
            if (step.Operation == Operation.Call && (isRate || step.Count > 1) && initial?[field] is not null)
                throw entry.Fault(NameAdvice.FieldWithArguments(step.Token));
            if (step.Operation == Operation.Call && !scope.IsDeclared(field)
                && NameAdvice.OtherRate(step.Token, name => initial?[name] is not null) is { } advice)
                throw entry.Fault(advice);
        }
        foreach (Token word in Both(equation).FindAll(step => step.Operation == Operation.Name).ConvertAll(step => step.Token))
        {
            if (word.Text is not ([.., '_', 't'] or [.., '_', 't', 't']))
                continue;
            string name = word.Text[..word.Text.LastIndexOf('_')];
            if (scope.IsDeclared(word.Text) && initial?[name] is not null)
            {
                throw entry.Fault(new SyntaxException(word.Offset,
                    $"{word.Text} is a parameter, so this equation has no time derivative.", "Rename the parameter."));
            }

            // The rate of a parameter that varies is a source like any other.
            bool isRate = parameters?[name]?.Kind == EntryKind.Text && initial?[name] is null && equation.Left[0].Token != word;
            if (!scope.IsDeclared(word.Text) && scope.IsDeclared(name) && !isRate)
            {
                throw entry.Fault(new SyntaxException(word.Offset,
                    $"'{name}' cannot be a field: it is already a parameter, a table, a coordinate or the time.",
                    "Rename one of the two."));
            }
        }
    }
}
