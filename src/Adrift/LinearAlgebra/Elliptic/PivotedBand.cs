using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Adrift.Grids;

namespace Adrift.LinearAlgebra;

/// <summary>
/// A banded LU that exchanges rows, so that it takes indefinite matrices and zero diagonals. Rows are first scaled to a largest
/// term of 1, with the fields at their sizes.
/// </summary>
internal sealed unsafe class PivotedBand : IInverse
{
    // The diagonal stays the pivot while it has this fraction of the largest below it, which keeps the band narrow.
    private const double Threshold = 0.1;
    private const double NegligibleFill = 1e-100;
    private readonly EllipticSystem system;
    private readonly int size, lower, upper, vectorBand;
    private readonly long width;
    private readonly int[][] numbers;
    private readonly int[] pivots, ends;
    private readonly double* band, multiples, scales, unknowns;

    public PivotedBand(EllipticSystem system)
    {
        this.system = system;
        BandOrdering ordering = OrderingOf(system.Matrix);
        size = checked((int)ordering.Size);
        lower = (int)ordering.Lower;
        upper = (int)ordering.Upper;
        width = 2L * lower + upper + 1;
        vectorBand = system.Machine.Thresholds.VectorBand;
        numbers = [ordering.Numbers(0), ordering.Numbers(1), ordering.Numbers(2)];
        pivots = new int[size];
        ends = new int[size];
        Storage storage = system.Machine.Storage;
        band = storage.Allocate(size * width);
        multiples = storage.Allocate((long)size * lower);
        scales = storage.Allocate(size);
        unknowns = storage.Allocate(size);
    }

    public EllipticMethod Method => EllipticMethod.Band;

    public static double Bytes(StencilMatrix matrix)
    {
        BandOrdering ordering = OrderingOf(matrix);
        return (3.0 * ordering.Lower + ordering.Upper + 4) * ordering.Size * sizeof(double);
    }

    public bool Prepare()
    {
        NativeMemory.Clear(band, (nuint)(size * width * sizeof(double)));
        for (int i = 0; i < system.Matrix.Entries.Count; i++)
        {
            for (int line = 0; line < numbers[1].Length * numbers[2].Length; line++)
                AddEntry(system.Matrix.Entries[i], line % numbers[1].Length, line / numbers[1].Length);
        }
        Equilibrate();
        for (int k = 0; k < size; k++)
        {
            if (!Eliminate(k))
                return false;
        }
        return true;
    }

    public int Apply(State into, State b, double reduction)
    {
        Move(b, toGrid: false);
        for (int k = 0; k < size; k++)
        {
            (unknowns[k], unknowns[pivots[k]]) = (unknowns[pivots[k]], unknowns[k]);
            Subtract(unknowns + k + 1, unknowns[k], multiples + (long)k * lower, Math.Min(lower, size - 1 - k));
        }
        for (int k = size - 1; k >= 0; k--)
        {
            double* row = Row(k);
            double sum = unknowns[k];
            for (int column = ends[k] - 1; column > k; column--)
                sum -= row[column] * unknowns[column];
            unknowns[k] = sum * row[k];
        }
        Move(into, toGrid: true);
        return 1;
    }

    private static BandOrdering OrderingOf(StencilMatrix matrix) =>
        new(new FieldGroup(matrix.Layout, new int[matrix.Fields], [.. matrix.Entries]));

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static int SubtractVectors(double* target, double multiple, double* source, int count)
    {
        int k = 0;
        for (; k + Vector<double>.Count <= count; k += Vector<double>.Count)
            (Vector.Load(target + k) - multiple * Vector.Load(source + k)).Store(target + k);
        return k;
    }

    /// <summary>A row, to be indexed by column.</summary>
    private double* Row(int row) => band + row * width + lower - row;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Subtract(double* target, double multiple, double* source, int count)
    {
        for (int k = count < vectorBand ? 0 : SubtractVectors(target, multiple, source, count); k < count; k++)
            target[k] -= multiple * source[k];
    }

    /// <summary>Held unknowns are zero, so their rows and columns are left out.</summary>
    private void AddEntry(StencilEntry entry, int y, int z)
    {
        Layout layout = system.Layout;
        int otherY = layout.Wrap(1, y + entry.Offset.Y), otherZ = layout.Wrap(2, z + entry.Offset.Z);
        if (otherY < 0 || otherZ < 0)
            return;
        int row = entry.Row + numbers[1][y] + numbers[2][z], column = entry.Column + numbers[1][otherY] + numbers[2][otherZ];
        Span<double> own = system.Volumes.Row(entry.Row, y, z), others = system.Volumes.Row(entry.Column, otherY, otherZ);
        StridedView values = entry.Values.Along(new(0, y, z), 0);
        for (int x = 0; x < own.Length; x++)
        {
            int otherX = layout.Wrap(0, x + entry.Offset.X);
            if (otherX >= 0 && own[x] > 0 && others[otherX] > 0)
                Row(row + numbers[0][x])[column + numbers[0][otherX]] += values[x] * system.Sizes[entry.Column];
        }
    }

    private void Equilibrate()
    {
        Span<bool> isPinned = stackalloc bool[system.Fields];
        for (int k = 0; k < size; k++)
        {
            double* row = Row(k);
            int first = Math.Max(0, k - lower), field = k % system.Fields;
            ends[k] = Math.Min(size, k + upper + 1);
            double largest = 0;
            for (int column = first; column < ends[k]; column++)
                largest = Math.Max(largest, Math.Abs(row[column]));
            scales[k] = largest > 0 ? 1 / largest : 0;
            for (int column = first; column < ends[k]; column++)
                row[column] *= scales[k];
            if (largest == 0)
                row[k] = 1;

            // Tying one node of a floating field to zero changes no solution but for a constant.
            if (largest > 0 && system.Floats[field] && !isPinned[field])
            {
                row[k] += row[k] < 0 ? -1 : 1;
                isPinned[field] = true;
            }
        }
    }

    private bool Eliminate(int k)
    {
        int last = Math.Min(size - 1, k + lower), best = k;
        for (int row = k + 1; row <= last; row++)
            best = Math.Abs(Row(row)[k]) > Math.Abs(Row(best)[k]) ? row : best;
        double* pivotRow = Row(k);
        pivots[k] = Math.Abs(pivotRow[k]) >= Threshold * Math.Abs(Row(best)[k]) ? k : best;
        if (pivots[k] != k)
        {
            double* other = Row(best);
            for (int column = Math.Max(ends[k], ends[best]) - 1; column >= k; column--)
                (pivotRow[column], other[column]) = (other[column], pivotRow[column]);
            (ends[k], ends[best]) = (ends[best], ends[k]);
        }
        if (!double.IsNormal(pivotRow[k]))
            return false;
        pivotRow[k] = 1 / pivotRow[k];
        for (int row = k + 1; row <= last; row++)
        {
            double multiple = Row(row)[k] * pivotRow[k] + NegligibleFill - NegligibleFill;
            multiples[(long)k * lower + row - k - 1] = multiple;
            if (multiple == 0)
                continue;
            Subtract(Row(row) + k + 1, multiple, pivotRow + k + 1, ends[k] - k - 1);
            ends[row] = Math.Max(ends[row], ends[k]);
        }
        return true;
    }

    private void Move(State state, bool toGrid)
    {
        for (int field = 0; field < system.Fields; field++)
        {
            for (int line = 0; line < numbers[1].Length * numbers[2].Length; line++)
            {
                int y = line % numbers[1].Length, z = line / numbers[1].Length;
                Span<double> values = state.Row(field, y, z);
                for (int x = 0; x < values.Length; x++)
                {
                    int k = field + numbers[0][x] + numbers[1][y] + numbers[2][z];
                    if (toGrid)
                        values[x] = unknowns[k] * system.Sizes[field];
                    else
                        unknowns[k] = values[x] * scales[k];
                }
            }
        }
    }
}
