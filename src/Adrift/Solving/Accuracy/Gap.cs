using Adrift.Messages;
using Adrift.Problems;

namespace Adrift.Solving.Accuracy;

internal enum GapKind { Field, Number, Events, Peak }

/// <summary>The largest difference between two runs in one quantity.</summary>
/// <param name="Name">The field, the number, or the event whose time differs most.</param>
/// <param name="Kind">Which of those it is.</param>
/// <param name="Difference">The difference, less what rounding accounts for.</param>
/// <param name="Scale">A field's range in the run, a number's largest magnitude, or the run's length.</param>
/// <param name="Time">When it was found.</param>
/// <param name="Place">For a field, where, as "x = 0.5, y = 0".</param>
internal sealed record Gap(string Name, GapKind Kind, double Difference, double Scale, double Time, string? Place = null)
{
    /// <summary>The difference as a share of the scale.</summary>
    public double Share => Difference == 0 ? 0 : Difference / Scale;

    /// <summary>As "u at t = 1, near x = 0.5".</summary>
    public string Where(TimeModel time) => Kind == GapKind.Events
        ? $"the event {Name} near t = {time.Text(Time)}"
        : $"{Name}{(time.IsStationary ? "" : $" at t = {time.Text(Time)}")}{(Place is null ? "" : $", near {Place}")}";
}
