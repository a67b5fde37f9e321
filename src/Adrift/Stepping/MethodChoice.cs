using Adrift.Schemes;
using Adrift.Stepping.Auto;
using Adrift.Systems;

namespace Adrift.Stepping;

/// <summary>A scheme that hands its steps to other methods, and may change which between steps.</summary>
internal interface IChoosesMethod
{
    /// <summary>The name of the method that took the last step, or will take the first.</summary>
    string Method { get; }
}

/// <summary>Turns <c>solver.method</c> into a scheme.</summary>
internal static class MethodChoice
{
    public static Scheme Create(SemiDiscreteSystem system)
    {
        if (system.Model.Time.IsStationary)
            return new StationaryScheme(system);
        if (system.Settings.Method != "auto")
            return Catalogue.Find(system.Settings.Method, system.Model.PlaceOf("solver.method")).Build(system);
        if (system.MixedForm is not null)
            return Catalogue.Find(MixedMethod.Name).Build(system);
        if (FourierChoice.Suits(system))
            return new FourierChoice(system);
        return PseudoTransient.Suits(system) ? new PseudoTransient(system, AutoScheme.Create(system)) : AutoScheme.Create(system);
    }
}
