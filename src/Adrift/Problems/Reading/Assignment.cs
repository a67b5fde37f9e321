namespace Adrift.Problems;

/// <summary>The assignment problem, by Kuhn and Munkres's shortest augmenting paths.</summary>
internal static class Assignment
{
    /// <summary>A column for each row of a square matrix, such that the weights add up to the most.</summary>
    public static int[] Heaviest(long[][] weights)
    {
        int count = weights.Length;

        // Each search starts from one more column, which stands for the row that is being added.
        var rowOf = new int[count + 1];
        Array.Fill(rowOf, -1);
        var rowPrices = new long[count];
        var columnPrices = new long[count + 1];
        for (int row = 0; row < count; row++)
        {
            rowOf[count] = row;
            Augment(weights, rowOf, rowPrices, columnPrices);
        }
        var columns = new int[count];
        for (int column = 0; column < count; column++)
            columns[rowOf[column]] = column;
        return columns;
    }

    private static void Augment(long[][] weights, int[] rowOf, long[] rowPrices, long[] columnPrices)
    {
        int count = weights.Length;
        var slack = new long[count];
        Array.Fill(slack, long.MaxValue);
        var previous = new int[count];
        var isReached = new bool[count + 1];
        int last = count;
        while (rowOf[last] >= 0)
        {
            isReached[last] = true;
            int row = rowOf[last];
            int next = -1;
            for (int column = 0; column < count; column++)
            {
                if (isReached[column])
                    continue;
                long cost = -weights[row][column] - rowPrices[row] - columnPrices[column];
                if (cost < slack[column])
                {
                    slack[column] = cost;
                    previous[column] = last;
                }
                if (next < 0 || slack[column] < slack[next])
                    next = column;
            }
            long least = slack[next];
            for (int column = 0; column <= count; column++)
            {
                if (isReached[column])
                {
                    rowPrices[rowOf[column]] += least;
                    columnPrices[column] -= least;
                }
                else
                {
                    slack[column] -= least;
                }
            }
            last = next;
        }
        for (; last != count; last = previous[last])
            rowOf[last] = rowOf[previous[last]];
    }
}
