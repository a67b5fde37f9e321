namespace Adrift;

/// <summary>How a problem was understood, and what solving it will take. Figures are those of the initial state.</summary>
public sealed record CheckReport
{
    internal CheckReport(string title, Coordinates coordinates) => (Title, Coordinates) = (title, coordinates);

    /// <summary>The problem's title; empty if it has none.</summary>
    public string Title { get; }

    /// <summary>The grid.</summary>
    public Coordinates Coordinates { get; }

    /// <summary>False if the problem has scalars alone, and so no grid.</summary>
    public bool HasDomain { get; internal init; } = true;

    /// <summary>The total error asked for, if any. The rest then describes only what the search starts from.</summary>
    public double? Accuracy { get; internal init; }

    /// <summary>Whether the problem has no time, so that one state is sought.</summary>
    public bool IsStationary { get; internal init; }

    /// <summary>The fields, in the order of their equations.</summary>
    public IReadOnlyList<FieldReport> Fields { get; internal init; } = [];

    /// <summary>The scalars, in the order of their equations. They have no conditions and no advection.</summary>
    public IReadOnlyList<FieldReport> Scalars { get; internal init; } = [];

    /// <summary>The integrals over time that are solved for beside them, each as a call of <c>cumulative</c>.</summary>
    public IReadOnlyList<string> Cumulatives { get; internal init; } = [];

    /// <summary>The observed quantities.</summary>
    public IReadOnlyList<ObservedReport> Observed { get; internal init; } = [];

    /// <summary>The events, in the order of the file.</summary>
    public IReadOnlyList<EventReport> Events { get; internal init; } = [];

    /// <summary>The tables, with their inputs and ranges.</summary>
    public IReadOnlyList<TableInfo> Tables { get; internal init; } = [];

    /// <summary>The largest cell Péclet number |a| h / nu; infinite where something is advected and not diffused.</summary>
    public double Peclet { get; internal init; }

    /// <summary>
    /// For "advection", "diffusion", "dispersion" and "reaction", where they act: the time scale of their fastest mode.
    /// </summary>
    public IReadOnlyList<KeyValuePair<string, double>> TimeScales { get; internal init; } = [];

    /// <summary>
    /// The run's length over the fastest time scale, and so about the steps of an explicit method; null if it has no end.
    /// </summary>
    public double? Stiffness { get; internal init; }

    /// <summary>The bytes that the first method holds on the grid. Outputs that are kept in memory come on top.</summary>
    public long MemoryBytes { get; internal init; }

    /// <summary>The method that will take the first step; never "auto".</summary>
    public string Method { get; internal init; } = "";

    /// <summary>Why that method, as sentences.</summary>
    public IReadOnlyList<string> Reasons { get; internal init; } = [];

    /// <summary>The fixed step, as shortened to land on the first output; null if steps are adaptive.</summary>
    public double? Step { get; internal init; }

    /// <summary>The method's largest stable step; infinite if any is stable.</summary>
    public double StableStep { get; internal init; }

    /// <summary>Reasons to expect trouble, as sentences.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];
}

/// <summary>How an observed quantity was understood.</summary>
public sealed record ObservedReport
{
    internal ObservedReport(string name, string kind, string formula)
    {
        Name = name;
        Kind = kind;
        Formula = formula;
    }

    /// <summary>Its name.</summary>
    public string Name { get; }

    /// <summary>"number", "field" or "vector".</summary>
    public string Kind { get; }

    /// <summary>Its formula, with the parameters put in.</summary>
    public string Formula { get; }
}

/// <summary>How an event was understood.</summary>
public sealed record EventReport
{
    internal EventReport(string name) => Name = name;

    /// <summary>What results call it; empty for an event at given times that has no name.</summary>
    public string Name { get; }

    /// <summary>Its times; none if it has a condition.</summary>
    public IReadOnlyList<double> Times { get; internal init; } = [];

    /// <summary>Its condition, with the parameters put in; null if it has times.</summary>
    public string? Condition { get; internal init; }

    /// <summary>The unknowns that it sets, and their formulas.</summary>
    public IReadOnlyList<(string Unknown, string Formula)> Values { get; internal init; } = [];

    /// <summary>Whether it ends the run.</summary>
    public bool Stops { get; internal init; }
}

/// <summary>How a field's equation and conditions were understood.</summary>
public sealed record FieldReport
{
    internal FieldReport(string name, string leftSide) => (Name, LeftSide) = (name, leftSide);

    /// <summary>The field's name.</summary>
    public string Name { get; }

    /// <summary>Its time derivative, with any capacity; "0" if it has none.</summary>
    public string LeftSide { get; }

    /// <summary>Whether it has no rate, and is fixed at each time by the equation that it was paired with.</summary>
    public bool IsAlgebraic { get; internal init; }

    /// <summary>The terms that add up to the right side: each one's kind, such as "diffusion along x", and its formula.</summary>
    public IReadOnlyList<(string Kind, string Formula)> Terms { get; internal init; } = [];

    /// <summary>What holds on each side, and whether it follows from the equation instead of being given.</summary>
    public IReadOnlyList<(string Side, string Condition, bool IsImplied)> Conditions { get; internal init; } = [];

    /// <summary>For each axis that it is carried along: the stencil, and the largest cell Péclet number.</summary>
    public IReadOnlyList<(string Axis, string Stencil, double Peclet)> Advection { get; internal init; } = [];
}
