using Adrift.Messages;

namespace Adrift;

/// <summary>A solve that had started could not go on. The outputs that it had saved are kept.</summary>
public sealed class SolveException : Exception
{
    internal SolveException(double time, string? field, string? place, string cause, string remedy)
    {
        Time = time;
        Field = field;
        Place = place;
        Cause = cause;
        Remedy = remedy;
    }

    /// <inheritdoc/>
    public override string Message => IsStationary
        ? $"The solve failed{Subject(Field, Place).TrimStart(',')}. {Cause} {Remedy}"
        : $"The solve failed at t = {Wording.Number(Time)}{Subject(Field, Place)}. {Cause} {Remedy}";

    /// <summary>The last time that was reached.</summary>
    public double Time { get; }

    /// <summary>The field at fault, if one is.</summary>
    public string? Field { get; }

    /// <summary>Where, such as "x = 0.5, y = 0", if the fault has a place.</summary>
    public string? Place { get; }

    /// <summary>What went wrong, as a sentence.</summary>
    public string Cause { get; }

    /// <summary>What to do about it, as a sentence.</summary>
    public string Remedy { get; }

    /// <summary>The output times that were saved before the failure.</summary>
    public IReadOnlyList<double> SavedTimes { get; internal set; } = [];

    /// <summary>The outputs that were kept in memory before the failure, and the summary of the run.</summary>
    public Solution? Partial { get; internal set; }

    /// <summary>Whether the problem has no time to name.</summary>
    internal bool IsStationary { get; set; }

    // A scalar has no place.
    private static string Subject(string? field, string? place)
    {
        if (field is null)
            return place is null ? "" : $", at {place}";
        return place is null ? $", in {field}" : $", in field {field}, at {place}";
    }
}
