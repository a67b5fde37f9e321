using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Grids;

/// <summary>The measures of <see cref="CutNode"/>s as symbols, at the node in hand. A slot numbers a node's pieces.</summary>
internal static class CutTables
{
    /// <summary>1 where the node's cell has volume.</summary>
    public static CutTable IsUnknown { get; } = CutTable.Of(Name("unknown"), _ => 1, whole: 1);

    public static CutTable IsCut { get; } = CutTable.Of(Name("cut"), node => node.Cell is null ? 0 : 1);

    public static CutTable Share { get; } = CutTable.Of(Name("share"), node => node.Share, whole: 1, empty: 1);

    /// <summary>The part of the whole cell that is truly inside.</summary>
    public static CutTable Fraction { get; } = CutTable.Of(Name("fraction"), node => node.Cell?.Fraction ?? 1, whole: 1);

    public static CutTable Beyond { get; } = CutTable.Of(Name("beyond"), node => node.Beyond);

    /// <summary>1 where a central difference along an axis would read a node that is moved, or past a closed face.</summary>
    public static CutTable IsNear(int axis, Offset at = default) =>
        CutTable.Of(Name("near").With(axis), node => node.IsNear[axis] ? 1 : 0).Moved(at);

    /// <summary>A cell's extent along an even axis over the spacing, which is a half on the box, open or not.</summary>
    public static CutTable Extent(Grid grid, int axis) => CutTable.Of(Name("extent").With(axis),
        node => grid.Axes[axis].Volume(node.Node[axis], power: 0) / grid.Axes[axis].SmallestSpacing, whole: 1, empty: 1);

    /// <summary>Whether a node lies on a side of the box, and some of its cell touches that.</summary>
    public static Expr IsOn(Grid grid, Side side, Offset at = default) =>
        WhereTouching(grid, side, at, new Edge(side, at[side.Axis]));

    /// <summary>A test for a node on a side, which fails too where none of its cell touches that.</summary>
    public static Expr WhereTouching(Grid grid, Side side, Offset at, Expr test) =>
        grid.Cut is null ? test : Call.Of(Function.And, test, Aperture(side).Moved(at));

    public static CutTable Place(int axis) => CutTable.OfPoint(Name("place"), axis, node => node.Place);

    /// <summary>How far a node was moved along an axis.</summary>
    public static CutTable Shift(int axis) => CutTable.Of(Name("shift").With(axis), node => (node.Place - node.Home)[axis]);

    /// <summary>The open part of the face toward the next node along an axis. It is zero where there is none.</summary>
    public static CutTable Aperture(int axis) =>
        CutTable.Of(Name("aperture").With(axis), node => node.Apertures[2 * axis + 1], whole: 1);

    /// <summary>The open part of a node's face on a side of the box.</summary>
    public static CutTable Aperture(Side side) =>
        CutTable.Of(Name("side").With(side.Index), node => node.Apertures[side.Index], whole: 1);

    public static CutTable FacePlace(int face, int axis) =>
        CutTable.OfPoint(Name("face").With(face), axis, node => node.FacePlaces[face]);

    /// <summary>How much further outside the next node is, if it has that sign and is across that piece.</summary>
    public static CutTable Overhang(int axis, int sign, int slot) => CutTable.Of(
        Name("overhang").With(axis).With(sign).With(slot),
        node => node.OverhangSlots[axis] == slot ? sign * Math.Max(0, sign * node.Overhangs[axis]) : 0);

    public static CutTable Leaning(int axis, Side side) =>
        CutTable.Of(Name("leaning").With(axis).With(side.Index), node => node.Leanings[axis]?[side.Index] ?? 0);

    public static CutTable Area(int slot) => OfPiece("area", slot, piece => piece.Area);

    public static CutTable HasPiece(int slot) => OfPiece("piece", slot, _ => 1);

    public static CutTable Depth(int slot) => OfPiece("depth", slot, piece => piece.Depth);

    public static CutTable Shape(int slot) => OfPiece("shape", slot, piece => piece.Shape);

    public static CutTable Holds(int slot) => OfPiece("holds", slot, piece => piece.Holds ? 1 : 0);

    public static CutTable Normal(int slot, int axis) =>
        CutTable.Of(Name("normal").With(slot).With(axis), node => node.Piece(slot)?.Normal[axis] ?? 0);

    public static CutTable Foot(int slot, int axis) =>
        CutTable.OfPoint(Name("foot").With(slot), axis, node => node.Piece(slot)?.Foot);

    public static CutTable Centre(int slot, int axis) =>
        CutTable.OfPoint(Name("centre").With(slot), axis, node => node.Piece(slot)?.Centre);

    /// <summary>
    /// A piece's area across an axis, over the whole cell's volume, both with the weight r^power. The first piece closes the
    /// cell, so that a uniform flux has no divergence.
    /// </summary>
    public static CutTable Projection(Grid grid, int slot, int axis, int power) =>
        CutTable.Of(Name("projection").With(slot).With(axis).With(power), node =>
        {
            int closer = node.Pieces.FindIndex(piece => piece.Area > 0);
            if (slot != closer || power > 0)
                return node.Piece(slot)?.Projection[axis] ?? 0;
            double unclosed = node.Apertures[2 * axis] - node.Apertures[2 * axis + 1];
            double others = node.Pieces.Skip(closer + 1).Sum(piece => piece.Projection[axis]);
            return unclosed / grid.Axes[axis].Volume(node.Node[axis], power) - others;
        });

    /// <summary>Zero where the node has no arm.</summary>
    public static CutTable ArmLength(Side side) => OfArm("arm", side, arm => arm.Length);

    public static CutTable ArmWeight(Side side) => OfArm("arm weight", side, arm => arm.Weight);

    public static CutTable ArmShape(Side side) => OfArm("arm shape", side, arm => arm.Shape);

    public static CutTable ArmEnd(Side side, int axis) =>
        CutTable.OfPoint(Name("arm end").With(side.Index), axis, node => node.Arms[side.Index]?.End);

    public static CutTable ArmWitness(Side side, int axis) =>
        CutTable.OfPoint(Name("arm witness").With(side.Index), axis, node => node.Arms[side.Index]?.Witness);

    /// <summary>A formula that takes the coordinates of a node's place, and not of its home.</summary>
    public static Expr AtPlaces(Expr formula) =>
        formula.Replace(node => node is Coordinate place ? Place(place.Axis) : node.Has(Dependence.Space) ? null : node);

    /// <summary>Expressions as they are far inside, or far outside.</summary>
    public static Expr[] AwayFromEdges(IReadOnlyList<Expr> roots, bool inside) => Traversal.Replace(roots, node => node switch
    {
        CutTable table => inside ? table.Inner : table.Outer,
        _ => node.Has(Dependence.Cut) ? null : node,
    });

    private static Fingerprint Name(string name) => Fingerprint.Of("cut " + name);

    private static CutTable OfPiece(string name, int slot, Func<NodePiece, double> read) =>
        CutTable.Of(Name(name).With(slot), node => node.Piece(slot) is { } piece ? read(piece) : 0);

    private static CutTable OfArm(string name, Side side, Func<Arm, double> read) =>
        CutTable.Of(Name(name).With(side.Index), node => node.Arms[side.Index] is { } arm ? read(arm) : 0);
}
