namespace Adrift.Expressions;

/// <summary>A displacement on the grid, in nodes.</summary>
internal readonly record struct Offset(int X, int Y, int Z)
{
    public int this[int axis] => axis switch { 0 => X, 1 => Y, _ => Z };

    public static Offset Along(int axis, int nodes) => new(axis == 0 ? nodes : 0, axis == 1 ? nodes : 0, axis == 2 ? nodes : 0);

    public static Offset operator +(Offset a, Offset b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Offset Max(Offset a, Offset b) => new(Math.Max(a.X, b.X), Math.Max(a.Y, b.Y), Math.Max(a.Z, b.Z));

    public Offset Moved(int axis, int nodes) => this + Along(axis, nodes);

    public bool IsAlong(int axis) => this == Along(axis, this[axis]);
}
