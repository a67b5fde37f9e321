using Adrift.Grids;
using Adrift.Results;
using Adrift.Space;
using Adrift.Stepping;

namespace Adrift.Solving;

/// <summary>A view of a run's solution where it lies. What is observed is worked out when it is first read.</summary>
internal sealed class LiveState(GridSystem system, Driver driver, Reported reported, StateNumbers? numbers)
    : StateView(system.Model.HasDomain ? new Coordinates(system.Grid) : new Coordinates(Geometry.Cartesian, []), reported.Names)
{
    private readonly ObservedFields? observed = reported.Fields.Count > 0 ? new(system, reported) : null;
    private readonly double[] current = new double[reported.Numbers.Count];
    private readonly Lock reading = new();

    // The counts of accepted states at which they were computed.
    private long fieldsAt = -1, numbersAt = -1;

    public override double Time => driver.Time;

    public override ReadOnlySpan<double> Observed
    {
        get
        {
            ObjectDisposedException.ThrowIf(IsClosed, typeof(Simulation));
            lock (reading)
            {
                if (numbers is not null && BeginUpdate(numbersAt))
                    numbers.At(Time, system.Solution).CopyTo(current);
                numbersAt = system.Scales.Accepted;
            }
            return current;
        }
    }

    /// <summary>Set once the memory behind it is freed.</summary>
    public bool IsClosed { get; set; }

    private BlankedRows? Blanked => Coordinates.Outline is { } outline ? field ??= new BlankedRows(outline, this) : null;

    public override int Origin(int axis) => system.Model.HasDomain ? system.Machine.Layout.Origin[axis] : 0;

    public override int Count(int axis) => system.Model.HasDomain ? system.Machine.Layout.Count[axis] : 1;

    /// <summary>The observed fields, up to date; null if there are none.</summary>
    public ObservedFields? ObservedFields()
    {
        lock (reading)
        {
            if (observed is not null && BeginUpdate(fieldsAt))
                observed.Compute(Time, system.Solution);
            fieldsAt = system.Scales.Accepted;
        }
        return observed;
    }

    /// <summary>The first rank's view of the whole grid. All ranks ask for it together.</summary>
    public GatheredState Gathered(Parallel.Gather gather)
    {
        double[] values = Observed.ToArray();
        return ObservedFields() is { Values: State all }
            ? new GatheredState(this, all, [.. Enumerable.Range(0, all.Fields)], values, gather)
            : new GatheredState(this, driver.Values, reported.Unknowns, values, gather);
    }

    private protected override ReadOnlySpan<double> RowAt(int field, int y, int z)
    {
        ObjectDisposedException.ThrowIf(IsClosed, typeof(Simulation));
        ReadOnlySpan<double> row = HeldRow(field, y, z);
        return Blanked is { } blanked ? blanked.Of(row, field, y, z, system.Scales.Accepted) : row;
    }

    private ReadOnlySpan<double> HeldRow(int field, int y, int z)
    {
        if (field < reported.Unknowns.Count)
            return driver.Values.Row(reported.Unknowns[field], y, z);
        ObservedFields fields = ObservedFields()!;
        return fields.Values.Row(fields.First + field - reported.Unknowns.Count, y, z);
    }

    // What is kept must be of the true solution, also if an observer asks while a scheme has work left over.
    private bool BeginUpdate(long computedAt)
    {
        if (computedAt == system.Scales.Accepted)
            return false;
        if (driver.Run.Scheme.Deferred is { Owed: > 0 })
            _ = driver.TryReveal();
        return true;
    }
}
