using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Adrift.LinearAlgebra;

/// <summary>A 128-bit vector.</summary>
internal readonly unsafe struct Lanes2(Vector128<double> value) : ILanes<Lanes2>
{
    private readonly Vector128<double> value = value;

    public static int Count => 2;

    public static Lanes2 operator +(Lanes2 a, Lanes2 b) => new(a.value + b.value);

    public static Lanes2 operator -(Lanes2 a, Lanes2 b) => new(a.value - b.value);

    public static Lanes2 operator *(Lanes2 a, Lanes2 b) => new(a.value * b.value);

    public static Lanes2 operator /(Lanes2 a, Lanes2 b) => new(a.value / b.value);

    public static Lanes2 All(double value) => new(Vector128.Create(value));

    public static Lanes2 Abs(Lanes2 a) => new(Vector128.Abs(a.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes2 LessProduct(Lanes2 c, Lanes2 a, Lanes2 b) =>
        new(Fma.IsSupported ? Fma.MultiplyAddNegated(a.value, b.value, c.value) : c.value - a.value * b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes2 PlusProduct(Lanes2 c, Lanes2 a, Lanes2 b) =>
        new(Vector128.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Exceeds(Lanes2 a, Lanes2 b) => Vector128.GreaterThan(a.value, b.value).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes2 IfPositive(Lanes2 test, Lanes2 a, Lanes2 b) =>
        new(Vector128.ConditionalSelect(Vector128.GreaterThan(test.value, Vector128<double>.Zero), a.value, b.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes2 Recur(Lanes2 factor, Lanes2 term, ref Lanes2 carry)
    {
        // A shuffle gives zero for an index past the last lane.
        Vector128<double> m = factor.value, x = term.value;
        x = Vector128.MultiplyAddEstimate(m, Vector128.Shuffle(x, Vector128.Create(2L, 0)), x);
        m *= Vector128.Shuffle(m, Vector128.Create(2L, 0)) | Vector128.Create(1.0, 0);
        Vector128<double> before = carry.value;
        Vector128<double> reach = Vector128.Shuffle(m, Vector128.Create(1L));
        carry = new(Vector128.MultiplyAddEstimate(reach, before, Vector128.Shuffle(x, Vector128.Create(1L))));
        return new(Vector128.MultiplyAddEstimate(m, before, x));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes2 RecurBack(Lanes2 factor, Lanes2 term, ref Lanes2 carry)
    {
        Vector128<double> m = factor.value, x = term.value;
        x = Vector128.MultiplyAddEstimate(m, Vector128.Shuffle(x, Vector128.Create(1L, 2)), x);
        m *= Vector128.Shuffle(m, Vector128.Create(1L, 2)) | Vector128.Create(0.0, 1);
        Vector128<double> before = carry.value;
        Vector128<double> reach = Vector128.Shuffle(m, Vector128.Create(0L));
        carry = new(Vector128.MultiplyAddEstimate(reach, before, Vector128.Shuffle(x, Vector128.Create(0L))));
        return new(Vector128.MultiplyAddEstimate(m, before, x));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void ReadTile<TReader>(double* tile, long* rows, ref TReader reader)
        where TReader : struct, IColumnReader<Lanes2>
    {
        Lanes2 a = *(Lanes2*)(tile + rows[0]), b = *(Lanes2*)(tile + rows[1]);
        Transpose(ref a, ref b);
        reader.Take(a, b);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void WriteTile<TWriter>(double* tile, long* rows, ref TWriter writer)
        where TWriter : struct, IColumnWriter<Lanes2>
    {
        writer.Give(out Lanes2 a, out Lanes2 b);
        Transpose(ref a, ref b);
        *(Lanes2*)(tile + rows[1]) = b;
        *(Lanes2*)(tile + rows[0]) = a;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Transpose(ref Lanes2 a, ref Lanes2 b)
    {
        Vector128<double> p = a.value, q = b.value;
        a = new(Sse2.IsSupported ? Sse2.UnpackLow(p, q) : Vector128.Create(p[0], q[0]));
        b = new(Sse2.IsSupported ? Sse2.UnpackHigh(p, q) : Vector128.Create(p[1], q[1]));
    }
}
