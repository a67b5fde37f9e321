using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;
using static Adrift.Tests.Shapes.Measured;

namespace Adrift.Tests.Shapes;

/// <summary>The expected areas and volumes are those of school geometry.</summary>
public class MeasureTests
{
    private const string Cylinder = "geometry = \"cylindrical\"\nr = { from = 0, to = 1, cells = 20 }\n"
        + "z = { from = -1, to = 1, cells = 40 }\n";

    private const string Stretched = "x = { from = -1, to = 1, cells = 40, cluster = { at = 0.3, width = 0.5 } }\n"
        + "y = { breaks = [-1, 0.1, 1], cells = [17, 25] }\n";

    [Fact]
    public void Discs_and_annuli_are_of_second_order_wherever_they_lie()
    {
        var random = new Random(1);
        foreach (int cells in (int[])[20, 40, 80, 160])
        {
            double a = 0.2 * random.NextDouble();
            double b = -0.2 * random.NextDouble();
            Grid grid = GridOf(Square(cells) + Shape($"(x - {a})^2 + (y - {b})^2 < 0.7^2")
                + Shape($"sqrt((x - {a})^2 + (y - {b})^2) >= 0.3", "hole"));
            double square = 4.0 / (cells * cells);
            Assert.Equal(Math.PI * (0.49 - 0.09), grid.Cut!.Volume, 0.05 * square);
            Assert.Equal(Math.Tau * 0.7, grid.Cut.EdgeArea(0), 0.15 * square);
            Assert.Equal(Math.Tau * 0.3, grid.Cut.EdgeArea(1), 0.3 * square);
            Assert.Empty(grid.Cut.Warnings);
            AssertSound(grid);
        }
    }

    [Fact]
    public void A_ball_is_of_second_order_in_a_box_and_about_an_axis()
    {
        var random = new Random(2);
        foreach (int cells in (int[])[10, 20])
        {
            double c = 0.15 * random.NextDouble();
            Grid grid = GridOf(Cube(cells) + Shape($"(x - 0.03)^2 + (y + {c / 2})^2 + (z - {c})^2 < 0.64"));
            Assert.Equal(4 * Math.PI * 0.512 / 3, grid.Cut!.Volume, 0.6 * 4 / (cells * cells));
            Assert.Equal(4 * Math.PI * 0.64, grid.Cut.EdgeArea(), 1.2 * 4 / (cells * cells));
            Assert.Empty(grid.Cut.Warnings);
            AssertSound(grid);
        }
        Grid turned = GridOf(Cylinder + Shape($"r^2 + (z - 0.013)^2 < 0.64"));
        Assert.Equal(4 * Math.PI * 0.512 / 3, Math.Tau * turned.Cut!.Volume, 7e-4);
        Assert.Equal(4 * Math.PI * 0.64, Math.Tau * turned.Cut.EdgeArea(), 1.2e-3);
        AssertSound(turned);
    }

    // The nodes are 0.1 apart, so 0.3 is a grid line and 0.35 is a face.
    [Theory]
    [InlineData("x < 0 or y < 0", 3, 2)]
    [InlineData("x <= 0 or y <= 0", 3, 2)]
    [InlineData("x > 0.35 and y >= -0.25", 0.65 * 1.25, 1.9)]
    [InlineData("x <= 0.35 and y < -0.25", 1.35 * 0.75, 2.1)]
    [InlineData("not (-0.07 < x < 0.06 and y > -0.31)", 4 - 0.13 * 1.31, 2.75)]
    [InlineData("max(abs(x), abs(y)) < 0.3", 0.36, 2.4)]
    [InlineData("max(abs(x), abs(y - 0.01)) > 0.333", 4 - 0.666 * 0.666, 2.664)]
    [InlineData("abs(x) + abs(y) <= 0.5", 0.5, 2.8284271247461903)]
    [InlineData("x^2 < 0.35^2 and y^2 < 0.1234^2", 0.7 * 0.2468, 1.8936)]
    [InlineData("x*y > 0 and x > -0.5", 1.5, 4.5)]
    [InlineData("if(x < 0.12, y < 0.3, y < -0.33)", 1.12 * 1.3 + 0.88 * 0.67, 2.63)]
    [InlineData("(x < 0.25 and y < 0.5) or (3*x > 0.75 and y < 0)", 1.25 * 1.5 + 0.75, 2.5)]
    [InlineData("(x < 0.3 and y < 0.5) or (x > 0.3 and y < 0)", 1.3 * 1.5 + 0.7, 2.5)]
    [InlineData("(x > 0)*(y > 0.02)", 0.98, 1.98)]
    [InlineData("y < 0 or (0.13 < mod(x, 0.5) < 0.37 and y < 0.72)", 2 + 4 * 0.24 * 0.72, 2 + 8 * 0.72)]
    [InlineData("sqrt(x - 0.12) > -1", 1.76, 2)]
    public void Straight_walls_and_corners_are_exact(string condition, double area, double length)
    {
        foreach (string axes in (string[])[Square(20), Stretched])
        {
            Grid grid = GridOf(axes + Shape($"{condition}"));
            Assert.Equal(area, grid.Cut!.Volume, 1e-12);
            Assert.Equal(length, grid.Cut.EdgeArea(), 1e-12);
            AssertSound(grid);
        }
    }

    [Fact]
    public void Seeded_triangles_and_tetrahedra_are_exact()
    {
        var random = new Random(3);
        for (int round = 0; round < 12; round++)
        {
            // Every other one has its corners on nodes and faces.
            double[] at = [.. Enumerable.Range(0, 6).Select(_ => round % 2 == 0 ? random.NextDouble() : random.Next(6) / 5.0)];
            (double a, double b, double c) = (0.5 + 0.5 * at[0], 0.5 + 0.5 * at[1], 0.5 + 0.5 * at[2]);
            (double x, double y, double z) = (-0.5 * at[3], -0.5 * at[4], -0.5 * at[5]);
            Grid flat = GridOf(Square(10) + Shape($"x > {x} and y >= {y} and (x - {x})/{a} + (y - {y})/{b} < 1"));
            Assert.Equal(a * b / 2, flat.Cut!.Volume, 1e-13);
            AssertSound(flat);
            Grid solid = GridOf(Cube(10)
                + Shape($"min(x - {x}, y - {y}, z - {z}) > 0 and (x - {x})/{a} + (y - {y})/{b} + (z - {z})/{c} <= 1"));
            Assert.Equal(a * b * c / 6, solid.Cut!.Volume, 1e-13);
            double slope = Math.Sqrt(a * a * b * b + b * b * c * c + c * c * a * a);
            Assert.Equal((a * b + b * c + c * a + slope) / 2, solid.Cut.EdgeArea(), 1e-12);
            AssertSound(solid);
        }
    }

    [Fact]
    public void Walls_a_hair_from_nodes_faces_and_sides_lose_nothing()
    {
        foreach (double hair in (double[])[1e-16, 1e-13, 2e-11, 1e-10, 3e-10, 1e-8, 1e-6])
        {
            foreach (double by in (double[])[hair, -hair])
            {
                Grid box = GridOf(Cube(5) + Shape($"{-0.6 + by} < x < {0.4 + by} and y < {1 - hair} and z > {by}"));
                Assert.Equal((2 - hair) * (1 - by), box.Cut!.Volume, 1e-9);
                AssertSound(box);
                Grid diamond = GridOf(Square(10) + Shape($"abs(x) + abs(y) > {0.6 + by}"));
                Assert.Equal(4 - 2 * Math.Pow(0.6 + by, 2), diamond.Cut!.Volume, 1e-9);
                AssertSound(diamond);
                Grid disc = GridOf(Square(10) + Shape($"x^2 + y^2 < {1 + by}"));

                // Chords of length c lose π c²/6 of a disc, and none is longer than the diagonal of half a cell.
                Assert.Equal(Math.PI, disc.Cut!.Volume, Math.PI * 0.02 / 6);
                AssertSound(disc, isResolved: false);
            }
        }
    }

    [Theory]
    [InlineData(1e-9, 0)]
    [InlineData(1e3, 5e6)]
    public void Units_and_origins_do_not_matter(double size, double origin)
    {
        string Along(string name) =>
            FormattableString.Invariant($"{name} = {{ from = {origin - size}, to = {origin + size}, cells = 20 }}\n");
        CutGrid unit = CutOf(Square(20) + Shape($"x^2 + y^2 < 0.25 or 0 < x < 0.75 and abs(y) <= 0.2"));
        string x = FormattableString.Invariant($"(x - {origin})");
        string y = FormattableString.Invariant($"(y - {origin})");
        CutGrid cut = CutOf(Along("x") + Along("y")
            + Shape($"sqrt({x}^2 + {y}^2) < {size / 2} or 0 < {x} < {0.75 * size} and abs({y}) <= {size / 5}"));
        Assert.Equal(unit.Volume, cut.Volume / (size * size), 1e-10);
        Assert.Equal(unit.Places.ToArray(), cut.Places.ToArray());
    }

    [Fact]
    public void Many_parts_are_cut_as_one()
    {
        IEnumerable<string> sides = Enumerable.Range(0, 60).Select(i => Math.Tau * i / 60)
            .Select(angle => FormattableString.Invariant($"{Math.Cos(angle)}*x + {Math.Sin(angle)}*y < 0.8"));
        Grid polygon = GridOf(Square(8) + Shape($"{string.Join(" and ", sides)}"));
        Assert.Equal(60 * 0.64 * Math.Tan(Math.PI / 60), polygon.Cut!.Volume, 1e-12);
        AssertSound(polygon);

        // The same fins in two spellings, each of which has two jumps in one place.
        foreach (string fins in (string[])["abs(mod(x, 0.4) - 0.2) < 0.07", "abs(x - 0.4*floor(x/0.4) - 0.2) < 0.07"])
        {
            CutGrid cut = CutOf(Square(40) + Shape($"abs(x) < 0.8 and (y < 0 or {fins} and y < 0.5)"));
            Assert.Equal(1.6 + 4 * 0.14 * 0.5, cut.Volume, 1e-12);
            Assert.Equal(2 + 1.6 + 8 * 0.5, cut.EdgeArea(), 1e-12);
            Assert.Empty(cut.Warnings);
        }
    }

    [Fact]
    public void Cones_and_shells_are_exact()
    {
        Grid cone = GridOf(Cylinder + Shape($"z > -0.33 and r/0.6 + (z + 0.33)/0.8 < 1"));
        Assert.Equal(Math.PI * 0.36 * 0.8 / 3, Math.Tau * cone.Cut!.Volume, 1e-13);
        Assert.Equal(Math.PI * 0.6 * (0.6 + 1), Math.Tau * cone.Cut.EdgeArea(), 1e-13);
        AssertSound(cone);
        Grid shell = GridOf("geometry = \"spherical\"\nr = { from = 0, to = 1, cells = 10 }\n" + Shape($"0.25 < r < 0.77"));
        Assert.Equal((Math.Pow(0.77, 3) - Math.Pow(0.25, 3)) / 3, shell.Cut!.Volume, 1e-14);
        Assert.Equal(0.77 * 0.77 + 0.25 * 0.25, shell.Cut.EdgeArea(), 1e-14);
        AssertSound(shell);
    }

    [Fact]
    public void A_shape_goes_on_across_a_periodic_axis()
    {
        const string Ring = "x = { from = 0, to = 1, cells = 40, periodic = true }\ny = { from = -1, to = 1, cells = 80 }\n";
        Grid grid = GridOf(Ring + Shape($"(mod(x + 0.53, 1) - 0.5)^2 + y^2 > 0.09"));
        Assert.Equal(2 - Math.PI * 0.09, grid.Cut!.Volume, 1e-4);
        Assert.Empty(grid.Cut.Warnings);
        AssertSound(grid);

        // One that does not repeat has a wall where the axis closes.
        Grid half = GridOf(Ring + Shape($"x < 0.4125"));
        Assert.Equal(0.825, half.Cut!.Volume, 1e-13);
        Assert.Equal(4, half.Cut.EdgeArea(), 1e-13);
        AssertSound(half);
    }

    [Fact]
    public void Seeded_tangles_keep_every_cell_closed()
    {
        var random = new Random(4);
        for (int round = 0; round < 6; round++)
        {
            double[] k = [.. Enumerable.Range(0, 6).Select(_ => 2 + 12 * random.NextDouble())];
            string z = round % 2 == 0 ? "0.3" : "z";
            AssertSound(GridOf((round % 2 == 0 ? Square(24) : Cube(6))
                + Shape($"sin({k[0]}*x)*cos({k[1]}*y) + sin({k[2]}*{z}) > 0.1 or cos({k[3]}*x*y) < sin({k[4]}*{z} + x)")
                + Shape($"x^2 + y^2 + {z}^2 < {k[5] / 7}", "ball")), isResolved: false);
        }
    }

    [Fact]
    public void Nodes_know_their_place_and_their_distance_from_an_edge()
    {
        CutGrid cut = CutOf(Square(20) + Shape($"x^2 + y^2 < 0.25") + Shape($"x < 0.27", "wall"));
        Assert.Equal(NodePlace.Inside, cut.PlaceOf(new Offset(10, 10, 0)));
        Assert.Equal(NodePlace.OnEdge, cut.PlaceOf(new Offset(7, 6, 0)));
        Assert.Equal(NodePlace.OnEdge, cut.PlaceOf(new Offset(10, 15, 0)));
        Assert.Equal(NodePlace.Outside, cut.PlaceOf(new Offset(13, 10, 0)));
        Assert.Null(cut.CrossingFrom(new Offset(12, 10, 0), 0, -1));
        Crossing wall = cut.CrossingFrom(new Offset(12, 10, 0), 0, 1)!.Value;
        Assert.Equal(0.07, wall.Distance, 1e-14);
        Assert.Equal(1, wall.Shape);
        Assert.Equal(Math.Sqrt(0.24) - 0.4, cut.CrossingFrom(new Offset(11, 6, 0), 1, -1)!.Value.Distance, 1e-13);
        Assert.Equal(0, cut.CrossingFrom(new Offset(7, 6, 0), 1, -1)!.Value.Distance);
    }

    [Theory]
    [InlineData("x^2 + y^2 <= 1", "")]
    [InlineData("x^2 + y^2 < 1.001", "x_min x_max y_min y_max")]
    [InlineData("x > -1 and y < -0.2 and x < 0.9", "x_min y_min")]
    [InlineData("(x + 1)^2 + (y + 1)^2 <= 4", "x_min y_min")]
    public void The_sides_that_the_domain_reaches_are_known(string condition, string sides)
    {
        Model model = ProblemOn(Square(20) + Shape($"{condition}")).Model;
        IEnumerable<Side> reached = Enumerable.Range(0, 4).Select(Side.FromIndex).Where(model.Reaches);
        Assert.Equal(sides, string.Join(' ', reached.Select(model.NameOf)));
        AssertSound(Grid.Of(model));
    }

    /// <summary>The divergence theorem for constant and linear fields in each cell, and agreement between neighbours.</summary>
    private static void AssertSound(Grid grid, bool isResolved = true)
    {
        foreach (CutCell cell in grid.Cut!.Cells)
        {
            DualCell box = DualCell.Of(grid, cell.Node);
            Assert.InRange(cell.Fraction, double.Epsilon, 1);
            for (int axis = 0; axis < grid.Dimensions; axis++)
            {
                foreach (int direction in (int[])[-1, 1])
                {
                    if (grid.Neighbour(cell.Node, axis, direction) is not { } next)
                        continue;
                    double theirs = grid.Cut.CellAt(next)?.Face(axis, -direction).Fraction ?? grid.Cut.FractionOf(next);
                    Assert.Equal(theirs, cell.Face(axis, direction).Fraction, 1e-12);
                }
                if (axis == 0 && box.Power > 0)
                    continue;
                double scale = box.Face(new Side(axis, true)).Measure;
                double faces = cell.Face(axis, 1).Area - cell.Face(axis, -1).Area;
                Assert.Equal(0, faces + cell.Pieces.Sum(piece => piece.AreaVector[axis]), 1e-14 * scale);
                if (!isResolved)
                    continue;

                // From the facets, which no correction has touched.
                double outflow = cell.Face(axis, 1).Area * (box.High[axis] - box.Node[axis])
                    + cell.Face(axis, -1).Area * (box.Node[axis] - box.Low[axis]);
                foreach (Facet facet in cell.Facets)
                {
                    PolygonMeasures measures = PolygonMeasures.Of(facet.Corners, box.Node, box.Power);
                    faces += measures.AreaVector[axis];
                    outflow += measures.AreaVector[axis] * measures.Surface.Centroid(default)[axis];
                }
                Assert.Equal(0, faces, 1e-6 * scale);
                if (grid.Dimensions < 3)
                    Assert.Equal(cell.Volume, outflow, 1e-6 * box.Whole.Measure);
            }
        }
    }
}
