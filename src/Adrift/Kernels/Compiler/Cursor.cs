using System.Reflection.Emit;
using Adrift.Grids;

namespace Adrift.Kernels;

/// <summary>The place that an emitted loop has reached, and the IL for addresses relative to it.</summary>
internal sealed class Cursor(ILGenerator il)
{
    private readonly Dictionary<int, LocalBuilder> arrays = [];
    private readonly LocalBuilder scalars = il.DeclareLocal(typeof(nint));

    public LocalBuilder X { get; } = il.DeclareLocal(typeof(long));

    public LocalBuilder Y { get; } = il.DeclareLocal(typeof(long));

    /// <summary>Bytes from a field's first node. Strides are compiled in, so one register addresses a whole stencil.</summary>
    public LocalBuilder Node { get; } = il.DeclareLocal(typeof(long));

    /// <summary>Reads the addresses of the scalars, and of every array that is used, into locals.</summary>
    public void LoadArrays(Listing code, Sink[] sinks)
    {
        Read(nameof(Frame.Scalars));
        il.Emit(OpCodes.Stloc, scalars);
        foreach (Lanes value in code.Values)
        {
            if (value.Instruction is { IsLeaf: true, Op: not Op.Scalar } load)
                LoadArray(load.A);
        }
        foreach (Sink sink in sinks)
        {
            if (sink.Stores)
                LoadArray(sink.Target);
        }
    }

    /// <summary>Moves to the first node of row <see cref="Y"/>.</summary>
    public void StartRow(Layout layout)
    {
        Read(nameof(Frame.X0));
        il.Emit(OpCodes.Stloc, X);
        il.Emit(OpCodes.Ldloc, X);
        ToBytes(1);
        il.Emit(OpCodes.Ldloc, Y);
        ToBytes(layout.RowStride);
        il.Emit(OpCodes.Add);
        Read(nameof(Frame.Z));
        ToBytes(layout.PlaneStride);
        il.Emit(OpCodes.Add);
        il.Emit(OpCodes.Stloc, Node);
    }

    /// <summary>Pushes a member of the <see cref="Frame"/>.</summary>
    public void Read(string member)
    {
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Ldfld, typeof(Frame).GetField(member)!);
    }

    /// <summary>Pushes the address that a leaf instruction reads.</summary>
    public void PushAddress(int array, Op load, long displacement)
    {
        if (load == Op.Scalar)
        {
            il.Emit(OpCodes.Ldloc, scalars);
            Advance(array);
            return;
        }
        il.Emit(OpCodes.Ldloc, arrays[array]);
        if (load == Op.LoadZ)
            Read(nameof(Frame.Z));
        else
            il.Emit(OpCodes.Ldloc, load switch { Op.Load => Node, Op.LoadY => Y, _ => X });
        if (load == Op.LoadNearEdge)
        {
            Read(nameof(Frame.TableShift));
            il.Emit(OpCodes.Add);
        }
        if (load != Op.Load)
            ToBytes(1);
        AddBytes();
        Advance(displacement);
    }

    /// <summary>Moves the address on the stack by a number of doubles.</summary>
    public void Advance(long doubles)
    {
        if (doubles == 0)
            return;
        il.Emit(OpCodes.Ldc_I8, doubles * sizeof(double));
        AddBytes();
    }

    private void LoadArray(int array)
    {
        if (arrays.ContainsKey(array))
            return;
        arrays[array] = il.DeclareLocal(typeof(nint));
        Read(nameof(Frame.Arrays));
        il.Emit(OpCodes.Ldc_I8, (long)array * nint.Size);
        AddBytes();
        il.Emit(OpCodes.Ldind_I);
        il.Emit(OpCodes.Stloc, arrays[array]);
    }

    private void ToBytes(long stride)
    {
        il.Emit(OpCodes.Ldc_I8, stride * sizeof(double));
        il.Emit(OpCodes.Mul);
    }

    private void AddBytes()
    {
        il.Emit(OpCodes.Conv_I);
        il.Emit(OpCodes.Add);
    }
}
