using Adrift.Expressions;
using Adrift.Problems;
using Adrift.Schemes;
using Adrift.Systems;

namespace Adrift.Stepping;

/// <summary>How the equations and conditions depend on time: the switches to stop on, and the pulses not to step over.</summary>
internal sealed class Forcing
{
    private const double Forever = 1e100;
    private readonly SemiDiscreteSystem system;
    private readonly IntervalEvaluator terms;
    private readonly SwitchFinder finder;
    private readonly SwitchQueue? queue;
    private readonly Watch[] watches;
    private readonly double horizon;
    private double legStart = double.NegativeInfinity;
    private long features;

    private Forcing(SemiDiscreteSystem system, List<Expr> roots)
    {
        this.system = system;
        terms = new IntervalEvaluator(roots, node => node.Has(Dependence.Time) || !node.Has(Dependence.Varying));
        finder = new SwitchFinder(terms);
        queue = SwitchQueue.Of(finder.Functions);
        watches = Watches();
        double start = system.Model.Time.Start;
        horizon = system.Model.Time.End ?? Forever;
        Next = FindFrom(start, horizon - start);
        Enter();
    }

    public Switch Next { get; private set; }

    /// <summary>The switches crossed and the steps cut short so far.</summary>
    public long Features => features;

    /// <summary>The pulses' names in a checkpoint, in the order in which format version 1 stored them.</summary>
    public string[] PulseKeys => Array.ConvertAll(watches, KeyOf);

    /// <summary>Null if nothing depends on time.</summary>
    public static Forcing? Of(SemiDiscreteSystem system) =>
        Formulas(system).FindAll(formula => formula.Has(Dependence.Time)) is { Count: > 0 } roots
            ? new Forcing(system, roots)
            : null;

    /// <summary>Every capacity, right side, condition and integrand.</summary>
    public static List<Expr> Formulas(SemiDiscreteSystem system)
    {
        var roots = new List<Expr>();
        foreach (FieldModel field in system.Model.Fields)
        {
            roots.Add(field.Capacity);
            roots.Add(field.Terms);
            roots.Add(field.Kinetics);
            foreach (Condition? condition in field.Conditions)
            {
                if (condition is not { Value: var value, SideIndex: int side })
                    continue;
                bool isOnBox = side < ConditionList.BoxSides;
                roots.Add(isOnBox && value.Has(Dependence.Time) ? OnWall(value, Side.FromIndex(side), system) : value);
            }
        }
        roots.AddRange(system.Model.Fields.Select(field => field.Conserved?.Quantity).OfType<Expr>());
        return Integral.WithIntegrands(roots).ConvertAll(root =>
            root.Has(Dependence.Nonlocal | Dependence.Parameter) ? root.Replace(StandIn) : root);

        // An integral is not known ahead, no more than a field is, and a parameter is.
        static Expr? StandIn(Expr node) => node switch
        {
            Integral integral => (Expr?)integral.Integrand.Find<FieldValue>().FirstOrDefault() ?? new FieldValue(0),
            Convolution convolution => convolution.Operand.Find<FieldValue>().FirstOrDefault() ?? new FieldValue(0),
            Parameter parameter => parameter.Value,
            _ => null,
        };
    }

    public bool SwitchesAt(double t) => Next.Time <= t + Clock.Slack(t);

    /// <summary>Passes the switches at a time, and shows the system only the next leg. True if a value may jump.</summary>
    public bool Cross(double t)
    {
        bool jumps = false;
        for (; SwitchesAt(t); features++)
        {
            double reach = Next.After - Math.Max(legStart, system.Model.Time.Start);
            (jumps, legStart) = (jumps || Next.Jumps, Next.After);
            Next = FindFrom(legStart, reach > Clock.Slack(t) ? reach : horizon - legStart);
        }
        Enter();
        return jumps;
    }

    /// <summary>The step k, shortened if it could pass over a pulse.</summary>
    public double Limit(double t, double k)
    {
        double asked = k;
        bool prepared = false;
        foreach (Watch watch in watches)
        {
            if (watch.Pulse.IsClear(t + k))
                continue;
            prepared = prepared || Prepare(t, k);
            if (terms.IsLive(watch.Place))
                k = watch.Pulse.Limit(t, k);
        }
        features += k < asked ? 1 : 0;
        return k;
    }

    /// <summary>
    /// Whether a span within the leg is smooth enough for a few samples to show all that the forcing does there.
    /// </summary>
    public bool IsSmooth(double t, double k)
    {
        Prepare(t, k);
        foreach (Watch watch in watches)
        {
            if (terms.IsLive(watch.Place) && !watch.Pulse.Resolves(t, k))
                return false;
        }
        return true;
    }

    /// <summary>Whether it still switches or pulses ages after a time, given how long the run has gone on.</summary>
    public bool NeverRests(double t, double elapsed)
    {
        double far = Math.Abs(t) + 1e30 * elapsed;
        system.Window = (far, 2 * far);
        bool restless = finder.MaySwitch(far, 2 * far) || !IsSmooth(far, far);
        Enter();
        return restless;
    }

    /// <summary>The switches in a unit of time, over a short span.</summary>
    public double SwitchFrequency(double from, double to) => finder.Frequency(from, to);

    /// <summary>The steps in a unit of time that the fastest wave needs, over a short span.</summary>
    public double WaveFrequency(double from, double to)
    {
        if (watches.Length == 0)
            return 0;
        terms.Run(new Interval(from, to));
        terms.MarkLive();
        double fastest = 0;
        foreach (Watch watch in watches)
        {
            if (terms.IsLive(watch.Place))
                fastest = Math.Max(fastest, watch.Pulse.StepsForWave(from, to) / (to - from));
        }
        return fastest;
    }

    public void Persist(IArchive archive)
    {
        (double before, double time, double after, bool jumps) = Next;
        double searched = horizon;
        archive.Keep("switch/before", ref before);
        archive.Keep("switch/time", ref time);
        archive.Keep("switch/after", ref after);
        archive.Keep("switch/jumps", ref jumps);
        archive.Keep("searched", ref searched);
        archive.Keep("leg-start", ref legStart);
        archive.Keep("features", ref features);
        foreach (Watch watch in watches)
        {
            // A pulse that the checkpoint does not know is watched afresh.
            string key = $"pulses/{KeyOf(watch)}";
            if (archive.Holds(key))
                watch.Pulse.Persist(archive.Section(key));
        }
        if (!archive.IsReading)
            return;
        Next = double.IsInfinity(time) && horizon > searched
            ? FindFrom(Math.Max(searched, legStart), horizon - searched)
            : new Switch(before, time, after, jumps);
        Enter();
    }

    private static Expr OnWall(Expr value, Side side, SemiDiscreteSystem system)
    {
        Grids.Axis axis = system.Grid.Axes[side.Axis];
        return value.Has(Dependence.Derivative)
            ? value
            : value.Replace(new Coordinate(side.Axis), side.IsMax ? axis.To : axis.From);
    }

    // Bounds across a jump that travels through the grid stay wide however short the step, and so prove nothing.
    private static bool HasTravellingJump(Expr node) =>
        node.Has(Dependence.Time) && !IntervalEvaluator.IsOfTimeAlone(node) && node switch
        {
            Call { Function: Function.Mod or Function.Floor or Function.Atan2 } => true,
            Call { Function: Function.If, Operands: [var test, ..] } =>
                test.Has(Dependence.Time) && !IntervalEvaluator.IsOfTimeAlone(test),
            _ => false,
        };

    private Switch FindFrom(double from, double reach) =>
        finder.Find(queue?.QuietUntil(from, horizon, reach) ?? from, horizon, reach);

    // The numbers next to 0 are so small that a slope such as that of sqrt(t) would defeat every step.
    private void Enter() => system.Window = (legStart + Clock.Slack(0), Next.Before);

    // A digest of the function and of the node that holds it, so that no pulse is ever given another's record.
    private string KeyOf(Watch watch)
    {
        Fingerprint digest = terms.Nodes[watch.Place].Id.With(watch.Pulse.Id);
        return Convert.ToHexString(BitConverter.GetBytes(digest.High ^ digest.Low));
    }

    private Watch[] Watches()
    {
        var found = new List<Watch>();
        var rough = new HashSet<Expr>();
        foreach (Expr node in terms.Nodes)
        {
            if (HasTravellingJump(node) || Array.Exists(node.Operands, rough.Contains))
                rough.Add(node);
            else if (node.Has(Dependence.Time))
            {
                foreach (Expr function in Pulse.Candidates(node))
                    found.Add(new Watch(new Pulse(function, system), terms.PlaceOf(node)));
            }
        }
        return [.. found];
    }

    private bool Prepare(double t, double k)
    {
        terms.Run(new Interval(system.InWindow(t), system.InWindow(t + k)));
        terms.MarkLive();
        ReadOnlySpan<FieldSummary> fields = [];
        foreach (Watch watch in watches)
        {
            if (!watch.Pulse.ReadsFields || !terms.IsLive(watch.Place))
                continue;
            fields = fields.IsEmpty ? system.Summarize(system.ValuesOf(t, system.Solution)) : fields;
            watch.Pulse.SetFields(fields);
        }
        return true;
    }

    /// <param name="Pulse">A function that could hide a pulse.</param>
    /// <param name="Place">The node of the terms that holds it.</param>
    private sealed record Watch(Pulse Pulse, int Place);
}
