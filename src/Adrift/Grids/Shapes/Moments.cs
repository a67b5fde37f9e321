namespace Adrift.Grids;

/// <summary>The integrals of a weight r^m, and of the weight times the place as seen from some origin.</summary>
internal readonly record struct Moments(double Measure, Point First)
{
    public static Moments operator +(Moments a, Moments b) => new(a.Measure + b.Measure, a.First + b.First);

    public static Moments operator *(double factor, Moments a) => new(factor * a.Measure, factor * a.First);

    public Point Centroid(Point origin) => Measure > 0 ? origin + First / Measure : origin;

    /// <summary>The means over a triangle whose corners are counted from an origin at a radius.</summary>
    public static Moments MeanOfTriangle(Point a, Point b, Point c, double radius, int power)
    {
        Point sum = a + b + c;
        if (power == 0)
            return new(1, sum / 3);

        // The four-point rule that is exact for cubics.
        Moments outer = At(0.2 * sum + 0.4 * a, radius, power) + At(0.2 * sum + 0.4 * b, radius, power)
            + At(0.2 * sum + 0.4 * c, radius, power);
        return 25.0 / 48 * outer + -27.0 / 48 * At(sum / 3, radius, power);
    }

    /// <summary>The same over the tetrahedron between the triangle and the origin.</summary>
    public static Moments MeanOfCone(Point a, Point b, Point c, double radius, int power)
    {
        Point sum = a + b + c;
        if (power == 0)
            return new(1, 0.25 * sum);

        // The five-point rule that is exact for cubics.
        Point near = sum / 6;
        Moments outer = At(near, radius, power) + At(near + a / 3, radius, power) + At(near + b / 3, radius, power)
            + At(near + c / 3, radius, power);
        return 0.45 * outer + -0.8 * At(0.25 * sum, radius, power);
    }

    private static Moments At(Point place, double radius, int power)
    {
        double r = radius + place.X;
        double weight = power == 1 ? r : r * r;
        return new(weight, weight * place);
    }
}

/// <summary>The measures of a polygon, which need not be flat: it is a fan of triangles about the mean of its corners.</summary>
/// <param name="Surface">The moments of its area.</param>
/// <param name="AreaVector">The integral of its normal, with the weight.</param>
/// <param name="PlainVector">The same without the weight.</param>
/// <param name="Cone">The signed moments of the cone between it and the origin. A solid is the sum of its faces' cones.</param>
internal readonly record struct PolygonMeasures(Moments Surface, Point AreaVector, Point PlainVector, Moments Cone)
{
    public static PolygonMeasures Of(ReadOnlySpan<Point> corners, Point origin, int power)
    {
        Point middle = default;
        Point plain = default;
        for (int i = 0; i < corners.Length; i++)
        {
            middle += corners[i] - origin;
            if (i > 1)
                plain += 0.5 * (corners[i - 1] - corners[0]).Cross(corners[i] - corners[0]);
        }
        middle /= corners.Length;
        double length = plain.Length;
        Point normal = length > 0 ? plain / length : default;

        Moments surface = default;
        Moments cone = default;
        Point vector = default;
        Point from = corners[^1] - origin;
        foreach (Point corner in corners)
        {
            Point to = corner - origin;
            Point triangle = 0.5 * (from - middle).Cross(to - middle);
            Moments mean = Moments.MeanOfTriangle(middle, from, to, origin.X, power);
            surface += triangle.Dot(normal) * mean;
            vector += mean.Measure * triangle;
            cone += triangle.Dot(middle) / 3 * Moments.MeanOfCone(middle, from, to, origin.X, power);
            from = to;
        }
        return new(surface, vector, plain, cone);
    }
}
