using Adrift.Results;
using SkiaSharp;
using Point = Adrift.Grids.Point;

namespace Adrift.Plots.Drawing;

/// <summary>The part of a plane that lies in a shape. Drawn over a map, it blanks the rest and draws the edge.</summary>
internal sealed class Cutout : IOverlay
{
    private Cutout(List<Point[]> loops)
    {
        Loops = loops;
        Size = loops.Sum(SignedArea);
    }

    /// <summary>Closed lines with the domain on their left. They follow the box where the domain reaches it.</summary>
    public List<Point[]> Loops { get; }

    private double Size { get; }

    /// <summary>That of a 2D grid, or of the slice through a node of a 3D one.</summary>
    /// <param name="outline">The domain.</param>
    /// <param name="runs">Its runs of points.</param>
    /// <param name="normal">The axis across the plane.</param>
    /// <param name="place">The slice's coordinate.</param>
    public static Cutout Of(Outline outline, List<Point[]> runs, int normal, double place)
    {
        (double From, double To)[] ends = [.. outline.Ends.Where((_, axis) => axis != normal)];
        var box = new Perimeter(new Point(ends[0].From, ends[1].From, 0), new Point(ends[0].To, ends[1].To, 0));
        if (outline.Ends.Length == 2)
            return Closed(runs, box, isFullIfUncut: true);

        // A wall that lies in the plane is shown, from whichever side the domain meets it.
        (double first, double last) = outline.Ends[normal];
        place = place == last && outline.Box.Axes[normal].Periodic ? first : place;
        bool isFull = IsFull(outline, normal, outline.Box.Axes[normal].Locate(place).Below);
        bool[] sides = place == first ? [true] : place == last ? [false] : [true, false];
        return sides.Select(fromAbove => Closed(Sections.Of(runs, normal, place, fromAbove), box, isFull))
            .MaxBy(cut => cut.Size)!;
    }

    public bool Contains(double x, double y)
    {
        bool inside = false;
        foreach (Point[] loop in Loops)
        {
            Point from = loop[^1];
            foreach (Point to in loop)
            {
                inside ^= from.Y > y != to.Y > y && x < double.Lerp(from.X, to.X, (y - from.Y) / (to.Y - from.Y));
                from = to;
            }
        }
        return inside;
    }

    public void Draw(Sheet sheet, Area area)
    {
        using var edge = new SKPath();
        foreach (Point[] loop in Loops)
            edge.AddPoly(Array.ConvertAll(loop, point => area.Place(point.X, point.Y)));
        using var outside = new SKPath(edge) { FillType = SKPathFillType.EvenOdd };
        outside.AddRect(SKRect.Inflate(area.Box, 2, 2));

        using var paint = new SKPaint { IsAntialias = true, Color = SKColors.White, StrokeJoin = SKStrokeJoin.Round };
        sheet.Canvas.Save();
        sheet.Canvas.ClipRect(area.Box);
        sheet.Canvas.DrawPath(outside, paint);
        paint.IsStroke = true;
        paint.StrokeWidth = 0.9f;
        paint.Color = Colours.Ink.ToSKColor();
        sheet.Canvas.DrawPath(edge, paint);
        sheet.Canvas.Restore();

        // The blank has covered half of the frame.
        paint.StrokeWidth = 1;
        paint.Color = Colours.Faint.ToSKColor();
        sheet.Canvas.DrawRect(area.Box, paint);
    }

    private static bool IsFull(Outline outline, int normal, int index)
    {
        Coordinates grid = outline.Box;
        IEnumerable<int> Along(int axis) => axis == normal ? [index] : Enumerable.Range(0, grid.Count(axis));
        return Along(2).All(z => Along(1).All(y => Along(0).All(x => outline.IsInside(x, y, z))));
    }

    private static Cutout Closed(List<Point[]> lines, Perimeter box, bool isFullIfUncut)
    {
        List<Point[]> loops = lines.FindAll(line => line[0] == line[^1]);
        List<Point[]> open = lines.FindAll(line => line[0] != line[^1]);
        while (open.Count > 0)
            loops.Add(TakeLoop(open, box));

        // The holes of a domain that reaches all round the box go clockwise.
        if (loops.Count == 0 ? isFullIfUncut : loops.Sum(SignedArea) < 0)
            loops.Add(box.Corners);
        return new Cutout(loops);
    }

    /// <summary>A line that ends on the box goes on along it. Any other ends at a gap, and goes on at the nearest.</summary>
    private static Point[] TakeLoop(List<Point[]> open, Perimeter box)
    {
        Point[] first = open[0];
        List<Point> loop = [.. first];
        while (true)
        {
            Point end = loop[^1];
            Point[]? next = box.Has(end) ? open.Where(line => box.Has(line[0])).MinBy(line => box.Way(end, line[0])) : null;
            if (next is not null)
                loop.AddRange(box.CornersBetween(end, next[0]));
            next ??= open.MinBy(line => (line[0] - end).Length)!;
            open.Remove(next);
            if (next == first)
                return [.. loop];
            loop.AddRange(next);
        }
    }

    private static double SignedArea(Point[] loop) =>
        0.5 * loop.Zip(loop.Skip(1), (from, to) => (from - loop[0]).Cross(to - loop[0]).Z).Sum();

    /// <summary>The sides of a box. A place on them is counted anticlockwise, from 0 at the lower left corner to 4.</summary>
    private sealed class Perimeter(Point low, Point high)
    {
        private const double Slack = 1e-9;

        public Point[] Corners { get; } = [low, low with { X = high.X }, high, low with { Y = high.Y }];

        public bool Has(Point point) => PlaceOf(point) is not null;

        public double Way(Point from, Point to) => (PlaceOf(to)!.Value - PlaceOf(from)!.Value + 4 + Slack) % 4;

        public IEnumerable<Point> CornersBetween(Point from, Point to)
        {
            double start = PlaceOf(from)!.Value;
            for (int corner = (int)start + 1; corner < start + Way(from, to); corner++)
                yield return Corners[corner % 4];
        }

        private double? PlaceOf(Point point)
        {
            double x = (point.X - low.X) / (high.X - low.X);
            double y = (point.Y - low.Y) / (high.Y - low.Y);
            if (y <= Slack)
                return x;
            if (x >= 1 - Slack)
                return 1 + y;
            if (y >= 1 - Slack)
                return 3 - x;
            return x <= Slack ? 4 - y : null;
        }
    }
}
