using SkiaSharp;

namespace Adrift.Plots.Drawing;

/// <summary>A vector over a map, as evenly spaced arrows whose lengths are in proportion to it, up to a limit.</summary>
/// <param name="across">Its component along the map.</param>
/// <param name="up">Its component up the map.</param>
/// <param name="fullSize">The size that has the longest arrow. A larger one is drawn no longer.</param>
/// <param name="colourAt">The colour of the map at a point.</param>
internal sealed class Arrows(Mesh across, Mesh up, double fullSize, Func<double, double, ScottPlot.Color> colourAt) : IOverlay
{
    private const float Spacing = 24, Longest = 0.88f * Spacing, Head = 5.5f;

    /// <summary>Set if there are to be arrows in a part of the map only.</summary>
    public Cutout? Cutout { get; init; }

    public void Draw(Sheet sheet, Area area)
    {
        int columns = Math.Max(2, (int)(area.Box.Width / Spacing));
        int rows = Math.Max(2, (int)(area.Box.Height / Spacing));

        // On a map that is stretched, an arrow still points along the path that the vector traces.
        double stretch = area.Box.Height / area.Y.Range.HalfWidth * (area.X.Range.HalfWidth / area.Box.Width);
        Caption[] labels = [.. sheet.Captions.Where(caption => area.Box.Contains(caption.X, caption.Y))];
        using var paint = new SKPaint { IsAntialias = true };
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                double x = area.X.At((column + 0.5) / columns);
                double y = area.Y.At((row + 0.5) / rows);
                double u = across.At(x, y);
                double v = up.At(x, y);
                float length = Longest * (float)Math.Min(1, double.Hypot(u, v) / fullSize);
                if (!(length > 1) || Cutout?.Contains(x, y) == false
                    || labels.Any(label => Strikes(label, area.Place(x, y), length)))
                {
                    continue;
                }
                using SKPath arrow = Shape(length);
                arrow.Transform(SKMatrix.CreateRotation((float)Math.Atan2(-v * stretch, u)));
                arrow.Offset(area.Place(x, y));
                paint.Color = Colours.Against(colourAt(x, y)).ToSKColor();
                sheet.Canvas.DrawPath(arrow, paint);
            }
        }
    }

    // Whether an arrow could reach a contour's label, whichever way it points.
    private static bool Strikes(Caption label, SKPoint middle, float length)
    {
        SKPoint offset = SKMatrix.CreateRotationDegrees(-label.Angle).MapPoint(middle - new SKPoint(label.X, label.Y));
        float along = Math.Max(0, Math.Abs(offset.X) - Lettering.Width(label.Text, label.Size) / 2);
        float across = Math.Max(0, Math.Abs(offset.Y + 0.36f * label.Size) - 0.4f * label.Size);
        return float.Hypot(along, across) < length / 2;
    }

    // Pointing right, with its middle at the origin. A short arrow has a smaller head.
    private static SKPath Shape(float length)
    {
        float head = Math.Min(Head, 0.6f * length);
        float tip = length / 2;
        float neck = tip - 0.8f * head;
        float shaft = 0.1f * head;
        var path = new SKPath();
        path.AddPoly(
        [
            new(-tip, -shaft), new(neck, -shaft), new(tip - head, -0.42f * head), new(tip, 0),
            new(tip - head, 0.42f * head), new(neck, shaft), new(-tip, shaft),
        ]);
        return path;
    }
}
