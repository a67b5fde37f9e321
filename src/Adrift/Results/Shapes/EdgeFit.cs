using Adrift.Expressions;
using Adrift.Grids;
using MathNet.Numerics.LinearAlgebra;

namespace Adrift.Results;

/// <summary>
/// Carries values from the inside to places beside an edge, by a polynomial that is fitted to the nodes near a cell. Only nodes
/// that are joined to the cell's own are used, so nothing is taken from behind a wall.
/// </summary>
internal sealed class EdgeFit
{
    // Where the nodes cannot tell a polynomial of the full degree, these choose the one of the lowest.
    private const double SlopePenalty = 1e-12, BendPenalty = 1e-7;

    private readonly int dimensions;
    private readonly int degree;
    private readonly Point centre;
    private readonly Point width;
    private readonly Matrix<double>? coefficients;

    /// <param name="outline">The domain.</param>
    /// <param name="cell">The lowest node of a cell between the nodes.</param>
    /// <param name="degree">1 or 2.</param>
    public EdgeFit(Outline outline, Offset cell, int degree)
    {
        this.degree = degree;
        dimensions = outline.Box.Axes.Count;
        Offset diagonal = outline.Mesh.Diagonal;
        width = outline.PlaceOf(cell + diagonal) - outline.PlaceOf(cell);
        centre = outline.PlaceOf(cell) + 0.5 * width;
        List<Offset> near = Joined(outline, cell, diagonal);
        Nodes = near.ConvertAll(node => outline.Real(node)!.Value);
        if (near.Count == 0)
            return;

        double[][] terms = [.. near.Select(node => TermsAt(outline.PlaceOf(node)))];
        double[] weights = [.. near.Select(node => Math.Pow(0.5 + Scaled(outline.PlaceOf(node)).Length, -6))];
        Matrix<double> design = Matrix<double>.Build.DenseOfRowArrays(terms);
        Matrix<double> weighted = Matrix<double>.Build.Dense(design.ColumnCount, near.Count, (i, j) => terms[j][i] * weights[j]);
        Matrix<double> normal = weighted * design;
        for (int term = 1; term < normal.RowCount; term++)
            normal[term, term] += normal[0, 0] * (term <= dimensions ? SlopePenalty : BendPenalty);
        coefficients = normal.LU().Solve(weighted);
    }

    /// <summary>The nodes whose values it takes. There are none if the cell is far from the inside.</summary>
    public List<Offset> Nodes { get; }

    /// <summary>The indices from one corner of a block to the other, both included, x fastest.</summary>
    public static IEnumerable<Offset> Block(Offset first, Offset last)
    {
        for (int z = first.Z; z <= last.Z; z++)
        {
            for (int y = first.Y; y <= last.Y; y++)
            {
                for (int x = first.X; x <= last.X; x++)
                    yield return new Offset(x, y, z);
            }
        }
    }

    /// <summary>A field's value at a place in the box, linear in each cell as elsewhere; NaN outside the domain.</summary>
    /// <param name="outline">The domain.</param>
    /// <param name="place">The place, within the first turn of a periodic axis.</param>
    /// <param name="valueAt">Gives the value at a node that is inside.</param>
    public static double Interpolate(Outline outline, Point place, Func<Offset, double> valueAt)
    {
        if (!outline.Mesh.Contains(place))
            return double.NaN;
        Offset cell = outline.Mesh.CellOf(place);
        Offset last = cell + outline.Mesh.Diagonal;
        Point low = outline.PlaceOf(cell);
        Point high = outline.PlaceOf(last);
        EdgeFit? fit = null;
        double sum = 0;
        foreach (Offset corner in Block(cell, last))
        {
            double weight = 1;
            for (int axis = 0; axis < outline.Box.Axes.Count; axis++)
            {
                double fraction = (place[axis] - low[axis]) / (high[axis] - low[axis]);
                weight *= corner[axis] == cell[axis] ? 1 - fraction : fraction;
            }
            if (weight == 0)
                continue;
            if (outline.Has(corner))
            {
                sum += weight * valueAt(outline.Real(corner)!.Value);
                continue;
            }
            fit ??= new EdgeFit(outline, cell, degree: 2);
            double[] weights = fit.WeightsAt(outline.PlaceOf(corner));
            sum += weight * (weights.Length == 0 ? double.NaN : fit.Nodes.Select((node, i) => weights[i] * valueAt(node)).Sum());
        }
        return sum;
    }

    /// <summary>The weight of each of the <see cref="Nodes"/> in the value at a place.</summary>
    public double[] WeightsAt(Point place) =>
        coefficients?.LeftMultiply(Vector<double>.Build.DenseOfArray(TermsAt(place))).ToArray() ?? [];

    private List<Offset> Joined(Outline outline, Offset cell, Offset diagonal)
    {
        List<Offset> found = [.. Block(cell, cell + diagonal).Where(outline.Has)];

        // The tip of a corner may lie in a cell that has no node inside.
        if (found.Count == 0)
            found.AddRange(Block(cell + outline.Mesh.Diagonals(-1), cell + outline.Mesh.Diagonals(2)).Where(outline.Has));
        HashSet<Offset> seen = [.. found];
        for (int i = 0; i < found.Count; i++)
        {
            for (int step = 0; step < 2 * dimensions; step++)
            {
                int axis = step / 2;
                Offset next = found[i].Moved(axis, step % 2 == 0 ? -1 : 1);
                int index = next[axis] - cell[axis];
                if (index >= -degree && index <= 1 + degree && outline.Has(next) && seen.Add(next))
                    found.Add(next);
            }
        }
        return found;
    }

    private Point Scaled(Point place)
    {
        Point scaled = default;
        for (int axis = 0; axis < dimensions; axis++)
            scaled = scaled.With(axis, (place[axis] - centre[axis]) / width[axis]);
        return scaled;
    }

    private double[] TermsAt(Point place)
    {
        Point scaled = Scaled(place);
        List<double> terms = [1];
        for (int axis = 0; axis < dimensions; axis++)
            terms.Add(scaled[axis]);
        for (int axis = 0; axis < dimensions && degree == 2; axis++)
        {
            for (int other = 0; other <= axis; other++)
                terms.Add(scaled[axis] * scaled[other]);
        }
        return [.. terms];
    }
}
