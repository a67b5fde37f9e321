namespace Adrift.Stepping;

/// <summary>
/// The steps that a run has tried, the rejected ones too, for another run to repeat. Two runs with the same steps differ
/// smoothly with their parameters, while runs that choose their own differ by their errors.
/// </summary>
internal sealed class StepTape
{
    // A repeated step may err by so many times the tolerance before it counts as too long.
    private const double Slack = 3;

    private readonly List<Try> tries;
    private readonly bool isReplay;
    private int next;

    public StepTape() => tries = [];

    private StepTape(List<Try> tries)
    {
        this.tries = tries;
        isReplay = true;
    }

    /// <summary>Whether a replay has met a step that it could not repeat. From there on the run chooses for itself.</summary>
    public bool IsLost { get; private set; }

    /// <summary>A tape that repeats this one from its start. Any number may play at once.</summary>
    public StepTape Replay() => new(tries);

    /// <summary>The size of the next try.</summary>
    /// <param name="wanted">What the run would choose.</param>
    /// <param name="remaining">The time to the next stop, which may move with the parameters.</param>
    public double Size(double wanted, double remaining)
    {
        if (!isReplay)
            return wanted;
        IsLost |= next == tries.Count || (!tries[next].Arrives && tries[next].Size >= remaining);
        if (IsLost)
            return wanted;
        return tries[next].Arrives ? remaining : tries[next].Size;
    }

    /// <summary>The error by which a try is to be judged.</summary>
    public double Error(double size, bool arrives, double measured)
    {
        if (!isReplay)
        {
            tries.Add(new Try(size, arrives, measured));
            return measured;
        }
        IsLost = IsLost || (tries[next].Error <= 1 && !(measured <= Slack));
        return IsLost ? measured : tries[next++].Error;
    }

    private readonly record struct Try(double Size, bool Arrives, double Error);
}
