namespace Adrift.Kernels;

/// <summary>Straight-line vector code. Value numbering sees to it that no value is computed twice.</summary>
internal sealed class Listing(Func<double, int> placeConstant)
{
    private readonly Dictionary<Instruction, Lanes> known = [];

    public List<Lanes> Values { get; } = [];

    /// <summary>A constant. It is read from memory, so the compiled code serves any value of it.</summary>
    public Lanes this[double constant] => Append(new(Op.Scalar, placeConstant(constant)));

    public Lanes Append(Instruction instruction)
    {
        if (known.TryGetValue(instruction, out Lanes? value))
            return value;
        Level level = instruction.Op switch
        {
            Op.Load or Op.LoadX or Op.LoadNearEdge => Level.Node,
            Op.LoadY or Op.LoadZ => Level.Row,
            _ => Level.Call,
        };
        int latency = 0;
        for (int i = 0; i < instruction.OperandCount; i++)
        {
            Lanes operand = Values[instruction.Operand(i)];
            if (operand.Level > level)
                level = operand.Level;
            latency = Math.Max(latency, operand.Latency);
        }
        if (level < Level.Node)
            latency = 0;
        else
            latency += instruction.Op is Op.Divide or Op.Sqrt ? 4 : 1;
        value = new Lanes(this, Values.Count, instruction, level, latency);
        Values.Add(value);
        known[instruction] = value;
        return value;
    }
}
