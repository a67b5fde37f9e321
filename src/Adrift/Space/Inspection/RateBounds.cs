using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>Finds the <see cref="Rates"/> from the largest values that the Jacobians' entries take on the grid.</summary>
internal sealed class RateBounds
{
    private readonly GridSystem system;
    private readonly List<Expr> quantities = [];
    private readonly Dictionary<Expr, int> places = [];
    private readonly int advection, peclet;
    private readonly PerronBound diffusion, dispersion, reaction, decay;
    private double[] largest;
    private readonly List<int> changing = [];
    private readonly bool readsNeighbours;
    private PassSequence? kernel;
    private WideSpectrum? wide;
    private Rates? known;
    private double knownTime;
    private long knownState;

    public RateBounds(GridSystem system)
    {
        this.system = system;
        Discretizer discretizer = system.Discretizer;
        Expr crossings = Expr.Zero, numbers = Expr.Zero;
        foreach (Equation equation in discretizer.Equations.Where(equation => HasRate(equation.Field)))
        {
            Expr sum = Expr.Zero;
            for (int axis = 0; axis < system.Grid.Dimensions; axis++)
            {
                Expr width = Limiters.Least(discretizer.Stencils.Spacing(axis, -1), discretizer.Stencils.Spacing(axis, 0));
                Expr speed = Advection.FastestWave(discretizer.Stencils, discretizer.Waves, equation.Field, axis);
                sum += discretizer.Variables.TrueSpeed(equation.Field, speed) / width;
                numbers = Larger(numbers, discretizer.Variables.OfState(discretizer.Choice.Peclet(equation.Field, axis)));
            }
            crossings = Larger(crossings, sum);
        }
        advection = PlaceOf(crossings);
        peclet = PlaceOf(numbers);
        Terms spread = discretizer.Sparse(Part.Diffusion);
        Expr[] even = discretizer.Unconstrained(spread, term => term.Kind != TermKind.Dispersion);
        Expr[] odd = discretizer.Unconstrained(spread, term => term.Kind == TermKind.Dispersion, dynamicWalls: false);
        Expr[] reactions = discretizer.Unconstrained(Part.Reaction, _ => true);
        diffusion = Bound(even, growthCounts: true);
        dispersion = Bound(WaveRates.AddTo(odd, discretizer, spread), growthCounts: true);

        // What acts through a sum has no stencil, and counts as reaction whichever term it is in.
        Expr[] summed = system.Structure.IsNonlocal ? discretizer.Rates(discretizer.Sparse(Part.All)) : [];
        reaction = Bound(reactions, growthCounts: true, summed);
        decay = Bound(reactions, growthCounts: false, summed);

        largest = FixedValues();
        for (int i = 0; i < quantities.Count; i++)
        {
            if (Changes(quantities[i]))
                changing.Add(i);
        }
        readsNeighbours = Jacobian.Reach(quantities) != default;
    }

    /// <summary>Forgets what was found for other values of the parameters.</summary>
    public void Reset()
    {
        largest = FixedValues();
        known = null;
    }

    public Rates At(double t, State u)
    {
        long state = u == system.Solution ? system.Scales.Accepted : -1;
        if (known is { } rates && (changing.Count == 0 || (state >= 0 && state == knownState && t == knownTime)))
            return rates;
        knownState = state;
        knownTime = t;
        if (changing.Count > 0)
        {
            if (readsNeighbours)
                system.Machine.FillGhosts(u);
            (kernel ??= Compile()).Run(t, [u]);
            for (int i = 0; i < changing.Count; i++)
                largest[changing[i]] = kernel.Results[i];
        }
        known = new(largest[advection], diffusion.Of(largest) / 4, dispersion.Of(largest),
            reaction.Of(largest), decay.Of(largest), largest[peclet]);
        if (system.Structure.IsSpectral)
            known = FourierAxes.Widen(known.Value, system.Structure.Order);
        if (system.Structure.SpaceOrder > 2)
        {
            wide ??= new WideSpectrum(system.Grid, system.Structure.Order);
            known = system.Structure.IsSpectral ? wide.BesideFourier(known.Value) : wide.Widen(known.Value);
        }
        return known.Value;
    }

    private static bool Changes(Expr quantity) => quantity.Has(Dependence.Time | Dependence.State);

    private static Expr Larger(Expr a, Expr b) => a.IsZero ? b : b.IsZero ? a : Limiters.Greatest(a, b);

    /// <summary>The sum of the magnitudes of an expression's derivatives by a field, through the sums that it reads.</summary>
    public static Expr SensitivityThroughSums(Expr value, int field)
    {
        IEnumerable<Expr> throughSums = Nonlocal.Outermost([value]).Where(sum => sum is not GridConvolution).Select(sum =>
        {
            Expr magnitudes = Magnitudes(sum.Operand);
            return Call.Abs(value.Partial(sum)) * (sum is Reduction ? sum.Over(magnitudes) : GridSum.Of(magnitudes));
        });
        return Sum.Of(throughSums) + ConvolutionBounds.Sensitivity(value, Magnitudes);

        Expr Magnitudes(Expr operand)
        {
            IEnumerable<Expr> local = Jacobian.Of([operand])
                .Where(entry => entry.Column == field)
                .Select(entry => Call.Abs(entry.Value));
            return Sum.Of(local) + SensitivityThroughSums(operand, field);
        }
    }

    private double[] FixedValues() =>
        system.Probe.Largest([.. quantities.Select(quantity => Changes(quantity) ? Expr.Zero : quantity)], 0, system.Solution);

    private PassSequence Compile()
    {
        var outputs = new List<KernelOutput>();
        foreach (int i in changing)
            outputs.Add(new KernelOutput.Largest(quantities[i]));
        return new PassSequence(system.Machine, 1, outputs);
    }

    // What comes through a constraint is estimated apart.
    private bool HasRate(int field) => system.Constraints is null || !system.Model.Fields[field].IsAlgebraic;

    private int PlaceOf(Expr quantity)
    {
        quantity = system.Constraints?.Terms.WithFixed([quantity])[0] ?? quantity;
        if (places.TryAdd(quantity, quantities.Count))
            quantities.Add(quantity);
        return places[quantity];
    }

    /// <summary>A bound from each block's largest row sum. Only blocks on a cycle of fields affect the eigenvalues.</summary>
    private PerronBound Bound(Expr[] rates, bool growthCounts, params Expr[] summed)
    {
        var blocks = new List<Expr>?[rates.Length, rates.Length];
        foreach ((int row, int column, _, Expr value) in Jacobian.Of(rates))
            (blocks[row, column] ??= []).Add(growthCounts || row != column ? Call.Abs(value) : Limiters.Greatest(-value, 0));
        for (int row = 0; row < summed.Length; row++)
        {
            for (int column = 0; column < summed.Length; column++)
            {
                if (SensitivityThroughSums(summed[row], column) is { IsZero: false } sensitivity)
                    (blocks[row, column] ??= []).Add(sensitivity);
            }
        }
        int[] groups = Coupling.Groups(rates.Length, (row, column) => blocks[row, column] is not null && HasRate(row));
        var entries = new List<PerronBound.Entry>();
        for (int row = 0; row < rates.Length; row++)
        {
            for (int column = 0; column < rates.Length; column++)
            {
                if (blocks[row, column] is not { } block || groups[row] != groups[column] || !HasRate(row))
                    continue;

                Expr sum = Sum.Of(block);
                // On a wall with a given value a stencil would read past the grid, and on an edge it means nothing.
                if (Jacobian.Reach([sum]) != default || sum.Has(Dependence.Cut))
                    sum = system.Discretizer.Values.Masked(row, sum);
                entries.Add(new(row, column, PlaceOf(sum)));
            }
        }
        return new PerronBound(system.Scales.StartSizes, [.. entries]);
    }
}
