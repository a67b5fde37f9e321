using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>Wherever the constraints 0 = g(y, z) are solved, solves g_z z' = -(g_y y' + g_p) for each tangent too.</summary>
internal sealed class TangentConstraints : IConstraints
{
    private readonly TangentSystem system;
    private readonly GridConstraints own;
    private readonly Expr[] residuals;
    private readonly List<Block> blocks = [];
    private readonly State scratch;

    public TangentConstraints(TangentSystem system, GridConstraints own)
    {
        this.system = system;
        this.own = own;
        residuals = Residuals(Part.All);
        scratch = Inner.Vectors.NewState();
        Terms narrow = Inner.Discretizer.Sparse(Part.All);
        foreach (ConstraintBlock block in ConstraintOrder.Blocks(system.Model, Inner.Discretizer.Rates(Part.All)))
        {
            var space = new Subspace(Inner, block.Unknowns);
            Expr[] rows = space.Select(residuals);
            Expr[]? sparse = narrow.Differenced && system.Grid.Dimensions > 1 ? space.Select(Residuals(narrow)) : null;
            var solver = new CoupledSolver(Inner, new EquationSet(space, rows, sparse));
            blocks.Add(new Block(space, block.Moves, new TangentOperator(system, space.Spread(rows)), solver));
        }
    }

    public bool Move => own.Move;

    public double Passes => own.Passes;

    public double CouplingRadius => own.CouplingRadius;

    public IEnumerable<(string Key, State State)> KeptStates => own.KeptStates;

    public IEnumerable<(string Key, double[] Values)> KeptNumbers => own.KeptNumbers;

    private GridSystem Inner => system.Inner;

    public Expr[] WithRates(Expr[] byUnknown) => own.WithRates(byUnknown);

    /// <summary>Some rates with the constraints that move among them, as in M y' = F.</summary>
    public Expr[] Among(Expr[] rates) =>
        [.. rates.Select((rate, unknown) => own.Terms.Moves(unknown) ? rate + residuals[unknown] : rate)];

    public bool Settle(double t, State u)
    {
        if (!own.Settle(t, u))
            return false;
        FollowEach(t, u, withFixed: false);
        return true;
    }

    public ConstraintFault? Search(double t, State u)
    {
        if (own.Search(t, u) is { } fault)
            return fault;
        FollowEach(t, u, withFixed: false);
        return null;
    }

    public ConstraintFault? Restart(double t, State u)
    {
        if (own.Restart(t, u) is { } fault)
            return fault;
        FollowAll(t, u);
        return null;
    }

    public ConstraintFault? Accept(double t, double k, State before) => own.Accept(t, k, before);

    public double ErrorFrom(in Combination error, double t, State next) => own.ErrorFrom(error, t, next);

    /// <summary>Solves for the tangents of a consistent state, those of the fixed unknowns too.</summary>
    public void FollowAll(double t, State u) => FollowEach(t, u, withFixed: true);

    /// <summary>Solves for the algebraic unknowns in s, which is one tangent of a consistent state.</summary>
    public void Follow(Tangent tangent, double t, State u, State s, bool withFixed = false)
    {
        system.PauseCounting();
        foreach (Block block in blocks)
        {
            if ((block.Moves || withFixed) && !Correct(block, tangent, Inner.InWindow(t), u, s))
                Inner.Set(s, double.NaN * s);
        }
        system.ResumeCounting();
    }

    private void FollowEach(double t, State u, bool withFixed)
    {
        foreach (Tangent tangent in system.All)
        {
            if (!system.Carries(tangent))
                continue;
            Follow(tangent, t, u, tangent.Of(u), withFixed);
            if (system.Structure.HasTiedValues)
                system.Impose(tangent, t, u);
        }
    }

    private bool Correct(Block block, Tangent tangent, double t, State u, State s)
    {
        Inner.Set(scratch, block.Rows.Along(tangent, t, u, s));
        block.Space.Gather(scratch, block.Correction, weight: -1);
        block.Solver.Linearize(t, u);
        if (!block.Solver.Factor())
            return false;

        // A level that the equations leave free is fixed by a rule of its own. A convolution is in no matrix.
        bool isUnfollowed = system.Structure.Convolves;
        for (int field = 0; field < block.Solver.Fields; field++)
            isUnfollowed |= block.Solver.Floats(field);
        if (isUnfollowed)
            tangent.Lose();
        if (isUnfollowed || !block.Solver.Solve(block.Correction, own.Accuracy))
            return false;
        block.Addition.Run(0, [s, block.Correction]);
        return true;
    }

    private Expr[] Residuals(Terms terms) =>
        [.. Inner.Discretizer.Rates(terms).Select((rate, unknown) => Call.If(Inner.Discretizer.Mass(unknown), 0, rate))];

    private sealed record Block(Subspace Space, bool Moves, TangentOperator Rows, CoupledSolver Solver)
    {
        public State Correction { get; } = Space.NewState();

        public Kernel Addition { get; } = Space.NewAddition();
    }
}
