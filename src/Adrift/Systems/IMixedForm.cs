using Adrift.Grids;

namespace Adrift.Systems;

/// <summary>
/// A system in which a capacity may vanish, as m(t, y) A(t, y)' = F(t, y). The amounts A do not tell the unknowns, so a state
/// holds the unknowns, and a scheme takes its differences of the amounts. For most unknowns A is the unknown itself, and m is 1.
/// </summary>
/// <remarks>
/// M. A. Celia, E. T. Bouloutas and R. L. Zarba, "A general mass-conservative numerical solution for the unsaturated flow
/// equation", Water Resour. Res. 26 (1990).
/// </remarks>
internal interface IMixedForm
{
    /// <summary>The first field whose capacity may vanish.</summary>
    int Field { get; }

    /// <summary>Whether the last Jacobian left a field's level open: it has no capacity anywhere, and no given value.</summary>
    bool Floats(int field);

    /// <summary>How far a field must go from its start to give up a little of what it stores; 0 if that says nothing.</summary>
    double SpanOf(int field);

    /// <summary>A. Equal amounts come out equal to the bit, so what has no capacity gains exactly nothing.</summary>
    void Amounts(State into, double t, State u);

    /// <summary>F - m A', for given rates of the amounts. It is zero at the nodes that a condition holds.</summary>
    void Residual(State into, double t, State u, State rates);

    /// <summary>Takes the residual's Jacobian, where A' rises with A by a weight. False if it is singular.</summary>
    bool Factor(double t, State u, double weight);

    /// <summary>Replaces a right side by the solution. False if an iteration did not converge.</summary>
    bool Solve(State x);

    /// <summary>
    /// Turns a correction of the unknowns into one of the coordinates in which Newton's method works. They differ only for a
    /// field whose coefficients have a cusp.
    /// </summary>
    void Straighten(State change, double t, State u);

    /// <summary>Moves a state by a multiple of a change in those coordinates.</summary>
    void Move(State into, double t, State u, double multiple, State change);

    /// <summary>Replaces an error in the amounts by the one that it leaves in the unknowns, by the last Jacobian.</summary>
    /// <remarks>
    /// A node that fills passes on at once what it would have taken, and its value jumps, however short the step. So a value's
    /// error counts only as far as there is a capacity to remember it.
    /// </remarks>
    /// <param name="error">The error.</param>
    /// <param name="t">The time.</param>
    /// <param name="u">The step's result.</param>
    /// <param name="peaks">Each unknown's largest capacity so far.</param>
    bool Filter(State error, double t, State u, ReadOnlySpan<double> peaks);

    /// <summary>Raises each of these to the unknown's largest capacity in a state.</summary>
    void NoteCapacities(double t, State u, Span<double> peaks);
}
