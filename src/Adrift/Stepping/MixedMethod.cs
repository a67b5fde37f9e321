using Adrift.Grids;
using Adrift.Schemes;
using Adrift.Schemes.MixedForm;
using Adrift.Systems;

namespace Adrift.Stepping;

/// <summary>What a run needs where a capacity may vanish, besides its scheme.</summary>
internal static class MixedMethod
{
    public const string Name = "bdf";

    public static IReadOnlyList<string> Reasons =>
        [$"It takes {Name}: a capacity may be zero, so steps solve for the field and take differences of what it stores."];

    /// <summary>Balances the nodes that have no capacity, in a state that has just been stated or has jumped.</summary>
    /// <exception cref="SolveException">They cannot be.</exception>
    public static void Settle(Scheme scheme, SemiDiscreteSystem system, double t, State u)
    {
        if (scheme is not MixedBdf mixed || !system.Scales.FindSizes(u, stackalloc double[u.Fields]))
            return;

        // A field that starts full and flat would be measured against itself, through many powers of ten.
        for (int field = 0; field < u.Fields; field++)
        {
            if (system.Scales.IsFlat(field) && system.MixedForm!.SpanOf(field) is > 0 and var span)
                system.Scales.Foresee(field, span);
        }
        if (!mixed.Settle(t, u))
        {
            throw new SolveException(t, system.Model.Fields[system.MixedForm!.Field].Name, null,
                "Where its capacity is zero nothing can be stored, and no state was found in which the terms balance there.",
                "Give what enters that part a way out, such as a side with a given value, or start from a better guess.");
        }
        system.Scales.Accept(u);
    }
}
