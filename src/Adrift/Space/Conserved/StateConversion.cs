using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Messages;
using Adrift.Problems;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>The passes between a state that holds conserved quantities and the fields' values.</summary>
internal sealed class StateConversion(GridSystem system)
{
    // Recovering a value loses at most this share of the quantity, times the share of a size that may be lost.
    private const double RoundingShare = 1e-3;

    // Where a capacity all but vanishes, the field's value cannot be known much better than this part of its quantity's error.
    private const double MostWeight = 1e5;
    private readonly Parameter[] weights =
        [.. system.Model.Fields.Select(field => new Parameter($"weight of {field.Name}", 0))];
    private readonly State values = system.Vectors.NewState();
    private readonly Expr[] formulas = Formulas(system.Model);
    private State? assigned;
    private PassSequence? recover, store, update;

    /// <summary>Whether the parameters in what is conserved still have the values that its tables were made for.</summary>
    public bool StillHolds => Formulas(system.Model).SequenceEqual(formulas);

    private StateVariables Variables => system.Discretizer.Variables;

    private IEnumerable<int> Fields => Enumerable.Range(0, system.Model.Fields.Count);

    private IEnumerable<int> ConservedFields => Fields.Where(Variables.IsConserved);

    /// <summary>The fields' values. They hold until the next call.</summary>
    public State ValuesOf(double t, State state)
    {
        recover ??= Compile(states: 2, field => Variables.OfState(new FieldValue(field)), KernelUse.EveryStep);
        recover.Run(t, [state, values]);
        return values;
    }

    public Fault? FindUndetermined(double t, State state) =>
        system.Probe.Diagnose([.. Fields.Select(field => Variables.OfState(new FieldValue(field)))], t, state);

    /// <summary>
    /// The part of a change to a state that counts as error: that in a quantity, or the weighed one in its field.
    /// </summary>
    public Expr CountedChange(int field, Expr[] changes)
    {
        Expr change = system.Discretizer.Values.Change(field, changes);
        if (!Variables.IsConserved(field))
            return change;
        Expr slope = Variables.OfState(new FieldValue(field)).Partial(new FieldValue(field));
        return Call.Max(Call.Abs(change), Call.Min(Call.Abs(weights[field] * change * slope), MostWeight * Call.Abs(change)));
    }

    public void WeighValues(ReadOnlySpan<double> given)
    {
        for (int field = 0; field < weights.Length; field++)
            weights[field].Value = given[field];
    }

    /// <summary>Replaces the fields' values by what a state holds for them.</summary>
    /// <returns>Where a value cannot be recovered from that, if anywhere.</returns>
    public Fault? Store(double t, State state)
    {
        assigned ??= system.Vectors.NewState();
        system.Set(assigned, state);
        store ??= Compile(states: 2, Variables.Held);
        store.Run(t, [assigned, state]);
        return FirstLost(t, assigned, state);
    }

    /// <summary>
    /// Gives fields new values. Where nothing changes the state is kept, which on a jump says more than the value.
    /// </summary>
    /// <returns>Where a new value cannot be recovered from the state, if anywhere.</returns>
    public Fault? Assign(State into, IReadOnlyList<Expr?> newValues, double t, State state)
    {
        assigned ??= system.Vectors.NewState();
        system.Stated.Assign(assigned, newValues, t, ValuesOf(system.InWindow(t), state));
        update ??= Compile(states: 4, Updated);
        update.Run(system.InWindow(t), [assigned, values, state, into]);
        if (FirstLost(system.InWindow(t), assigned, into) is { } fault)
            return fault;
        CorrectJumps(system.InWindow(t), into, newValues);
        return null;
    }

    /// <summary>Replaces the initial values by what a state holds for them.</summary>
    /// <exception cref="ProblemException">They cannot be recovered from that.</exception>
    public void Start(State initial)
    {
        CheckCapacities(initial);
        if (Store(system.Model.Time.Start, initial) is not { } fault)
        {
            CorrectJumps(system.Model.Time.Start, initial, system.Stated.Initial);
            return;
        }
        FieldModel field = system.Model.Fields[fault.Field];
        throw new ProblemException(field.Where,
            $"What stands under _t does not determine {field.Name} at the start"
            + $"{system.PlaceAfter(", at ", fault.Field, fault.Node)}: {fault.Cause}.",
            $"Check the initial values, and that it rises with {field.Name}.");
    }

    /// <summary>Warns of fields that stand at zero only because what is conserved has no value below it.</summary>
    public IEnumerable<string> Doubts(double t, State state)
    {
        foreach (int field in ConservedFields)
        {
            var own = new FieldValue(field);
            Expr deficit = Variables.OfState(Variables.Held(field)) - own;
            Expr isAtZero = Call.Of(Function.Equal, Variables.OfState(own), 0);
            Expr endsAtZero = Probe.IsNotFinite(Variables.OfState(Variables.Held(field).Replace(own, -1e-30)));
            Expr counted = Call.If(Call.Of(Function.And, isAtZero, endsAtZero), deficit, 0);
            double noise = Math.Max(1e-3, 100 * system.Settings.Tolerance) * system.Scales.Peaks[field];
            if (system.Probe.Largest(system.Discretizer.Values.Masked(field, counted), t, state) > noise)
            {
                yield return $"More of {system.Model.Fields[field].Name} has been taken away than there was, at t = "
                    + $"{system.Model.Time.Text(t)}. It is shown as 0, since what stands under _t has no value below that. "
                    + "Check that its sinks vanish with it, or use a limited solver.advection such as koren.";
            }
        }
    }

    private static Expr[] Formulas(Model model) =>
    [
        .. model.Fields.Select(field => field.Conserved).OfType<ConservedForm>()
            .SelectMany(form => (Expr[])[form.Quantity, form.Capacity]).Select(Conservation.WithValues),
    ];

    private void CheckCapacities(State initial)
    {
        foreach (int field in ConservedFields)
        {
            var own = new FieldValue(field);
            Expr capacity = system.Discretizer.Stencils.AtNode(system.Equations[field].Conserved!.Form.Slope(field));

            // The chain rule gives a root's infinite slope at zero as 0.
            Expr isSteep = Call.Less(1, capacity.Replace(own, own + 1e-200));
            Expr faulty = system.Discretizer.Values.Masked(field, Call.If(isSteep, 0, Call.LessOrEqual(capacity, 0)));
            if (system.Probe.FirstWhere([faulty], system.Model.Time.Start, initial) is var (_, node))
                throw StartChecks.NoCapacity(system, field, node);
        }
    }

    private void CorrectJumps(double t, State state, IReadOnlyList<Expr?> stated)
    {
        Expr?[] corrected = [.. Fields.Select(field => Variables.HeldAcrossJumps(field, stated, t))];
        if (Array.Exists(corrected, formula => formula is not null))
            system.Assign(state, corrected, t, state);
    }

    private Expr Updated(int field)
    {
        Expr held = Variables.Held(field);
        if (!Variables.IsConserved(field))
            return held;
        Expr unchanged = Expr.One;
        foreach (FieldValue value in held.Find<FieldValue>())
            unchanged = Call.Of(Function.And, unchanged, Call.Of(Function.Equal, value, new FieldValue(value.Field, slot: 1)));
        return Call.If(unchanged, new FieldValue(field, slot: 2), held);
    }

    // In the field's units. A field that starts at zero has no size of its own, while its quantity may be far from zero.
    private double SizeOfQuantity(int field, double t, State state)
    {
        var own = new FieldValue(field);
        Expr size = Call.Abs(own * Variables.OfState(own).Partial(own));
        return system.Probe.Largest(Call.If(Probe.IsNotFinite(size), 0, size), t, state);
    }

    /// <summary>The first value that a state does not give back. A value that is not finite is left to other checks.</summary>
    private Fault? FirstLost(double t, State given, State state)
    {
        double[] sizes = [.. system.Summarize(given).ToArray().Select(summary => summary.Magnitude)];
        foreach (int field in ConservedFields)
        {
            if (!double.IsFinite(sizes[field]))
                continue;
            Expr held = system.Discretizer.Values.Masked(field, Variables.Held(field));
            if (system.Probe.FirstWhere([Probe.IsNotFinite(held)], t, given) is var (_, undefined))
                return new Fault(field, undefined, system.Probe.Explain(held, undefined, t, given).TrimEnd('.'));
        }
        system.Set(given, given - ValuesOf(t, state));
        foreach (int field in ConservedFields)
        {
            if (!double.IsFinite(sizes[field]))
                continue;
            double size = Math.Max(sizes[field], Math.Max(RoundingShare * SizeOfQuantity(field, t, state), 1e-5));
            double allowed = Math.ScaleB(1e-5, Math.ILogB(size));
            Expr isLost = Call.Of(Function.Not, Call.LessOrEqual(Call.Abs(new FieldValue(field)), allowed));

            // Where a wall is about to change another field under the same _t, the amount is kept and this field changes too.
            foreach (int held in Variables.Held(field).Find<FieldValue>().Select(value => value.Field).Append(field).Distinct())
                isLost = system.Discretizer.Values.Masked(held, isLost);
            if (system.Probe.FirstWhere([isLost], t, given) is var (_, node))
                return new Fault(field, node, "it does not rise all the way between the values that the field has");
        }
        return null;
    }

    private PassSequence Compile(int states, Func<int, Expr> value, KernelUse use = KernelUse.Once) =>
        new(system.Machine, states, [.. Fields.Select(field => new KernelOutput.ToField(value(field), states - 1, field))], use);
}
