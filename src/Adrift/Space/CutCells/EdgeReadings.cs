using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>Takes numbers from the fields on the shapes' edges.</summary>
internal sealed class EdgeReadings
{
    // In cells: how far from a point the feet count.
    private const double PointReach = 1.5;
    private readonly Discretizer discretizer;
    private readonly CutStencils stencils;
    private readonly HeldBalance balance;
    private readonly EdgeFluxes fluxes;

    public EdgeReadings(Discretizer discretizer, Terms terms, NodeRates rates)
    {
        this.discretizer = discretizer;
        stencils = (CutStencils)discretizer.Stencils;
        balance = new HeldBalance(discretizer, terms);
        fluxes = new EdgeFluxes(discretizer, stencils, balance.InNumbers(rates));
    }

    private Grid Grid => stencils.Grid;

    private IEnumerable<int> Slots => Enumerable.Range(0, stencils.Conditions.Slots);

    /// <summary>The area of the edge of a shape, or of all if it is null.</summary>
    public double Area(int? shape) => Grid.Measures.SolidAngle
        * Grid.Cut!.Cells.Sum(cell => cell.Pieces.Where(piece => piece.Shape == (shape ?? piece.Shape)).Sum(piece => piece.Area));

    /// <summary>The open part of a side of the box, in the measure of the other axes.</summary>
    public double Breadth(Side side)
    {
        CutNodes nodes = Grid.Measures.CutNodes!;
        int first = (side.Axis + 1) % 3, second = (side.Axis + 2) % 3;
        double[] across = Grid.Measures.Extents(first), along = Grid.Measures.Extents(second);
        double breadth = 0;
        for (int i = 0; i < across.Length; i++)
        {
            for (int j = 0; j < along.Length; j++)
            {
                Offset node = Offset.Along(side.Axis, new Edge(side).NodeOn(Grid)).Moved(first, i).Moved(second, j);
                breadth += (nodes.At(node)?.Apertures[side.Index] ?? nodes.ShareAt(node)) * across[i] * along[j];
            }
        }
        return breadth;
    }

    /// <summary>The integral over an edge, given what is read on each of a node's pieces.</summary>
    public Expr Total(int? shape, Func<int, Expr> onPiece) => GridSum.Of(Sum.Of(Slots.Select(slot => Call.If(
        Call.Of(Function.And, CutTables.Area(slot), IsOf(shape, slot)),
        Grid.Measures.WholeVolume * CutTables.Area(slot) * onPiece(slot), 0))));

    public Expr Largest(Expr formula, int? shape, Func<int, Expr> onPiece) => GridMaximum.Of(Slots.Select(slot =>
    {
        // A node that was moved onto the edge has its neighbours along it, and knows little of the slope across.
        bool readsSlopes = formula.Has(Dependence.Derivative) || formula.Find<OutwardFlux>().Any();
        Expr counts = Call.Of(Function.And, CutTables.HasPiece(slot), IsOf(shape, slot));
        if (readsSlopes)
            counts = Call.Of(Function.And, counts, Call.Of(Function.Not, CutTables.Beyond));
        return Call.If(counts, onPiece(slot), double.NegativeInfinity);
    }).DefaultIfEmpty(double.NegativeInfinity).Aggregate(Call.Max));

    /// <summary>The mean of what is read at the feet near a point; null if no edge passes there.</summary>
    public Expr? AtPoint(Point place, Func<int, Expr> onPiece)
    {
        CutNodes nodes = Grid.Measures.CutNodes!;
        var pieces = new NodePieces(Grid, nodes.Finder);
        double[] totals = [.. Slots.Select(slot => nodes.All.Sum(node => Weight(node, slot)))];
        if (totals.Sum() == 0)
            return null;
        Fingerprint name = Fingerprint.Of("cut near a point").With(place.X).With(place.Y).With(place.Z);
        return GridSum.Of(Sum.Of(Slots.Where(slot => totals[slot] > 0).Select(slot =>
        {
            var weight = CutTable.Of(name.With(slot), node => Weight(node, slot));
            return Call.If(weight, weight * onPiece(slot), 0);
        }))) / totals.Sum();

        double Weight(CutNode node, int slot)
        {
            if (node.Beyond > 0 || node.Piece(slot) is not { } piece)
                return 0;
            Point apart = place - piece.Foot;
            double cells = Enumerable.Range(0, Grid.Dimensions)
                .Sum(axis => Math.Pow(apart[axis] / Grid.Axes[axis].Spacing(node.Node[axis]), 2));
            bool isOnEdge = Math.Abs(apart.Dot(piece.Normal)) < 0.25 * pieces.Width(node, piece.Normal);
            return isOnEdge ? Math.Max(0, 1 - Math.Sqrt(cells) / PointReach) : 0;
        }
    }

    /// <summary>A formula's mean over one of a node's pieces, with the fluxes that close the budget.</summary>
    public Expr OverPiece(Expr formula, int slot) =>
        fluxes.Formulas(slot).At(EdgeSpot.Foot(slot), stencils.Conditions.Means.Over(slot, formula));

    /// <summary>The same over an instant in which the node leaps; see <see cref="FieldNumbers.Impulse"/>.</summary>
    public Expr Impulse(Expr formula, int slot, Func<int, Expr> gain) => Sum.Of(formula.Find<OutwardFlux>().Select(flux =>
    {
        Expr holds = stencils.Put(stencils.StateAt(slot).HoldsNode(flux.Field));
        return Call.If(holds, -OverPiece(formula.Partial(flux), slot) * balance.Share(flux.Field) * gain(flux.Field), 0);
    }));

    /// <summary>
    /// A formula at a node, given its plain value there. Where a flow carries part of a given flux, a moved node holds a value
    /// that is continued a little past the edge, and an extreme must not be that.
    /// </summary>
    public Expr UpToEdge(Expr formula, Expr atNode)
    {
        EdgeFormulas formulas = new EdgeFluxes(discretizer, stencils, balance: null).Formulas(0);
        bool isContinued = formula.Find<FieldValue>().Any(value => !formulas.ExtraSlope(value.Field).IsZero);
        if (!isContinued || formula.Has(Dependence.Derivative))
            return atNode;
        return Call.If(CutTables.Beyond, AtFoot(formula, 0), atNode);
    }

    /// <summary>A formula at the foot of one of a node's pieces, without the balance, which is noisy from cell to cell.</summary>
    public Expr AtFoot(Expr formula, int slot)
    {
        var plain = new EdgeFluxes(discretizer, stencils, balance: null);
        EdgeFormulas formulas = plain.Formulas(slot) with { Flux = field => plain.OutwardAtFoot(field, slot) };
        return formulas.At(EdgeSpot.Foot(slot), formula);
    }

    private static Expr IsOf(int? shape, int slot) =>
        shape is { } number ? Call.Of(Function.Equal, CutTables.Shape(slot), number) : Expr.One;
}
