using System.Globalization;
using System.Runtime.InteropServices;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.LinearAlgebra;
using Adrift.Problems;

namespace Adrift.Benchmarks;

/// <summary>Adrift's side of benchmarks/poisson, with the same files as its peer.cpp.</summary>
internal static class Poisson
{
    /// <summary>
    /// Solves twice, each time from nothing, and prints the CPU seconds and the iterations. The first solve includes compiling.
    /// </summary>
    public static void Print(int dimensions, int cells, string input, string output)
    {
        double[] values = MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(input)).ToArray();
        AxisModel[] axes = [.. "xyz"[..dimensions].Select(name => new AxisModel(name.ToString(), [0, 1], [cells], false, null))];
        var layout = new Layout(new Grid(axes), new Offset(1, 1, dimensions - 2));
        int nodes = (int)layout.Nodes;
        for (int round = 0; round < 2; round++)
        {
            using var machine = new Machine(layout);
            StencilMatrix matrix = Assemble(machine, values.AsSpan(0, nodes));
            State x = machine.NewState(1);
            for (int number = 0; number < nodes; number++)
            {
                Offset node = layout.Grid.NodeAt(number);
                x[0, node] = IsOnWall(layout.Grid, node) ? 0 : -values[nodes + number];
            }

            TimeSpan start = Environment.CpuUsage.TotalTime;
            var solver = new EllipticSolver(machine, matrix) { Tolerance = 1e-8 };
            if (!solver.Prepare() || !solver.Solve(x))
                throw new InvalidOperationException("The solve did not converge.");
            double seconds = (Environment.CpuUsage.TotalTime - start).TotalSeconds;
            Console.WriteLine(string.Create(CultureInfo.InvariantCulture, $"{seconds:0.0000} {solver.Iterations}"));

            using FileStream file = File.Create(output);
            for (int row = 0; row < layout.Count.Y * layout.Count.Z; row++)
                file.Write(MemoryMarshal.AsBytes(x.Row(0, row % layout.Count.Y, row / layout.Count.Y)));
        }
    }

    private static bool IsOnWall(Grid grid, Offset node)
    {
        int cells = grid.Axes[0].Cells;
        return node.X % cells == 0 || node.Y % cells == 0 || (grid.Dimensions == 3 && node.Z % cells == 0);
    }

    /// <summary>Every entry is a full array, so the solver has to find out for itself that a coefficient is constant.</summary>
    private static StencilMatrix Assemble(Machine machine, ReadOnlySpan<double> conductivity)
    {
        Grid grid = machine.Layout.Grid;
        double scale = 2.0 * grid.Axes[0].Cells * grid.Axes[0].Cells;
        List<StencilEntry> entries = [new(0, 0, default, new Coefficient(machine.Storage, machine.Layout, Dependence.Space))];
        for (int side = 0; side < 2 * grid.Dimensions; side++)
        {
            var values = new Coefficient(machine.Storage, machine.Layout, Dependence.Space);
            entries.Add(new StencilEntry(0, 0, Offset.Along(side / 2, 2 * (side % 2) - 1), values));
        }
        for (int number = 0; number < conductivity.Length; number++)
        {
            Offset node = grid.NodeAt(number);
            double sum = 0;
            bool isHeld = IsOnWall(grid, node);
            for (int side = 1; side < entries.Count; side++)
            {
                int other = (int)grid.NumberOf(node + entries[side].Offset);
                double face = isHeld ? 0 : scale / (1 / conductivity[number] + 1 / conductivity[other]);
                entries[side].Values[node] = face;
                sum += face;
            }
            entries[0].Values[node] = -sum;
        }
        return new StencilMatrix(machine.Layout, 1, entries);
    }
}
