using System.Globalization;
using Adrift.Grids;

namespace Adrift.Tests.Support;

/// <summary>Seeded problems of odd shapes, and seeded thresholds low enough for them to take the paths of large grids.</summary>
internal static class RandomProblems
{
    /// <summary>
    /// A short nonlinear run, stiff enough for multigrid to use its coarse levels unless the method is explicit.
    /// </summary>
    public static string Text(Random random, string method, int dimensions)
    {
        bool isExplicit = method is "rk" or "ssprk3" or "rkc" or "rock4" or "murio" or "hopscotch";
        int[] cells = [.. Enumerable.Range(0, dimensions).Select(_ => random.Next(3, new[] { 700, 90, 30 }[dimensions - 1]))];
        bool[] periodic = [.. cells.Select(_ => random.Next(3) == 0)];
        string[] fields = random.Next(3) == 0 ? ["u", "v"] : ["u"];
        string diffusivity = Pick(random, "1", "(1 + x/2)", "(1 + u^2/2)");
        string advection = Pick(random, "", " - 3*u_x", $" - (u^2)_{"xyz"[dimensions - 1]}");
        string coupling = fields.Length == 2 ? " - u*v" : "";
        double step = (isExplicit ? 0.05 / dimensions : method == "douglas-gunn" ? 10 : 200) / cells.Max() / cells.Max();

        List<string> lines =
        [
            $"equations = ['u_t = div({diffusivity}*grad(u)){advection} + (1 + t)*u*(1 - u){coupling}'"
            + (fields.Length == 2 ? ", 'v_t = 0.5*laplace(v) + u*v - v']" : "]"),
            .. fields.Select((field, seed) => $"initial.{field} = '0.5 + 0.1*random({seed + 1})'"),
            $"time.end = {(3 * Math.Min(step, 0.05)).ToString(CultureInfo.InvariantCulture)}",
            $"solver = {{ method = '{method}', steps = 3, advection = '{Pick(random, "central", "upwind3", "koren")}' }}",
        ];
        for (int axis = 0; axis < dimensions; axis++)
        {
            char name = "xyz"[axis];
            lines.Add($"domain.{name} = {{ from = 0, to = 1, cells = {cells[axis]}, periodic = {periodic[axis]} }}"
                .ToLowerInvariant());
            foreach (string side in periodic[axis] ? [] : new[] { "min", "max" })
            {
                IEnumerable<string> conditions = fields.Select(field =>
                    Pick(random, $"'{field} = 0.5 + t'", $"'{field} = 0.5'", $"'{field}_n = 0'", $"'{field}_n = -{field}'"));
                lines.Add($"boundary.{name}_{side} = [{string.Join(", ", conditions)}]");
            }
        }
        return string.Join('\n', lines);
    }

    public static Thresholds LowThresholds(Random random) => new()
    {
        ThreadedKernelWork = 0,
        ThreadedSolverValues = Pick(random, 0, 0, 200),
        ThreadedWallNodes = 0,
        WarmUpNodes = Pick(random, 0, 10_000, 10_000),
        TileNodes = Pick(random, 8, 64, 256),
        RunNodes = Pick(random, 16, 64),
        SpecialisedKernelNodes = Pick(random, 0, 1500),
        OperationsInMethod = Pick(random, 20, 500),
        LongLineNodes = Pick(random, 0, 4096),
        ReadsInCompilation = Pick(random, 0, 200_000_000),
        OwnCacheBytes = Pick(random, 0, 4096),
        SharedCacheBytes = Pick(random, 200 << 10, 20 << 20),
        WavefrontBlockBytes = Pick(random, 0, 2048),
        PipelineNodes = Pick(random, 0, 0, 10_000),
        StripVectors = Pick(random, 1, 2, 3),
        PlanesPerThread = Pick(random, 1, 8),
        BundleBytes = Pick(random, 64, 4096),
        LinesInMessage = Pick(random, 8, 16),
        ScalarLineUnknowns = Pick(random, 0, 0, 800),
        SegmentedLineNodes = Pick(random, 32, 128),
        SegmentedLineBand = Pick(random, 2, 32, 32),
        VectorBand = Pick(random, 2, 12),
        DirectBand = Pick(random, 0, 0, 16),
        GatheredLevelNodes = 0,
        CoarsestBand = Pick(random, 4, 8),
        GatheredValues = Pick(random, 1, 200),
        LargeArrayBytes = Pick(random, 64, 4096),
        SlabBytes = 1 << 16,
    };

    private static T Pick<T>(Random random, params T[] choices) => choices[random.Next(choices.Length)];
}
