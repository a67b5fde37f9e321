using Adrift.Expressions;
using Adrift.Formats;
using Adrift.Grids;
using Adrift.Messages;
using Adrift.Problems;
using Adrift.Systems;
using static System.FormattableString;

namespace Adrift.Solving;

/// <summary>
/// Turns values that a program gives between steps into an event's formulas. Each unknown has one formula, which reads a buffer,
/// so setting it again compiles nothing.
/// </summary>
internal sealed class StateSetter(SemiDiscreteSystem system)
{
    private readonly Dictionary<int, Buffer> buffers = [];

    /// <param name="name">A field or a scalar.</param>
    /// <param name="values">One value for all nodes, or one for each.</param>
    /// <exception cref="ArgumentException">There is no such unknown, or the values do not fit it.</exception>
    public Expr?[] FormulasFor(string name, ReadOnlySpan<double> values)
    {
        int index = IndexOf(name);
        bool isScalar = system.Model.Fields[index].Kind == UnknownKind.Scalar;
        long count = isScalar ? 1 : system.Grid.Nodes;
        if (values.Length != 1 && values.Length != count)
        {
            string wanted = isScalar ? "one value, being a scalar" : Invariant($"one value, or one for each of {count} nodes");
            throw new ArgumentException(Invariant($"{name} takes {wanted}, but it is given {values.Length}."), nameof(values));
        }
        if (values.Length > 1 && system.Grid.Cut is { } cut)
            values = WithoutBlanks(values.ToArray(), cut);
        for (int node = 0; node < values.Length; node++)
        {
            if (!double.IsFinite(values[node]))
                throw new ArgumentException(Invariant($"Value {node} of {name} is not finite."), nameof(values));
        }

        if (!buffers.TryGetValue(index, out Buffer? buffer))
            buffers[index] = buffer = new Buffer(name, system.Grid.Count(0), system.Grid.Count(1));
        buffer.Fill(values);

        // The time is an argument only so that no kernel takes the buffer for a fixed table.
        var formulas = new Expr?[system.Model.Fields.Count];
        formulas[index] = new ExternalCall(buffer, [Time.Now, .. NodeValues.Indices(isScalar ? 0 : system.Grid.Dimensions)]);
        return formulas;
    }

    /// <summary>A result is NaN outside a shape, where the state holds the values on the edge.</summary>
    private double[] WithoutBlanks(double[] values, CutGrid cut)
    {
        RasterAxis[] axes = Array.ConvertAll(system.Grid.Axes, axis =>
            new RasterAxis(axis.Name, axis.Count, axis.Nodes.ToArray()) { PeriodicEnd = axis.Periodic ? axis.To : null });
        double[] extended = Extension.Of(new Raster(axes, values)).Values;
        for (int node = 0; node < values.Length; node++)
        {
            if (cut.Places[node] == NodePlace.Outside)
                values[node] = double.IsNaN(extended[node]) ? 0 : extended[node];
        }
        return values;
    }

    private int IndexOf(string name)
    {
        string[] names = [.. system.Model.Fields.Where(field => !field.IsHidden).Select(field => field.Name)];
        int index = Array.IndexOf(names, name);
        return index >= 0
            ? index
            : throw new ArgumentException($"There is no unknown '{name}'. The unknowns are {Wording.List(names)}.", nameof(name));
    }

    private sealed class Buffer(string unknown, long row, long rows) : ExternalFunction
    {
        private double[] values = [0];

        public override string Name => $"the new {unknown}";

        public void Fill(ReadOnlySpan<double> given)
        {
            if (values.Length != given.Length)
                values = new double[given.Length];
            given.CopyTo(values);
        }

        public override double Evaluate(ReadOnlySpan<double> arguments)
        {
            ReadOnlySpan<double> indices = arguments[1..];
            double node = 0;
            for (int axis = 0; axis < indices.Length; axis++)
                node += indices[axis] * axis switch { 0 => 1, 1 => row, _ => row * rows };

            // Kernels also ask about the padding beyond a row's end.
            return values[node >= 0 && node < values.Length ? (int)node : 0];
        }

        public override ExternalFunction? Partial(int argument) => null;
    }
}
