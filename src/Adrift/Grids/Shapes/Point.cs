namespace Adrift.Grids;

/// <summary>A place or a direction, with zeros along the axes that a grid does not have.</summary>
internal readonly record struct Point(double X, double Y, double Z)
{
    public double Length => Math.Sqrt(Dot(this));

    public double this[int axis] => axis switch { 0 => X, 1 => Y, _ => Z };

    public static Point operator +(Point a, Point b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Point operator -(Point a, Point b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Point operator -(Point a) => new(-a.X, -a.Y, -a.Z);

    public static Point operator *(double factor, Point a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    public static Point operator *(Point a, double factor) => factor * a;

    public static Point operator /(Point a, double divisor) => new(a.X / divisor, a.Y / divisor, a.Z / divisor);

    public static Point Along(int axis, double length) => default(Point).With(axis, length);

    public double Dot(Point other) => X * other.X + Y * other.Y + Z * other.Z;

    public Point Cross(Point other) => new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    public Point With(int axis, double value) => new(axis == 0 ? value : X, axis == 1 ? value : Y, axis == 2 ? value : Z);

    /// <summary>The same with zeros along all but the first axes.</summary>
    public Point Within(int dimensions) => new(X, dimensions > 1 ? Y : 0, dimensions > 2 ? Z : 0);
}
