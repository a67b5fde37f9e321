using Adrift.Grids;

namespace Adrift.LinearAlgebra;

/// <summary>The norm of a system's residuals, which is free of the fields' units, and its null space.</summary>
internal sealed unsafe class EllipticSpace(EllipticSystem system)
{
    private readonly double[] totalVolumes = new double[system.Fields];

    public FieldPasses Passes { get; } = new(system.Machine);

    public StencilProduct Product { get; } = system.NewProduct();

    public Axpby Axpby { get; } = new(system.Machine, system.Layout, system.Fields);

    /// <summary>Finds which fields float, and the size of each one's terms. False if an entry is not finite.</summary>
    /// <remarks>It overwrites the three states.</remarks>
    public bool Survey(State ones, State sums, State magnitudes)
    {
        Array.Clear(system.Terms);
        for (int column = 0; column < system.Fields; column++)
        {
            for (int field = 0; field < system.Fields; field++)
                Passes.Clear(ones.Field(field));
            AddConstant(ones, column, 1);
            Product.Multiply(sums, ones);
            Product.Magnitudes(magnitudes, ones);
            bool isAnchored = false, isRead = false;
            for (int field = 0; field < system.Fields; field++)
            {
                double* terms = magnitudes.Field(field);
                double typical = Math.Sqrt(Passes.Dot(terms, terms) / system.Layout.Grid.Nodes);
                system.Terms[field] += typical * system.Sizes[column];
                isRead |= typical > 0;
                isAnchored = isAnchored || Passes.Exceeds(sums.Field(field), FreeRows.Rounding, terms);
            }
            totalVolumes[column] = Passes.Total(system.Volumes.Field(column));
            system.Floats[column] = isRead && !isAnchored;
        }
        for (int field = 0; field < system.Fields; field++)
        {
            if (!double.IsFinite(system.Terms[field] + totalVolumes[field]))
                return false;
            if (system.Terms[field] == 0)
                system.Terms[field] = system.Sizes[field];
        }
        return true;
    }

    public double Dot(State a, State b)
    {
        double sum = 0;
        for (int field = 0; field < system.Fields; field++)
            sum += Passes.Dot(a.Field(field), b.Field(field)) / system.Terms[field] / system.Terms[field];
        return sum;
    }

    public double Norm(State a) => Math.Sqrt(Dot(a, a));

    /// <summary>Adds to a field's nodes that are not held.</summary>
    public void AddConstant(State state, int field, double constant)
    {
        if (constant != 0)
            Passes.AddWhereFree(state.Field(field), constant, system.Volumes.Field(field));
    }

    /// <summary>Takes away a field's mean by volume, if it floats, and returns what was taken.</summary>
    public double RemoveMean(State state, int field)
    {
        if (!system.Floats[field])
            return 0;
        double mean = Passes.Dot(state.Field(field), system.Volumes.Field(field)) / totalVolumes[field];
        AddConstant(state, field, -mean);
        return mean;
    }
}
