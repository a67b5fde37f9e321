using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Adrift.LinearAlgebra;

/// <summary>A 256-bit vector.</summary>
internal readonly unsafe struct Lanes4(Vector256<double> value) : ILanes<Lanes4>
{
    private readonly Vector256<double> value = value;

    public static int Count => 4;

    public static Lanes4 operator +(Lanes4 a, Lanes4 b) => new(a.value + b.value);

    public static Lanes4 operator -(Lanes4 a, Lanes4 b) => new(a.value - b.value);

    public static Lanes4 operator *(Lanes4 a, Lanes4 b) => new(a.value * b.value);

    public static Lanes4 operator /(Lanes4 a, Lanes4 b) => new(a.value / b.value);

    public static Lanes4 All(double value) => new(Vector256.Create(value));

    public static Lanes4 Abs(Lanes4 a) => new(Vector256.Abs(a.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes4 LessProduct(Lanes4 c, Lanes4 a, Lanes4 b) =>
        new(Fma.IsSupported ? Fma.MultiplyAddNegated(a.value, b.value, c.value) : c.value - a.value * b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes4 PlusProduct(Lanes4 c, Lanes4 a, Lanes4 b) =>
        new(Vector256.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Exceeds(Lanes4 a, Lanes4 b) => Vector256.GreaterThan(a.value, b.value).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes4 IfPositive(Lanes4 test, Lanes4 a, Lanes4 b) =>
        new(Vector256.ConditionalSelect(Vector256.GreaterThan(test.value, Vector256<double>.Zero), a.value, b.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes4 Recur(Lanes4 factor, Lanes4 term, ref Lanes4 carry)
    {
        // A shuffle gives zero for an index past the last lane.
        Vector256<double> m = factor.value, x = term.value;
        x = Vector256.MultiplyAddEstimate(m, Vector256.Shuffle(x, Vector256.Create(4L, 0, 1, 2)), x);
        m *= Vector256.Shuffle(m, Vector256.Create(4L, 0, 1, 2)) | Vector256.Create(1.0, 0, 0, 0);
        x = Vector256.MultiplyAddEstimate(m, Vector256.Shuffle(x, Vector256.Create(4L, 4, 0, 1)), x);
        m *= Vector256.Shuffle(m, Vector256.Create(4L, 4, 0, 1)) | Vector256.Create(1.0, 1, 0, 0);
        Vector256<double> before = carry.value;
        Vector256<double> reach = Vector256.Shuffle(m, Vector256.Create(3L));
        carry = new(Vector256.MultiplyAddEstimate(reach, before, Vector256.Shuffle(x, Vector256.Create(3L))));
        return new(Vector256.MultiplyAddEstimate(m, before, x));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes4 RecurBack(Lanes4 factor, Lanes4 term, ref Lanes4 carry)
    {
        Vector256<double> m = factor.value, x = term.value;
        x = Vector256.MultiplyAddEstimate(m, Vector256.Shuffle(x, Vector256.Create(1L, 2, 3, 4)), x);
        m *= Vector256.Shuffle(m, Vector256.Create(1L, 2, 3, 4)) | Vector256.Create(0.0, 0, 0, 1);
        x = Vector256.MultiplyAddEstimate(m, Vector256.Shuffle(x, Vector256.Create(2L, 3, 4, 4)), x);
        m *= Vector256.Shuffle(m, Vector256.Create(2L, 3, 4, 4)) | Vector256.Create(0.0, 0, 1, 1);
        Vector256<double> before = carry.value;
        Vector256<double> reach = Vector256.Shuffle(m, Vector256.Create(0L));
        carry = new(Vector256.MultiplyAddEstimate(reach, before, Vector256.Shuffle(x, Vector256.Create(0L))));
        return new(Vector256.MultiplyAddEstimate(m, before, x));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void ReadTile<TReader>(double* tile, long* rows, ref TReader reader)
        where TReader : struct, IColumnReader<Lanes4>
    {
        Lanes4 a = *(Lanes4*)(tile + rows[0]), b = *(Lanes4*)(tile + rows[1]);
        Lanes4 c = *(Lanes4*)(tile + rows[2]), d = *(Lanes4*)(tile + rows[3]);
        Transpose(ref a, ref b, ref c, ref d);
        reader.Take(a, b);
        reader.Take(c, d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void WriteTile<TWriter>(double* tile, long* rows, ref TWriter writer)
        where TWriter : struct, IColumnWriter<Lanes4>
    {
        writer.Give(out Lanes4 c, out Lanes4 d);
        writer.Give(out Lanes4 a, out Lanes4 b);
        Transpose(ref a, ref b, ref c, ref d);
        *(Lanes4*)(tile + rows[3]) = d;
        *(Lanes4*)(tile + rows[2]) = c;
        *(Lanes4*)(tile + rows[1]) = b;
        *(Lanes4*)(tile + rows[0]) = a;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Transpose(ref Lanes4 a, ref Lanes4 b, ref Lanes4 c, ref Lanes4 d)
    {
        if (!Avx.IsSupported)
        {
            (a, b, c, d) = (Column(0, a, b, c, d), Column(1, a, b, c, d), Column(2, a, b, c, d), Column(3, a, b, c, d));
            return;
        }

        // Transposes the 2 x 2 blocks, and then exchanges the two that lie off the diagonal.
        const byte Low = 0x20, High = 0x31;
        Vector256<double> p = Avx.UnpackLow(a.value, b.value), q = Avx.UnpackHigh(a.value, b.value);
        Vector256<double> r = Avx.UnpackLow(c.value, d.value), s = Avx.UnpackHigh(c.value, d.value);
        (a, b) = (new(Avx.Permute2x128(p, r, Low)), new(Avx.Permute2x128(q, s, Low)));
        (c, d) = (new(Avx.Permute2x128(p, r, High)), new(Avx.Permute2x128(q, s, High)));
    }

    private static Lanes4 Column(int i, Lanes4 a, Lanes4 b, Lanes4 c, Lanes4 d) =>
        new(Vector256.Create(a.value[i], b.value[i], c.value[i], d.value[i]));
}
