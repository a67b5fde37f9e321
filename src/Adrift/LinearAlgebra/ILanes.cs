namespace Adrift.LinearAlgebra;

/// <summary>A vector of doubles. Code that is generic over this is written once and compiled for the machine's width.</summary>
internal unsafe interface ILanes<T> where T : unmanaged, ILanes<T>
{
    static abstract int Count { get; }

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T All(double value);

    static abstract T Abs(T a);

    /// <summary>c - a b, fused where the processor can.</summary>
    static abstract T LessProduct(T c, T a, T b);

    /// <summary>c + a b, likewise.</summary>
    static abstract T PlusProduct(T c, T a, T b);

    /// <summary>A bit for each lane in which a > b.</summary>
    static abstract uint Exceeds(T a, T b);

    /// <summary>In each lane, a where the test is above zero and otherwise b.</summary>
    static abstract T IfPositive(T test, T a, T b);

    /// <summary>
    /// The recurrence x[i] = term[i] + factor[i] x[i - 1] across the lanes, by recursive doubling. The carry holds the value
    /// before the first lane in all its lanes, and gets that of the last.
    /// </summary>
    static abstract T Recur(T factor, T term, ref T carry);

    /// <summary>The same from the last lane to the first.</summary>
    static abstract T RecurBack(T factor, T term, ref T carry);

    /// <summary>Hands over the columns of a square tile, first to last. Its rows lie at the given distances.</summary>
    static abstract void ReadTile<TReader>(double* tile, long* rows, ref TReader reader)
        where TReader : struct, IColumnReader<T>;

    /// <summary>
    /// Fetches a tile's columns, last to first. Its rows are stored last to first too, so that where several have one address
    /// the first of them stays.
    /// </summary>
    static abstract void WriteTile<TWriter>(double* tile, long* rows, ref TWriter writer)
        where TWriter : struct, IColumnWriter<T>;
}
