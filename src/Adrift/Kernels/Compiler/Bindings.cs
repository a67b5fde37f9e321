using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.Kernels;

/// <summary>Numbers what a kernel reads and writes: its scalars, its arrays, and the functions that it calls.</summary>
/// <param name="states">How many states it is given. They are its first arrays.</param>
internal sealed unsafe class Bindings(int states)
{
    private readonly Dictionary<Expr, int> scalarPlaces = [];

    public int States => states;

    /// <summary>Expressions of the time and the arguments, computed once for each call.</summary>
    public List<Expr> Scalars { get; } = [];

    /// <summary>The addresses of the arrays that follow the states.</summary>
    public List<nint> Arrays { get; } = [];

    public List<ExternalFunction> Functions { get; } = [];

    public int PlaceOf(Expr scalar)
    {
        if (scalarPlaces.TryAdd(scalar, Scalars.Count))
            Scalars.Add(scalar);
        return scalarPlaces[scalar];
    }

    public int PlaceOf(Coefficient array) => PlaceOfArray((nint)array.Data);

    public int PlaceOfArray(nint address) => states + PlaceIn(Arrays, address);

    public int PlaceOf(ExternalFunction function) => PlaceIn(Functions, function);

    private static int PlaceIn<T>(List<T> list, T item)
    {
        int place = list.IndexOf(item);
        if (place >= 0)
            return place;
        list.Add(item);
        return list.Count - 1;
    }
}
