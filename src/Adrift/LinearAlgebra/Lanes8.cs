using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Adrift.LinearAlgebra;

/// <summary>A 512-bit vector.</summary>
internal readonly unsafe struct Lanes8(Vector512<double> value) : ILanes<Lanes8>
{
    private readonly Vector512<double> value = value;

    public static int Count => 8;

    public static Lanes8 operator +(Lanes8 a, Lanes8 b) => new(a.value + b.value);

    public static Lanes8 operator -(Lanes8 a, Lanes8 b) => new(a.value - b.value);

    public static Lanes8 operator *(Lanes8 a, Lanes8 b) => new(a.value * b.value);

    public static Lanes8 operator /(Lanes8 a, Lanes8 b) => new(a.value / b.value);

    public static Lanes8 All(double value) => new(Vector512.Create(value));

    public static Lanes8 Abs(Lanes8 a) => new(Vector512.Abs(a.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes8 LessProduct(Lanes8 c, Lanes8 a, Lanes8 b) =>
        new(Avx512F.IsSupported ? Avx512F.FusedMultiplyAddNegated(a.value, b.value, c.value) : c.value - a.value * b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes8 PlusProduct(Lanes8 c, Lanes8 a, Lanes8 b) =>
        new(Vector512.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Exceeds(Lanes8 a, Lanes8 b) => (uint)Vector512.GreaterThan(a.value, b.value).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes8 IfPositive(Lanes8 test, Lanes8 a, Lanes8 b) =>
        new(Vector512.ConditionalSelect(Vector512.GreaterThan(test.value, Vector512<double>.Zero), a.value, b.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes8 Recur(Lanes8 factor, Lanes8 term, ref Lanes8 carry)
    {
        // A shuffle gives zero for an index past the last lane.
        Vector512<double> m = factor.value, x = term.value;
        x = Vector512.MultiplyAddEstimate(m, Vector512.Shuffle(x, Vector512.Create(8L, 0, 1, 2, 3, 4, 5, 6)), x);
        m *= Vector512.Shuffle(m, Vector512.Create(8L, 0, 1, 2, 3, 4, 5, 6)) | Vector512.Create(1.0, 0, 0, 0, 0, 0, 0, 0);
        x = Vector512.MultiplyAddEstimate(m, Vector512.Shuffle(x, Vector512.Create(8L, 8, 0, 1, 2, 3, 4, 5)), x);
        m *= Vector512.Shuffle(m, Vector512.Create(8L, 8, 0, 1, 2, 3, 4, 5)) | Vector512.Create(1.0, 1, 0, 0, 0, 0, 0, 0);
        x = Vector512.MultiplyAddEstimate(m, Vector512.Shuffle(x, Vector512.Create(8L, 8, 8, 8, 0, 1, 2, 3)), x);
        m *= Vector512.Shuffle(m, Vector512.Create(8L, 8, 8, 8, 0, 1, 2, 3)) | Vector512.Create(1.0, 1, 1, 1, 0, 0, 0, 0);
        Vector512<double> before = carry.value;
        Vector512<double> reach = Vector512.Shuffle(m, Vector512.Create(7L));
        carry = new(Vector512.MultiplyAddEstimate(reach, before, Vector512.Shuffle(x, Vector512.Create(7L))));
        return new(Vector512.MultiplyAddEstimate(m, before, x));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes8 RecurBack(Lanes8 factor, Lanes8 term, ref Lanes8 carry)
    {
        Vector512<double> m = factor.value, x = term.value;
        x = Vector512.MultiplyAddEstimate(m, Vector512.Shuffle(x, Vector512.Create(1L, 2, 3, 4, 5, 6, 7, 8)), x);
        m *= Vector512.Shuffle(m, Vector512.Create(1L, 2, 3, 4, 5, 6, 7, 8)) | Vector512.Create(0.0, 0, 0, 0, 0, 0, 0, 1);
        x = Vector512.MultiplyAddEstimate(m, Vector512.Shuffle(x, Vector512.Create(2L, 3, 4, 5, 6, 7, 8, 8)), x);
        m *= Vector512.Shuffle(m, Vector512.Create(2L, 3, 4, 5, 6, 7, 8, 8)) | Vector512.Create(0.0, 0, 0, 0, 0, 0, 1, 1);
        x = Vector512.MultiplyAddEstimate(m, Vector512.Shuffle(x, Vector512.Create(4L, 5, 6, 7, 8, 8, 8, 8)), x);
        m *= Vector512.Shuffle(m, Vector512.Create(4L, 5, 6, 7, 8, 8, 8, 8)) | Vector512.Create(0.0, 0, 0, 0, 1, 1, 1, 1);
        Vector512<double> before = carry.value;
        Vector512<double> reach = Vector512.Shuffle(m, Vector512.Create(0L));
        carry = new(Vector512.MultiplyAddEstimate(reach, before, Vector512.Shuffle(x, Vector512.Create(0L))));
        return new(Vector512.MultiplyAddEstimate(m, before, x));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void ReadTile<TReader>(double* tile, long* rows, ref TReader reader)
        where TReader : struct, IColumnReader<Lanes8>
    {
        Lanes8 a = *(Lanes8*)(tile + rows[0]), b = *(Lanes8*)(tile + rows[1]);
        Lanes8 c = *(Lanes8*)(tile + rows[2]), d = *(Lanes8*)(tile + rows[3]);
        Lanes8 e = *(Lanes8*)(tile + rows[4]), f = *(Lanes8*)(tile + rows[5]);
        Lanes8 g = *(Lanes8*)(tile + rows[6]), h = *(Lanes8*)(tile + rows[7]);
        Transpose(ref a, ref b, ref c, ref d, ref e, ref f, ref g, ref h);
        reader.Take(a, b);
        reader.Take(c, d);
        reader.Take(e, f);
        reader.Take(g, h);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void WriteTile<TWriter>(double* tile, long* rows, ref TWriter writer)
        where TWriter : struct, IColumnWriter<Lanes8>
    {
        writer.Give(out Lanes8 g, out Lanes8 h);
        writer.Give(out Lanes8 e, out Lanes8 f);
        writer.Give(out Lanes8 c, out Lanes8 d);
        writer.Give(out Lanes8 a, out Lanes8 b);
        Transpose(ref a, ref b, ref c, ref d, ref e, ref f, ref g, ref h);
        *(Lanes8*)(tile + rows[7]) = h;
        *(Lanes8*)(tile + rows[6]) = g;
        *(Lanes8*)(tile + rows[5]) = f;
        *(Lanes8*)(tile + rows[4]) = e;
        *(Lanes8*)(tile + rows[3]) = d;
        *(Lanes8*)(tile + rows[2]) = c;
        *(Lanes8*)(tile + rows[1]) = b;
        *(Lanes8*)(tile + rows[0]) = a;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Transpose(
        ref Lanes8 a, ref Lanes8 b, ref Lanes8 c, ref Lanes8 d, ref Lanes8 e, ref Lanes8 f, ref Lanes8 g, ref Lanes8 h)
    {
        if (!Avx512F.IsSupported)
        {
            ReadOnlySpan<Lanes8> all = [a, b, c, d, e, f, g, h];
            (a, b, c, d) = (Column(0, all), Column(1, all), Column(2, all), Column(3, all));
            (e, f, g, h) = (Column(4, all), Column(5, all), Column(6, all), Column(7, all));
            return;
        }

        // Transposes the 2 x 2 blocks, and then moves them into place by two rounds of 128-bit shuffles.
        const byte Even = 0b10_00_10_00, Odd = 0b11_01_11_01;
        Vector512<double> p = Avx512F.UnpackLow(a.value, b.value), q = Avx512F.UnpackHigh(a.value, b.value);
        Vector512<double> r = Avx512F.UnpackLow(c.value, d.value), s = Avx512F.UnpackHigh(c.value, d.value);
        Vector512<double> t = Avx512F.UnpackLow(e.value, f.value), u = Avx512F.UnpackHigh(e.value, f.value);
        Vector512<double> v = Avx512F.UnpackLow(g.value, h.value), w = Avx512F.UnpackHigh(g.value, h.value);
        (p, r) = (Avx512F.Shuffle4x128(p, r, Even), Avx512F.Shuffle4x128(p, r, Odd));
        (q, s) = (Avx512F.Shuffle4x128(q, s, Even), Avx512F.Shuffle4x128(q, s, Odd));
        (t, v) = (Avx512F.Shuffle4x128(t, v, Even), Avx512F.Shuffle4x128(t, v, Odd));
        (u, w) = (Avx512F.Shuffle4x128(u, w, Even), Avx512F.Shuffle4x128(u, w, Odd));
        (a, e) = (new(Avx512F.Shuffle4x128(p, t, Even)), new(Avx512F.Shuffle4x128(p, t, Odd)));
        (b, f) = (new(Avx512F.Shuffle4x128(q, u, Even)), new(Avx512F.Shuffle4x128(q, u, Odd)));
        (c, g) = (new(Avx512F.Shuffle4x128(r, v, Even)), new(Avx512F.Shuffle4x128(r, v, Odd)));
        (d, h) = (new(Avx512F.Shuffle4x128(s, w, Even)), new(Avx512F.Shuffle4x128(s, w, Odd)));
    }

    private static Lanes8 Column(int i, ReadOnlySpan<Lanes8> rows) => new(Vector512.Create(
        rows[0].value[i], rows[1].value[i], rows[2].value[i], rows[3].value[i],
        rows[4].value[i], rows[5].value[i], rows[6].value[i], rows[7].value[i]));
}
