using System.Runtime.CompilerServices;

namespace Adrift.LinearAlgebra;

/// <summary>The coupling of a row to the row at an offset: node to node, or if it is wide to three nodes.</summary>
internal readonly record struct Link(int Y, int Z, bool IsWide)
{
    public bool IsLine => Y == 0 && Z == 0;

    /// <summary>Whether a symmetric matrix stores it.</summary>
    public bool IsUpper => Z > 0 || (Z == 0 && Y >= 0);

    public int Along(int axis) => axis == 1 ? Y : Z;
}

/// <summary>
/// A link's coefficients along a row, for the nodes at x - 1, x and x + 1. The outer two are null unless it is wide.
/// </summary>
internal readonly unsafe struct Diagonals(double* lower, double* centre, double* upper)
{
    public readonly double* Lower = lower, Centre = centre, Upper = upper;
}

/// <summary>
/// A level's matrix, which reaches one node along each axis. A row that is all zero takes no part. The links come in opposite
/// pairs, and a symmetric matrix reads half of them from the neighbour's row.
/// </summary>
internal sealed unsafe class SlabStencil
{
    private readonly int[] centres = new int[9];
    private readonly int stride;

    public SlabStencil(Slab slab, Link[] links, bool isSymmetric)
    {
        Slab = slab;
        Links = links;
        IsSymmetric = isSymmetric;
        stride = slab.RowStride;
        int slots = 0;
        foreach (Link link in links)
        {
            if (isSymmetric && !link.IsUpper)
                continue;
            centres[Place(link.Y, link.Z)] = link.IsWide ? slots + 1 : slots;
            slots += link.IsWide ? 3 : 1;
        }
        Values = new SlabArray(slab, slots);
    }

    private SlabStencil(SlabStencil whole, Link[] links, bool isSymmetric)
    {
        Slab = whole.Slab;
        Links = links;
        IsSymmetric = isSymmetric;
        stride = whole.stride;
        centres = whole.centres;
        Values = whole.Values;
    }

    public static Link Line => new(0, 0, IsWide: true);

    public Slab Slab { get; }

    public Link[] Links { get; }

    public bool IsSymmetric { get; }

    public SlabArray Values { get; }

    /// <summary>Merges links to the same row, and adds the line and each link's opposite.</summary>
    public static Link[] Complete(List<Link> links)
    {
        List<Link> complete = [];
        for (int place = 0; place < 9; place++)
        {
            int y = place % 3 - 1, z = place / 3 - 1;
            bool isThere = y == 0 && z == 0, isWide = isThere;
            foreach (Link link in links)
            {
                bool matches = (link.Y == y && link.Z == z) || (link.Y == -y && link.Z == -z);
                isThere |= matches;
                isWide |= matches && link.IsWide;
            }
            if (isThere)
                complete.Add(new Link(y, z, isWide));
        }
        return [.. complete];
    }

    /// <summary>The same values, of which only the upper links are read.</summary>
    public SlabStencil AsSymmetric() => new(this, Links, isSymmetric: true);

    /// <summary>The same values, without the links between planes.</summary>
    public SlabStencil WithinPlanes() => new(this, Array.FindAll(Links, link => link.Z == 0), IsSymmetric);

    /// <summary>Whether some link crosses y or z.</summary>
    public bool Crosses(int axis)
    {
        foreach (Link link in Links)
        {
            if (link.Along(axis) != 0)
                return true;
        }
        return false;
    }

    /// <summary>For a sweep that goes forward (1) or back (-1). Two rows on is the next one of the same parity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lookahead Ahead(int direction) => new(2 * direction * stride * Values.Slots, 2 * direction * stride);

    /// <summary>The slot of a link's central coefficient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SlotOf(int y, int z) => centres[Place(y, z)];

    /// <summary>Where a row's own coefficients are written.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Diagonals Stored(Link link, int y, int z)
    {
        double* centre = Values[y, z] + SlotOf(link.Y, link.Z) * stride;
        return link.IsWide ? new Diagonals(centre - stride, centre, centre + stride) : new Diagonals(null, centre, null);
    }

    /// <summary>The coefficients of a link to a row that exists, in the matrix or in its transpose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Diagonals Of(Link link, int y, int z, bool transposed = false)
    {
        bool isOwn = IsSymmetric ? link.IsUpper : !transposed;
        if (isOwn)
        {
            Diagonals own = Stored(link, y, z);
            return IsSymmetric && link.IsLine ? new Diagonals(own.Upper - 1, own.Centre, own.Upper) : own;
        }
        Diagonals back = Stored(new Link(-link.Y, -link.Z, link.IsWide), y + link.Y, z + link.Z);
        return link.IsWide ? new Diagonals(back.Upper - 1, back.Centre, back.Lower + 1) : back;
    }

    /// <summary>Sets a row to another less the whole matrix's product with x there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Residual<T>(double* into, double* from, SlabArray x, int y, int z) where T : unmanaged, ILanes<T>
    {
        foreach (Link link in Links)
        {
            if (!Slab.Has(y + link.Y, z + link.Z))
                continue;
            RowSums.LessLink<T>(into, from, Of(link, y, z), x[y + link.Y, z + link.Z], Slab.RowLength, Ahead(1));
            from = into;
        }
    }

    /// <summary>Whether a row reads no other. The last level's row is so, and within a shape one on an earlier level.</summary>
    public bool IsIsolated<T>(int y, int z) where T : unmanaged, ILanes<T>
    {
        foreach (Link link in Links)
        {
            if (link.IsLine || !Slab.Has(y + link.Y, z + link.Z))
                continue;
            Diagonals a = Of(link, y, z);
            if (!IsZero<T>(a.Centre) || (link.IsWide && !(IsZero<T>(a.Lower) && IsZero<T>(a.Upper))))
                return false;
        }
        return true;
    }

    /// <summary>Ties one node of a singular row to zero. That changes no solution but for a constant, if there is one.</summary>
    public void Pin(int y, int z)
    {
        double* diagonal = Stored(Line, y, z).Centre;
        int largest = 0;
        for (int x = 1; x < Slab.Width; x++)
            largest = diagonal[x] > diagonal[largest] ? x : largest;
        diagonal[largest] *= 2;
    }

    /// <summary>Fills the ghosts of all coefficients of a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WrapRow(int y, int z)
    {
        for (int slot = 0; Slab.WrapsX && slot < Values.Slots; slot++)
        {
            Slab.ClearPadding(Values[y, z] + slot * stride);
            Slab.WrapRow(Values[y, z] + slot * stride);
        }
    }

    private bool IsZero<T>(double* row) where T : unmanaged, ILanes<T> => RowSums.Dot<T>(row, row, Slab.Width) == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Place(int y, int z) => 3 * z + y + 4;
}
