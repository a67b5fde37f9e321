namespace Adrift;

/// <summary>
/// The methods and sizes of any number of steps. Sizes are kept in groups, each with its shortest and longest, so the memory
/// is bounded and adding a step allocates nothing.
/// </summary>
internal sealed class StepHistory
{
    public const int Capacity = 512, MostMethods = 16;

    private readonly StepGroup[] groups = new StepGroup[Capacity];
    private readonly List<MethodUse> methods = [];
    private int count;

    public ReadOnlySpan<StepGroup> Groups => groups.AsSpan(0, count);

    public long StepsPerGroup { get; private set; } = 1;

    /// <summary>The run's steps before the first that is known here.</summary>
    public long Unknown { get; private set; }

    /// <summary>The steps in the groups.</summary>
    public long Known { get; private set; }

    /// <summary>The methods that took those steps, in order of first use.</summary>
    public IReadOnlyList<MethodUse> Methods => methods;

    /// <summary>A history from its parts; an empty one if they do not fit together.</summary>
    public static StepHistory Of(
        long unknown, long known, long stepsPerGroup, ReadOnlySpan<StepGroup> groups, IEnumerable<MethodUse> methods)
    {
        if (unknown < 0 || known < 1 || stepsPerGroup < 1 || groups.Length > Capacity
            || groups.Length != GroupsFor(known, stepsPerGroup) || !AreInOrder(groups))
        {
            return new();
        }
        var history = new StepHistory { Unknown = unknown, Known = known, StepsPerGroup = stepsPerGroup, count = groups.Length };
        groups.CopyTo(history.groups);
        history.methods.AddRange(methods.Take(MostMethods));
        return history;
    }

    public StepHistory Copy() => Of(Unknown, Known, StepsPerGroup, Groups, methods);

    public StepHistory WithTimes(Func<double, double> change) =>
        Of(Unknown, Known, StepsPerGroup, [.. Groups.ToArray().Select(each => each with { Time = change(each.Time) })], methods);

    /// <summary>The history as far as a step, which reached this time. It is empty if that step is not in it.</summary>
    public StepHistory UpTo(long step, double time)
    {
        long kept = step - Unknown;
        if (kept < 1 || kept > Known)
            return new();
        // The last group may keep the extremes of a few later steps, which a resumed run is about to take again.
        StepGroup[] earlier = Groups[..(int)GroupsFor(kept, StepsPerGroup)].ToArray();
        earlier[^1] = earlier[^1] with { Time = time };
        return Of(Unknown, kept, StepsPerGroup, earlier, methods.FindAll(method => method.FirstStep <= step));
    }

    public void Add(in StepRecord step)
    {
        if (Known == 0)
            Unknown = step.Number - 1;
        NoteMethod(step);
        var single = new StepGroup(step.Time, step.Size, step.Size);
        bool lastHasRoom = Known < count * StepsPerGroup;
        Known++;
        if (lastHasRoom)
        {
            groups[count - 1] = groups[count - 1].Then(single);
            return;
        }
        if (count == Capacity)
            MergePairs();
        groups[count++] = single;
    }

    private static long GroupsFor(long steps, long stepsPerGroup) => (steps - 1) / stepsPerGroup + 1;

    private static bool AreInOrder(ReadOnlySpan<StepGroup> groups)
    {
        var times = new double[groups.Length];
        for (int i = 0; i < times.Length; i++)
        {
            if (!(groups[i].Shortest >= 0 && groups[i].Longest >= groups[i].Shortest))
                return false;
            times[i] = groups[i].Time;
        }
        return TimeOrder.Holds(times);
    }

    private void NoteMethod(in StepRecord step)
    {
        foreach (MethodUse method in methods)
        {
            if (method.Name == step.Method)
                return;
        }
        if (methods.Count < MostMethods)
            methods.Add(new(step.Method, step.Number));
    }

    private void MergePairs()
    {
        count /= 2;
        StepsPerGroup *= 2;
        for (int i = 0; i < count; i++)
            groups[i] = groups[2 * i].Then(groups[2 * i + 1]);
    }
}

/// <summary>Steps in a row, the last of which reached <paramref name="Time"/>.</summary>
internal readonly record struct StepGroup(double Time, double Shortest, double Longest)
{
    public StepGroup Then(StepGroup next) => new(next.Time, Math.Min(Shortest, next.Shortest), Math.Max(Longest, next.Longest));
}

/// <summary>A method, and the number of the first step that it took.</summary>
internal sealed record MethodUse(string Name, long FirstStep);
