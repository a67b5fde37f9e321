using Adrift.Formats;
using Adrift.Messages;

namespace Adrift.Problems;

/// <summary>Reads <c>[time]</c> and <c>[[events]]</c>.</summary>
internal sealed class TimeReader
{
    private const int DefaultOutputs = 10;
    private const int MaxOutputs = 10_000_000;

    private readonly Formulas formulas;
    private readonly Entry time;
    private readonly double start, end;

    // A run that is shortened on the command line just does not reach the file's later times.
    private readonly bool endIsOverridden;

    public TimeReader(Entry root, Formulas formulas)
    {
        this.formulas = formulas;
        time = root.Required("time", "[time] with end = 1, or end = \"steady\"").Only(Keys.Time);
        Entry last = time.Required("end", "end = 1, or end = \"steady\"");
        start = Shown(StartOf(time, formulas));
        if (last is { Kind: EntryKind.Text, Text: not "steady" } && !IsFormula(last, formulas))
            throw last.Expected("a time or \"steady\"", "Did you mean 'steady'?");
        end = last.Text == "steady" ? double.PositiveInfinity : Shown(formulas.Number(last));
        if (end <= start || (!IsSteady && end - start is double.PositiveInfinity))
            throw last.Expected($"apart from the start, {Text(start)}", "Give a later end.");
        endIsOverridden = last.Source.IsOverride;
        if (formulas.Scope.RunsBackward)
            RefuseWhatRunsOnlyForward(root, last);
    }

    private bool IsSteady => double.IsInfinity(end);

    public static bool EndsBeforeStart(Entry root, Formulas formulas) =>
        root["time"] is { } time && time["end"] is { } last && (last.Kind == EntryKind.Number || IsFormula(last, formulas))
        && formulas.Number(last) < StartOf(time, formulas);

    public (TimeModel Time, EventModel[] Events) Read(Entry? events)
    {
        EventModel[] read = [.. (events?.AsList ?? []).Select(entry => Event(entry.Only(Keys.Event)))];
        Entry? outputs = time["outputs"];
        double[] times = IsList(outputs) ? Listed(outputs!) : Spaced(outputs);
        if (read.Length > 0)
            AlignWithEvents(times, read);
        double[]? samples = time["samples"] is { } sampling ? Samples(sampling) : null;
        var model = new TimeModel(start, IsSteady ? null : end, times);
        return (model with { Samples = samples, RunsBackward = formulas.Scope.RunsBackward }, read);
    }

    private static double StartOf(Entry time, Formulas formulas) => time["start"] is { } first ? formulas.Number(first) : 0;

    private static bool IsFormula(Entry last, Formulas formulas) => last is { Kind: EntryKind.Text, Text: not "steady" }
        && (formulas.Scope.IsDeclared(last.Text) || Spelling.Nearest(last.Text, ["steady"]) is null);

    /// <inheritdoc cref="TimeModel.Shown"/>
    private double Shown(double moment) => formulas.Scope.RunsBackward ? 0 - moment : moment;

    private string Text(double moment) => Wording.Number(Shown(moment), 15);

    private void RefuseWhatRunsOnlyForward(Entry root, Entry last)
    {
        Scope scope = formulas.Scope;
        bool hasWaves = Enumerable.Range(0, scope.Fields.Count).Any(unknown => scope.RateOf(unknown) >= 0);
        if (root["reactions"] is not null || hasWaves)
        {
            throw last.Fault($"The end lies before the start, and {(hasWaves ? "_tt" : "reactions")} cannot be taken backward.",
                hasWaves ? "Write two equations, as in u_t = w and w_t = …" : "Write their terms in the equations.");
        }
    }

    private static bool IsList(Entry? times) => times is { Kind: EntryKind.List } or { Text: ['[', ..] };

    private double[] Samples(Entry samples)
    {
        if (IsList(samples))
        {
            double[] listed = Times(samples);
            CheckLast(samples, listed, "sample");
            return listed.Length > 0 ? listed : throw samples.Fault("time.samples lists no time.", "Give it some, or remove it.");
        }
        return IsSteady
            ? throw samples.Fault("A count of samples has no meaning in a run to a steady state.", "List their times.")
            : [start, .. Spaced(samples)];
    }

    private void CheckLast(Entry list, double[] times, string kind)
    {
        if (times is [.., var last] && last > end && (!endIsOverridden || list.Source.IsOverride))
        {
            throw list.Fault($"The {kind} at {Text(last)} is after the end, {Text(end)}.",
                "Remove it, or run longer.");
        }
    }

    private static bool AreSame(double a, double b) =>
        Math.Abs(a - b) <= 1e-15 * Math.Max(Math.Abs(a), Math.Abs(b)) && double.IsFinite(a - b);

    private double[] Spaced(Entry? outputs)
    {
        long count = outputs is null ? DefaultOutputs : formulas.Count(outputs, MaxOutputs);
        var times = new double[IsSteady ? 0 : count];
        for (int i = 0; i < times.Length; i++)
        {
            times[i] = i == count - 1 ? end : start + (end - start) * (i + 1) / count;
            if (!(times[i] > (i > 0 ? times[i - 1] : start) && times[i] <= end))
                throw (outputs ?? time).Fault("The output times are too close together to tell apart.", "Start the time at 0.");
        }
        return times;
    }

    private double[] Listed(Entry outputs)
    {
        double[] listed = Times(outputs);
        CheckLast(outputs, listed, "output");
        var times = new double[listed.Length + 1];
        int count = 0;
        foreach (double moment in listed)
        {
            if (moment > start && moment < end)
                times[count++] = moment;
        }
        times[count] = end;
        return times[..(IsSteady ? count : count + 1)];
    }

    /// <summary>Distinct times in rising order, none before the start.</summary>
    private double[] Times(Entry list)
    {
        double[] times = Array.ConvertAll(formulas.Numbers(list), Shown);
        Array.Sort(times);
        int count = 0;
        foreach (double given in times)
        {
            double moment = AreSame(given, end) ? end : AreSame(given, start) ? start : given;
            if (moment < start)
            {
                throw list.Fault($"The time {Text(moment)} is before the start, {Text(start)}.", "Remove it, or start earlier.");
            }
            if (count == 0 || !AreSame(moment, times[count - 1]))
                times[count++] = moment;
        }
        return times[..count];
    }

    private EventModel Event(Entry entry)
    {
        var reader = new EventReader(entry, formulas);
        if (entry["when"] is { } when)
            return reader.OnCondition(when);
        Entry at = entry.Required("at", "its times, as in at = [1, 2, 3], or a condition, as in when = \"average(u) > 1\"");
        double[] times = Times(at);
        if (times.Length == 0 || (times[0] > end && !endIsOverridden))
        {
            throw at.Fault("This event has no time between the start and the end, so it would have no effect.",
                "Give it one, or remove it.");
        }
        return reader.AtTimes(times);
    }

    // An output that rounding puts just before an event would show the state before it.
    private void AlignWithEvents(double[] outputs, EventModel[] events)
    {
        foreach (EventModel happening in events)
        {
            foreach (double moment in (double[])happening.Times)
            {
                int above = ~Array.BinarySearch(outputs, moment);
                for (int i = Math.Max(above - 1, 0); i <= above && i < outputs.Length; i++)
                    outputs[i] = AreSame(outputs[i], moment) && outputs[i] != end ? moment : outputs[i];
            }
        }
    }
}
