using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>A point of an edge that belongs to the node in hand, as symbols.</summary>
/// <param name="Shape">The number of its shape.</param>
/// <param name="Point">Its coordinate along an axis.</param>
/// <param name="Witness">The same for the point at which the choice among a condition's pieces is made.</param>
/// <param name="Slot">The piece whose normal it has.</param>
internal sealed record EdgeSpot(Expr Shape, Func<int, Expr> Point, Func<int, Expr> Witness, int Slot)
{
    public static EdgeSpot Foot(int slot) =>
        new(CutTables.Shape(slot), axis => CutTables.Foot(slot, axis), axis => CutTables.Foot(slot, axis), slot);

    public static EdgeSpot Centre(int slot) => Foot(slot) with { Point = axis => CutTables.Centre(slot, axis) };

    public static EdgeSpot EndOfArm(Side side) =>
        new(CutTables.ArmShape(side), axis => CutTables.ArmEnd(side, axis), axis => CutTables.ArmWitness(side, axis), Slot: 0);

    /// <summary>A formula with this point's coordinates and normal, and the fields' values if they are given.</summary>
    /// <remarks>Its derivatives stay as they are.</remarks>
    public Expr Put(Expr formula, Func<int, Expr>? state = null) => formula.Replace(node => node switch
    {
        Coordinate place => Point(place.Axis),
        Normal normal => CutTables.Normal(Slot, normal.Axis),
        FieldValue value => state?.Invoke(value.Field) ?? node,
        Derivative => node,
        _ => null,
    });

    public Expr Holds(Expr test) => (this with { Point = Witness }).Put(test);
}
