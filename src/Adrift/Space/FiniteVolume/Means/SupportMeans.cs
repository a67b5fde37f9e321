namespace Adrift.Space;

/// <summary>The means of those supports that have one, by <see cref="MeanSurvey.KeyOf"/>.</summary>
internal sealed class SupportMeans
{
    private readonly Dictionary<long, double>? few;
    private readonly double[] all = [];

    public SupportMeans(Dictionary<long, double> few)
    {
        this.few = few;
        IsEmpty = few.Count == 0;
    }

    /// <param name="all">One for each key, and NaN where there is no mean.</param>
    public SupportMeans(double[] all)
    {
        this.all = all;
        IsEmpty = Array.TrueForAll(all, double.IsNaN);
    }

    public bool IsEmpty { get; }

    /// <summary>A support's mean, or the point value if it has none.</summary>
    public double Of(long key, double pointValue)
    {
        if (few is not null)
            return few.GetValueOrDefault(key, pointValue);
        return key >= 0 && key < all.Length && !double.IsNaN(all[key]) ? all[key] : pointValue;
    }
}
