using ScottPlot;
using SkiaSharp;

namespace Adrift.Plots.Drawing;

/// <summary>Contour lines over a map, each with its level written in a gap wherever there is room.</summary>
internal sealed class Contours(Mesh mesh, ColourScale colours, double[] levels, Cutout? cutout = null) : IOverlay
{
    private const float TextSize = 10.5f, LabelsApart = 160;

    private const int MostLabelsOfLevel = 4;

    public void Draw(Sheet sheet, Area area)
    {
        if (levels.Length == 0 || Interval.Of(mesh.Values).IsNearlyFlat)
            return;
        var labels = new List<Label>();
        var lines = new List<(SKPoint[] Points, Color Colour)>();
        bool withPowers = colours.Scale.IsLogarithmic && levels.Any(level => level is < 1e-3 or >= 1e6);
        int digits = Numerals.DigitsToTellApart(levels);
        foreach (double level in levels)
        {
            Color colour = Colours.Against(colours[level]);
            SKPoint[][] traced = [.. new Isolines(mesh, level, colours.Scale.IsLogarithmic).Trace()
                .Select(line => Array.ConvertAll(line, point => area.Place(point.X, point.Y)))
                .OrderByDescending(Length)];
            lines.AddRange(traced.Select(points => (points, colour)));
            string text = withPowers ? Numerals.Scientific(level, digits) : Numerals.Level(level, digits);
            foreach (SKPoint[] points in traced.Take(MostLabelsOfLevel))
            {
                if (FindRoom(points, text, area, labels) is { } label)
                    labels.Add(label with { Colour = colour });
            }
        }

        using var paint = new SKPaint { IsAntialias = true, IsStroke = true, StrokeWidth = 0.9f };
        paint.StrokeJoin = SKStrokeJoin.Round;
        sheet.Canvas.Save();
        sheet.Canvas.ClipRect(area.Box);
        foreach ((SKPoint[] points, Color colour) in lines)
        {
            using SKPath path = Around(labels, points);
            paint.Color = colour.ToSKColor();
            sheet.Canvas.DrawPath(path, paint);
        }
        sheet.Canvas.Restore();
        sheet.Captions.AddRange(labels.Select(label => label.Caption()));
    }

    private static float Length(SKPoint[] points) => points.Zip(points.Skip(1), SKPoint.Distance).Sum();

    // The same line in pieces of at most a unit of length, so that it can be cut anywhere.
    private static IEnumerable<SKPoint> Finely(SKPoint[] points)
    {
        yield return points[0];
        foreach ((SKPoint from, SKPoint to) in points.Zip(points.Skip(1)))
        {
            int pieces = Math.Clamp((int)MathF.Ceiling(SKPoint.Distance(from, to)), 1, 2000);
            for (int piece = 1; piece <= pieces; piece++)
            {
                float share = (float)piece / pieces;
                yield return new(float.Lerp(from.X, to.X, share), float.Lerp(from.Y, to.Y, share));
            }
        }
    }

    private static SKPath Around(List<Label> labels, SKPoint[] points)
    {
        var path = new SKPath();
        bool joins = false;
        foreach ((SKPoint from, SKPoint to) in points.Zip(points.Skip(1)))
        {
            float length = SKPoint.Distance(from, to);
            bool isNear = labels.Exists(label => SKPoint.Distance(label.Middle, from) < label.Width + length);
            foreach (SKPoint point in (isNear ? Finely([from, to]) : [from, to]).Skip(joins ? 1 : 0))
            {
                bool isClear = !isNear || !labels.Exists(label => label.Covers(point, 0));
                if (isClear && joins)
                    path.LineTo(point);
                else if (isClear)
                    path.MoveTo(point);
                joins = isClear;
            }
        }
        return path;
    }

    // The best place is straight, level, and away from the other labels.
    private Label? FindRoom(SKPoint[] line, string text, Area area, List<Label> others)
    {
        SKRect box = area.Box;

        // A minus sign must not seem to be a piece of the line.
        float width = Lettering.Width(text, TextSize) + (text.StartsWith('−') ? 14 : 8);
        if (Length(line) < 2.5f * width)
            return null;
        SKPoint[] points = [.. Finely(line)];
        Label? best = null;
        float leastCost = float.PositiveInfinity;
        for (int start = 0, end = 0; end < points.Length; start += 4)
        {
            end = Math.Max(start, end);
            while (end < points.Length && SKPoint.Distance(points[start], points[end]) < width)
                end++;
            if (end >= points.Length)
                break;
            var label = new Label(text, points[start], points[end]);
            float bend = points[start..end].Max(label.Offset);
            if (bend > 0.4f * TextSize || !label.Fits(box) || others.Exists(label.Crowds))
                continue;
            float nearest = others.Select(other => SKPoint.Distance(other.Middle, label.Middle)).Append(LabelsApart).Min();
            float cost = 0.5f * bend + Math.Abs(label.Angle) / 45 - nearest / LabelsApart
                + SKPoint.Distance(label.Middle, new(box.MidX, box.MidY)) / (box.Width + box.Height);
            if (cost < leastCost && (cutout is null || label.Rim().All(point => IsInside(point, area))))
            {
                best = label;
                leastCost = cost;
            }
        }
        return best;
    }

    private bool IsInside(SKPoint point, Area area) => cutout!.Contains(
        area.X.At((point.X - area.Box.Left) / area.Box.Width), area.Y.At((area.Box.Bottom - point.Y) / area.Box.Height));

    /// <summary>Text along a chord of a line.</summary>
    private sealed record Label(string Text, SKPoint From, SKPoint To)
    {
        public Color Colour { get; init; }

        public SKPoint Middle { get; } = new((From.X + To.X) / 2, (From.Y + To.Y) / 2);

        public float Width { get; } = SKPoint.Distance(From, To);

        /// <summary>In degrees. It reads to the right, or upwards if it is nearly upright.</summary>
        public float Angle => float.RadiansToDegrees(MathF.Atan2(Direction.Y, Direction.X));

        private SKPoint Direction { get; } =
            SKPoint.Normalize(To.X - From.X >= 0.2f * (To.Y - From.Y) ? To - From : From - To);

        /// <summary>The distance of a point from the line through the chord.</summary>
        public float Offset(SKPoint point) => Math.Abs((point.Y - Middle.Y) * Direction.X - (point.X - Middle.X) * Direction.Y);

        public bool Covers(SKPoint point, float margin) => Offset(point) < TextSize / 2 + margin
            && Math.Abs((point.X - Middle.X) * Direction.X + (point.Y - Middle.Y) * Direction.Y) < Width / 2 + margin;

        public bool Fits(SKRect box) => SKRect.Inflate(box, -TextSize, -TextSize) is var inner
            && inner.Contains(From) && inner.Contains(To);

        /// <summary>Points above and below its ends and its middle.</summary>
        public IEnumerable<SKPoint> Rim()
        {
            var up = new SKPoint(0.7f * TextSize * Direction.Y, -0.7f * TextSize * Direction.X);
            return [From + up, Middle + up, To + up, From - up, Middle - up, To - up];
        }

        public bool Crowds(Label other) => SKPoint.Distance(Middle, other.Middle) < Width + other.Width
            && Finely([From, To]).Any(point => other.Covers(point, TextSize));

        public Caption Caption()
        {
            float drop = 0.36f * TextSize;
            return new(Text, Middle.X - drop * Direction.Y, Middle.Y + drop * Direction.X, TextSize)
            {
                Align = SKTextAlign.Center,
                Angle = Angle,
                Colour = Colour,
            };
        }
    }
}
