using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>Finds the fields that can multiply from next to nothing, and measures how their small values change.</summary>
internal sealed class SmallValueProbe(GridSystem system)
{
    private const int Samples = 256;

    // A field is sampled at this share of its size at the start, and the others over these powers of ten about theirs.
    private const double Trace = 1e-30, LeastPower = -6, MostPower = 6;

    // A field that starts at zero may be in any units, so its powers of ten reach this many times as far.
    private const double WideningWithoutSize = 5;

    // Gains that only balance the losses, as in a reversible reaction, differ from them by rounding.
    private const double Excess = 1 + 1e-6;

    // The reactions of a nonnegative field have their slope just above zero.
    private const double Tiny = 1e-300;
    private readonly Expr[,] jacobian = ReactionJacobian.Of(system.Discretizer);
    private readonly Dictionary<int, PassSequence> kernels = [];
    private Expr[]? reactions;

    private int Fields => jacobian.GetLength(0);

    /// <summary>
    /// Whether a field can multiply when it is small, alone, with a partner or in a loop, at any of many times and states.
    /// </summary>
    public bool CanRegrow(int field)
    {
        if (system.Model.Fields[field].IsAlgebraic)
            return false;

        for (int partner = 0; partner < Fields; partner++)
        {
            if (Multiplies(field, partner))
                return true;
        }
        return FeedingLoop.Through(field, jacobian).Exists(Multiplies);
    }

    public SmallValues Measure(int field, double t, State u, State slope, SmallValueLevels levels)
    {
        if (!kernels.TryGetValue(field, out PassSequence? kernel))
            kernels[field] = kernel = Compile(field);
        system.Machine.FillGhosts(u);
        kernel.Run(system.InWindow(t), [u, slope], [levels.Small, levels.Trusted, levels.Sinking, levels.Crest]);
        return new SmallValues(Pace: kernel.Results[0], Loss: kernel.Results[1], Growth: kernel.Results[2]);
    }

    /// <summary>A number in [0, 1) from an additive recurrence, which fills each dimension evenly.</summary>
    private static double Spread(int sample, int dimension) => (sample + 0.5) * Math.Sqrt(dimension + Math.PI) % 1;

    private bool IsPair(int field, int partner) =>
        field != partner && !jacobian[field, partner].IsZero && !jacobian[partner, field].IsZero;

    private bool Multiplies(int field, int partner)
    {
        if (field == partner ? jacobian[field, field] is Constant { Value: <= 0 } : !IsPair(field, partner))
            return false;
        var entries = new Evaluator(
            jacobian[field, field], jacobian[partner, partner], jacobian[field, partner], jacobian[partner, field]);
        for (int sample = 0; sample < Samples; sample++)
        {
            entries.Run(symbol => Sampled(symbol, sample, [field, partner]));
            double gains = entries[2] * entries[3], losses = entries[0] * entries[1];
            bool feedEachOther = entries[0] <= 0 && entries[1] <= 0 && gains > Excess * losses + Trace * Pace(entries);
            bool multiplies = field == partner ? entries[0] > 0 && !FadesWithField(entries, sample, field) : feedEachOther;
            if (multiplies && IsWithinReach(sample, field, partner))
                return true;
        }
        return false;

        static double Pace(Evaluator entries) => Math.Pow(entries[0] + entries[1], 2) / Math.Sqrt(Trace);
    }

    private bool Multiplies(FeedingLoop loop)
    {
        int count = loop.Fields.Length;
        var entries = new Evaluator([.. loop.Own, .. loop.Gains]);
        for (int sample = 0; sample < Samples; sample++)
        {
            // With its fields all but zero, a gain that fades with them is gone.
            entries.Run(symbol => symbol is FieldValue value && loop.Fields.Contains(value.Field)
                ? Tiny
                : Sampled(symbol, sample, []));
            bool feeds = true;
            double surplus = 1;
            for (int i = 0; i < count; i++)
            {
                feeds &= entries[i] <= 0 && entries[count + i] > Math.Sqrt(Tiny);
                surplus *= entries[count + i] / Math.Abs(entries[i]);
            }
            if (feeds && surplus > Excess)
                return true;
        }
        return false;
    }

    // A full sorbent cannot fill further, so what a solute would do beside one that is overfull does not count.
    private bool IsWithinReach(int sample, int field, int partner)
    {
        for (int other = 0; other < Fields; other++)
        {
            if (other != field && other != partner && !MayRiseTo(other, Sampled(new FieldValue(other), sample, [])))
                return false;
        }
        return true;
    }

    /// <summary>False if only its reaction changes a field, and never raises it at this level above its start.</summary>
    private bool MayRiseTo(int field, double level)
    {
        Equation equation = system.Equations[field];
        bool reactsOnly = equation.Terms.TrueForAll(term => term.Kind == TermKind.Reaction) && !equation.Stated.IsAlgebraic
            && equation.Stated.Conditions.All(condition => condition is null);
        if (level <= system.Scales.StartSizes[field] || !reactsOnly || system.Model.Events.Count > 0)
            return true;
        reactions ??= system.Discretizer.Unconstrained(Part.Reaction, _ => true);
        if (reactions[field].Has(Dependence.Time | Dependence.Space))
            return true;
        var rate = new Evaluator(reactions[field]);
        for (int sample = 0; sample < Samples; sample++)
        {
            if (!(rate.Run(symbol => symbol.Equals(equation.Unknown) ? level : Sampled(symbol, sample, [])) <= 0))
                return true;
        }
        return false;
    }

    // Growth as u^2 has no rate left when u is small.
    private bool FadesWithField(Evaluator entries, int sample, int field)
    {
        double rate = entries[0];
        entries.Run(symbol =>
            Sampled(symbol, sample, [field]) * (symbol is FieldValue value && value.Field == field ? Trace : 1));
        return !(entries[0] > 0.5 * rate && entries[0] < 2 * rate);
    }

    // Only the initial state is used, so that a resumed run finds the same.
    private double Sampled(Expr symbol, int sample, ReadOnlySpan<int> small)
    {
        const int FirstFieldDimension = 2;
        double Anywhere(int dimension) => Math.Pow(10, LeastPower + (MostPower - LeastPower) * Spread(sample, dimension));
        switch (symbol)
        {
            case Time:
                double start = system.Model.Time.Start;
                return start + ((system.Model.Time.End - start) * Spread(sample, 0) ?? Anywhere(0));
            case FieldValue value:
                bool hasSize = system.Scales.StartSizes[value.Field] > 0;
                double size = hasSize ? system.Scales.StartSizes[value.Field] : 1;
                if (small.Contains(value.Field))
                    return Trace * size;
                bool isNegative = system.Scales.StartLows[value.Field] < 0 && sample % 2 == 1;
                double factor = Anywhere(FirstFieldDimension + value.Field);
                return (isNegative ? -size : size) * (hasSize ? factor : Math.Pow(factor, WideningWithoutSize));
            case Nonlocal:
                return Anywhere(FirstFieldDimension + Fields);
            default:
                return system.Grid.ValueAt(symbol, system.Grid.NodeAt((long)(system.Grid.Nodes * Spread(sample, 1))));
        }
    }

    /// <summary>The rate at which the reactions multiply a small value: its own, or that of a pair or a loop.</summary>
    private Expr RateOfGrowth(int field)
    {
        Expr own = jacobian[field, field], rate = own;
        for (int partner = 0; partner < Fields; partner++)
        {
            if (!IsPair(field, partner) || !Multiplies(field, partner))
                continue;
            Expr other = jacobian[partner, partner];
            Expr gains = Call.Max(jacobian[field, partner] * jacobian[partner, field], 0);
            rate = Call.Max(rate, 0.5 * (own + other + Call.Sqrt((own - other) * (own - other) + 4 * gains)));
        }
        foreach (FeedingLoop loop in FeedingLoop.Through(field, jacobian).FindAll(Multiplies))
            rate = Call.Max(rate, loop.RateOfGrowth());
        return rate.Replace(node => node is FieldValue value && value.Field == field ? Call.Max(node, Tiny) : null);
    }

    private PassSequence Compile(int field)
    {
        Expr value = new FieldValue(field), size = Call.Abs(value);
        Expr small = new Argument(0), trusted = new Argument(1), sinking = new Argument(2), crest = new Argument(3);
        Expr reacting = RateOfGrowth(field), actual = new FieldValue(field, default, 1) / value;

        // The reaction alone may be balanced by transport, and transport alone is fast in any far tail. Both must agree.
        Expr rise = Call.Min(reacting, actual), fall = Call.Min(-reacting, -actual);
        Expr isTrusted = Call.Less(trusted, value);
        Expr pace = Call.Max(Call.If(isTrusted, Call.Max(rise, fall), 0), Call.If(Call.Less(crest, size), Call.Abs(actual), 0));
        Expr loss = Call.If(isTrusted * Call.Less(value, sinking), fall, 0);
        Expr growth = Call.If(isTrusted, rise, reacting);
        KernelOutput WhereSmall(Expr rate, double otherwise)
        {
            Expr counts = system.Discretizer.Values.Masked(field, Call.Less(size, small));
            return new KernelOutput.Largest(Call.If(counts, rate, otherwise));
        }
        return new PassSequence(system.Machine, 2,
            [WhereSmall(pace, 0), WhereSmall(loss, 0), WhereSmall(growth, double.NegativeInfinity)]);
    }
}
