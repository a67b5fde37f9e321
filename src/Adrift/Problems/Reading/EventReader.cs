using Adrift.Expressions;
using Adrift.Formats;
using Adrift.Messages;

namespace Adrift.Problems;

/// <summary>Reads one of the <c>[[events]]</c>, apart from its times.</summary>
internal sealed class EventReader(Entry entry, Formulas formulas)
{
    private const Dependence Anything = Formulas.Pointwise | Dependence.Nonlocal | Dependence.Derivative;

    private Scope Scope => formulas.Scope;

    private string SetExample => $"set = {{ {Scope.Fields[0]} = \"{Scope.Fields[0]}/2\" }}";

    /// <summary>An event at given times.</summary>
    public EventModel AtTimes(double[] times)
    {
        if (entry["stop"] is { } stop)
            throw stop.KeyFault("Only an event with a condition can stop the run.", "To stop at a time, set time.end.");
        Entry set = entry.Required("set", $"the new values, as in {SetExample}");
        return new EventModel(times, Values(set)) { Name = Name() ?? "" };
    }

    /// <summary>An event that fires where a condition turns true.</summary>
    public EventModel OnCondition(Entry when)
    {
        if (entry["at"] is { } at)
        {
            throw at.KeyFault("This event has both 'at' and 'when'.",
                "Keep one. To act at set times only if something holds, use if(…) in the new value.");
        }
        string text = when.AsText($"maximum({Scope.Fields[0]}) > 1");
        return new EventModel([], entry["set"] is { } set ? Values(set) : [])
        {
            When = Condition(when),
            Name = Name() ?? text.Trim(),
            Stops = entry["stop"]?.AsBoolean() ?? false,
        };
    }

    private string? Name()
    {
        string? name = entry["name"]?.AsText("cut-off");
        return name is null || !string.IsNullOrWhiteSpace(name)
            ? name
            : throw entry["name"]!.Fault("The event's name is empty.", "Give it one, or leave the key out.");
    }

    private Formula Condition(Entry when)
    {
        Formula condition = formulas.Scalar(when, Anything);
        Expr test = condition.Value;
        RequireUniform(when, test, "An event's condition");
        if (!test.Has(Dependence.Time | Dependence.Parameter | Dependence.Nonlocal))
        {
            // A parameter may switch an event off, or make a stop hold at the start.
            return condition;
        }
        if (test is not Call call || !(call.Function.IsCondition() || call.Function is Function.If))
        {
            throw when.Fault($"{Spelling.Quote(when.Text)} is a number, not a condition.",
                $"Compare it with a threshold, as in \"{when.Text.Trim()} > 0\".");
        }
        if (call.Function is Function.Equal && !test.Find<ScalarValue>().Any())
        {
            throw when.Fault("A number that changes passes through a value without ever being found equal to it.",
                "Write > for a rise through the value, or < for a fall.");
        }
        return condition;
    }

    private Formula?[] Values(Entry set)
    {
        if (set.AsTable(SetExample).Items.Count == 0)
            throw set.Fault("This event sets no field, so it would have no effect.", $"Write it as in {SetExample}.");
        Formulas.At(entry, () => Scope.Budget.Spend(Scope.Fields.Count / 8.0));
        var values = new Formula?[Scope.Fields.Count];
        foreach (Entry value in set.Items)
        {
            int field = Scope.RequireField(value.Name, value.KeyWhere);
            if (Scope.SplitEquations.Find(split => split.Source == value.Name) is { Potential: var potential })
            {
                throw value.KeyFault($"{value.Name} follows from {potential}, which has two conditions on a side.",
                    $"Set {potential} instead.");
            }
            values[field] = formulas.Scalar(value, Formulas.Pointwise | Dependence.Nonlocal);
            if (Scope.IsScalar(field))
                RequireUniform(value, values[field]!.Value, $"The new value of the scalar {value.Name}");
        }
        return values;
    }

    private void RequireUniform(Entry source, Expr value, string what)
    {
        if (!value.Has(Dependence.Space | Dependence.State))
            return;
        string varying = value.Find<FieldValue>().Select(read => Scope.Fields[read.Field]).FirstOrDefault()
            ?? (value.Has(Dependence.State) ? "convolve(…)" : "the coordinates");
        string example = value.Has(Dependence.State) ? varying : Scope.Fields[0];
        throw source.Fault($"{what} must be the same at all nodes, and this one varies with {varying}.",
            $"Take a number from it, as with maximum({example}), average({example}) or at({example}, …).");
    }
}
