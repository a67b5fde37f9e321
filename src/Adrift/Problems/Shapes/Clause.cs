using Adrift.Expressions;

namespace Adrift.Problems;

/// <summary>A condition as a tree of and, or, not and if over inequalities, simplified as it is built.</summary>
internal sealed class Clause
{
    private readonly Kind kind;
    private readonly Clause[] parts;
    private readonly Inequality? inequality;

    private Clause(Kind kind, Clause[] parts, Inequality? inequality = null)
    {
        this.kind = kind;
        this.parts = parts;
        this.inequality = inequality;
    }

    private enum Kind { Leaf, Not, And, Or, If }

    public static Clause True { get; } = new(Kind.And, []);

    public static Clause False { get; } = new(Kind.Or, []);

    public bool IsDecided => this == True || this == False;

    public static Clause Of(bool holds) => holds ? True : False;

    public static Clause Of(Inequality inequality) => new(Kind.Leaf, [], inequality);

    public static Clause Not(Clause clause)
    {
        if (clause.IsDecided)
            return Of(clause == False);
        return clause.kind == Kind.Not ? clause.parts[0] : new(Kind.Not, [clause]);
    }

    public static Clause And(params Clause[] parts) => Join(Kind.And, parts);

    public static Clause Or(params Clause[] parts) => Join(Kind.Or, parts);

    public static Clause If(Clause test, Clause yes, Clause no)
    {
        if (test.IsDecided)
            return test == True ? yes : no;
        return yes == no ? yes : new(Kind.If, [test, yes, no]);
    }

    /// <summary>What is left to decide within a box.</summary>
    public Clause Within(ReadOnlySpan<Interval> box)
    {
        if (inequality is not null)
            return inequality.HoldsIn(box) is { } holds ? Of(holds) : this;
        Clause[] left = parts;
        for (int i = 0; i < parts.Length; i++)
        {
            Clause part = parts[i].Within(box);
            if ((kind == Kind.And && part == False) || (kind == Kind.Or && part == True))
                return part;
            if (part == parts[i])
                continue;
            if (left == parts)
                left = [.. parts];
            left[i] = part;
        }
        return left == parts ? this : kind switch
        {
            Kind.Not => Not(left[0]),
            Kind.If => If(left[0], left[1], left[2]),
            _ => Join(kind, left),
        };
    }

    /// <summary>Whether it holds, given whether each inequality does.</summary>
    public bool Holds(Func<Inequality, bool> given)
    {
        switch (kind)
        {
            case Kind.Leaf:
                return given(inequality!);
            case Kind.Not:
                return !parts[0].Holds(given);
            case Kind.If:
                return parts[parts[0].Holds(given) ? 1 : 2].Holds(given);
            default:
                bool decisive = kind == Kind.Or;
                foreach (Clause part in parts)
                {
                    if (part.Holds(given) == decisive)
                        return decisive;
                }
                return !decisive;
        }
    }

    public bool HoldsAt(double[] place) => Holds(leaf => leaf.LevelAt(place) < 0);

    /// <summary>Adds those of its inequalities that a list lacks.</summary>
    public void AddInequalities(List<Inequality> found)
    {
        if (inequality is not null && !found.Contains(inequality))
            found.Add(inequality);
        foreach (Clause part in parts)
            part.AddInequalities(found);
    }

    private static Clause Join(Kind kind, Clause[] parts)
    {
        Clause neutral = Of(kind == Kind.And);
        Clause[] left = Array.FindAll(parts, part => part != neutral);
        if (Array.Find(left, part => part.IsDecided) is { } decisive)
            return decisive;
        return left.Length switch
        {
            0 => neutral,
            1 => left[0],
            _ => new(kind, left),
        };
    }
}
