namespace Adrift.Schemes;

/// <summary>Why the equations of a step could not be solved.</summary>
internal enum StepFailure { None, Singular, NewtonDiverged, LinearSolverStalled, ConstraintUnsolved }

/// <summary>How a step went. A scheme returns its error estimate or a <see cref="StepFailure"/>, and either converts.</summary>
/// <param name="Error">The estimate in units of the tolerance: 0 if none was asked for, and infinite after a failure.</param>
/// <param name="Failure">Why it failed, if it did.</param>
internal readonly record struct StepResult(double Error, StepFailure Failure = StepFailure.None)
{
    /// <summary>The step was taken, and its error was not estimated.</summary>
    public static StepResult Success => new(0);

    public bool Failed => Failure != StepFailure.None;

    public static implicit operator StepResult(double error) => new(error);

    public static implicit operator StepResult(StepFailure failure) =>
        failure == StepFailure.None ? Success : new(double.PositiveInfinity, failure);
}
