using Adrift.Grids;
using Adrift.Parallel;
using Adrift.Results;

namespace Adrift.Solving;

/// <summary>The first rank's view of the whole of a shared solution, during an output.</summary>
/// <param name="part">This rank's view.</param>
/// <param name="solution">The state that holds the fields.</param>
/// <param name="places">Each field's place in it.</param>
/// <param name="numbers">The observed numbers.</param>
/// <param name="gather">What fetches the rows.</param>
internal sealed class GatheredState(StateView part, State solution, List<int> places, double[] numbers, Gather gather)
    : StateView(part.Coordinates, part.Names)
{
    private bool closed;

    public override double Time => part.Time;

    public override ReadOnlySpan<double> Observed => numbers;

    private BlankedRows? Blanked => Coordinates.Outline is { } outline ? field ??= new BlankedRows(outline, this) : null;

    /// <summary>On every rank, ends the output.</summary>
    public void Close()
    {
        closed = true;
        gather.Close(solution);
    }

    private protected override ReadOnlySpan<double> RowAt(int field, int y, int z)
    {
        if (closed)
            throw new InvalidOperationException("A shared grid can be read only during an output.");
        ReadOnlySpan<double> row = gather.Row(solution, places[field], y, z);
        return Blanked is { } blanked ? blanked.Of(row, field, y, z, version: 0) : row;
    }
}
