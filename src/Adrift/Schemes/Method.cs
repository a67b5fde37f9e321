using Adrift.Equations;
using Adrift.Problems;
using Adrift.Schemes.MixedForm;
using Adrift.Systems;

namespace Adrift.Schemes;

/// <summary>A named scheme, and all that is known of it before it is made.</summary>
/// <param name="Name">Its <c>solver.method</c>.</param>
/// <param name="Family">The group that it is listed under.</param>
/// <param name="Order">Its order in time.</param>
/// <param name="Summary">One line on what it is.</param>
/// <param name="Constructor">Makes it for some terms of a system that meets its needs.</param>
internal sealed record Method(
    string Name, string Family, int Order, string Summary, Func<SemiDiscreteSystem, Terms, Scheme> Constructor)
{
    public IReadOnlyList<int> Dimensions { get; init; } = [1, 2, 3];

    public Needs Needs { get; init; }

    /// <summary>
    /// Whether it takes constraints that change in time. It must then see each term whole, as a constraint couples them all, and
    /// need no linear part that has a stencil.
    /// </summary>
    public bool TakesConstraints =>
        Family is not ("alternating" or "splitting" or "exponential") && !Needs.HasFlag(Needs.OwnStencil) && !RefusesConstraints;

    /// <summary>Whether it has a reason of its own to refuse them.</summary>
    public bool RefusesConstraints { get; init; }

    public bool Adaptive { get; init; } = true;

    /// <summary>Whether it can advance some of the terms alone, as a substep of a splitting.</summary>
    public bool CanBeSubstep { get; init; } = true;

    /// <summary>The advection stencil that it keeps whatever <c>solver.advection</c> says, if it has one.</summary>
    public Stencil? OwnAdvection { get; init; }

    /// <summary>Whether its own stencil may read scalars and numbers from the fields.</summary>
    public bool TakesNumbers { get; init; }

    /// <summary>The features of a problem that hide the stated order when the step alone is refined.</summary>
    public OrderBarrier OrderExcludes { get; init; }

    /// <summary>Whether it works in so many dimensions.</summary>
    public bool Has(int dimensions)
    {
        for (int i = 0; i < Dimensions.Count; i++)
        {
            if (Dimensions[i] == dimensions)
                return true;
        }
        return false;
    }

    /// <summary>Makes the scheme for all terms.</summary>
    /// <exception cref="ProblemException">The problem does not meet its needs.</exception>
    public Scheme Create(SemiDiscreteSystem system) => Create(system, Part.All, system.Model.PlaceOf("solver.method"));

    /// <summary>Makes the scheme for some terms, as a substep of a splitting.</summary>
    public Scheme CreateSubstep(SemiDiscreteSystem system, Terms terms, SourceLocation? where)
    {
        Suitability.RequireDimensions(this, system.Grid.Dimensions, where);
        if (!CanBeSubstep)
        {
            throw new ProblemException(
                where, $"{Name} cannot be a substep of a splitting.", "Choose ssprk3, crank-nicolson, rosenbrock or auto.");
        }
        return Create(system, terms, where);
    }

    /// <summary>
    /// Makes the scheme ready to run. It is wrapped in step doubling if the user asks for that, or if the run is adaptive and the
    /// scheme has no error estimate of its own.
    /// </summary>
    public Scheme Build(SemiDiscreteSystem system)
    {
        Scheme scheme = WithEstimate(Create(system), system);

        // These solve some terms exactly, so a step may span many of their time scales, which no cubic can follow.
        if (Family is "exponential" or "splitting" && !scheme.IsMultistep)
            scheme.NewTwin = () => Create(system);
        return scheme;
    }

    private Scheme WithEstimate(Scheme scheme, SemiDiscreteSystem system)
    {
        if (system.Settings.IsFixedStep || scheme.NeedsFixedStep)
            return scheme;
        if (system.Settings.Doubling && scheme.IsMultistep)
        {
            throw new ProblemException(system.Model.PlaceOf("solver.control"),
                $"Step doubling needs a one-step method, and {Name} builds on its earlier steps.",
                "Remove solver.control, or choose rosenbrock.");
        }
        return system.Settings.Doubling || scheme.ErrorPower == 0 ? new StepDoubling(system, scheme) : scheme;
    }

    private Scheme Create(SemiDiscreteSystem system, Terms terms, SourceLocation? where)
    {
        Suitability.Require(this, system, terms, where);
        if (system.MixedForm is { } form)
            return new MixedBdf(system, form);
        Scheme scheme = Constructor(system, terms);
        scheme.StatedOrder = Order;
        return scheme;
    }
}

/// <summary>Features of a problem that cost some schemes their order on a fixed grid.</summary>
[Flags]
internal enum OrderBarrier
{
    None = 0,

    /// <summary>Its stages difference advection in different ways, which leaves an error in k h.</summary>
    Advection = 1,

    /// <summary>More than slight diffusion, which makes its spurious mode outgrow its error.</summary>
    Damping = 2,
}
