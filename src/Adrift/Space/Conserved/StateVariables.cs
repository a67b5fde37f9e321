using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Messages;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// The change of variables between the fields u and what a state holds, e = H(u, x, t). Stencils are written in u, and then read
/// each node's u from its e. A scheme therefore keeps the total of H as it keeps any sum, whatever H does within a step.
/// </summary>
internal sealed class StateVariables
{
    private readonly Model model;
    private readonly IReadOnlyList<Equation> equations;
    private readonly Stencils stencils;
    private readonly WallValues walls;
    private readonly Expr?[] quantities;
    private readonly Expr?[] amounts;
    private readonly int[] groups = [];
    private readonly Dictionary<Fingerprint, Expr[]> inverses = [];
    private readonly Dictionary<Expr, Expr?> recovered = [];
    private readonly Dictionary<Expr, FieldValue> inverseCalls = [];

    public StateVariables(Model model, IReadOnlyList<Equation> equations, Stencils stencils, WallValues walls)
    {
        this.model = model;
        this.equations = equations;
        this.stencils = stencils;
        this.walls = walls;
        quantities = new Expr?[equations.Count];
        amounts = new Expr?[equations.Count];
        foreach (Equation equation in equations)
        {
            if ((equation.Conserved ?? equation.Mixed) is not { Form: var form } conserved)
                continue;
            Expr integral = Conservation.IntegralOf(model, equation.Field, form.Capacity)!;
            if (form.MayVanish)
            {
                amounts[equation.Field] = (form.Quantity + integral) / conserved.Scale;
                AreMixed = true;
                continue;
            }
            quantities[equation.Field] = (Conservation.WithValues(form.Quantity) + integral) / conserved.Scale;
            AreFields = false;
        }
        if (AreFields)
            return;
        groups = Coupling.Groups(quantities.Length, (row, column) => quantities[row]?.Contains(new FieldValue(column)) == true);
        for (int field = 0; field < quantities.Length; field++)
            CheckGroup(field);
    }

    /// <summary>Whether a state holds the fields themselves, as it does in most problems.</summary>
    public bool AreFields { get; } = true;

    /// <summary>
    /// The inverses so far that are calls of a table or a solver, each with the field and the node that it gives.
    /// </summary>
    public IReadOnlyDictionary<Expr, FieldValue> InverseCalls => inverseCalls;

    /// <summary>Whether some field's capacity may vanish.</summary>
    public bool AreMixed { get; }

    public bool IsConserved(int field) => quantities[field] is not null;

    public bool IsMixed(int field) => amounts[field] is not null;

    /// <summary>What stands under _t for such a field, as an expression of the fields' values at the node.</summary>
    public Expr Amount(int field) => OrOnDynamicWalls(stencils.AtNode(amounts[field]!), field, default);

    /// <summary>What multiplies the rate of that.</summary>
    public Expr FactorOf(int field) =>
        OrOnDynamicWalls(stencils.AtNode(equations[field].Mixed!.Form.Factor), field, default, onWall: Expr.One);

    /// <summary>What a state holds for a field, as a formula of the fields; null if that is the field itself.</summary>
    public Expr? QuantityOf(int field) => quantities[field];

    /// <summary>Expressions of the fields' node values, as expressions of a state.</summary>
    public Expr[] OfState(Expr[] expressions) => AreFields ? expressions : Traversal.Replace(expressions, node => node switch
    {
        FieldValue value when IsConserved(value.Field) => ValueOf(value.Field, value.Offset),
        _ => node.Has(Dependence.State) ? null : node,
    });

    public Expr OfState(Expr expression) => AreFields ? expression : OfState([expression])[0];

    /// <summary>What a state holds for a field, as an expression of the fields' values at the node.</summary>
    public Expr Held(int field) => quantities[field] is { } quantity
        ? OrOnDynamicWalls(stencils.AtNode(quantity), field, default)
        : new FieldValue(field);

    /// <summary>
    /// Corrects what a state holds for a field in the volumes where stated values jump: it is the mean of the quantity, and not
    /// the quantity of the mean. Null if there are none, or if the values depend on the old ones.
    /// </summary>
    public Expr? HeldAcrossJumps(int field, IReadOnlyList<Expr?> stated, double t)
    {
        if (quantities[field] is not { } quantity)
            return null;
        Expr isSmooth = Expr.One;
        foreach (FieldValue value in quantity.Find<FieldValue>())
        {
            if (stated[value.Field]?.Replace(Time.Now, t) is not { } formula || formula.Has(Dependence.State))
                return null;
            Expr mean = stencils.Means.Over(Support.Volume, formula);
            if (!mean.Equals(formula))
                isSmooth = Call.Of(Function.And, isSmooth, Call.Of(Function.Equal, mean, formula));
        }
        if (isSmooth is Constant)
            return null;
        Expr amount = quantity.Replace(node => node is FieldValue value ? stated[value.Field] : null).Replace(Time.Now, t);
        amount = Call.If(isSmooth, new FieldValue(field), stencils.Means.Over(Support.Volume, amount));
        return OrOnDynamicWalls(amount, field, default);
    }

    /// <summary>What a state holds for a field once the value conditions are imposed, as an expression of that state.</summary>
    public Expr Imposed(int field)
    {
        var own = new FieldValue(field);
        if (!IsConserved(field))
            return OfState(walls.Imposed(field));
        Expr given = Held(field).Replace(node => node is FieldValue value ? ValueOf(value.Field, default) : null);
        return Call.If(walls.Masked(field, 1), own, given);
    }

    /// <summary>A bound on the true speed of a field's waves, from the one that its equation's capacity gives.</summary>
    public Expr TrueSpeed(int field, Expr speed)
    {
        if (!equations[field].CapacityIsNominal)
            return OfState(speed);

        // The eigenvalues of du/de are positive, so its trace bounds them.
        Expr trace = Sum.Of(GroupOf(field).Select(member => Recovered(member, default).Partial(new FieldValue(member))));
        return OfState(speed) * Call.Abs(walls.Masked(field, trace));
    }

    private int[] GroupOf(int field) => [.. Enumerable.Range(0, groups.Length).Where(other => groups[other] == groups[field])];

    // Nodes with a given value are read from their condition, which may pass through a jump of H within a step.
    private Expr ValueOf(int field, Offset at) => walls.Imposed(field, at).Replace(node =>
        node is FieldValue value && IsConserved(value.Field) ? Recovered(value.Field, value.Offset) : null);

    // A dynamic condition gives the rate of the field itself, so at its nodes the state holds that.
    private Expr OrOnDynamicWalls(Expr elsewhere, int field, Offset at, Expr? onWall = null)
    {
        foreach (Side side in stencils.Walls.Sides)
        {
            if (stencils.Walls[field, side]?.Kind == ConditionKind.Dynamic)
                elsewhere = Call.If(new Edge(side, at[side.Axis]), onWall ?? new FieldValue(field, at), elsewhere);
        }
        return elsewhere;
    }

    private Expr Recovered(int field, Offset at)
    {
        var key = new FieldValue(field, at);
        if (recovered.TryGetValue(key, out Expr? known))
        {
            return known ?? throw new ProblemException(model.Fields[field].Where,
                $"What stands under _t here holds a field whose boundary value depends on {model.Fields[field].Name} in turn.",
                "Give that field a flux condition, or a value that does not depend on this one.");
        }
        recovered[key] = null;
        return recovered[key] = OrOnDynamicWalls(Recovered(field, at, GroupOf(field), stencils.Walls.Sides), field, at);
    }

    /// <summary>On a side that gives the values of some of a group, the others are recovered without them.</summary>
    private Expr Recovered(int field, Offset at, int[] group, Side[] sides)
    {
        if (sides is not [var side, .. var rest])
            return Recovered(field, at, group);
        Expr elsewhere = Recovered(field, at, group, rest);
        int[] free = Array.FindAll(group, member => !stencils.Walls.ReplacesEquation(member, side));
        return free.Length == group.Length || !free.Contains(field)
            ? elsewhere
            : Call.If(new Edge(side, at[side.Axis]), Recovered(field, at, free, rest), elsewhere);
    }

    private Expr Recovered(int field, Offset at, int[] group)
    {
        Expr[] held = Array.ConvertAll(group, Expr (member) => new FieldValue(member, at));
        Expr[] formulas = Array.ConvertAll(group, member => Template.WithOneSidedTests(stencils.AtNode(quantities[member]!, at)));
        formulas = Traversal.Replace(formulas, node => node switch
        {
            FieldValue other when groups[other.Field] != groups[field] => ValueOf(other.Field, at),
            FieldValue other when !group.Contains(other.Field) => GivenValue(other.Field, at),
            _ => null,
        });
        var template = new Template(formulas, held);
        Expr value = template.Fill(Inverse(template, group)[Array.IndexOf(group, field)], held);
        if (value is ExternalCall && group.Length == GroupOf(field).Length)
            inverseCalls[value] = new FieldValue(field, at);
        return value;
    }

    // Only its value on the walls is used. Any other field that it reads there is recovered as usual.
    private Expr GivenValue(int field, Offset at) => walls.Imposed(field, at).Replace(node =>
        node is FieldValue value && value.Field != field && IsConserved(value.Field) ? Recovered(value.Field, at) : null);

    private Expr[] Inverse(Template template, int[] group)
    {
        Fingerprint key = default(Fingerprint).With(group[0]);
        foreach (Expr formula in template.Formulas)
            key = key.With(formula.Id);
        if (inverses.TryGetValue(key, out Expr[]? inverse))
            return inverse;

        double[] starts = Array.ConvertAll(group, member => equations[member].Conserved!.Start);
        string[] names = Array.ConvertAll(group, member => model.Fields[member].Name);
        if (group.Length == 1)
        {
            inverse = [Inversion.Of(template, stencils.Grid, starts[0], names[0])];
        }
        else if (Inversion.OfLinearSystem(template) is { } solution)
        {
            inverse = solution;
        }
        else
        {
            var finder = new JointRoot(template.Formulas, template.Arguments.Count, starts, names);
            inverse = [.. Enumerable.Range(0, group.Length).Select(finder.Unknown)];
        }
        if (inverse[0] is ExternalCall { Operands.Length: > LaneCalls.MostOperands })
        {
            throw new ProblemException(model.Fields[group[0]].Where,
                $"What stands under _t here has more than {LaneCalls.MostOperands} fields and coefficients that vary.",
                "Gather them: write each coefficient once, with its layers inside it.");
        }
        return inverses[key] = inverse;
    }

    /// <summary>Fields that are recovered together must not jump.</summary>
    private void CheckGroup(int field)
    {
        int[] group = GroupOf(field);
        if (group.Length == 1)
            return;
        string names = Wording.List(Array.ConvertAll(group, member => model.Fields[member].Name));
        bool IsJump(Expr node) =>
            node is Call call && call.Function.Jumps() && Array.Exists(group, member => node.Contains(new FieldValue(member)));
        if (Traversal.Nodes([quantities[field]!]).Exists(IsJump))
        {
            throw new ProblemException(model.Fields[field].Where, $"{names} share what stands under _t, and so it must not jump.",
                "Write it with min and max, or smooth it, with tanh for example.");
        }
    }
}
