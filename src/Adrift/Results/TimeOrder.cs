namespace Adrift;

/// <summary>The order of a run's times, which fall if it goes backward.</summary>
internal static class TimeOrder
{
    /// <summary>1 if they rise or stay, and -1 if they fall.</summary>
    public static int DirectionOf(ReadOnlySpan<double> times) => times is [var first, .., var last] && last < first ? -1 : 1;

    /// <summary>Whether they are finite, and never turn back.</summary>
    public static bool Holds(ReadOnlySpan<double> times)
    {
        int direction = DirectionOf(times);
        for (int i = 0; i < times.Length; i++)
        {
            if (!double.IsFinite(times[i]) || (i > 0 && direction * times[i] < direction * times[i - 1]))
                return false;
        }
        return true;
    }
}
