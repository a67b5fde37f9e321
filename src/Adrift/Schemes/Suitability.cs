using Adrift.Equations;
using Adrift.Messages;
using Adrift.Problems;
using Adrift.Schemes.MixedForm;
using Adrift.Systems;

namespace Adrift.Schemes;

/// <summary>Matches a method's needs to a problem, and words the refusal, with a method that would fit.</summary>
internal static class Suitability
{
    /// <summary>Throws unless the method can advance these terms of the system.</summary>
    public static void Require(Method method, SemiDiscreteSystem system, Terms terms, SourceLocation? where)
    {
        if (system.Model.HasDomain)
            RequireDimensions(method, system.Grid.Dimensions, where);
        if (FirstUnmet(method, system, terms) is { } unmet)
            throw new ProblemException(where, unmet.Cause, $"Choose {unmet.Instead}, or leave the method to auto.");
    }

    public static bool Fits(Method method, SemiDiscreteSystem system) =>
        method.Has(system.Grid.Dimensions) && FirstUnmet(method, system, Part.All) is null;

    public static void RequireDimensions(Method method, int dimensions, SourceLocation? where)
    {
        if (method.Has(dimensions))
            return;
        Method? relative = Catalogue.Methods
            .Where(other => other.Family == method.Family && other.Has(dimensions))
            .MinBy(other => Math.Abs(other.Order - method.Order));
        string allowed = Wording.List(method.Dimensions.Select(count => $"{count}D"));
        throw new ProblemException(where, $"{method.Name} is for problems in {allowed}, and this one is {dimensions}D.",
            relative is null ? "Leave the method to auto." : $"Choose {relative.Name}, or leave the method to auto.");
    }

    private static Refusal? FirstUnmet(Method method, SemiDiscreteSystem system, Terms terms)
    {
        string name = method.Name;
        Needs needs = method.Needs;
        Structure structure = system.Structure;
        if (system.MixedForm is { Field: int field } && !MixedBdf.Serves(name))
            return new($"{name} needs a positive capacity, and that of {system.Model.Fields[field].Name} may be zero.", "bdf");
        if (system.Constraints is not null && needs.HasFlag(Needs.OwnStencil))
            return new($"{name} needs a rate in every equation, and this problem has one without.", "rk or rosenbrock");
        if (system.Constraints is { Move: true } && !method.TakesConstraints
            && !(method == Catalogue.InFourierSpace && system.Exponentials.HasFourierSpace))
        {
            return new($"{name} cannot take an equation without a rate that changes in time, and this problem has one.",
                "rk, rock4, amf3 or rosenbrock");
        }
        bool isForSpace = method.Family is "alternating" or "splitting" || (needs & (Needs.OwnStencil | Needs.AxisFactors)) != 0;
        if (isForSpace && !system.Model.HasDomain)
            return new($"{name} is for terms in space, and this problem has scalars alone.", "rk or rosenbrock");
        bool isLocal = needs.HasFlag(Needs.OwnStencil) && !method.TakesNumbers;
        if (isLocal && system.Model.HasScalars())
            return new($"{name} is for fields alone, and this problem has a scalar or a cumulative.", "crank-nicolson");
        if (structure.IsSpectral && (needs.HasFlag(Needs.OwnStencil) || method.OwnAdvection is not null))
            return new($"{name} has differences of its own, and so cannot take space_order = \"spectral\".", "rk or rosenbrock");
        if (structure.SpaceOrder > 2 && (needs.HasFlag(Needs.OwnStencil) || method.OwnAdvection is not null))
        {
            return new($"{name} has differences of its own, and so cannot take space_order = {structure.SpaceOrder}.",
                "rk or rosenbrock");
        }
        if (structure.HasShapes && needs.HasFlag(Needs.OwnStencil))
            return new($"{name} has differences of its own, and so cannot take a domain with a shape.", "crank-nicolson or rk");
        if (system.Model.Interfaces.Count > 0 && needs.HasFlag(Needs.OwnStencil))
            return new($"{name} has differences of its own, and so cannot take an interface.", "crank-nicolson or rk");
        if (structure.IsSpectral && needs.HasFlag(Needs.AxisFactors))
            return new($"{name} solves along grid lines, and so cannot take space_order = \"spectral\".", "rock4 or rosenbrock");
        if (structure.Convolves && (needs & (Needs.OwnStencil | Needs.AxisFactors)) != 0)
            return new($"{name} works on neighbours or along grid lines, and so cannot take convolve.", "rk or rosenbrock");
        if (structure.IsNonlocal && isLocal)
        {
            return new($"{name} is for terms that read only neighbouring nodes, and this problem has an integral, "
                + "a point value or an extreme.", "crank-nicolson");
        }
        if (method.OwnAdvection is { } own && terms.Parts.Has(Part.Advection) && structure.FluxStencils.Any(used => used != own))
        {
            return new($"{name} has an advection stencil of its own, so flux(…) would not be the flux that it uses.",
                $"solver.advection = \"{own.ToString().ToLowerInvariant()}\" beside it");
        }
        if (needs.HasFlag(Needs.SecondOrder) && structure.Order > 2)
            return new($"{name} is for first and second derivatives, and this problem has higher ones.", "crank-nicolson");
        if (needs.HasFlag(Needs.NoMixedDerivatives) && structure.Parts.Has(Part.Mixed))
            return new($"{name} has no place for mixed derivatives, and this problem has them.", "hundsdorfer-verwer");
        if (needs.HasFlag(Needs.MildMixedDerivatives) && terms.Parts.Has(structure.Parts & Part.Mixed) && structure.Order > 2)
        {
            return new("Alternating directions leave mixed derivatives explicit, and this problem's are too stiff for that.",
                "rosenbrock");
        }
        if (needs.HasFlag(Needs.TwoColours)
            && Array.Find(system.Grid.Axes, axis => axis.Periodic && axis.Count % 2 == 1) is { } ring)
        {
            return new($"{name} colours the nodes alternately, and the periodic axis {ring.Name} has an odd number of them.",
                "an even number of cells or dufort-frankel");
        }
        return needs.HasFlag(Needs.Boxes) ? UnmetForBoxes(name, system) : null;
    }

    private static Refusal? UnmetForBoxes(string name, SemiDiscreteSystem system)
    {
        bool isEvenRing = system.Grid.IsPeriodic(0) && system.Grid.Count(0) % 2 == 0;
        if (isEvenRing && system.Equations.Any(equation => equation.Order == 1))
        {
            return new($"Without diffusion, {name} cannot determine the flux on a periodic axis with an even number of cells.",
                "an odd number of cells or crank-nicolson");
        }
        if (system.Structure.HasTiedValues && !system.Settings.BoundaryCorrection)
        {
            return new($"{name} needs the boundary correction for a boundary value that depends on another field.",
                "boundary_correction = true or crank-nicolson");
        }
        return null;
    }

    private sealed record Refusal(string Cause, string Instead);
}
