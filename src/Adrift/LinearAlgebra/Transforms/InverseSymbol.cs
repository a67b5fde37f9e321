using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.LinearAlgebra;

/// <summary>
/// The inverse of a sum of derivatives of even order with constant factors, on a periodic grid. If the sum is blind to the mean,
/// the inverse gives a mean of zero.
/// </summary>
/// <param name="grid">The modes.</param>
/// <param name="odd">The axes along which some term differentiates an odd number of times.</param>
internal sealed unsafe class InverseSymbol(ModeGrid grid, Dependence odd)
{
    private readonly ModeTable table = new(new TableShape(grid, Dependence.Space, odd));
    private ModeArray? work;
    private RowPass? rows;
    private StripPass? strips;

    /// <summary>Whether the sum is blind to the mean.</summary>
    public bool Floats { get; private set; }

    /// <summary>False if the sum is blind to another wave.</summary>
    public bool Fill(ReadOnlySpan<Monomial> symbol)
    {
        table.Fill(symbol);
        var values = new Span<double>(table.Data, checked((int)(table.Shape.Entries * grid.Machine.Lanes)));
        Floats = values[0] == 0;
        bool isRegular = !values[1..].Contains(0);
        foreach (ref double value in values)
            value = value == 0 ? 0 : 1 / value;
        return isRegular;
    }

    /// <summary>Applies it to modes, as a part of a pass.</summary>
    public void Apply(StripPass pass, ModeArray modes) => pass.Sum(modes, table, [modes], adds: false, isImaginary: false);

    /// <summary>Applies it to a state of one field.</summary>
    public void Solve(State x)
    {
        work ??= new ModeArray(grid, byPlanes: true);
        rows ??= new RowPass(grid, [work]);
        strips ??= new StripPass(grid, sums: 0);
        rows.Forward(x);
        strips.Forward(work);
        Apply(strips, work);
        strips.Inverse(work);
        strips.Flush();
        rows.Inverse(x);
    }
}
