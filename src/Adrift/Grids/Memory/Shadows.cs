namespace Adrift.Grids;

/// <summary>A second state for each of a solve's states. It belongs to the memory, and so follows every swap.</summary>
/// <param name="newState">Makes one, which is zero.</param>
internal sealed unsafe class Shadows(Func<State> newState)
{
    private readonly Dictionary<nint, State> known = [];

    public State Of(State state)
    {
        if (!known.TryGetValue((nint)state.Data, out State? shadow))
            known[(nint)state.Data] = shadow = newState();
        return shadow;
    }

    public void Clear()
    {
        foreach (State shadow in known.Values)
            shadow.Clear();
    }
}
