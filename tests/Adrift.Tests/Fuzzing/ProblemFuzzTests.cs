using System.Text;
using Adrift.Formats;
using Adrift.Problems;
using Adrift.Tests.Problems;
using Adrift.Tests.Support;

namespace Adrift.Tests.Fuzzing;

public class ProblemFuzzTests
{
    private static readonly string[] Numbers =
        ["0", "-1", "0.5", "1e308", "1e-320", "-1e308", "9999999999999999999", "2147483647", "nan", "inf"];

    private static readonly string[] FormulaWords =
    [
        .. Numbers, .. Builtins.Names, "(", ")", "[", "]", ",", "^", "*", "/", "-", "+", "<", "==", "=", " and ", " not ", "_x",
        "_t", "_n", "_r", "u", "v", "u_t", "v_x", "u_n", "u_rr", "(u*v)_t", "flux(v)", "grad(u)", "[u, r]", "w", "p", "D(r)",
        "random(1)", "t", "h", "²", "⁻", "·", "π",
    ];

    private static readonly Problem Host = Problem.Parse(Stated.Text("u_t = laplace(u);v_t = 0",
        "tables.D = { input = [0, 1], output = [1, 2] }\n[parameters]\np = 'u*r'\nw = [1, 'z']\nspare = 1", Stated.Cylinder,
            "u = 0\nv = 1"));

    [Fact]
    public void Expressions()
    {
        string[] keys = ["equations", "boundary.r_max", "initial.u", "spare", "solver.step", "boundary.all", "time.outputs",
            "exact.v"];
        string[] samples =
        [
            "0u_t + div(w*u) = (p*u_r)_r - if(0 < t <= 1, u^2, sqrt(abs(v)))\nv_t = dot(w, grad(v))",
            "0(p*u)_t = laplace(D(u)*v)\n2*v_t = -v²", "1u = 2*v\n3*u_n + (p*v)_r = sin(t)",
            "1flux(u) = min(u, 1)\nflux(v) + flux(u) = 0", "2random(2)*v + laplace(exp(-r^2))", "3[norm(w), mod(t, 2)]*p_rz",
            "42*h^0.75", "5outflow(u)\nv_t = -v_n", "6[0.25, 1/2]", "7atan2(r, z)*erf(t) + D(t)",
        ];
        new Fuzzer(samples, FormulaWords).Run<ProblemException>(3000, input =>
        {
            // The first byte picks the key, and each line is a formula.
            string[] lines = Encoding.UTF8.GetString(input.AsSpan(Math.Min(1, input.Length))).Split('\n');
            string value = lines.Length == 1 ? lines[0] : $"[{string.Join(',', lines.Select(TomlString.Encode))}]";
            Use(Host.With(keys[input.FirstOrDefault() % keys.Length], value));
        });
    }

    [Fact]
    public void Reactions()
    {
        string[] samples = ["u + 2 v <-> 3v", "0 <=> 0.5*u", "u + spare ⇌ ∅"];
        string[] words = [.. Numbers, "->", "<->", "+", " ", "u", "v", "p", "D", "w", "."];

        new Fuzzer(samples, words).Run<ProblemException>(1500, input =>
        {
            string equation = TomlString.Encode(Encoding.UTF8.GetString(input));
            Use(Host.With("reactions", $"{{ equation = {equation}, rate = 'p', reverse = 1 }}"));
        });
    }

    [Fact]
    public void Problem_files()
    {
        string folder = Repository.PathOf("tests/cases/models");
        string[] files =
            [.. Directory.GetFiles(folder, "*.toml"), .. Directory.GetFiles(Repository.PathOf("examples"), "*.toml")];

        // The samples are read in one folder, which lacks the examples' data.
        IEnumerable<string> samples = files
            .Where(file => Path.GetDirectoryName(file) == folder || !File.ReadAllText(file).Contains("file = \""))
            .Order(StringComparer.Ordinal)
            .Select(file => string.Join('\n', File.ReadLines(file).Where(line => !line.StartsWith('#'))));
        string[] words =
        [
            .. FormulaWords, .. Keys.Top, .. Keys.Axis, .. Keys.Solver, .. Keys.Time, .. Keys.Table, .. Keys.Boundary, "\"",
            "'", "\"\"\"", "'''", "\\", "\\u03B1", "\\U0001F600", "\n", "\r", "{", "}", "[]", "{}", "[[1]]", "true", "\"\"",
            ".", "#", "\n[solver]\n", "\n[[events]]\n", "α", "“", "\u00A0", "\0", "\"steady\"", "1979-05-27",
        ];

        new Fuzzer(samples, words)
            .Run<ProblemException>(3000, input => Use(Problem.Parse(TextFile.Decode(input, "fuzz"), folder: folder)));
    }

    [Fact]
    public void Tables()
    {
        string[] texts = ["a,b\n0,1.5\n1,2\n2,-3e2\n", "Title\r\n\"A\";c;B\r\nm;;s\r\n2,5;\"x\ny\";1 000\r\n\r\n1;y;−2\r\n",
            "# a  b\n 0\t1D0\n 1  2"];
        var column = new Entry(EntryKind.Text, new Document("fuzz", "", isOverride: true), 0);
        byte[][] samples = [.. texts.Select(Encoding.UTF8.GetBytes), Encoding.Unicode.GetBytes(texts[0])];
        string[] words = [.. Numbers, ",", ";", "\t", " ", "\"", ".", "\n", "\r", "a", "b", "#", "1,000", "1.000", "\uFEFF"];

        new Fuzzer(samples, words).Run<ProblemException>(2000, input =>
        {
            char? mark = input.Length % 7 == 0 && !samples.Any(input.SequenceEqual) ? ".,"[input.Length % 2] : null;
            Columns rows = TableFile.Read(new MemoryStream(input), "fuzz", column with { Text = "a" },
                column with { Text = "b" }, mark);
            Assert.Equal(rows.Inputs.Order(), rows.Inputs);
            Assert.All(rows.Outputs, value => Assert.True(double.IsFinite(value)));
        });
    }

    private static void Use(Problem problem)
    {
        Assert.NotEqual(default, problem.Identity);
        Assert.All(problem.Model.Fields,
            field => Assert.InRange(problem.Model.Print(field.Terms + field.Kinetics).Length, 1, 200));
    }
}
