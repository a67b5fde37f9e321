using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.Space;

/// <summary>
/// A stream function at the corners of the cells near an edge, in the plane. A corner outside has the edge's value, so the
/// difference between a face's corners is the flow through its open part, and the flows around each cell add up to nothing.
/// </summary>
internal sealed class CutStreams(CutStencils stencils, int field)
{
    // So much of a cell is added to each node's depth, for a corner whose nodes all lie on the edge.
    private const double LeastWeight = 1e-9;

    private Grid Grid => stencils.Grid;

    /// <summary>At the corner above a node along both axes, given the value that it has far from the edges.</summary>
    public Expr AtCorner(Offset node, Expr plain)
    {
        Expr value = Expr.Zero, isNear = Expr.Zero;
        EdgeState state = stencils.StateAt(0);
        Expr onEdge = state.Value(field) + state.Depth * state.Slope(field);
        for (int corner = 0; corner < 4; corner++)
        {
            var step = new Offset(corner % 2, corner / 2, 0);
            CutTable ofEdge = Table("edge", step, weights => weights.OfEdge).Moved(node + step);
            CutTable ofRise = Table("rise", step, weights => weights.OfRise).Moved(node + step);
            Expr edge = stencils.Put(onEdge, node + step);
            value += Call.If(ofEdge, ofEdge * edge + ofRise * (new FieldValue(field, node + step) - edge), 0);
            isNear = Call.Of(Function.Or, isNear, ofEdge);
        }
        return Call.If(isNear, value, plain);
    }

    /// <param name="name">Which weight it is.</param>
    /// <param name="step">From the corner's first node to the one that is weighed.</param>
    /// <param name="choose">Picks it.</param>
    private CutTable Table(string name, Offset step, Func<Weights, double> choose) => CutTable.Of(
        Fingerprint.Of("cut corner " + name).With(step.X).With(step.Y), node => choose(WeightsOf(node, step)));

    /// <summary>The corner's value is the edge's, plus its depth times the slope that the nodes around it have.</summary>
    private Weights WeightsOf(CutNode node, Offset step)
    {
        if (node.Piece(0) is not { } own)
            return default;
        CutNodes nodes = Grid.Measures.CutNodes!;
        DualCell box = DualCell.Of(Grid, node.Node);
        var corner = new Point(step.X == 0 ? box.High.X : box.Low.X, step.Y == 0 ? box.High.Y : box.Low.Y, 0);
        bool isInside = nodes.Finder.Contains(corner);
        bool isPlain = isInside;
        double least = LeastWeight * Grid.SmallestSpacing;
        double depths = 0, cornerDepths = 0;
        for (int other = 0; other < 4; other++)
        {
            var way = new Offset(other % 2 - step.X, other / 2 - step.Y, 0);
            if (Grid.Neighbour(node.Node, way) is not { } place)
                continue;
            isPlain &= Grid.Cut!.PlaceOf(place) != NodePlace.Outside;
            if (nodes.At(place) is not { Pieces: [var piece, ..] })
                continue;
            DualCell cell = DualCell.Of(Grid, place);
            var seen = new Point(other % 2 == 0 ? cell.High.X : cell.Low.X, other / 2 == 0 ? cell.High.Y : cell.Low.Y, 0);
            depths += piece.Depth + least;
            cornerDepths += (piece.Depth + least) * Math.Max(0, (piece.Foot - seen).Dot(piece.Normal));
        }
        if (isPlain)
            return default;
        double cornerDepth = isInside ? cornerDepths / depths : 0;
        return new Weights((own.Depth + least) / depths, Math.Min(cornerDepth / depths, 2));
    }

    private readonly record struct Weights(double OfEdge, double OfRise);
}
