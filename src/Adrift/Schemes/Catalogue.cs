using Adrift.Messages;
using Adrift.Problems;
using Adrift.Schemes.Alternating;
using Adrift.Schemes.Classical;
using Adrift.Schemes.Explicit;
using Adrift.Schemes.Exponential;
using Adrift.Schemes.Imex;
using Adrift.Schemes.Implicit;
using Adrift.Schemes.Radau;
using Adrift.Schemes.Splitting;
using Adrift.Schemes.Stabilized;

namespace Adrift.Schemes;

/// <summary>Every scheme. The list drives the docs' table and the order tests.</summary>
internal static class Catalogue
{
    public static IReadOnlyList<Method> Methods { get; } =
    [
        new("rk", "explicit", 4, "Kutta's 3/8 rule with an embedded estimate, for problems that are not stiff",
            (system, terms) => new Rk(system, terms)),
        new("ssprk3", "explicit", 3, "Strong-stability-preserving Runge-Kutta: limited advection makes no new extremes",
            (system, terms) => new Ssprk3(system, terms)),
        new("rkc", "stabilised", 2, "Runge-Kutta-Chebyshev: explicit, with as many stages as diffusion needs",
            (system, terms) => new Rkc(system, terms)),
        new("rock4", "stabilised", 4, "Orthogonal-polynomial Runge-Kutta: like rkc, for tight tolerances and little advection",
            (system, terms) => new Rock4(system, terms)),

        new("ftcs", "classical", 1, "Forward Euler with central differences",
            (system, terms) => new ForwardEuler(system, terms, Stencil.Central))
        {
            OwnAdvection = Stencil.Central,
        },
        new("upwind", "classical", 1, "Forward Euler with first-order upwinding",
            (system, terms) => new ForwardEuler(system, terms, Stencil.Upwind))
        {
            OwnAdvection = Stencil.Upwind,
        },
        new("lax-wendroff", "classical", 1, "ftcs with the extra diffusion that makes pure advection second order",
            (system, terms) => new LaxWendroff(system, terms))
        {
            Needs = Needs.OwnStencil,
            OwnAdvection = Stencil.Central,
        },
        new("leonard", "classical", 1, "Forward Euler with third-order upwinding",
            (system, terms) => new ForwardEuler(system, terms, Stencil.Upwind3))
        {
            OwnAdvection = Stencil.Upwind3,
        },
        new("maccormack", "classical", 2, "A predictor with forward differences and a corrector with backward ones",
            (system, terms) => new MacCormack(system, terms))
        {
            Needs = Needs.OwnStencil,
            OwnAdvection = Stencil.Central,
            OrderExcludes = OrderBarrier.Advection,
        },
        new("richardson", "classical", 2, "Leapfrog with central differences: unstable with any diffusion",
            (system, _) => new Leapfrog(system))
        {
            Adaptive = false,
            OwnAdvection = Stencil.Central,
            OrderExcludes = OrderBarrier.Damping,
            CanBeSubstep = false,
        },
        new("dufort-frankel", "classical", 2, "Leapfrog made stable for diffusion, and consistent only as k/h goes to 0",
            (system, _) => new DuFortFrankel(system))
        {
            Needs = Needs.OwnStencil | Needs.SecondOrder,
            Adaptive = false,
            OwnAdvection = Stencil.Central,
            CanBeSubstep = false,
        },
        new("hopscotch", "classical", 2, "Forward and backward Euler on alternate nodes; consistent only as k/h goes to 0",
            (system, _) => new Hopscotch(system))
        {
            Needs = Needs.OwnStencil | Needs.SecondOrder | Needs.NoMixedDerivatives | Needs.TwoColours,
            CanBeSubstep = false,
        },

        new("btcs", "implicit", 1, "Backward Euler", (system, terms) => new Theta(system, terms, 1)),
        new("crank-nicolson", "implicit", 2, "The trapezoidal rule", (system, terms) => new Theta(system, terms, 0.5)),
        new("theta", "implicit", 2, "The θ-method with solver.theta: second order at the default of 1/2, and otherwise first",
            (system, terms) => new Theta(system, terms, Theta.Chosen(system))),
        new("richtmyer", "implicit", 1, "The θ-method linearised: second order at θ = 1/2 if nothing depends on time",
            (system, terms) => new Richtmyer(system, terms)),
        new("lagged-theta", "implicit", 1, "The θ-method with the diffusion coefficient frozen at the step's start",
            (system, terms) => new LaggedTheta(system, terms))
        {
            Needs = Needs.OwnStencil,
            TakesNumbers = true,
        },
        new("keller-box", "implicit", 2, "The field and its flux centred in each box of space and time, on any spacing",
            (system, _) => new KellerBox(system))
        {
            Needs = Needs.OwnStencil | Needs.SecondOrder | Needs.Boxes,
            Dimensions = [1],
            OwnAdvection = Stencil.Central,
            CanBeSubstep = false,
        },
        new("dirk2", "implicit", 2, "Miller's L-stable method with two implicit stages",
            (system, terms) => new Dirk2(system, terms)),
        new("rosenbrock", "implicit", 4, "RODASP: linearly implicit and stiffly accurate, for stiff problems",
            (system, terms) => new Rosenbrock(system, terms)),
        new("bdf", "implicit", 5, "Backward differentiation of orders 1 to 5, reusing its Jacobians",
            (system, _) => new Bdf(system))
        {
            CanBeSubstep = false,
        },

        new("imex-euler", "implicit-explicit", 1, "Backward Euler for diffusion, forward Euler for the rest", ImexTheta.Euler),
        new("imex-cn", "implicit-explicit", 1, "Crank-Nicolson for diffusion, upwind forward Euler for the rest",
            ImexTheta.CrankNicolson)
        {
            OwnAdvection = Stencil.Upwind,
        },
        new("convex-splitting", "implicit-explicit", 1, "Stabilised so that a gradient flow's energy falls at any step",
            (system, _) => new ConvexSplitting(system))
        {
            RefusesConstraints = true,
            CanBeSubstep = false,
        },
        new("murio", "implicit-explicit", 2, "Murio's predictor-corrector: explicit transport, and the reaction node by node",
            (system, _) => new Murio(system))
        {
            RefusesConstraints = true,
            Needs = Needs.SecondOrder,
            OwnAdvection = Stencil.Central,
            OrderExcludes = OrderBarrier.Advection,
            CanBeSubstep = false,
        },
        new("ark", "implicit-explicit", 4, "Kennedy and Carpenter's additive pair, with the stiff terms implicit",
            (system, terms) => new Ark(system, terms)),

        new("peaceman-rachford", "alternating", 2, "Half a step implicit in x, then half a step implicit in y",
            (system, terms) => new PeacemanRachford(system, terms))
        {
            Needs = Needs.NoMixedDerivatives,
            Dimensions = [2],
        },
        new("douglas-gunn", "alternating", 2, "Factored Crank-Nicolson, as Douglas's stabilising corrections",
            (system, terms) => new Douglas(system, terms, 0.5))
        {
            Needs = Needs.MildMixedDerivatives,
        },
        new("dyakonov", "alternating", 2, "Crank-Nicolson with both of its sides factored by axis", Trapezoidal.Dyakonov)
        {
            Needs = Needs.NoMixedDerivatives,
        },
        new("lod", "alternating", 1, "Crank-Nicolson along one axis after another: second order if the axes commute",
            (system, terms) => new Lod(system, terms))
        {
            Needs = Needs.NoMixedDerivatives,
        },
        new("afi", "alternating", 1, "Factored backward Euler", (system, terms) => new Douglas(system, terms, 1))
        {
            Needs = Needs.MildMixedDerivatives,
        },
        new("trapezoidal-splitting", "alternating", 2, "Forward Euler half steps in each term, then backward ones in reverse",
            Trapezoidal.Splitting)
        {
            Needs = Needs.NoMixedDerivatives,
        },
        new("craig-sneyd", "alternating", 2, "The modified Craig-Sneyd scheme, for mixed derivatives",
            (system, terms) => new CraigSneyd(system, terms))
        {
            Needs = Needs.MildMixedDerivatives,
        },
        new("hundsdorfer-verwer", "alternating", 2, "Two rounds of stabilising corrections, for mixed derivatives and advection",
            (system, terms) => new HundsdorferVerwer(system, terms))
        {
            Needs = Needs.MildMixedDerivatives,
        },

        new("radau", "radau", 3, "Two-stage Radau IIA, solved to convergence", (system, terms) => new RadauIIA(system, terms)),
        new("amf1", "radau", 2, "Radau IIA with one approximately factored iteration", Amf.One)
        {
            Needs = Needs.AxisFactors,
        },
        new("amf2", "radau", 3, "Radau IIA with two approximately factored iterations", Amf.Two)
        {
            Needs = Needs.AxisFactors,
        },
        new("amf3", "radau", 3, "Radau IIA with three approximately factored iterations", Amf.Three)
        {
            Needs = Needs.AxisFactors,
        },

        new("lie", "splitting", 1, "Transport and then reaction, each by the method in solver.substeps",
            (system, _) => new OperatorSplitting(system, symmetric: false))
        {
            CanBeSubstep = false,
        },
        new("strang", "splitting", 2, "Half the reaction, the transport, and the other half, with solver.substeps",
            (system, _) => new OperatorSplitting(system, symmetric: true))
        {
            CanBeSubstep = false,
        },

        new("etd1", "exponential", 1, "Exponential Euler: exact if the problem is linear",
            (system, terms) => new Etd1(system, terms)),
        new("exp-rosenbrock", "exponential", 2, "Exponential Euler about each state: exact if the problem is affine",
            (system, terms) => new ExpRosenbrock(system, terms)),
        new("etdrk4", "exponential", 4, "Cox and Matthews's stages, for a stiff linear part and a mild nonlinear one",
            (system, terms) => new Etdrk4(system, terms)),
    ];

    /// <summary>The method for problems in Fourier space. It takes no others, and so stands apart from the list.</summary>
    public static Method InFourierSpace { get; } = new("exp-adams", "exponential", ExponentialAdams.FixedOrder,
        "Exponential Adams formulas of varying order, in Fourier space", (system, _) => ExponentialAdams.For(system))
    {
        CanBeSubstep = false,
    };

    /// <summary>All that can be named, family by family.</summary>
    public static IEnumerable<Method> Listed => [.. Methods, InFourierSpace];

    /// <summary>The method of some name.</summary>
    /// <param name="name">The name, as the user wrote it.</param>
    /// <param name="where">Where it was written.</param>
    public static Method Find(string name, SourceLocation? where = null)
    {
        foreach (Method method in Methods)
        {
            if (method.Name == name)
                return method;
        }
        if (name == InFourierSpace.Name)
            return InFourierSpace;
        string? near = Spelling.Nearest(name, [.. Methods.Select(method => method.Name), InFourierSpace.Name, "auto"]);
        throw new ProblemException(where, $"There is no method {Spelling.Quote(name)}.",
            near is null ? "'adrift methods' lists them." : $"Did you mean '{near}'?");
    }
}
