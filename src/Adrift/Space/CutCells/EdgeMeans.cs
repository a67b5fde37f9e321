using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.Space;

/// <summary>Gives each branch of a formula its share of a piece of edge, so that a patch has its true area.</summary>
internal sealed class EdgeMeans(Grid grid)
{
    // Each test doubles the formula.
    private const int MostTests = 4;
    private readonly Dictionary<Expr, PieceShares> shares = [];

    public Expr Over(int slot, Expr formula)
    {
        List<Expr> tests = Traversal.Nodes([formula], node => node is not Derivative && !IsFixedTest(node)).FindAll(IsFixedTest);
        return tests.Count > MostTests ? formula : Over(slot, formula, tests);
    }

    private static bool IsFixedTest(Expr node) =>
        node is Call call && call.Function.IsCondition() && (node.Depends & ~(Dependence.Space | Dependence.JumpInSpace)) == 0
        && Traversal.Nodes([node]).TrueForAll(part => part is not Symbol or Constant or Coordinate);

    private Expr Over(int slot, Expr formula, List<Expr> tests)
    {
        if (tests is not [var test, .. var rest])
            return formula;
        Expr yes = Over(slot, formula.Replace(test, 1), rest);
        Expr no = Over(slot, formula.Replace(test, 0), rest);
        if (yes.Equals(no))
            return yes;
        if (!shares.TryGetValue(test, out PieceShares? known))
            shares[test] = known = new PieceShares(grid, test);
        var share = CutTable.Of(Fingerprint.Of("cut share of a test").With(test.Id).With(slot),
            node => node.Piece(slot) is { } piece ? known.Of(piece) : 0);

        // A branch may have no value where it does not apply.
        return Call.If(share, share * yes, 0) + Call.If(1 - share, (1 - share) * no, 0);
    }
}
