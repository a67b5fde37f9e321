using System.Reflection.Emit;
using Adrift.Expressions;

namespace Adrift.Kernels;

/// <summary>Writes the loops of a <see cref="Routine"/> as IL, which the runtime's compiler turns into vector code.</summary>
internal sealed class LoopEmitter
{
    private readonly Routine routine;
    private readonly DynamicMethod method;
    private readonly ILGenerator il;
    private readonly VectorMethods vectors;
    private readonly ValueEmitter values;
    private readonly Cursor cursor;
    private readonly Dictionary<int, LocalBuilder> reductions = [];

    public LoopEmitter(Routine routine)
    {
        this.routine = routine;

        // The first parameter is a dummy target, since a bound delegate is called without a shuffling stub.
        Type[] parameters = [typeof(object), typeof(Frame*), typeof(ExternalFunction[])];
        method = new DynamicMethod("Kernel", null, parameters, typeof(LoopEmitter).Module, skipVisibility: true)
        {
            InitLocals = false,
        };
        il = method.GetILGenerator();
        vectors = VectorMethods.For(routine.Lanes);
        cursor = new Cursor(il);
        values = new ValueEmitter(il, vectors, cursor, routine.Code);
    }

    public CompiledRows Emit()
    {
        Sink[] sinks = [.. routine.Body, .. routine.Inner ?? []];
        cursor.LoadArrays(routine.Code, sinks);
        StartReductions(sinks);
        values.Hoist(Level.Call, routine.Body, routine.Inner);

        cursor.Read(nameof(Frame.Y0));
        il.Emit(OpCodes.Stloc, cursor.Y);
        Label nextRow = il.DefineLabel();
        il.MarkLabel(nextRow);
        values.Hoist(Level.Row, routine.Body, routine.Inner);
        EmitRow();
        Increase(cursor.Y, 1);
        il.Emit(OpCodes.Ldloc, cursor.Y);
        cursor.Read(nameof(Frame.Y1));
        il.Emit(OpCodes.Blt, nextRow);

        foreach ((int target, LocalBuilder total) in reductions)
        {
            PushReduction(target);
            il.Emit(OpCodes.Ldloc, total);
            values.StoreVector();
        }
        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<CompiledRows>(null);
    }

    // x = X0; do { while (InnerFrom <= x < InnerTo) inner; if (x >= X1) break; body; } while (x < X1);
    private void EmitRow()
    {
        cursor.StartRow(routine.Layout);
        Label next = il.DefineLabel();
        Label outer = il.DefineLabel();
        Label done = il.DefineLabel();
        il.MarkLabel(next);
        if (routine.Inner is { } inner)
        {
            Label again = il.DefineLabel();
            Branch(OpCodes.Blt, nameof(Frame.InnerFrom), outer);
            Branch(OpCodes.Bge, nameof(Frame.InnerTo), outer);
            il.MarkLabel(again);
            EmitBody(inner);
            Branch(OpCodes.Blt, nameof(Frame.InnerTo), again);
            Branch(OpCodes.Bge, nameof(Frame.X1), done);
        }
        il.MarkLabel(outer);
        EmitBody(routine.Body);
        Branch(OpCodes.Blt, nameof(Frame.X1), next);
        il.MarkLabel(done);
    }

    private void EmitBody(Sink[] sinks)
    {
        values.BeginBody(sinks);
        foreach (Sink sink in sinks)
        {
            values.Prepare(sink.Value);
            if (sink.Stores)
            {
                cursor.PushAddress(sink.Target, sink.Load, sink.Displacement);
                values.Push(sink.Value);
                values.StoreVector();
            }
            else
            {
                values.Push(sink.Value);
                il.Emit(OpCodes.Ldloc, reductions[sink.Target]);
                il.Emit(OpCodes.Call, vectors[sink.Kind == SinkKind.Sum ? Op.Add : Op.Larger]);
                il.Emit(OpCodes.Stloc, reductions[sink.Target]);
            }
        }
        Increase(cursor.X, vectors.Lanes);
        Increase(cursor.Node, vectors.Lanes * sizeof(double));
    }

    private void StartReductions(Sink[] sinks)
    {
        foreach (Sink sink in sinks)
        {
            if (sink.Stores || reductions.ContainsKey(sink.Target))
                continue;
            reductions[sink.Target] = il.DeclareLocal(vectors.Vector);
            PushReduction(sink.Target);
            values.LoadVector();
            il.Emit(OpCodes.Stloc, reductions[sink.Target]);
        }
    }

    private void PushReduction(int target)
    {
        cursor.Read(nameof(Frame.Reductions));
        cursor.Advance(target * vectors.Lanes);
    }

    private void Branch(OpCode comparison, string bound, Label target)
    {
        il.Emit(OpCodes.Ldloc, cursor.X);
        cursor.Read(bound);
        il.Emit(comparison, target);
    }

    private void Increase(LocalBuilder counter, long by)
    {
        il.Emit(OpCodes.Ldloc, counter);
        il.Emit(OpCodes.Ldc_I8, by);
        il.Emit(OpCodes.Add);
        il.Emit(OpCodes.Stloc, counter);
    }
}
