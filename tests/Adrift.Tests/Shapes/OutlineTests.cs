using System.Text;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Output;
using Adrift.Tests.Support;
using static Adrift.Tests.Shapes.Measured;

namespace Adrift.Tests.Shapes;

/// <summary>What results know of a shape, with fields that are formulas.</summary>
public sealed class OutlineTests : IDisposable
{
    private const string Ring = "x = { from = -1, to = 1, cells = 30, periodic = true }\n";

    private static readonly string Annulus = Shape($"(x - 0.013)^2 + y^2 < 0.81") + Shape($"x^2 + y^2 > 0.1", "hole");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Weights_are_zero_outside_and_integrate_at_second_order()
    {
        foreach (int cells in (int[])[20, 80])
        {
            Snapshot state = Sampled.On(Square(cells) + Shape($"x^2 + y^2 < 0.81"), at => at.X * at.X).Final;
            Outline outline = state.Coordinates.Outline;
            (int X, int Y)[] nodes = [.. from y in Enumerable.Range(0, cells + 1) from x in Enumerable.Range(0, cells + 1)
                select (x, y)];
            Assert.All(nodes, node =>
                Assert.Equal(outline.Weight(node.X, node.Y) == 0, double.IsNaN(state.Row(0, node.Y)[node.X])));
            Assert.Equal(outline.Volume, nodes.Sum(node => outline.Weight(node.X, node.Y)), 1e-12);
            double total = nodes.Where(node => outline.IsInside(node.X, node.Y))
                .Sum(node => outline.Weight(node.X, node.Y) * state.Row(0, node.Y)[node.X]);
            Assert.Equal(Math.PI * 0.81 * 0.81 / 4, total, 4.0 / (cells * cells));
        }
    }

    [Fact]
    public void Interpolation_is_of_second_order_up_to_the_edge_and_blank_beyond_it()
    {
        // Between nodes that are all inside, this would be off by up to 5/8 of the spacing squared.
        static double Smooth(Point at) => Math.Sin(2 * at.X + at.Y) + at.Z * at.Z;
        foreach (int cells in (int[])[20, 80])
        {
            Snapshot state = Sampled.On(Square(cells) + Annulus, Smooth).Final;
            for (double angle = 0; angle < Math.Tau; angle += 0.1)
            {
                var direction = new Point(Math.Cos(angle), Math.Sin(angle), 0);
                foreach (Point at in (Point[])[Point.Along(0, 0.013) + 0.9 * direction, Math.Sqrt(0.1) * direction])
                    Assert.Equal(Smooth(at), state.At("u", at.X, at.Y), 4.0 / (cells * cells));
                Assert.Equal(double.NaN, state.At("u", 0.013 + 0.92 * direction.X, 0.92 * direction.Y));
                Assert.Equal(double.NaN, state.At("u", 0.3 * direction.X, 0.3 * direction.Y));
            }
        }
        Snapshot ball = Sampled.On(Cube(16) + Shape($"x^2 + y^2 + z^2 < 0.81"), Smooth).Final;
        Assert.Equal(Smooth(new Point(0.3, 0.6, -0.6)), ball.At("u", 0.3, 0.6, -0.6), 0.015);
        Assert.Equal(double.NaN, ball.At("u", 0.33, 0.62, -0.6));
        Snapshot rod = Sampled.On(Axis("x", 10) + Shape($"-0.33 < x < 0.71"), at => 3 * at.X).Final;
        Assert.Equal(2.13, rod.At("u", 0.71), 1e-6);
        Assert.Equal(double.NaN, rod.At("u", -0.36));
    }

    [Fact]
    public void Interpolation_reaches_into_corners_and_takes_nothing_from_behind_a_wall()
    {
        Snapshot state = Sampled.On(Square(20) + Shape($"abs(x) > 0.06 and x + y < 1.13"), at => Math.Sign(at.X) + at.Y).Final;
        Assert.Equal(1.25, state.At("u", 0.06, 0.25), 1e-6);
        Assert.Equal(-0.75, state.At("u", -0.06, 0.25), 1e-6);
        Assert.Equal(double.NaN, state.At("u", 0.03, 0.25));
        Assert.Equal(2, state.At("u", 0.13, 1), 1e-6);

        Snapshot ring = Sampled.On(Ring + Axis("y", 30) + Shape($"(mod(x, 2) - 1.02)^2 + y^2 < 0.25"), at => at.Y).Final;
        Assert.Equal(0.5, ring.At("u", 1.02, 0.5), 1e-6);
        Assert.Equal(0.3, ring.At("u", 0.99, 0.3), 1e-6);
        Assert.Equal(double.NaN, ring.At("u", 0.99, 0.53));
    }

    [Fact]
    public void A_stored_result_keeps_its_outline_and_can_be_started_from()
    {
        Solution made = Sampled.On(Square(20) + Annulus, at => 3 + at.X - at.Y);
        using (var writer = new NetCdfWriter(scratch["a.nc"]))
            made.WriteTo(writer);
        using var file = ResultFile.Open(scratch["a.nc"]);
        Outline before = made.Coordinates.Outline;
        Outline after = file.Solution.Coordinates.Outline;

        Assert.Equal(["u"], file.Solution.FieldNames);
        Assert.Equal(before.Edges, after.Edges);
        Assert.Equal(before.Volume, after.Volume);
        Assert.Equal(before.NodesInside, after.NodesInside);
        Assert.Equal(before.Points(1).ToArray(), after.Points(1).ToArray());
        Assert.Equal(before.Weight(2, 8), after.Weight(2, 8), 1e-16);
        Assert.Equal(made.Final.At("u", 0.913, 0), file.Solution.Final.At("u", 0.913, 0));

        foreach (InitialState start in (InitialState[])[Restart.From(scratch["a.nc"]), Restart.From(made.Final)])
        {
            Assert.Equal(["u"], start.Names);
            Expr initial = ProblemOn(Square(33) + Annulus).WithInitial(start).Model.Fields[0].Initial.Value;
            for (double angle = 0; angle < Math.Tau; angle += 0.1)
            {
                double[] at = [0.013 + 0.9 * Math.Cos(angle), 0.9 * Math.Sin(angle)];
                Assert.Equal(3 + at[0] - at[1], Evaluator.Evaluate(initial, symbol => at[((Coordinate)symbol).Axis]), 1e-12);
            }
        }
    }

    // The first three have only straight walls, which the cells fill exactly. Chords of length c miss π c²/6 of a circle.
    [Theory]
    [InlineData("abs(x) < 0.73 and y > -0.41", 1e-12)]
    [InlineData("not (-0.07 < x < 0.16 and y > -0.31)", 1e-12)]
    [InlineData("x < 0 or y < 0", 1e-12)]
    [InlineData("0.1 < x^2 + y^2 < 0.81", Math.PI * 0.02 / 6)]
    public void The_cells_for_VTK_fill_the_domain(string condition, double tolerance)
    {
        Snapshot state = Sampled.On(Square(20) + Shape($"{condition}"), at => at.X + 2 * at.Y).Final;
        var rim = new RimCells(state.Coordinates.Outline);
        double AreaOf(int[] cell) =>
            0.5 * (rim.Places[cell[3]] - rim.Places[cell[0]]).Cross(rim.Places[cell[2]] - rim.Places[cell[1]]).Z;

        double area = 0.01 * rim.IsWhole.Count(whole => whole) + rim.Cells.Sum(AreaOf);
        Assert.Equal(state.Coordinates.Outline.Volume, area, tolerance);
        Assert.All(rim.Places.Zip(rim.Values(state, 0)),
            pair => Assert.Equal(pair.First.X + 2 * pair.First.Y, pair.Second, 1e-8));
    }

    [Fact]
    public void VTK_has_two_parts_and_CSV_has_NaN()
    {
        Solution solution = Sampled.On(Square(4) + Shape($"x^2 + y^2 < 0.81"), _ => 7);
        using (var vtk = new VtkWriter(scratch["a.pvd"]))
            solution.WriteTo(vtk);
        using (var csv = new CsvWriter(scratch["a.csv"]))
            solution.WriteTo(csv);

        Assert.Contains("part=\"1\" file=\"a_vtr/a_0000.vtu\"", File.ReadAllText(scratch["a.pvd"]));
        Assert.Contains("vtkGhostType", File.ReadAllText(scratch["a_vtr/a_0000.vtr"], Encoding.Latin1));
        Assert.Contains("NumberOfCells=\"12\"", File.ReadAllText(scratch["a_vtr/a_0000.vtu"], Encoding.Latin1));
        string[] rows = File.ReadAllLines(scratch["a.csv"]);
        Assert.Equal("0,-1,-1,NaN", rows[1]);
        Assert.Equal(9, rows.Count(row => row.EndsWith(",7", StringComparison.Ordinal)));
    }

    [Fact]
    public void The_builder_writes_shapes_and_a_function_in_code_can_be_one()
    {
        Problem problem = new ProblemBuilder("u_t = -u").Axis("x", -1, 1, 20).Axis("y", -1, 1, 20)
            .Function("level", (x, y) => x * x + y * y).Shape("rim", "level(x, y) < 0.64").Shape("cut", "y > 0")
            .Initial("u", 1).Until(1).Build();

        Outline outline = new Coordinates(Grid.Of(problem.Model)).Outline;
        Assert.Equal(["rim", "cut"], outline.Edges.Select(edge => edge.Name));
        Assert.Equal(0.32 * Math.PI, outline.Volume, 1e-3);
        Assert.Equal(1.6, outline.Edges[1].Area, 1e-12);
    }

    [Theory]
    [InlineData("> 0.5")]
    [InlineData("> 0")]
    [InlineData("== 1")]
    public void A_table_of_zones_is_a_shape(string test)
    {
        // The L of three zones, each 1 by 1. Its inner corner is cut off within a quarter of a cell.
        scratch.Write("mask.csv", "1,0\n1,1\n");
        Problem problem = Problem.Parse($$"""
            equations = "u_t = -u"
            initial.u = 1
            time.end = 1
            tables.mask = { file = "mask.csv", extent = [[-1, 1], [-1, 1]], interpolation = "nearest" }
            [domain]
            {{Square(20)}}shape.s = "mask(x, y) {{test}}"
            """, folder: scratch.Folder);

        CutGrid cut = Grid.Of(problem.Model).Cut;
        Assert.Equal(3, cut.Volume, 0.05 * 0.05 / 2 + 1e-12);
        Assert.Empty(cut.Warnings);
    }
}
