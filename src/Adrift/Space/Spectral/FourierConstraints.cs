using Adrift.Equations;
using Adrift.Expressions;
using Adrift.LinearAlgebra;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// The constraints that Fourier space can take. A formula is put in its field's place, so that its derivatives join the linear
/// part. A linear equation with constant coefficients gives its field wave by wave, as a stream function's does.
/// </summary>
internal sealed class FourierConstraints
{
    private readonly List<(int Field, WavePolynomial[] Terms, Expr Source)> equations = [];
    private readonly List<Solver> solvers = [];
    private readonly bool[] isSet;

    private FourierConstraints(Expr[] rates)
    {
        Rates = rates;
        isSet = new bool[rates.Length];
    }

    /// <summary>The rates with the formulas put in, which are zero for the algebraic fields.</summary>
    public Expr[] Rates { get; private set; }

    /// <summary>Null if some constraint is of neither kind.</summary>
    public static FourierConstraints? Of(GridSystem system)
    {
        var found = new FourierConstraints(system.RatesOf(Part.All));
        var formulas = new Dictionary<Expr, Expr>();
        foreach (BlockSolver block in system.Constraints?.Moving?.Blocks ?? [])
        {
            int field = block.Space.Unknowns[0];
            if (block.Space.Count > 1 || system.Model.IsScalar(field))
                return null;
            var own = new FieldValue(field);
            Expr residual = block.Equations.Rows[0].Replace(formulas.GetValueOrDefault);
            if (block.IsFormula)
                formulas[own] = -residual.Replace(own, 0) / residual.Partial(own);
            else if (!found.TryAdd(field, residual))
                return null;
        }
        if (formulas.Count > 0)
            found.Rates = Traversal.Replace(found.Rates, formulas.GetValueOrDefault);
        return found;
    }

    /// <summary>The derivatives of a field in an equation, if their factors are constant and their orders even.</summary>
    public static WavePolynomial? SymbolOf(Expr residual, int field)
    {
        var own = new FieldValue(field);
        if (Traversal.Nodes([residual]).Exists(node => node is Nonlocal and not FourierDerivative && node.Contains(own)))
            return null;

        // A coefficient between two derivatives is among the factors too.
        WavePolynomial symbol = FrozenCoefficients.Linearised(residual, field);
        return symbol.Imaginary.IsZero && symbol.Terms.All(term => !term.Factor.Has(Dependence.Varying)) ? symbol : null;
    }

    /// <summary>Fills the tables, for the parameters' present values.</summary>
    public void Fill(ModeGrid grid)
    {
        foreach ((int field, WavePolynomial[] terms, Expr source) in equations.Skip(solvers.Count))
        {
            var others = new ModeProduct(grid, terms.Length, terms.Length,
                (row, column) => row == field && column != field ? terms[column].Times(-1) : WavePolynomial.Zero);
            var inverse = new InverseSymbol(grid, terms[field].OddAxes);
            solvers.Add(new Solver(field, terms[field], others, inverse, new Evaluator(source)));
        }
        foreach (Solver solver in solvers)
        {
            solver.Others.Fill();
            solver.Inverse.Fill(solver.Own.Symbol([]));
            solver.Source.Run();
        }
    }

    /// <summary>Gives the algebraic fields the modes that belong to the others'.</summary>
    public void Complete(StripPass strips, ModeArray[] modes)
    {
        foreach (Solver solver in solvers)
        {
            Array.Clear(isSet);
            solver.Others.Apply(strips, modes, modes, isSet);
            if (!isSet[solver.Field])
                strips.Sum(modes[solver.Field], weights: [], terms: []);
            if (solver.Source[0] != 0)
                strips.AddToMean(modes[solver.Field], -solver.Source[0]);
            solver.Inverse.Apply(strips, modes[solver.Field]);
        }
    }

    private bool TryAdd(int field, Expr residual)
    {
        var form = new Pseudospectral([.. Rates.Select((_, row) => row == field ? residual : Expr.Zero)]);
        if (form.Outputs.Count > 0 || !form.Linear[field][field].Imaginary.IsZero)
            return false;
        equations.Add((field, form.Linear[field], form.Sources[field]));
        return true;
    }

    private sealed record Solver(int Field, WavePolynomial Own, ModeProduct Others, InverseSymbol Inverse, Evaluator Source);
}
