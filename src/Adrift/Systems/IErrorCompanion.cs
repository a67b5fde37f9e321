using Adrift.Grids;

namespace Adrift.Systems;

/// <summary>Something that is stepped along with the solution, and whose error may count too.</summary>
internal interface IErrorCompanion
{
    /// <summary>Its error in a step that the solution would pass, in units of what it may have.</summary>
    double ErrorOf(in Combination error, State next);
}
