using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.Kernels;

/// <summary>The values of expressions that depend on the grid alone, each computed once.</summary>
internal sealed class CoefficientStore(Machine machine)
{
    private readonly Dictionary<Expr, Coefficient> known = [];
    private Dictionary<Offset, EdgeVectors>? nearEdges;

    // In the order in which they were made, since one may read another.
    private readonly List<Action> refills = [];

    /// <summary>Counts the times that the parameters have changed.</summary>
    public int Version { get; private set; }

    /// <summary>Whether the grid is one line, so long that a kernel fills a profile sooner than a loop does.</summary>
    public bool IsLongLine => machine.Layout.Grid.Dimensions == 1 && machine.Layout.Grid.Nodes > machine.Thresholds.LongLineNodes;

    public Coefficient Of(Expr value)
    {
        if (known.TryGetValue(value, out Coefficient? array))
            return array;
        array = new Coefficient(machine.Storage, machine.Layout, value.Depends & Dependence.Space);
        Action fill = FillerOf(value, array);
        fill();
        if (value.Has(Dependence.Parameter))
            refills.Add(fill);
        return known[value] = array;
    }

    /// <summary>The vectors that lie within some reach of the shapes' edges, with their tables.</summary>
    public EdgeVectors NearEdges(Offset reach)
    {
        nearEdges ??= [];
        if (!nearEdges.TryGetValue(reach, out EdgeVectors? vectors))
            nearEdges[reach] = vectors = new EdgeVectors(machine, reach);
        return vectors;
    }

    /// <summary>Computes those again that depend on a parameter.</summary>
    public void Refresh()
    {
        Version++;
        foreach (Action fill in refills)
            fill();
    }

    public bool NeedsKernel(Coefficient array) => array.IsFull || (IsLongLine && array.Varies == Dependence.X);

    /// <summary>Fills a profile, or a single number, with an expression's values at a time.</summary>
    public void Tabulate(Evaluator value, Coefficient profile, double time)
    {
        Layout layout = machine.Layout;
        int axis = profile.Varies switch { Dependence.Y => 1, Dependence.Z => 2, _ => 0 };
        int count = profile.Varies switch { Dependence.None => 1, Dependence.X => layout.RowLength, _ => layout.Count[axis] };
        for (int i = 0; i < count; i++)
        {
            Offset node = Offset.Along(axis, i);
            foreach (Evaluator.Input input in value.Inputs)
                value.Set(input, input.Symbol is Time ? time : layout.Grid.ValueAt(input.Symbol, layout.Origin + node));
            profile[node] = value.Run();
        }
    }

    private Action FillerOf(Expr value, Coefficient array)
    {
        if (!NeedsKernel(array) || value is Symbol and not CutTable)
            return () => Tabulate(new Evaluator(value), array, 0);
        var output = new KernelOutput.ToArray(value, array) { IgnoresShapes = !value.Has(Dependence.Cut) };
        var kernel = new Kernel(machine, 0, [output], KernelUse.Once);
        return () => kernel.Run(0, []);
    }
}
