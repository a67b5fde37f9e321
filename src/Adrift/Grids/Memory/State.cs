using System.Runtime.InteropServices;
using Adrift.Expressions;

namespace Adrift.Grids;

/// <summary>A value for each field at each node: a solution, a stage or an increment. Fields lie one after another.</summary>
internal sealed unsafe class State
{
    /// <summary>A spare state is charged to the storage only when its owner first needs it.</summary>
    public State(Storage storage, Layout layout, int fields, bool spare = false)
    {
        Layout = layout;
        Fields = fields;
        Data = (spare ? storage.AllocateSpare(Length) : storage.Allocate(Length)) + layout.Start;
    }

    /// <summary>A view of another state's first fields.</summary>
    public State(State whole, int fields)
    {
        Layout = whole.Layout;
        Fields = fields;
        Data = whole.Data;
    }

    public Layout Layout { get; }

    public int Fields { get; }

    /// <summary>The doubles that it takes.</summary>
    public long Length => Fields * Layout.FieldStride;

    /// <summary>The first field's first node.</summary>
    public double* Data { get; private set; }

    public ref double this[int field, Offset node] => ref Field(field)[Layout.Distance(node)];

    public static implicit operator Combination(State state) => new(1, state);

    public static Combination operator *(double weight, State state) => new(weight, state);

    public static Combination operator +(State a, State b) => (Combination)a + b;

    public static Combination operator -(State a, State b) => (Combination)a - b;

    public double* Field(int field) => Data + field * Layout.FieldStride;

    public Span<double> Row(int field, int y = 0, int z = 0) => new(Field(field) + Layout.Distance(new(0, y, z)), Layout.Count.X);

    public StridedView Along(int field, Offset first, int axis) =>
        new(Field(field) + Layout.Distance(first), Layout.Stride(axis));

    public void Clear() => NativeMemory.Clear(Data - Layout.Start, (nuint)(Length * sizeof(double)));

    /// <summary>Gives a field one value at all nodes.</summary>
    public void Fill(int field, double value)
    {
        Offset count = Layout.Count;
        for (int row = 0; row < count.Y * count.Z; row++)
            Row(field, row % count.Y, row / count.Y).Fill(value);
    }

    /// <summary>Turns a view to another state.</summary>
    public void View(State whole) => Data = whole.Data;

    /// <summary>Exchanges contents with another state, without copying.</summary>
    public void Swap(State other)
    {
        double* mine = Data;
        Data = other.Data;
        other.Data = mine;
    }
}
