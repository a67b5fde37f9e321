using System.Text.Json;
using Adrift.Formats;
using Adrift.Problems;
using Adrift.Tests.Support;
using static Adrift.Tests.Problems.Stated;

namespace Adrift.Tests.Problems;

public class SettingsTests
{
    [Theory]
    [InlineData("x = { from = 0, to = '2*pi', cells = '0.3/0.1', periodic = true }", new[] { 0, 2 * Math.PI }, new[] { 3 })]
    [InlineData("z = { breaks = [0, '2/5', 1], cells = [20, 10] }", new[] { 0, 0.4, 1 }, new[] { 20, 10 })]
    [InlineData("[domain.x]\nnodes = [0, 0.1, 1]", new[] { 0, 0.1, 1 }, new[] { 1, 1 })]
    public void An_axis_becomes_pieces(string domain, double[] breaks, int[] cells)
    {
        AxisModel axis = Assert.Single(Read(Text("u_t = 0", domain: domain)).Axes);

        Assert.Equal(breaks, axis.Breaks);
        Assert.Equal(cells, axis.Cells);
    }

    [Theory]
    [InlineData("x = { from = 1, to = 0, cells = 4 }", "above from")]
    [InlineData("x = { from = 0, to = 1, cells = 2.5 }", "whole number")]
    [InlineData("x = { from = 0, to = 1, cells = 1 }", "too few")]
    [InlineData("x = { from = 0, to = 't', cells = 4 }", "cannot use t")]
    [InlineData("x = { from = 1e20, to = 1.000000000000001e20, cells = 400 }", "cannot resolve")]
    [InlineData("x = { from = 0, to = 1, cells = 4, cluster = { at = 2, width = 1 } }", "point on the axis")]
    [InlineData("x = { breaks = [0, 1, 2], cells = 4 }", "2 pieces")]
    [InlineData("x = { nodes = [0, 2, 1] }", "1 follows 2")]
    [InlineData("x = { nodes = [0, 1, 2], cells = 2 }", "no effect")]
    [InlineData("r = { from = 0, to = 1, cells = 4 }", "geometry")]
    [InlineData("geometry = 'spherical'\nr = { from = -1, to = 1, cells = 4 }", "negative")]
    [InlineData("geometry = 'spherial'", "Did you mean 'spherical'?")]
    public void A_faulty_domain_is_refused(string domain, string words) =>
        AssertSays(Refusal(Text("u_t = 0", domain: domain)), words);

    [Theory]
    [InlineData("start = 1\nend = 2\noutputs = 4", new[] { 1.25, 1.5, 1.75, 2 })]
    [InlineData("end = 0.3\noutputs = [0.2, 0, 0.1, 0.1, '3*0.1']", new[] { 0.1, 0.2, 0.3 })]
    [InlineData("end = 'steady'", new double[0])]
    [InlineData("end = 'steady'\noutputs = [5]", new[] { 5.0 })]
    [InlineData("end = 0.3\noutputs = 3\n[[events]]\nat = 0.1\nset.u = 0", new[] { 0.1, 0.3 * 2 / 3, 0.3 })]
    public void Outputs_rise_and_close_with_the_end(string time, double[] outputs) =>
        Assert.Equal(outputs, Read(Text(time: time)).Time.Outputs);

    [Theory]
    [InlineData("end = 0", "apart from the start")]
    [InlineData("end = 'Steady'", "Did you mean 'steady'?")]
    [InlineData("end = 1\noutputs = [2]", "after the end")]
    [InlineData("end = 1\noutputs = 0.1", "whole number")]
    [InlineData("end = 1\ndt = 0.1", "under [solver]")]
    [InlineData("end = 1\n[[events]]\nat = [2]\nset = { u = 0 }", "no effect")]
    [InlineData("end = 1\n[[events]]\nat = [1]\nset = { w = 0 }", "not a field")]
    [InlineData("end = 1\n[solver]\ntolerance = 0", "from 1e-15 to 1")]
    [InlineData("end = 1\n[solver]\nadvection = 'vanleer'", "Did you mean 'van-leer'?")]
    [InlineData("end = 1\n[solver]\nstep = 0.1\nsteps = 10", "Keep one")]
    [InlineData("end = 1\n[solver]\nstep = 't'", "cannot use t")]
    [InlineData("end = 1\n[solver]\nabsolute_tolerance = [1, 2]", "2 absolute tolerances")]
    [InlineData("end = 'steady'\n[solver]\nsteps = 10", "no length")]
    [InlineData("end = 1\nend = 2", "given twice")]
    [InlineData("end = 2*pi", "Write \"2*pi\"")]
    [InlineData("end = 0,5", "decimal point")]
    [InlineData("end = .5", "like 0.5")]
    [InlineData("end = “steady”", "curly quote")]
    [InlineData("end = \"steady", "not closed")]
    [InlineData("end = \"C:\\data\"", "backslash")]
    [InlineData("end = 2020-01-01", "date")]
    [InlineData("end: 1", "key = value")]
    public void A_faulty_setting_is_refused(string time, string words) => AssertSays(Refusal(Text(time: time)), words);

    [Fact]
    public void Every_solver_key_reaches_the_model()
    {
        Model model = Read(Text("u_t = 0;v_t = 0", initial: "u = 0\nv = 0", more: """
            [parameters]
            h = 25
            [solver]
            method = "strang"
            tolerance = 1e-3
            absolute_tolerance = { v = 1e-9 }
            step = "2*h"
            first_step = 0.1
            max_step = 0.2
            control = "doubling"
            advection = "van-leer"
            boundary_correction = false
            nonnegative = "v"
            theta = 0.6
            stabilization = 2
            linear_solver = "sor"
            substeps = { reaction = "rk" }
            """));

        Assert.Equal(new SolverSettings
        {
            Method = "strang",
            Tolerance = 1e-3,
            Step = new Formula(2 * SolverSettings.Spacing, new SourceLocation("problem", 8, 8)),
            FirstStep = 0.1,
            MaxStep = 0.2,
            Doubling = true,
            Advection = Stencil.VanLeer,
            BoundaryCorrection = false,
            Theta = 0.6,
            Stabilization = 2,
            LinearSolver = LinearSolverKind.Sor,
            Substeps = new Substeps(null, null, "rk"),
        }, model.Solver);
        Assert.Equal([(false, null), (true, 1e-9)], model.Fields.Select(field => (field.Nonnegative, field.AbsoluteTolerance)));
        Assert.Equal(5, model.PlaceOf("solver.method").Line);
    }

    [Fact]
    public void The_schema_and_the_reference_have_the_readers_keys()
    {
        JsonElement schema = JsonDocument.Parse(File.ReadAllText(Repository.PathOf("schema/problem.schema.json"))).RootElement;
        string reference = File.ReadAllText(Repository.PathOf("docs/problem-file.md"));
        (string Path, string[] Keys)[] places =
        [
            ("properties", Keys.Top), ("properties/domain/properties", Keys.Domain),
                ("properties/boundary/properties", Keys.Boundary),
            ("properties/time/properties", Keys.Time), ("properties/solver/properties", Keys.Solver),
            ("properties/solver/properties/substeps/properties", Keys.Substeps), ("definitions/axis/properties", Keys.Axis),
            ("definitions/axis/properties/cluster/properties", Keys.Cluster), ("definitions/reaction/properties", Keys.Reaction),
            ("definitions/table/properties", Keys.Table), ("definitions/event/properties", Keys.Event),
            ("properties/solver/properties/advection/enum", SolverReader.Stencils),
            ("properties/solver/properties/linear_solver/enum", SolverReader.LinearSolvers),
        ];

        foreach ((string path, string[] keys) in places)
        {
            JsonElement found = path.Split('/').Aggregate(schema, (element, name) => element.GetProperty(name));
            Assert.Equal(keys, found.ValueKind == JsonValueKind.Array
                ? found.EnumerateArray().Select(choice => choice.GetString())
                : found.EnumerateObject().Select(property => property.Name));
            Assert.All(keys, key => Assert.Matches($@"\b{key}\b", reference));
        }
        Assert.All(Builtins.Names, name => Assert.Matches($@"\b{name}\b", reference));
    }
}
