using System.Buffers.Binary;
using System.Text.Json;
using Adrift.Plots.Drawing;
using Adrift.Plots.Recording;
using Point = Adrift.Grids.Point;

namespace Adrift.Plots.Report;

/// <summary>The outline of the domain in each plane that the page can show, as JSON.</summary>
internal static class CutoutData
{
    // Four bytes each, and a third more in base 64.
    private const int MostPoints = 90_000;

    // A coordinate is one of these levels over the nodes that are shown, and the code above them ends a loop.
    private const int TopCode = ushort.MaxValue - 1;

    /// <summary>Writes, for each axis that planes lie across, each plane's place and loops.</summary>
    public static void Write(Utf8JsonWriter json, Recorded run)
    {
        if (run.Dimensions < 2 || run.Run.Coordinates.Outline is null)
            return;
        var planes = new List<(int Normal, double Place, List<Point[]> Loops)>();
        foreach (int normal in run.Dimensions == 2 ? [2] : (int[])[0, 1, 2])
        {
            IEnumerable<Lattice> holders = run.Lattices.Where(lattice => (lattice.Normal ?? normal) == normal);
            IEnumerable<double> places = run.Dimensions == 2 ? [0] : holders.SelectMany(each => run.Along(each, normal).Places);
            foreach (double place in places.Distinct())
                planes.Add((normal, place, run.CutoutAt(normal, place)!.Loops.ConvertAll(loop => Scaled(run, normal, loop))));
        }

        // A fifth of a pixel, unless the page has no room for that.
        double tolerance = 2e-4;
        while (tolerance < 1 && planes.Sum(plane => Thinned(plane.Loops, tolerance).Sum(loop => loop.Count + 1)) > MostPoints)
            tolerance *= 2;
        json.WriteStartArray("cutouts");
        foreach ((int normal, double place, List<Point[]> loops) in planes)
        {
            json.WriteStartObject();
            json.WriteNumber("across", normal);
            json.WriteNumber("place", place);
            json.WriteBase64String("loops", Codes(Thinned(loops, tolerance)));
            json.WriteEndObject();
        }
        json.WriteEndArray();
    }

    /// <summary>As fractions of the ranges that are shown. What lies beyond those is pressed onto their ends.</summary>
    private static Point[] Scaled(Recorded run, int normal, Point[] loop)
    {
        Interval[] shown = [.. run.Selection.Window.Shown.Where((_, axis) => axis != normal)];
        Point[] scaled = Array.ConvertAll(loop, point => new Point(shown[0].Fraction(point.X), shown[1].Fraction(point.Y), 0));
        var pressed = new List<Point>();
        Point from = scaled[^1];
        foreach (Point to in scaled)
        {
            Point start = from;
            Point line = to - from;
            double[] crossings = [-start.X / line.X, (1 - start.X) / line.X, -start.Y / line.Y, (1 - start.Y) / line.Y];
            pressed.AddRange(crossings.Where(share => share is > 0 and < 1).Order().Select(share => start + share * line));
            pressed.Add(to);
            from = to;
        }
        return [.. pressed.Select(point => new Point(Math.Clamp(point.X, 0, 1), Math.Clamp(point.Y, 0, 1), 0))];
    }

    private static IEnumerable<List<Point>> Thinned(List<Point[]> loops, double tolerance) =>
        loops.Select(loop => Thinned(loop, tolerance)).Where(loop => loop.Count > 2);

    /// <summary>By Douglas and Peucker's rule: a stretch keeps the point furthest from its chord, if it is far.</summary>
    private static List<Point> Thinned(Point[] loop, double tolerance)
    {
        List<Point> kept = [];
        var stretches = new Stack<(int First, int Last)>([(0, loop.Length)]);
        while (stretches.TryPop(out (int First, int Last) stretch))
        {
            Point start = loop[stretch.First];
            Point chord = loop[stretch.Last % loop.Length] - start;
            int furthest = -1;
            double most = tolerance;
            for (int i = stretch.First + 1; i < stretch.Last; i++)
            {
                Point away = loop[i] - start;
                double along = chord.Length > 0 ? Math.Clamp(away.Dot(chord) / chord.Dot(chord), 0, 1) : 0;
                double distance = (away - along * chord).Length;
                if (distance > most)
                {
                    most = distance;
                    furthest = i;
                }
            }
            if (furthest < 0)
            {
                kept.Add(start);
                continue;
            }
            stretches.Push((furthest, stretch.Last));
            stretches.Push((stretch.First, furthest));
        }
        return kept;
    }

    private static byte[] Codes(IEnumerable<List<Point>> loops)
    {
        double[] codes = [.. loops.SelectMany(loop =>
            loop.SelectMany(point => (double[])[point.X * TopCode, point.Y * TopCode]).Append(TopCode + 1))];
        var bytes = new byte[sizeof(ushort) * codes.Length];
        for (int i = 0; i < codes.Length; i++)
            BinaryPrimitives.WriteUInt16LittleEndian(bytes.AsSpan(sizeof(ushort) * i), (ushort)Math.Round(codes[i]));
        return bytes;
    }
}
