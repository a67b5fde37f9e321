using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>Puts a problem's convolutions on its grid. Each kernel is weighed once, however often it is used.</summary>
internal sealed class Convolutions(Discretizer discretizer)
{
    private readonly Dictionary<Expr, GridKernel> kernels = [];

    private Model Model => discretizer.Model;

    private Grid Grid => discretizer.Stencils.Grid;

    /// <summary>
    /// A value condition, ready for a wall. The wall of a line is a point, so a convolution there is a number, which is solved
    /// for if it reads the very value that it sets.
    /// </summary>
    public static Expr OnWall(Expr value, Side side, Grid grid)
    {
        if (grid.Dimensions > 1 || !value.Has(Dependence.Nonlocal))
            return value;
        var wall = new Region(null, [side.IsMax ? grid.Axes[0].To : grid.Axes[0].From]);
        return value.Replace(node => node is Convolution ? new Integral(node, Statistic.At, wall) : null);
    }

    public Expr Place(Convolution convolution, Stencils stencils, Offset at)
    {
        if (Grid.Cut is not null)
        {
            throw new ProblemException(Model.Shapes[0].Where, "convolve is not supported on a domain with a shape.",
                "Solve on the box, and multiply the operand by the shape's condition.");
        }
        if (!kernels.TryGetValue(convolution.Kernel, out GridKernel? kernel))
        {
            RefuseLoopsThroughWalls();
            kernels[convolution.Kernel] = kernel = new GridKernel(convolution.Kernel, Grid, new KernelFaults(Model, convolution));
            discretizer.Numbers.DependOnParameters |= convolution.Kernel.Has(Dependence.Parameter);
        }

        // A slope that took its value from a condition could lead back to this convolution.
        Expr operand = stencils.OneSided.AtNode(convolution.Operand);
        return operand.IsZero ? operand : new GridConvolution(kernel, operand, at);
    }

    /// <summary>Says where a higher order in space is not kept.</summary>
    public IEnumerable<string> Warnings()
    {
        if (Grid.SpaceOrder == 2 && !Model.Solver.IsSpectral)
            yield break;
        foreach ((Expr formula, GridKernel kernel) in kernels)
        {
            if (kernel.WhySecondOrder is { } cause)
                yield return $"The convolution with {Model.Print(formula)} is only of second order, since {cause}.";
        }
    }

    private void RefuseLoopsThroughWalls()
    {
        IEnumerable<Expr> values = Grid.Dimensions == 1 ? [] : Model.Fields.SelectMany(GivenValues);
        foreach (Convolution convolution in Traversal.Nodes(values).OfType<Convolution>())
        {
            foreach (int field in Unknowns.ReadBy(convolution))
            {
                if (GivenValues(Model.Fields[field]).Any(value => value.Has(Dependence.State | Dependence.Nonlocal)))
                {
                    throw new ProblemException(Model.PlaceOf("boundary"),
                        $"{Model.Print(convolution)} sets a wall's value, and reads {Model.Fields[field].Name}, whose own value "
                        + "on a wall follows the unknowns. That can be solved for only in 1D.",
                        "Write the condition as a fast exchange, as in flux(u) = 1e6*(u - convolve(…)).");
                }
            }
        }

        static IEnumerable<Expr> GivenValues(FieldModel field) =>
            field.Conditions.Where(condition => condition?.Kind == ConditionKind.Value).Select(condition => condition!.Value);
    }
}
