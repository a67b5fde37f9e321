namespace Adrift.Plots.Drawing;

/// <summary>
/// Keeps some of the nodes along an axis without losing the peaks between them. A kept node stands for its block: the nodes
/// that are nearer to it than to any other kept one. It keeps its own value, unless the block reaches above or below both
/// kept neighbours; then it takes that extreme. So slopes are exact, and a spike has its height, though not quite its place.
/// </summary>
/// <remarks>The report's script follows the same rule, for cells that share a pixel.</remarks>
/// <param name="kept">The indices to keep; rising, if peaks are kept.</param>
/// <param name="count">The number of nodes along the axis.</param>
/// <param name="keepsPeaks">False to give the kept nodes' own values, and read no others.</param>
internal sealed class Decimation(int[] kept, int count, bool keepsPeaks = true)
{
    private readonly bool seeksPeaks = keepsPeaks && kept.Length < count;

    /// <summary>Whether NaN marks a node outside the domain, which is passed over. A faulty value is then infinite.</summary>
    public bool SkipsBlanks { get; init; }

    /// <summary>The first index of a kept node's block. A block ends where the next starts.</summary>
    public int BlockStart(int block)
    {
        if (block == 0)
            return 0;
        if (block == kept.Length)
            return count;
        return kept[block - 1] + (kept[block] - kept[block - 1]) / 2 + 1;
    }

    public double[] OfLine(ReadOnlySpan<double> line)
    {
        var values = new double[kept.Length];
        for (int block = 0; block < kept.Length; block++)
            values[block] = line[kept[block]];
        if (!seeksPeaks)
            return values;

        double[] lows = [.. values];
        double[] highs = [.. values];
        for (int block = 0; block < kept.Length; block++)
        {
            foreach (double value in line[BlockStart(block)..BlockStart(block + 1)])
            {
                lows[block] = Least(lows[block], value);
                highs[block] = Greatest(highs[block], value);
            }
        }
        RestorePeaks(values, lows, highs, first: 0, stride: 1);
        return values;
    }

    /// <summary>The same for many lines side by side. Returns the kept layers, one after another.</summary>
    /// <param name="layerAt">Gives the value of every line at an index. It is called once for each index that is needed.</param>
    /// <param name="width">The number of lines.</param>
    public double[] OfLayers(Func<int, double[]> layerAt, int width)
    {
        var values = new double[kept.Length * width];
        if (!seeksPeaks)
        {
            for (int block = 0; block < kept.Length; block++)
                layerAt(kept[block]).CopyTo(values, block * width);
            return values;
        }

        var lows = new double[values.Length];
        var highs = new double[values.Length];
        Array.Fill(lows, SkipsBlanks ? double.NaN : double.PositiveInfinity);
        Array.Fill(highs, SkipsBlanks ? double.NaN : double.NegativeInfinity);
        for (int block = 0; block < kept.Length; block++)
        {
            int start = block * width;
            for (int index = BlockStart(block); index < BlockStart(block + 1); index++)
            {
                double[] layer = layerAt(index);
                if (index == kept[block])
                    layer.CopyTo(values, start);
                for (int line = 0; line < width; line++)
                {
                    lows[start + line] = Least(lows[start + line], layer[line]);
                    highs[start + line] = Greatest(highs[start + line], layer[line]);
                }
            }
        }
        for (int line = 0; line < width; line++)
            RestorePeaks(values, lows, highs, first: line, stride: width);
        return values;
    }

    private double Least(double a, double b) => SkipsBlanks ? double.MinNumber(a, b) : Math.Min(a, b);

    private double Greatest(double a, double b) => SkipsBlanks ? double.MaxNumber(a, b) : Math.Max(a, b);

    // A block with both a peak and a dip shows one, and hands the other on to the next node.
    private void RestorePeaks(double[] values, double[] lows, double[] highs, int first, int stride)
    {
        double handedOn = double.NaN;
        int last = values.Length - stride + first;
        for (int i = first; i <= last; i += stride)
        {
            if (!double.IsFinite(lows[i]) || !double.IsFinite(highs[i]))
            {
                values[i] = SkipsBlanks && !double.IsNaN(lows[i]) ? double.PositiveInfinity : double.NaN;
                handedOn = double.NaN;
                continue;
            }
            if (double.IsNaN(values[i]))
                values[i] = 0.5 * lows[i] + 0.5 * highs[i];

            // Beyond an end there is no neighbour, and no comparison with NaN holds.
            double before = i > first ? values[i - stride] : double.NaN;
            double after = i < last ? values[i + stride] : double.NaN;
            double low = double.MinNumber(lows[i], handedOn);
            double high = double.MaxNumber(highs[i], handedOn);
            bool peaks = high > double.MaxNumber(before, after);
            bool dips = low < double.MinNumber(before, after);
            if (peaks && dips)
            {
                bool falls = (i > first ? before : values[i]) >= (i < last ? after : values[i]);
                bool peakFirst = double.IsNaN(handedOn) ? falls : handedOn > before;
                values[i] = peakFirst ? high : low;
                handedOn = peakFirst ? low : high;
                continue;
            }
            if (peaks)
                values[i] = high;
            if (dips)
                values[i] = low;
            handedOn = double.NaN;
        }

        // The last node has no next one, so its two extremes move back by one, unless that would cover a greater departure.
        if (double.IsNaN(handedOn))
            return;
        double level = values[Math.Max(first, last - 2 * stride)];
        if (Math.Abs(values[last] - level) > Math.Abs(values[last - stride] - level))
            values[last - stride] = values[last];
        values[last] = handedOn;
    }
}
