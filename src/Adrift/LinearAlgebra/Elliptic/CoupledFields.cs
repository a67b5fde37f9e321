using Adrift.Grids;
using Adrift.Kernels;

namespace Adrift.LinearAlgebra;

/// <summary>
/// Solves for a group of coupled fields. It tries one way after another, each from where the last left off, until the true
/// residual meets the tolerance or is no more than rounding.
/// </summary>
internal sealed unsafe class CoupledFields
{
    private const double Rounding = 1e-15;

    // A singular matrix can give a solution so large that any residual is its rounding. So this much must be gained in any case.
    private const double LeastReduction = 1e-4;

    // Refinement goes on while a round leaves less than this.
    private const double RefinementRate = 1e-2;

    // Aiming a little low saves a round when the true residual differs from a recurrence's.
    private const double Margin = 0.8;
    private readonly EllipticSystem system;
    private readonly EllipticSpace space;
    private readonly FreeRows rows;
    private readonly Attempts attempts;
    private readonly FlexibleGmres gmres;
    private readonly State solution, rightSide, residual, scratch;
    private readonly double[] imbalances, constants;
    private double first, wanted, norm;

    public CoupledFields(Machine machine, FieldGroup group)
    {
        Fields = group.Fields;
        var matrix = new StencilMatrix(group.Layout, Fields.Length, group.Entries);
        rows = new FreeRows(machine, matrix);
        system = new EllipticSystem(machine, matrix, rows.Volumes);
        space = new EllipticSpace(system);
        attempts = new Attempts(system, space, rows);
        solution = system.NewState();
        rightSide = system.NewState();
        residual = system.NewState();
        scratch = system.NewState();
        gmres = new FlexibleGmres(system, space, residual);
        imbalances = new double[Fields.Length];
        constants = new double[Fields.Length];
    }

    /// <summary>The group's fields, by their numbers in the whole matrix.</summary>
    public int[] Fields { get; }

    public int Iterations { get; private set; }

    public EllipticMethod Method { get; private set; }

    private bool IsDirect => Method is EllipticMethod.Lines or EllipticMethod.Band or EllipticMethod.Transforms;

    public bool Floats(int field) => system.Floats[Array.IndexOf(Fields, field)];

    public double Imbalance(int field) => imbalances[Array.IndexOf(Fields, field)];

    public bool Prepare(double[]? sizes)
    {
        // A field with no size borrows the least of the others'.
        double least = double.PositiveInfinity;
        foreach (int field in Fields)
            least = sizes?[field] > 0 ? Math.Min(least, sizes[field]) : least;
        for (int place = 0; place < Fields.Length; place++)
            system.Sizes[place] = sizes?[Fields[place]] > 0 && Fields.Length > 1 ? sizes[Fields[place]] / least : 1;
        rows.Refresh();
        attempts.Outdate();
        if (!space.Survey(solution, residual, scratch))
            return false;
        for (int turn = 0; turn < attempts.Count; turn++)
        {
            if (attempts.Take(turn) is not null)
                return true;
        }
        return false;
    }

    public bool Solve(State x, double tolerance)
    {
        Iterations = 0;
        Method = EllipticMethod.None;
        Start(x);
        if (!double.IsFinite(first))
            return false;
        wanted = tolerance * first;
        bool converged = norm <= wanted;
        for (int turn = 0; !converged && turn < attempts.Count; turn++)
        {
            if (attempts.Take(turn) is not { } inverse)
                continue;
            if (!(norm <= first))
                Start(x);
            Method = inverse.Method;
            converged = Refine(inverse) || Iterate(inverse, attempts.SlowestRate(turn));
        }
        if (!IsDirect && Iterations == 1)
            Iterations = 2;
        for (int place = 0; converged && place < Fields.Length; place++)
        {
            space.RemoveMean(solution, place);
            space.Passes.Set(x.Field(Fields[place]), 1, solution.Field(place));
        }
        return converged;
    }

    /// <summary>Solves the held rows, so that the residual is zero in them.</summary>
    private void Start(State b)
    {
        bool holdsValues = false;
        FieldPasses passes = space.Passes;
        for (int place = 0; place < Fields.Length; place++)
        {
            double* given = b.Field(Fields[place]), held = scratch.Field(place);
            passes.Set(rightSide.Field(place), 1, given);
            passes.Clear(solution.Field(place));
            if (!passes.KeepHeld(held, given, system.Volumes.Field(place)))
                continue;
            holdsValues = true;
            passes.AddProduct(solution.Field(place), held, rows.Inverses.Field(place));
        }
        Array.Clear(imbalances);
        if (holdsValues)
            TakeInHeldValues();
        else
            space.Axpby.Set(residual, 1, rightSide);
        first = space.Norm(residual);
        norm = first;
        if (Array.IndexOf(system.Floats, true) >= 0)
            Balance();
    }

    /// <summary>Finds the first residual, and gives each held row the right side that its value meets to the bit.</summary>
    private void TakeInHeldValues()
    {
        space.Product.Residual(residual, rightSide, solution);
        for (int place = 0; place < Fields.Length; place++)
        {
            if (!space.Passes.KeepHeld(scratch.Field(place), residual.Field(place), system.Volumes.Field(place)))
                continue;
            space.Passes.Add(rightSide.Field(place), -1, scratch.Field(place));
            space.Passes.Add(residual.Field(place), -1, scratch.Field(place));
        }
    }

    /// <summary>Takes the residual's mean out of each floating field's right side.</summary>
    private void Balance()
    {
        for (int place = 0; place < Fields.Length; place++)
        {
            double mean = space.RemoveMean(residual, place);
            space.AddConstant(rightSide, place, -mean);
            imbalances[place] += mean;
        }
        norm = space.Norm(residual);
    }

    /// <summary>Iterative refinement, with a way that solves by itself, for as long as it gains much.</summary>
    private bool Refine(IInverse inverse)
    {
        while (IsDirect || Method is EllipticMethod.ConjugateGradients or EllipticMethod.MinimalResiduals)
        {
            double before = norm;
            Iterations += inverse.Apply(scratch, residual, Margin * wanted / norm);
            for (int place = 0; place < Fields.Length; place++)
                space.RemoveMean(scratch, place);
            space.Axpby.Add(solution, 1, scratch);
            Measure();
            if (norm <= wanted || IsRounding())
                return true;
            if (!(norm < RefinementRate * before))
                break;
        }
        return false;
    }

    private bool Iterate(IInverse inverse, double slowestRate)
    {
        while (double.IsFinite(norm))
        {
            double before = norm;
            Array.Clear(constants);
            bool arrived = gmres.Improve(inverse, solution, constants, norm, Margin * wanted, PatienceWith(slowestRate));
            Iterations += gmres.Iterations;
            for (int place = 0; place < Fields.Length; place++)
            {
                space.AddConstant(rightSide, place, -constants[place]);
                imbalances[place] += constants[place];
            }
            Measure();
            bool isSlow = !(norm < before * Math.Pow(slowestRate, gmres.Iterations));
            if (norm <= wanted || ((arrived || isSlow) && IsRounding()))
                return true;
            if (isSlow)
                break;
        }
        return false;
    }

    // An indefinite matrix makes GMRES stall before it converges, so only a hasty attempt is cut short within a round.
    private static double PatienceWith(double slowestRate) => slowestRate < 0.9 ? slowestRate : 1;

    private void Measure()
    {
        space.Product.Residual(residual, rightSide, solution);
        norm = space.Norm(residual);
    }

    private bool IsRounding()
    {
        if (!(norm <= LeastReduction * first))
            return false;
        space.Product.Magnitudes(scratch, solution);
        return norm <= Rounding * space.Norm(scratch);
    }
}
