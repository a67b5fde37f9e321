using System.Numerics;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.LinearAlgebra;
using Adrift.Tests.LinearAlgebra;

namespace Adrift.Tests.Spectral;

/// <summary>Every expected value is the transform's defining sum.</summary>
public class TransformTests
{
    private static readonly int[] Widths = [2, 4, 8];

    // Every radix and their mixtures, odd lengths, other small primes, a large prime, and lines beyond the first cache.
    [Theory]
    [InlineData("2p")]
    [InlineData("3p")]
    [InlineData("53p")]
    [InlineData("75p")]
    [InlineData("106p")]
    [InlineData("256p")]
    [InlineData("1080p")]
    [InlineData("2p x 2p")]
    [InlineData("5p x 3p")]
    [InlineData("16p x 33p")]
    [InlineData("30p x 9p")]
    [InlineData("14p x 53p")]
    [InlineData("3p x 1000p")]
    [InlineData("960p x 2p")]
    [InlineData("6p x 18p x 5p")]
    [InlineData("17p x 4p x 7p")]
    public void A_grid_gets_its_modes_at_any_width_and_the_same_bits_on_any_threads(string shape)
    {
        foreach (int lanes in Widths)
            Assert.Equal(CheckedModes(shape, threads: 1, lanes), CheckedModes(shape, threads: 3, lanes));
    }

    [Fact]
    public void Every_short_length_is_right()
    {
        for (int length = 2; length <= 64; length++)
        {
            CheckedModes($"{length}p", threads: 1, lanes: 4);
            CheckedModes($"{length}p x {66 - length}p", threads: 1, lanes: 8);
        }
    }

    [Theory]
    [InlineData("30p", 0)]
    [InlineData("15p x 11", 0)]
    [InlineData("11 x 14p x 3", 1)]
    [InlineData("17 x 2 x 16p", 2)]
    public void The_amplitudes_along_an_axis_are_the_largest_on_any_line(string shape, int axis)
    {
        foreach (int lanes in Widths)
        {
            using var bench = new Bench(shape, 1, lanes, threads: 2);
            State u = bench.RandomState();
            int count = bench.Layout.Count[axis];
            double[] amplitudes = new double[count / 2 + 1];

            new AxisWaves(bench.Machine, axis).FindAmplitudes(u, 0, inUnit: 1, amplitudes);

            for (int wave = 0; wave < amplitudes.Length; wave++)
            {
                double OnLine(Offset first) => Enumerable.Range(0, count)
                    .Aggregate(Complex.Zero, (sum, j) => sum + u[0, first.Moved(axis, j)] * Turn((double)wave * j / count))
                    .Magnitude;
                double largest = bench.Nodes.Where(node => node[axis] == 0).Max(OnLine) / count;
                Assert.Equal(wave == 0 || 2 * wave == count ? largest : 2 * largest, amplitudes[wave], 1e-14);
            }
        }
    }

    private static Complex Turn(double turns) => new(double.CosPi(2 * turns), -double.SinPi(2 * turns));

    private static double[] CheckedModes(string shape, int threads, int lanes)
    {
        using var bench = new Bench(shape, 1, lanes);
        using var machine = new Machine(bench.Layout, threads, lanes, new Thresholds { ThreadedSolverValues = 0 });
        State u = bench.RandomState();
        State back = machine.NewState(1);
        var grid = new ModeGrid(machine);
        var array = new ModeArray(grid, byPlanes: true);
        var rows = new RowPass(grid, [array]);
        var strips = new StripPass(grid, sums: 1);

        rows.Forward(u);
        strips.Forward(array);
        strips.Flush();
        array.MakeReal();
        double[] modes = new double[grid.Numbers];
        array.Exchange(modes, toNumbers: true);
        strips.Inverse(array);
        strips.Flush();
        rows.Inverse(back);

        Assert.All(bench.Nodes, node => Assert.Equal(u[0, node], back[0, node], 1e-14));
        int stride = 1 + 2 * (modes.Length / 200);
        for (int mode = 0; mode < modes.Length / 2; mode += threads == 1 ? stride : modes.Length)
        {
            Complex expected = Mode(bench, u, WavesOf(grid, mode));
            int real = mode + mode / grid.RowWaves * grid.RowWaves;
            Assert.InRange((expected - new Complex(modes[real], modes[real + grid.RowWaves])).Magnitude, 0, 1e-13);
        }
        return modes;
    }

    private static Offset WavesOf(ModeGrid grid, int mode)
    {
        int rowWave = mode % grid.RowWaves, place = mode / grid.RowWaves % grid.Column.Length;
        int middle = mode / grid.RowWaves / grid.Column.Length;
        return grid.Dimensions == 1
            ? new Offset(grid.WaveOfLine(rowWave, place), 0, 0)
            : new Offset(rowWave, grid.Middle.Waves[middle], 0).Moved(grid.Dimensions - 1, grid.Column.Waves[place]);
    }

    private static Complex Mode(Bench bench, State u, Offset waves)
    {
        Complex sum = 0;
        Offset count = bench.Layout.Count;
        foreach (Offset node in bench.Nodes)
        {
            double turns = (double)waves.X * node.X / count.X + (double)waves.Y * node.Y / count.Y;
            sum += u[0, node] * Turn(turns + (double)waves.Z * node.Z / count.Z);
        }
        return sum / bench.Layout.Nodes;
    }
}
