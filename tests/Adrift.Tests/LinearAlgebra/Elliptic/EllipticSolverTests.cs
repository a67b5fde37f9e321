using Adrift.Expressions;
using Adrift.Grids;
using Adrift.LinearAlgebra;

namespace Adrift.Tests.LinearAlgebra;

public class EllipticSolverTests
{
    [Theory]
    [InlineData("17 x 14", "values", 8)]
    [InlineData("54 x 60", "floating", 4)]
    [InlineData("53p x 7p", "floating", 2)]
    [InlineData("18 x 21s", "three sides", 8)]
    [InlineData("21s x 12p", "one side", 4)]
    [InlineData("9 x 12 x 7p", "layers", 8)]
    [InlineData("6p x 5 x 9s", "three sides", 2)]
    [InlineData("20 x 17", "uniform waves", 8)]
    public void A_separable_matrix_is_solved_directly(string shape, string kind, int lanes)
    {
        using Bench bench = EllipticOperators.Build(shape, kind, lanes);
        var run = EllipticRun.Of(bench);
        Assert.Equal((EllipticMethod.Transforms, 1), (run.Method, run.Iterations));
        Assert.InRange(run.Residual, 0, 1e-11);
    }

    [Fact]
    public void One_changed_face_is_enough_to_leave_the_transforms()
    {
        using Bench bench = EllipticOperators.Build("20 x 17", "values");
        bench.Matrix.Entries[2].Values[new Offset(18, 15, 0)] *= 0.999;
        var run = EllipticRun.Of(bench);
        Assert.NotEqual(EllipticMethod.Transforms, run.Method);
        Assert.InRange(run.Residual, 0, EllipticRun.Tolerance);
    }

    [Theory]
    [InlineData("20 x 18", "81 x 74", "smooth", 7)]
    [InlineData("19p x 18p", "75p x 77p", "smooth floating", 8)]
    [InlineData("20 x 18", "81 x 74", "island", 8)]
    [InlineData("20 x 18", "81 x 74", "hole", 8)]
    [InlineData("20 x 18", "81 x 74", "ball", 9)]
    [InlineData("9 x 8 x 7", "18 x 19 x 20", "ball", 10)]
    [InlineData("20 x 18", "81 x 74", "weak y", 7)]
    [InlineData("20 x 18", "81 x 74", "mixed", 8)]
    [InlineData("20s x 18s", "81s x 74s", "smooth", 12)]
    [InlineData("20 x 18", "81 x 74", "drift", 8)]
    [InlineData("20 x 18", "81 x 74", "growth", 18)]
    [InlineData("20 x 18", "61 x 54", "waves", 150)]
    [InlineData("20 x 18", "81 x 74", "wind", 18)]
    [InlineData("20p x 18p", "61p x 54p", "fourth order", 10)]
    [InlineData("20 x 18", "61 x 54", "stream", 11)]
    [InlineData("20 x 18", "51 x 44", "ions", 30)]
    [InlineData("9 x 8p x 7p", "21 x 19p x 20p", "smooth", 10)]
    [InlineData("9 x 8 x 7", "18 x 19 x 20", "strong z", 8)]
    [InlineData("9s x 8s x 7s", "18s x 19s x 20s", "values", 14)]
    public void The_iterations_are_few_on_a_coarse_grid_and_on_a_fine_one(string coarse, string fine, string kind, int most)
    {
        foreach (string shape in (string[])[coarse, fine])
        {
            using Bench bench = EllipticOperators.Build(shape, kind);
            var run = EllipticRun.Of(bench);
            Assert.InRange(run.Iterations, 2, most);
            Assert.InRange(run.Residual, 0, 2 * EllipticRun.Tolerance);
        }
    }

    [Theory]
    [InlineData("50 x 47", "rough", 40)]
    [InlineData("14p x 13 x 15", "rough floating", 40)]
    [InlineData("33 x 30", "central", 200)]
    [InlineData("14 x 13", "saddle", 120)]
    [InlineData("16p x 15p", "biharmonic", 120)]
    [InlineData("24 x 21", "cahn-hilliard", 40)]
    [InlineData("40", "saddle", 1)]
    [InlineData("41p", "floating", 1)]
    [InlineData("900", "ions", 1)]
    public void Hard_matrices_give_back_the_values_that_made_the_right_side(string shape, string kind, int most)
    {
        using Bench bench = EllipticOperators.Build(shape, kind);
        double[] values = EllipticRun.RandomValues(bench);
        var run = EllipticRun.Of(bench, EllipticRun.Multiply(bench, values));
        double offset = double.IsNaN(run.Imbalances[0]) ? 0 : run.Solution[0] - values[0];
        Assert.InRange(values.Zip(run.Solution, (value, found) => Math.Abs(value + offset - found)).Max(), 0, 1e-3);
        Assert.InRange(run.Iterations, 1, most);
    }

    [Theory]
    [InlineData("21s x 12", "floating")]
    [InlineData("21s x 12s", "smooth floating")]
    [InlineData("21 x 12", "drift")]
    [InlineData("30s", "drift")]
    public void A_floating_field_has_no_mean_and_reports_what_its_sources_lack(string shape, string kind)
    {
        using Bench bench = EllipticOperators.Build(shape, kind);
        double[] b = [.. EllipticRun.Multiply(bench, EllipticRun.RandomValues(bench)).Select(value => value + 7)];
        var run = EllipticRun.Of(bench, b);
        Assert.Equal(7, run.Imbalances[0], 1e-3);
        double Volume(Offset node) => bench.Layout.Grid.Axes.Select((axis, i) => axis.Volume(node[i])).Aggregate((p, q) => p * q);
        Assert.Equal(0, bench.Nodes.Zip(run.Solution, (node, value) => Volume(node) * value).Sum(), 1e-13);
    }

    [Theory]
    [InlineData("19 x 22", "values")]
    [InlineData("19 x 37", "rough")]
    [InlineData("17p x 21p", "drift")]
    [InlineData("7p x 9p x 19p", "rough floating")]
    [InlineData("7s x 12s x 18s", "smooth")]
    [InlineData("14 x 15", "ions")]
    public void Threads_change_no_bit(string shape, string kind)
    {
        using Bench bench = EllipticOperators.Build(shape, kind, lanes: 4);
        double[] alone = EllipticRun.Of(bench).Solution;
        Assert.Equal(alone, EllipticRun.Of(bench, threads: 2).Solution);
        Assert.Equal(alone, EllipticRun.Of(bench, threads: 3).Solution);
    }

    [Theory]
    [InlineData("19 x 22", "floating", 2, 0)]
    [InlineData("19p x 37p", "smooth floating", 3, 0)]
    [InlineData("60p x 9", "smooth", 4, 0)]
    [InlineData("20 x 21", "growth", 2, 0)]
    [InlineData("12 x 9 x 17", "rough", 2, 0)]
    [InlineData("24 x 25", "vortex", 4, 100)]
    [InlineData("7p x 9p x 19p", "smooth", 2, 0)]
    [InlineData("7s x 12s x 18s", "smooth", 3, 0)]
    [InlineData("14 x 15", "ions", 2, 4096)]
    [InlineData("40", "saddle", 3, 0)]
    public void Ranks_take_as_many_iterations_to_the_same_solution(string shape, string kind, int ranks, int gathered)
    {
        using Bench bench = EllipticOperators.Build(shape, kind);
        var alone = EllipticRun.Of(bench);
        var shared = EllipticRun.Of(bench, ranks: ranks, thresholds: EllipticRun.Large with { GatheredLevelNodes = gathered });
        Assert.InRange(shared.Iterations, alone.Iterations - 1, alone.Iterations + 1);
        Assert.InRange(shared.Residual, 0, 2 * EllipticRun.Tolerance);
    }

    [Fact]
    public void Small_grids_of_any_shape_take_every_path()
    {
        var random = new Random(5);
        string[] kinds = ["values", "floating", "smooth", "rough floating", "drift", "wind", "growth", "stream", "hole"];
        for (int trial = 0; trial < 60; trial++)
        {
            string kind = kinds[trial % kinds.Length];
            string Axis(int _) => random.Next(kind == "hole" ? 6 : 3, 12) + (random.Next(3) == 0 && kind != "stream" ? "p" : "");
            string shape = string.Join(" x ", Enumerable.Range(0, random.Next(2, 4)).Select(Axis));
            using Bench bench = EllipticOperators.Build(shape, kind, lanes: 2 << random.Next(3));
            Thresholds lowered = EllipticRun.Large with { RunNodes = 16, VectorBand = 1 };
            Thresholds thresholds = trial % 4 == 3 ? Thresholds.Default : lowered;
            var run = EllipticRun.Of(bench, threads: random.Next(1, 4), thresholds: thresholds);
            Assert.True(run.Residual < 1e-7, $"{kind} on {shape} leaves {run.Residual}.");
        }
    }

    [Theory]
    [InlineData("40 x 37", "values")]
    [InlineData("40 x 37", "smooth floating")]
    [InlineData("9s x 12s x 11s", "vortex")]
    [InlineData("34 x 35", "ions")]
    [InlineData("34 x 35", "growth")]
    [InlineData("20p x 21p", "fourth order")]
    [InlineData("50", "saddle")]
    public void A_repeated_solve_allocates_nothing_and_remembers_nothing(string shape, string kind)
    {
        using Bench bench = EllipticOperators.Build(shape, kind);
        var solver = new EllipticSolver(bench.Machine, bench.Matrix);
        State b = bench.RandomState(), x = bench.RandomState();
        var copy = new Axpby(bench.Machine, bench.Layout, b.Fields);
        void Solve(double[]? shifts)
        {
            copy.Set(x, 1, b);
            Assert.True(solver.Prepare(shifts) && solver.Solve(x));
        }
        Solve(null);
        double[] first = bench.Values(x);
        Solve([3, 3, 0]);
        Assert.Equal(0, Allocations.OfEachRound(() => Solve(null)));
        Assert.Equal(first, bench.Values(x));
    }

    [Fact]
    public void Shifts_are_taken_from_the_diagonal_and_a_field_with_no_entries_has_only_its_shift()
    {
        using var bench = new Bench("30p x 28p", 3);
        Operators.Transport(bench, 0, (_, _) => 1);
        var solver = new EllipticSolver(bench.Machine, bench.Matrix);
        State x = bench.NewState((_, node) => Math.Cos(2 * Math.PI * node.X / 30));
        Assert.True(solver.Prepare([5, 4, 0]) && solver.Solve(x));

        // The second difference's eigenvalue for one wave.
        double eigenvalue = -Math.Pow(60 * Math.Sin(Math.PI / 30), 2);
        Assert.Equal(1 / (eigenvalue - 5), x[0, default], 1e-13);
        Assert.Equal((-0.25, 1), (x[1, default], x[2, default]));
        Assert.False(solver.Floats(0));
    }

    [Fact]
    public void What_has_no_solution_or_is_not_finite_fails()
    {
        // Only the difference of the two fields is fixed, so the sum of the sources must be zero.
        using var bench = new Bench("12 x 11", 2);
        Operators.Transport(bench, 0, (_, _) => 1, fixedSides: 0);
        Operators.Transport(bench, 1, (_, _) => 1, fixedSides: 0);
        for (int i = 0; i < 4; i++)
            bench.Add(i / 2, i % 2, default, Dependence.None, _ => i is 0 or 3 ? -1.3 : 1.3);
        var solver = new EllipticSolver(bench.Machine, bench.Matrix);
        Assert.False(solver.Prepare() && solver.Solve(bench.RandomState()));

        Assert.True(solver.Prepare([1, 1]));
        Assert.False(solver.Solve(bench.NewState((_, node) => node.X == 3 ? double.NaN : 1)));
        Assert.True(solver.Solve(bench.RandomState()));
        bench.Matrix.Entries[1].Values[new Offset(4, 4, 0)] = double.NaN;
        Assert.False(solver.Prepare([1, 1]));
    }
}
