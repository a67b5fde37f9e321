using System.Reflection.Emit;

namespace Adrift.Kernels;

/// <summary>
/// Writes the IL that computes a listing's values. A value with one use is computed where it is used, so that loads fold
/// into arithmetic; the others are kept in locals.
/// </summary>
internal sealed class ValueEmitter(ILGenerator il, VectorMethods vectors, Cursor cursor, Listing code)
{
    // An expression deeper than this is cut, and its parts are kept in locals.
    private const int DeepestTree = 12;

    // Past this many, the runtime stops optimising locals and then runs out of them, so old ones are used again.
    private const int FreshLocals = 600;

    private const int FractionBits = 52;

    private readonly LocalBuilder?[] locals = new LocalBuilder?[code.Values.Count];
    private readonly Stack<LocalBuilder> released = new();
    private readonly int[] depths = new int[code.Values.Count];
    private int[] uses = [];
    private int prepared, declared;

    /// <summary>Computes, ahead of the loop, the values of one level that the bodies need.</summary>
    public void Hoist(Level level, Sink[] body, Sink[]? inner)
    {
        int[] hot = CountUses(inner ?? body);
        uses = CountUses([.. body, .. inner ?? []]);

        // A scalar that gets no register is better read again from its table than from the stack.
        int registers = vectors.Lanes == 8 ? 16 : 6;
        foreach (Lanes value in code.Values)
        {
            if (value.Level != level || uses[value.Number] == 0 || value.Instruction.Op == Op.Pass)
                continue;
            if (value.Instruction.Op == Op.Scalar)
            {
                if (hot[value.Number] == 0 || registers == 0)
                    continue;
                registers--;
            }
            Keep(value.Number);
        }
    }

    public void BeginBody(Sink[] sinks)
    {
        uses = CountUses(sinks);
        prepared = 0;
        foreach (Lanes value in code.Values)
        {
            if (value.Level == Level.Node)
                locals[value.Number] = null;
        }
    }

    /// <summary>Computes the locals that come before a value, while the evaluation stack is still empty.</summary>
    public void Prepare(int upTo)
    {
        for (; prepared <= upTo; prepared++)
        {
            Instruction instruction = code.Values[prepared].Instruction;
            if (uses[prepared] == 0 || code.Values[prepared].Level != Level.Node)
                continue;
            int depth = 0;
            for (int i = 0; i < instruction.OperandCount; i++)
                depth = Math.Max(depth, 1 + depths[instruction.Operand(i)]);
            bool kept = instruction.Op != Op.Pass
                && (uses[prepared] > 1 || depth > DeepestTree || instruction.Op == Op.CallLanes);
            depths[prepared] = kept ? 0 : depth;
            if (kept)
                Keep(prepared);
        }
    }

    /// <summary>Puts a value on the evaluation stack.</summary>
    public void Push(int number)
    {
        if (locals[number] is not { } local)
        {
            Compute(code.Values[number].Instruction);
            return;
        }
        il.Emit(OpCodes.Ldloc, local);
        if (code.Values[number].Level != Level.Node)
            return;
        uses[number]--;
        if (uses[number] == 0)
            released.Push(local);
    }

    public void LoadVector()
    {
        il.Emit(OpCodes.Unaligned, (byte)1);
        il.Emit(OpCodes.Ldobj, vectors.Vector);
    }

    public void StoreVector()
    {
        il.Emit(OpCodes.Unaligned, (byte)1);
        il.Emit(OpCodes.Stobj, vectors.Vector);
    }

    private int[] CountUses(Sink[] sinks)
    {
        var counts = new int[code.Values.Count];
        foreach (Sink sink in sinks)
            counts[sink.Value]++;
        for (int number = counts.Length - 1; number >= 0; number--)
        {
            if (counts[number] == 0)
                continue;

            // A list of operands is no value of its own: each call that shares it passes them again.
            Instruction instruction = code.Values[number].Instruction;
            for (int i = 0; i < instruction.OperandCount; i++)
                counts[instruction.Operand(i)] += instruction.Op == Op.Pass ? counts[number] : 1;
        }
        return counts;
    }

    private void Keep(int number)
    {
        Compute(code.Values[number].Instruction);
        if (declared < FreshLocals || !released.TryPop(out LocalBuilder? local))
            local = il.DeclareLocal(vectors.Vector);
        declared++;
        locals[number] = local;
        il.Emit(OpCodes.Stloc, local);
    }

    private void Compute(Instruction instruction)
    {
        if (instruction.IsLeaf)
        {
            Load(instruction);
        }
        else if (instruction.Op == Op.CallLanes)
        {
            CallLanes(instruction);
        }
        else
        {
            for (int i = 0; i < instruction.OperandCount; i++)
                Push(instruction.Operand(i));
            if (instruction.Op is Op.ToExponent or Op.FromExponent)
                il.Emit(OpCodes.Ldc_I4, FractionBits);
            il.Emit(OpCodes.Call, vectors[instruction.Op]);
        }
    }

    private void Load(Instruction leaf)
    {
        cursor.PushAddress(leaf.A, leaf.Op, leaf.Displacement);
        if (leaf.Op is Op.Load or Op.LoadX or Op.LoadNearEdge)
        {
            LoadVector();
            return;
        }
        il.Emit(OpCodes.Ldind_R8);
        il.Emit(OpCodes.Call, vectors.Broadcast);
    }

    private void CallLanes(Instruction call)
    {
        int operands = PassOperands(call.A);
        il.Emit(OpCodes.Ldarg_2);
        il.Emit(OpCodes.Ldc_I4, (int)call.Displacement);
        cursor.Read(nameof(Frame.Scratch));
        il.Emit(OpCodes.Ldc_I4, operands);
        il.Emit(OpCodes.Ldc_I4, vectors.Lanes);
        il.Emit(OpCodes.Call, typeof(LaneCalls).GetMethod(nameof(LaneCalls.Run))!);
        cursor.Read(nameof(Frame.Scratch));
        LoadVector();
    }

    private int PassOperands(int list)
    {
        Instruction pass = code.Values[list].Instruction;
        int before = pass.B < 0 ? 0 : PassOperands(pass.B);
        cursor.Read(nameof(Frame.Scratch));
        cursor.Advance(before * vectors.Lanes);
        Push(pass.A);
        StoreVector();
        return before + 1;
    }
}
