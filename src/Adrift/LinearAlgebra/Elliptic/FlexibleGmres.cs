using Adrift.Grids;

namespace Adrift.LinearAlgebra;

/// <summary>
/// Rounds of flexible GMRES for J x + c = b. The constant c is a further unknown for each field that floats, so that there is a
/// solution whatever the matrix's left null vector may be.
/// </summary>
internal sealed class FlexibleGmres
{
    public const int Restart = 50;

    // So many iterations pass before their rate is judged.
    private const int Trial = 8;
    private readonly EllipticSystem system;
    private readonly EllipticSpace space;
    private readonly Hessenberg hessenberg = new(Restart);
    private readonly State[] basis = new State[Restart + 1], directions = new State[Restart];
    private readonly double[] constants;
    private int charged;

    /// <summary>A round starts from the residual in the given state, and overwrites it.</summary>
    public FlexibleGmres(EllipticSystem system, EllipticSpace space, State residual)
    {
        this.system = system;
        this.space = space;
        constants = new double[Restart * system.Fields];
        basis[0] = residual;
        for (int k = 0; k < Restart; k++)
        {
            directions[k] = new State(system.Machine.Storage, system.Layout, system.Fields, spare: true);
            basis[k + 1] = new State(system.Machine.Storage, system.Layout, system.Fields, spare: true);
        }
    }

    /// <summary>The iterations of the last round.</summary>
    public int Iterations { get; private set; }

    /// <summary>
    /// Adds to x and to c, and returns whether the recurrence's residual came down to the goal. The round ends early if an
    /// iteration leaves more of the residual, on average, than the slowest rate.
    /// </summary>
    public bool Improve(IInverse inverse, State x, Span<double> c, double residual, double goal, double slowestRate)
    {
        hessenberg.Begin(residual);
        double length = residual;
        int count = 0;
        while (count < Restart && hessenberg.Residual(count) > goal)
        {
            if (count >= Trial && hessenberg.Residual(count) > residual * Math.Pow(slowestRate, count))
                break;
            space.Axpby.Set(basis[count], 1 / length, basis[count]);
            length = Extend(inverse, count);
            hessenberg.Rotate(count++, length);
        }
        Iterations = count;
        bool arrived = hessenberg.Residual(count) <= goal;
        ReadOnlySpan<double> weights = hessenberg.Solve(count);
        for (int k = 0; k < count; k++)
        {
            space.Axpby.Add(x, weights[k], directions[k]);
            for (int field = 0; field < c.Length; field++)
                c[field] += weights[k] * constants[k * c.Length + field];
        }
        return arrived;
    }

    /// <summary>Finds the next direction, and its product's part outside the basis, whose length it returns.</summary>
    private double Extend(IInverse inverse, int k)
    {
        for (; charged <= k; charged++)
            system.Machine.Storage.Charge(2 * directions[k].Length);
        Span<double> means = constants.AsSpan(k * system.Fields, system.Fields);
        State next = basis[k + 1];
        for (int field = 0; field < means.Length; field++)
            means[field] = space.RemoveMean(basis[k], field);
        inverse.Apply(directions[k], basis[k], reduction: 1);
        for (int field = 0; field < means.Length; field++)
            space.RemoveMean(directions[k], field);
        space.Product.Multiply(next, directions[k]);
        for (int field = 0; field < means.Length; field++)
        {
            space.AddConstant(basis[k], field, means[field]);
            space.AddConstant(next, field, means[field]);
        }
        Span<double> column = hessenberg.Column(k);
        for (int j = 0; j <= k; j++)
        {
            column[j] = space.Dot(basis[j], next);
            space.Axpby.Add(next, -column[j], basis[j]);
        }
        return space.Norm(next);
    }
}
