using System.Runtime.CompilerServices;

namespace Adrift.LinearAlgebra;

/// <summary>The rows that a later solve will want, which this one fetches while it waits for its recurrences.</summary>
internal readonly unsafe struct NextRows(double* lower, double* upper, double* factors, double* rightSide, double* solution)
{
    public readonly double* Lower = lower, Upper = upper, Factors = factors, RightSide = rightSide, Solution = solution;

    /// <summary>Only a row that is in the cache already.</summary>
    public static NextRows None(double* row) => new(row, row, row, row, row);
}

/// <summary>
/// Solves along one row, with vectors along the row. The factors are the pivots' inverses. On a periodic row the last node is a
/// border: a second row of factors holds the others' response to it, and the ghost after that the inverse of its own pivot.
/// </summary>
internal static unsafe class Tridiagonal
{
    /// <summary>A pivot that has cancelled to this fraction of its diagonal is taken as zero, and its unknown too.</summary>
    private const double SmallestPivot = 1e-14;

    /// <summary>The rows that the factors take.</summary>
    public static int Slots(Slab slab) => slab.WrapsX ? 2 : 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Factor<T>(Slab slab, in Diagonals a, double* factors) where T : unmanaged, ILanes<T>
    {
        double* lower = a.Lower, centre = a.Centre, upper = a.Upper;
        int last = slab.Width - 1, count = slab.WrapsX ? last : slab.Width;
        double inverse = 0;
        for (int x = 0; x < count; x++)
        {
            double coupling = x == 0 ? 0 : lower[x] * upper[x - 1];
            inverse = Invert(centre[x] - coupling * inverse, centre[x]);
            factors[x] = inverse;
        }
        if (!slab.WrapsX)
            return;
        double* response = factors + slab.RowStride;
        RowSums.Clear(response, slab.RowLength);
        response[0] = -lower[0];
        response[last - 1] -= upper[last - 1];
        Substitute<T>(a, factors, response, response, slab.RowLength, NextRows.None(factors));
        response[last] = 1;
        double pivot = centre[last] + lower[last] * response[last - 1] + upper[last] * response[0];
        response[slab.RowLength] = Invert(pivot, centre[last]);
    }

    /// <summary>Also fills the solution's ghosts. The right side must be another row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Solve<T>(Slab slab, in Diagonals a, double* factors, double* b, double* x, in NextRows next)
        where T : unmanaged, ILanes<T>
    {
        Substitute<T>(a, factors, b, x, slab.RowLength, next);
        if (!slab.WrapsX)
            return;
        int last = slab.Width - 1;
        double* response = factors + slab.RowStride;
        double border = (b[last] - a.Lower[last] * x[last - 1] - a.Upper[last] * x[0]) * response[slab.RowLength];
        RowSums.Add<T>(x, border, response, slab.RowLength);
        slab.WrapRow(x);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Invert(double pivot, double diagonal) =>
        Math.Abs(pivot) > SmallestPivot * Math.Abs(diagonal) ? 1 / pivot : 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Substitute<T>(in Diagonals a, double* inverses, double* b, double* x, nint length, in NextRows next)
        where T : unmanaged, ILanes<T>
    {
        double* lower = a.Lower, upper = a.Upper;
        T carry = default, negligible = T.All(Lanes.Negligible);
        double* first = next.Lower, second = next.Factors, third = next.RightSide;
        for (nint i = 0; i < length; i += T.Count)
        {
            RowSums.Prefetch(first + i);
            RowSums.Prefetch(second + i);
            RowSums.Prefetch(third + i);
            T inverse = *(T*)(inverses + i);
            T value = T.Recur(T.LessProduct(default, inverse, *(T*)(lower + i)), inverse * *(T*)(b + i), ref carry);
            *(T*)(x + i) = Lanes.Flush(value, negligible);
        }
        carry = default;
        first = next.Upper + length - T.Count;
        second = next.Solution + length - T.Count;
        for (nint i = length - T.Count; i >= 0; i -= T.Count)
        {
            RowSums.Prefetch(first - i);
            RowSums.Prefetch(second - i);
            T value = T.RecurBack(T.LessProduct(default, *(T*)(inverses + i), *(T*)(upper + i)), *(T*)(x + i), ref carry);
            *(T*)(x + i) = Lanes.Flush(value, negligible);
        }
    }
}
