using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Adrift.LinearAlgebra;

/// <summary>
/// How far on the rows lie that will be wanted soon, in a matrix and in an array of one slot. The processor does not foresee a
/// sweep that takes a short row from each of many arrays in turn, and would wait for memory half the time.
/// </summary>
internal readonly record struct Lookahead(int InMatrix, int InVector);

/// <summary>Sums and products of rows, whose length is a whole number of vectors. A target may be one of the terms.</summary>
internal static unsafe class RowSums
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Clear(double* row, int length) => new Span<double>(row, length).Clear();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy(double* into, double* row, int length) =>
        new Span<double>(row, length).CopyTo(new Span<double>(into, length));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch(double* address)
    {
        if (Sse.IsSupported)
            Sse.Prefetch1(address);
    }

    /// <summary>into = from - a x. A null <paramref name="from"/> is zero.</summary>
    [MethodImpl(Hot)]
    public static void LessLink<T>(double* into, double* from, in Diagonals a, double* x, nint length, Lookahead ahead = default)
        where T : unmanaged, ILanes<T>
    {
        double* lower = a.Lower, centre = a.Centre, upper = a.Upper;
        nint inMatrix = ahead.InMatrix;
        double* nextX = x + ahead.InVector;
        if (lower == null)
        {
            for (nint i = 0; i < length; i += T.Count)
            {
                Prefetch(centre + inMatrix + i);
                Prefetch(nextX + i);
                *(T*)(into + i) = T.LessProduct(from == null ? default : *(T*)(from + i), *(T*)(centre + i), *(T*)(x + i));
            }
            return;
        }
        for (nint i = 0; i < length; i += T.Count)
        {
            Prefetch(lower + inMatrix + i);
            Prefetch(centre + inMatrix + i);
            Prefetch(upper + inMatrix + i);
            Prefetch(nextX + i);
            T sum = T.LessProduct(from == null ? default : *(T*)(from + i), *(T*)(centre + i), *(T*)(x + i));
            sum = T.LessProduct(sum, *(T*)(lower + i), *(T*)(x + i - 1));
            *(T*)(into + i) = T.LessProduct(sum, *(T*)(upper + i), *(T*)(x + i + 1));
        }
    }

    /// <summary>into += weight a.</summary>
    [MethodImpl(Hot)]
    public static void Add<T>(double* into, double weight, double* a, nint length) where T : unmanaged, ILanes<T>
    {
        T factor = T.All(weight);
        for (nint i = 0; i < length; i += T.Count)
            *(T*)(into + i) = T.PlusProduct(*(T*)(into + i), factor, *(T*)(a + i));
    }

    /// <summary>into += a b.</summary>
    [MethodImpl(Hot)]
    public static void AddProduct<T>(double* into, double* a, double* b, nint length) where T : unmanaged, ILanes<T>
    {
        for (nint i = 0; i < length; i += T.Count)
            *(T*)(into + i) = T.PlusProduct(*(T*)(into + i), *(T*)(a + i), *(T*)(b + i));
    }

    /// <summary>into += a b c.</summary>
    [MethodImpl(Hot)]
    public static void AddProduct<T>(double* into, double* a, double* b, double* c, nint length) where T : unmanaged, ILanes<T>
    {
        for (nint i = 0; i < length; i += T.Count)
            *(T*)(into + i) = T.PlusProduct(*(T*)(into + i), *(T*)(a + i) * *(T*)(b + i), *(T*)(c + i));
    }

    /// <summary>into += weight times the sum of a link's coefficients.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddAll<T>(double* into, double weight, in Diagonals a, nint length) where T : unmanaged, ILanes<T>
    {
        Add<T>(into, weight, a.Centre, length);
        if (a.Lower == null)
            return;
        Add<T>(into, weight, a.Lower, length);
        Add<T>(into, weight, a.Upper, length);
    }

    /// <summary>The inner product of rows of any length.</summary>
    [MethodImpl(Hot)]
    public static double Dot<T>(double* a, double* b, nint length) where T : unmanaged, ILanes<T>
    {
        T sums = default;
        nint i = 0;
        for (; i + T.Count <= length; i += T.Count)
            sums = T.PlusProduct(sums, *(T*)(a + i), *(T*)(b + i));
        double sum = Across(sums);
        for (; i < length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    [MethodImpl(Hot)]
    public static double Dot<T>(double* a, double* b, double* weights, nint length) where T : unmanaged, ILanes<T>
    {
        T sums = default;
        nint i = 0;
        for (; i + T.Count <= length; i += T.Count)
            sums = T.PlusProduct(sums, *(T*)(weights + i) * *(T*)(a + i), *(T*)(b + i));
        double sum = Across(sums);
        for (; i < length; i++)
            sum += weights[i] * a[i] * b[i];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Across<T>(T lanes) where T : unmanaged, ILanes<T>
    {
        double sum = 0;
        for (int lane = 0; lane < T.Count; lane++)
            sum += ((double*)&lanes)[lane];
        return sum;
    }
}
