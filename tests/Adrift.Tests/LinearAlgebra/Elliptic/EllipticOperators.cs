using Adrift.Expressions;
using Adrift.Grids;
using Adrift.LinearAlgebra;

namespace Adrift.Tests.LinearAlgebra;

/// <summary>The matrices of steady problems, beside those of <see cref="Operators"/>.</summary>
internal static class EllipticOperators
{
    public static Bench Build(string shape, string kind, int lanes = 8)
    {
        int fields = kind switch { "radiation" or "cahn-hilliard" or "stream" or "saddle" => 2, "ions" => 3, _ => 1 };
        var bench = new Bench(shape, fields, lanes);
        Add(bench, kind);
        return bench;
    }

    private static void Add(Bench bench, string kind)
    {
        switch (kind)
        {
            case "floating":
                Operators.Transport(bench, 0, (_, _) => 1, fixedSides: 0);
                break;
            case "one side" or "three sides":
                Operators.Transport(bench, 0, (_, axis) => 1 + axis, fixedSides: kind == "one side" ? 1 : 3);
                break;
            case "layers":
                Operators.Transport(bench, 0, (at, axis) => (at[1] < 0.4 ? 1e3 : 1) * (1 + axis), fixedSides: 1);
                break;
            case "smooth" or "smooth floating":
                Operators.Transport(bench, 0, (at, _) => Smooth(at), fixedSides: kind == "smooth" ? 6 : 0);
                break;
            case "rough" or "rough floating":
                Operators.Transport(bench, 0, (at, _) => Rough(at), fixedSides: kind == "rough" ? 6 : 0);
                break;
            case "weak y" or "strong z":
                double[] factors = [1, 1e-4, kind == "weak y" ? 1 : 1e4];
                Operators.Transport(bench, 0, (at, axis) => Smooth(at) * factors[axis]);
                break;
            case "hole" or "ball":
                AddBall(bench, isHole: kind == "hole");
                break;
            case "drift":
                Operators.Transport(bench, 0, (_, _) => 1, (at, axis) => 3 * at[axis] * at[0], fixedSides: 0);
                break;
            case "growth" or "waves" or "uniform waves":
                Operators.Transport(bench, 0, (at, _) => kind == "uniform waves" ? 1 : 1 + 0.2 * at[0] * at[1]);
                AddInside(bench, 0, 0, default, kind == "growth" ? 30 : 300);
                break;
            case "central":
                Operators.Transport(bench, 0, (_, _) => 1e-3);
                AddSlope(bench, 0, 0, axis: 0, -1);
                AddSlope(bench, 0, 0, axis: 1, 0.6);
                break;
            case "mixed":
                Operators.Transport(bench, 0, (_, _) => 1);
                foreach (Offset corner in (Offset[])[new(1, 1, 0), new(-1, -1, 0), new(1, -1, 0), new(-1, 1, 0)])
                    AddInside(bench, 0, 0, corner, 0.3 * corner.X * corner.Y / Spacing(bench, 0) / Spacing(bench, 1));
                break;
            case "fourth order" or "biharmonic":
                AddWide(bench, kind == "biharmonic" ? [-6, 4, -1] : [-30, 16, -1]);
                break;
            default:
                AddSystem(bench, kind);
                break;
        }
    }

    private static void AddSystem(Bench bench, string kind)
    {
        switch (kind)
        {
            case "stream":
                bench.Units[1] = 1e-9;
                Operators.Transport(bench, 0, (_, _) => 1, (at, axis) => axis == 0 ? 20 * at[1] : 0);
                Operators.Transport(bench, 1, (_, _) => 1, fixedSides: 0);
                AddSlope(bench, 0, 1, axis: 1, 1);
                bench.Add(1, 0, default, Dependence.None, _ => 30);
                break;
            case "saddle":
                // No field reads itself, so no pivot on the diagonal will do.
                foreach (int field in (int[])[0, 1])
                {
                    AddLaplacian(bench, field, 1 - field, 1);
                    bench.Add(field, 1 - field, default, Dependence.None, _ => -1 - field);
                }
                break;
            case "cahn-hilliard":
                AddLaplacian(bench, 0, 1, 1);
                AddLaplacian(bench, 1, 0, 1e-3);
                bench.Add(1, 1, default, Dependence.None, _ => 1);
                bench.Add(0, 0, default, Dependence.None, _ => -1e3);
                bench.Add(1, 0, default, Dependence.None, _ => 0.5);
                break;
            case "ions":
                for (int ion = 0; ion < 2; ion++)
                {
                    AddLaplacian(bench, ion, ion, 1);
                    AddLaplacian(bench, ion, 2, 1 - 2 * ion);
                    bench.Add(ion, ion, default, Dependence.None, _ => -10);
                    AddInside(bench, 2, ion, default, 1e4 * (1 - 2 * ion));
                }
                Operators.Transport(bench, 2, (_, _) => 1);
                break;
            default:
                Operators.Add(bench, kind);
                break;
        }
    }

    private static double Smooth(double[] at) => Math.Exp(2 * Math.Sin(2 * Math.PI * at.Sum()) * Math.Cos(2 * Math.PI * at[0]));

    /// <summary>Four decades, with no relation between one face and the next.</summary>
    private static double Rough(double[] at)
    {
        double noise = 43758.5453 * Math.Sin(at.Select((x, axis) => x * (12989.8 + 65243.7 * axis * axis)).Sum());
        return Math.Pow(10, 4 * (noise - Math.Floor(noise)) - 2);
    }

    private static double Spacing(Bench bench, int axis) => bench.Layout.Grid.Axes[axis].SmallestSpacing;

    private static bool IsInner(Bench bench, Offset node) => Enumerable.Range(0, 2 * bench.Layout.Grid.Dimensions)
        .All(side => bench.Neighbour(node, Offset.Along(side / 2, 2 * (side % 2) - 1)) is not null);

    private static void AddInside(Bench bench, int row, int column, Offset offset, double value) =>
        bench.Add(row, column, offset, Dependence.Space, node => IsInner(bench, node) ? value : 0);

    private static void AddSlope(Bench bench, int row, int column, int axis, double factor)
    {
        foreach (int side in (int[])[-1, 1])
            AddInside(bench, row, column, Offset.Along(axis, side), 0.5 * side * factor / Spacing(bench, axis));
    }

    /// <summary>Between closed walls.</summary>
    private static void AddLaplacian(Bench bench, int row, int column, double factor)
    {
        for (int axis = 0; axis < bench.Layout.Grid.Dimensions; axis++)
        {
            double weight = factor / Math.Pow(Spacing(bench, axis), 2);
            bench.Add(row, column, default, Dependence.None, _ => -2 * weight);
            foreach (int side in (int[])[-1, 1])
            {
                Offset back = Offset.Along(axis, -side);
                bench.Add(row, column, Offset.Along(axis, side), Dependence.Space,
                    node => bench.Neighbour(node, back) is null ? 2 * weight : weight);
            }
        }
    }

    /// <summary>The same weights along each periodic axis.</summary>
    private static void AddWide(Bench bench, double[] weights)
    {
        for (int axis = 0; axis < bench.Layout.Grid.Dimensions; axis++)
        {
            for (int step = -2; step <= 2; step++)
                bench.Add(0, 0, Offset.Along(axis, step), Dependence.None, _ => weights[Math.Abs(step)]);
        }
    }

    /// <summary>
    /// A closed box less a ball, or the ball alone. Half of the nodes outside have empty rows, and half those of the identity.
    /// </summary>
    private static void AddBall(Bench bench, bool isHole)
    {
        bool IsCut(Offset node) =>
            isHole == bench.Layout.Grid.Axes.Select((axis, i) => Math.Pow(axis.Node(node[i]) - 0.45, 2)).Sum() < 0.09;
        Operators.Transport(bench, 0, (_, _) => 1, fixedSides: 0);
        Coefficient centre = bench.Matrix.Entries[0].Values;
        foreach (Offset node in bench.Nodes)
        {
            centre[node] = IsCut(node) ? node.X % 2 : 0;
            foreach (StencilEntry entry in bench.Matrix.Entries.Skip(1))
            {
                if (IsCut(node) || (bench.Neighbour(node, entry.Offset) is { } other && IsCut(other)))
                    entry.Values[node] = 0;
                centre[node] -= entry.Values[node];
            }
        }
    }
}
