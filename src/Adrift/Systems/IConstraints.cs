using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.Systems;

/// <summary>
/// The equations without a rate, 0 = g(t, y, z), in a problem that has a time. They make the algebraic unknowns z a function of
/// t and the others, y. A state's z is only a first guess until it has been settled, which the solution's always is.
/// </summary>
internal interface IConstraints
{
    /// <summary>Whether any changes with time or with y. The others are solved once, at the start.</summary>
    bool Move { get; }

    /// <summary>About what solving them adds to an evaluation of F, in passes over one field.</summary>
    double Passes { get; }

    /// <summary>An estimate of the spectral radius of the part of the Jacobian that comes through z.</summary>
    double CouplingRadius { get; }

    /// <summary>The states that later steps depend on, by the keys that a checkpoint gives them.</summary>
    IEnumerable<(string Key, State State)> KeptStates { get; }

    /// <summary>The same for numbers.</summary>
    IEnumerable<(string Key, double[] Values)> KeptNumbers { get; }

    /// <summary>An expression for each unknown, made zero where that has no rate.</summary>
    Expr[] WithRates(Expr[] byUnknown);

    /// <summary>Solves for z in a step's result, from the guess that the step has carried along. False if that fails.</summary>
    bool Settle(double t, State u);

    /// <summary>The same from any guess, by a search that may be slow. It changes no later step.</summary>
    ConstraintFault? Search(double t, State u);

    /// <summary>Searches after a jump, and forgets how z was moving. The state must then become the solution.</summary>
    ConstraintFault? Restart(double t, State u);

    /// <summary>Takes note of a step of size k to t, whose result is now the solution.</summary>
    /// <returns>Sources that no longer balance, if there are any.</returns>
    ConstraintFault? Accept(double t, double k, State before);

    /// <summary>The error in z, in units of the tolerance, that an error in y brings. Infinite if z cannot be found.</summary>
    double ErrorFrom(in Combination error, double t, State next);
}

/// <param name="Unknown">The algebraic unknown whose equation is at fault.</param>
/// <param name="Place">Where, if the fault has a place.</param>
/// <param name="Cause">A sentence.</param>
/// <param name="Remedy">Another.</param>
internal sealed record ConstraintFault(int Unknown, string? Place, string Cause, string Remedy);
