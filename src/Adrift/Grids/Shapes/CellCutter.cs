using System.Runtime.InteropServices;
using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Grids;

/// <summary>Measures the part of a cell in which all shapes hold.</summary>
internal sealed class CellCutter
{
    private readonly Grid grid;
    private readonly Prober prober;
    private readonly Clipper clipper;
    private readonly List<Inequality> inequalities = [];
    private readonly List<Point> corners = [];
    private readonly Func<Inequality, bool> given;
    private bool[] holds = [];

    public CellCutter(Grid grid, Prober prober)
    {
        this.grid = grid;
        this.prober = prober;
        clipper = new Clipper(prober);
        given = inequality => holds[inequalities.IndexOf(inequality)];
    }

    /// <param name="node">The cell's node.</param>
    /// <param name="shapes">What is left to decide of each shape in the cell.</param>
    public CellDraft Cut(Offset node, Clause[] shapes)
    {
        inequalities.Clear();
        foreach (Clause shape in shapes)
            shape.AddInequalities(inequalities);

        // The same order in every cell, so that two cells cut the face between them alike.
        inequalities.Sort((a, b) => a.Number - b.Number);
        var draft = new CellDraft(node, DualCell.Of(grid, node));
        foreach (Solid solid in clipper.Cut(draft.Box, inequalities))
        {
            holds = solid.Holds;
            if (FirstToFail(shapes) >= 0)
                continue;
            foreach (Polygon face in solid.Faces)
                Add(draft, face, shapes);
        }
        if (inequalities.Count > 1)
            draft.RemoveSeams();
        holds = new bool[inequalities.Count];
        for (int i = 0; i < holds.Length; i++)
            holds[i] = prober.Holds(inequalities[i], draft.Box.Node);
        draft.NodeIsInside = FirstToFail(shapes) < 0;
        return draft;
    }

    private void Add(CellDraft draft, Polygon face, Clause[] shapes)
    {
        // The faces between the first boxes pass through the node, so their cones are flat.
        if (face is { Side: < 0, Cut: < 0 })
            return;
        corners.Clear();
        foreach (int corner in face.Corners)
            corners.Add(clipper[corner]);
        PolygonMeasures measures = draft.Measure(CollectionsMarshal.AsSpan(corners));
        draft.Volume += measures.Cone;
        if (face.Side >= 0)
        {
            draft.Faces[face.Side] += measures.Surface;
            return;
        }
        holds[face.Cut] ^= true;
        int shape = FirstToFail(shapes);
        holds[face.Cut] ^= true;
        if (shape >= 0 && !draft.IsNegligible(measures))
            draft.Facets.Add(new Facet(shape, inequalities[face.Cut].Number, corners.ToArray()));
    }

    private int FirstToFail(Clause[] shapes)
    {
        for (int shape = 0; shape < shapes.Length; shape++)
        {
            if (!shapes[shape].Holds(given))
                return shape;
        }
        return -1;
    }
}
