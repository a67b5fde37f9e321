using Adrift.Problems;

namespace Adrift.Grids;

/// <summary>A face of a solid: its corners' numbers, anticlockwise from outside, and what it lies on.</summary>
/// <param name="Corners">The numbers of its corners.</param>
/// <param name="Side">The <see cref="Side.Index"/> of the cell's face on which it lies, or -1.</param>
/// <param name="Cut">The inequality on whose edge it lies, as counted within the cell, or -1.</param>
internal readonly record struct Polygon(int[] Corners, int Side, int Cut);

/// <summary>A part of a cell throughout which each inequality holds or fails.</summary>
internal sealed record Solid(List<Polygon> Faces, bool[] Holds);

/// <summary>
/// Cuts a node's volume into solids. It starts from the boxes between the node and the cell's corners, and splits each by
/// one inequality after another. Edges are flat between their true crossings of the solids' own edges.
/// </summary>
internal sealed class Clipper(Prober prober)
{
    // A box's corners have the bits x, y and z. These are its faces, by Side.Index.
    private static readonly int[][] BoxFaces =
        [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];

    private readonly List<Point> points = [];
    private readonly List<bool> held = [];
    private readonly Dictionary<long, int> crossings = [];
    private readonly List<(int From, int To)> rim = [];
    private readonly List<int> run = [];
    private readonly List<int> rest = [];
    private readonly Dictionary<int, List<Polygon>[]> boxesByLayout = [];

    public Point this[int corner] => points[corner];

    /// <summary>The solids of a cell. Their corners' numbers hold until the next call.</summary>
    public List<Solid> Cut(DualCell cell, List<Inequality> inequalities)
    {
        List<Solid> solids = Boxes(cell, inequalities.Count);
        for (int cut = 0; cut < inequalities.Count; cut++)
        {
            held.Clear();
            crossings.Clear();
            foreach (Point point in points)
                held.Add(prober.Holds(inequalities[cut], point));
            for (int i = solids.Count - 1; i >= 0; i--)
                Split(solids, i, inequalities[cut], cut);
        }
        return solids;
    }

    private List<Solid> Boxes(DualCell cell, int inequalities)
    {
        double[] x = Levels(cell, 0);
        double[] y = Levels(cell, 1);
        double[] z = Levels(cell, 2);
        points.Clear();
        foreach (double height in z)
        {
            foreach (double depth in y)
            {
                foreach (double width in x)
                    points.Add(new Point(width, depth, height));
            }
        }
        int layout = x.Length + 4 * y.Length + 16 * z.Length;
        if (!boxesByLayout.TryGetValue(layout, out List<Polygon>[]? boxes))
            boxesByLayout[layout] = boxes = BoxesBetween([x.Length, y.Length, z.Length]);
        var solids = new List<Solid>(2 * boxes.Length);
        foreach (List<Polygon> faces in boxes)
            solids.Add(new Solid(faces, new bool[inequalities]));
        return solids;
    }

    private static double[] Levels(DualCell cell, int axis) =>
        cell.Node[axis] > cell.Low[axis] && cell.Node[axis] < cell.High[axis]
            ? [cell.Low[axis], cell.Node[axis], cell.High[axis]]
            : [cell.Low[axis], cell.High[axis]];

    private static List<Polygon>[] BoxesBetween(int[] levels)
    {
        var boxes = new List<List<Polygon>>();
        for (int box = 0; box < 8; box++)
        {
            if (Enumerable.Range(0, 3).Any(axis => Bit(box, axis) > levels[axis] - 2))
                continue;
            var faces = new List<Polygon>();
            for (int index = 0; index < 6; index++)
            {
                Side side = Side.FromIndex(index);
                bool isOuter = Bit(box, side.Axis) == (side.IsMax ? levels[side.Axis] - 2 : 0);
                int[] corners = Array.ConvertAll(BoxFaces[index], corner => NumberOf(box) + NumberOf(corner));
                faces.Add(new Polygon(corners, isOuter ? index : -1, -1));
            }
            boxes.Add(faces);
        }
        return [.. boxes];

        int NumberOf(int bits) => Bit(bits, 0) + levels[0] * (Bit(bits, 1) + levels[1] * Bit(bits, 2));

        static int Bit(int bits, int axis) => (bits >> axis) & 1;
    }

    private void Split(List<Solid> solids, int place, Inequality inequality, int cut)
    {
        Solid solid = solids[place];
        bool holds = false;
        bool fails = false;
        foreach (Polygon face in solid.Faces)
        {
            foreach (int corner in face.Corners)
            {
                holds |= held[corner];
                fails |= !held[corner];
            }
        }
        solid.Holds[cut] = holds;
        if (holds != fails)
            return;

        var within = new List<Polygon>(solid.Faces.Count + 1);
        var beyond = new List<Polygon>(solid.Faces.Count + 1);
        foreach (Polygon face in solid.Faces)
            Split(face, inequality, within, beyond);
        while (rim.Count > 0)
        {
            int[] loop = TakeLoop();
            int[] reversed = [.. loop];
            Array.Reverse(reversed);
            within.Add(new Polygon(loop, -1, cut));
            beyond.Add(new Polygon(reversed, -1, cut));
        }
        solids[place] = new Solid(within, solid.Holds);
        solids.Add(new Solid(beyond, [.. solid.Holds]));
        solids[^1].Holds[cut] = false;
    }

    /// <summary>Each run of corners at which it holds is cut off by itself, so both solids at a face split it alike.</summary>
    private void Split(Polygon face, Inequality inequality, List<Polygon> within, List<Polygon> beyond)
    {
        int[] corners = face.Corners;
        int start = 0;
        int holding = 0;
        for (int i = 0; i < corners.Length; i++)
        {
            if (held[corners[i]])
                holding++;
            else
                start = i;
        }
        if (holding == 0 || holding == corners.Length)
        {
            (holding == 0 ? beyond : within).Add(face);
            return;
        }

        rest.Clear();
        for (int i = 0; i < corners.Length; i++)
        {
            int from = corners[(start + i) % corners.Length];
            int to = corners[(start + i + 1) % corners.Length];
            (held[from] ? run : rest).Add(from);
            if (held[from] == held[to])
                continue;
            int crossing = held[from] ? Crossing(inequality, from, to) : Crossing(inequality, to, from);
            run.Add(crossing);
            rest.Add(crossing);
            if (held[to])
                continue;
            within.Add(face with { Corners = run.ToArray() });
            rim.Add((run[0], crossing));
            run.Clear();
        }
        beyond.Add(face with { Corners = rest.ToArray() });
    }

    private int Crossing(Inequality inequality, int holds, int fails)
    {
        long line = holds * 0x1_0000_0400L + fails;
        if (crossings.TryGetValue(line, out int known))
            return known;
        points.Add(prober.Crossing(inequality, points[holds], points[fails]));
        return crossings[line] = points.Count - 1;
    }

    /// <summary>Joins cuts across faces into one closed polygon, and takes them from the rim.</summary>
    private int[] TakeLoop()
    {
        rest.Clear();
        int next = 0;
        while (true)
        {
            (int from, int to) = rim[next];
            rim.RemoveAt(next);
            rest.Add(from);
            if (to == rest[0])
                return rest.ToArray();
            next = 0;
            while (rim[next].From != to)
                next++;
        }
    }
}
