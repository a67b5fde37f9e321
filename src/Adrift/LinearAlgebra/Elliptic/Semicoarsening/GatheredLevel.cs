namespace Adrift.LinearAlgebra;

/// <summary>A level that has become too small to share. Every rank gathers it, and goes on by itself.</summary>
internal sealed unsafe class GatheredLevel
{
    private readonly Level shared, whole;
    private readonly Redistribution gather;

    public GatheredLevel(Level shared)
    {
        this.shared = shared;
        Slab part = shared.Matrix.Slab, all = part.Whole();
        whole = new Level(new SlabStencil(all, shared.Matrix.Links, shared.Matrix.IsSymmetric));
        gather = new Redistribution(part.Machine, part.BoxOf, all.BoxOf);
    }

    public void Prepare(bool floats, bool isFinest)
    {
        SlabStencil from = shared.Matrix, to = whole.Matrix;
        foreach (Link link in to.Links)
        {
            int reach = link.IsWide ? 1 : 0;
            for (int x = -reach; x <= reach && (link.IsUpper || !to.IsSymmetric); x++)
                gather.Move(from.Values.View(from.SlotOf(link.Y, link.Z) + x), to.Values.View(to.SlotOf(link.Y, link.Z) + x));
        }
        for (int z = 0; z < to.Slab.Planes; z++)
        {
            for (int y = 0; y < to.Slab.Rows; y++)
                to.WrapRow(y, z);
        }
        whole.Prepare(floats, isFinest);
    }

    public void Cycle()
    {
        gather.Move(shared.B.View(), whole.B.View());
        whole.Cycle();
        Slab part = shared.Matrix.Slab;
        int length = part.Rows * part.RowStride;
        for (int z = part.First - 1; z <= part.End; z++)
        {
            if (part.Has(0, z))
                new Span<double>(whole.X[0, z] - 1, length).CopyTo(new Span<double>(shared.X[0, z] - 1, length));
        }
    }
}
