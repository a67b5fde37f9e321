using Adrift.Grids;
using Adrift.Schemes;
using Adrift.Systems;

namespace Adrift.Stepping;

/// <summary>Names the method of a problem without time, whose steps are the iterations of a search.</summary>
internal sealed class StationaryScheme(SemiDiscreteSystem system) : Scheme(system), IChoosesMethod
{
    public static IReadOnlyList<string> Reasons =>
        ["No equation has a rate, so there are no steps in time. Newton's method finds the state nearest the guess."];

    public string Method => "newton";

    public override StepResult Step(double t, double k, State u, State next, bool estimate) =>
        throw new InvalidOperationException("A problem without time has no steps in time.");
}
