using Adrift.Grids;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>Blocks of constraints that are solved one after another, with a search of them all for when that fails.</summary>
internal sealed class BlockSequence : IJacobianSolver
{
    // From an arbitrary guess, only an iteration that contracts this well is sure to be on its way to the nearest root.
    private const double TrustedRate = 0.5;

    // With a guess from the last step, a kink may hold an iteration up for a while.
    private const double ToleratedRate = 1.5;
    private const double FullAccuracy = 1e-13;
    private readonly GridSystem system;
    private readonly EquationSet all;
    private readonly bool[] isFree, isShared;
    private SteadySearch? search;

    /// <param name="system">The problem.</param>
    /// <param name="blocks">The unknowns of each block, in order.</param>
    /// <param name="equationsOf">Gives the equations of some unknowns.</param>
    public BlockSequence(GridSystem system, List<int[]> blocks, Func<int[], EquationSet> equationsOf)
    {
        this.system = system;
        isFree = new bool[system.Model.Fields.Count];
        isShared = new bool[isFree.Length];
        Blocks = [.. blocks.Select(unknowns =>
            new BlockSolver(system, equationsOf(unknowns) with { IsFree = IsFree, IsShared = IsShared }))];
        int[] every = [.. blocks.SelectMany(unknowns => unknowns).Order()];
        all = equationsOf(every) with { IsFree = IsFree, IsShared = IsShared };
    }

    public BlockSolver[] Blocks { get; }

    public Subspace Space => all.Space;

    /// <summary>The unknowns that are fixed only up to a constant.</summary>
    public NullSpace[] NullSpaces { get; private set; } = [];

    private CoupledSolver Together => field ??= new CoupledSolver(system, all);

    private State Compact => field ??= Space.NewState();

    private State Trial => field ??= system.Vectors.NewState();

    public bool IsFree(int unknown) => isFree[unknown];

    public bool IsShared(int unknown) => isShared[unknown];

    /// <summary>Finds the null spaces, from the first guess.</summary>
    public void Survey(double t, State u)
    {
        NullSpaces = [.. Blocks.SelectMany(block => block.FindNullSpaces(t, u))];
        Array.Clear(isFree);
        Array.Clear(isShared);
        foreach (NullSpace space in NullSpaces)
        {
            isFree[space.Unknown] = true;
            isShared[space.Unknown] = space.IsShared;
        }
    }

    /// <inheritdoc cref="BlockSolver.Solve"/>
    public bool Solve(double t, State u, double accuracy, double worstRate = ToleratedRate)
    {
        foreach (BlockSolver block in Blocks)
        {
            if (!block.Solve(t, u, accuracy, worstRate))
                return false;
        }
        return true;
    }

    /// <summary>Solves from any guess, to rounding. If it fails, the state is left as it was.</summary>
    public ConstraintFault? Search(double t, State u, bool isStatedGuess)
    {
        system.Set(Trial, u);
        RemoveMeans(Trial);
        if (!Solve(t, Trial, FullAccuracy, TrustedRate) || Array.Exists(Blocks, block => block.HasEmptyRow(t, Trial)))
        {
            system.Set(Trial, u);
            search ??= new SteadySearch(system, system.Machine, new GridOperator(system, Space.Spread(all.Rows)), this);
            if (!search.Solve(t, Trial, isStatedGuess))
                return new ConstraintDiagnosis(system, Blocks, Trial).Explain(search.Failure!, t, u);
            RemoveMeans(Trial);
        }
        Space.Gather(Trial, Compact);
        Space.Scatter(Compact, u);
        return null;
    }

    bool IJacobianSolver.Factor(double t, State u, ReadOnlySpan<double> shifts)
    {
        Together.Linearize(t, u);
        return Together.Factor(shift: 0, shifts);
    }

    bool IJacobianSolver.Solve(State x, double accuracy)
    {
        Space.Gather(x, Compact, weight: -1);
        if (!Together.Solve(Compact, accuracy))
            return false;
        x.Clear();
        Space.Scatter(Compact, x);
        return true;
    }

    void IJacobianSolver.Balance(State residual)
    {
        foreach (NullSpace space in NullSpaces)
            space.Balance(residual);
    }

    private void RemoveMeans(State u)
    {
        foreach (NullSpace space in NullSpaces)
            space.RemoveMean(u);
    }
}
