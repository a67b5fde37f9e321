using Adrift.Expressions;
using Adrift.Problems;
using Adrift.Schemes;
using Adrift.Solving;
using Adrift.Space;
using Adrift.Stepping;
using Adrift.Systems;

namespace Adrift.Analysis;

/// <summary>Sets a problem up as a run would, so that it meets the same refusals, and reports what it finds.</summary>
internal static class Inspection
{
    public static CheckReport Of(Model model, StudyOptions options)
    {
        using var system = new GridSystem(model, options.Threads ?? 1);
        var driver = new Driver(system, options.AllowUnstable);
        driver.CheckLength();
        driver.Begin();
        Method? method = MethodFacts.Named(driver.Run.Method);
        Rates rates = system.Rates(model.Time.Start, system.Solution);
        KeyValuePair<string, double>[] scales = TimeScales(rates);
        FieldReport[] stated = [.. model.Fields.TakeWhile(field => !field.IsHidden)
            .Select((_, field) => new FieldInspection(system, field, method?.OwnAdvection).Report())];
        var report = new CheckReport(model.Title, new Coordinates(system.Grid))
        {
            HasDomain = model.HasDomain,
            IsStationary = model.Time.IsStationary,
            Accuracy = model.Solver.Accuracy,
            Fields = stated[..model.FieldCount()],
            Scalars = stated[model.FieldCount()..],
            Cumulatives = [.. model.Fields.Skip(stated.Length).Select(hidden => hidden.Name)],
            Observed = [.. model.Observed.Select(quantity => ReportOf(quantity, model))],
            Events = [.. model.Events.Select(happening => ReportOf(happening, model))],
            Peclet = rates.Peclet,
            TimeScales = scales,
            Stiffness = (model.Time.End - model.Time.Start) * scales.Sum(scale => 1 / scale.Value),
            Method = driver.Run.Method,
            Reasons = Describer.Reasons(system),
            StableStep = driver.Run.Scheme.StableStep(model.Time.Start, system.Solution),
        };
        List<string> warnings = [.. system.Warnings, .. Oscillations(system, report.Fields)];
        double? step = FirstStep(driver, warnings);
        return report with
        {
            Step = model.Solver.IsFixedStep ? step : null,
            MemoryBytes = system.Machine.Storage.Bytes,
            Warnings = warnings,
        };
    }

    private static ObservedReport ReportOf(ObservedModel quantity, Model model)
    {
        string formula = string.Join(", ", quantity.Components.Select(component => model.Print(component)));
        if (quantity.Components is not [var only])
            return new(quantity.Name, "vector", $"[{formula}]");
        return new(quantity.Name, only.Has(Dependence.Space | Dependence.State) ? "field" : "number", formula);
    }

    private static EventReport ReportOf(EventModel happening, Model model)
    {
        var values = new List<(string, string)>();
        for (int field = 0; field < happening.Values.Count; field++)
        {
            if (happening.Values[field] is { } set)
                values.Add((model.Fields[field].Name, model.Print(set.Value)));
        }
        return new EventReport(happening.Name)
        {
            Times = [.. happening.Times.Select(model.Time.Shown)],
            Condition = happening.When is { } condition ? model.Print(condition.Value) : null,
            Values = values,
            Stops = happening.Stops,
        };
    }

    private static KeyValuePair<string, double>[] TimeScales(Rates rates) => Array.FindAll<KeyValuePair<string, double>>(
        [
            new("advection", 1 / rates.Advection), new("diffusion", 0.25 / rates.Diffusion),
            new("dispersion", 1 / rates.Dispersion), new("reaction", 1 / rates.Reaction),
        ],
        scale => !double.IsInfinity(scale.Value));

    // With third or fourth derivatives the cell Péclet number says nothing of oscillation.
    private static IEnumerable<string> Oscillations(GridSystem system, IReadOnlyList<FieldReport> fields) =>
        from field in fields
        from carried in field.Advection
        where system.Structure.Order <= 2 && carried is { Stencil: "central", Peclet: > 2 }
        select $"{field.Name} has central advection along {carried.Axis} at a cell Péclet number above 2, "
            + "so a steep front will oscillate. Use more cells, or a limited solver.advection such as koren.";

    // Factors and coefficients are allocated when first used, so the memory is known only after a step.
    private static double? FirstStep(Driver driver, List<string> warnings)
    {
        try
        {
            double size = driver.Step().Size;
            warnings.AddRange(driver.Run.Scheme.Warnings(driver.Time, size, driver.Run.System.Solution));
            return size;
        }
        catch (SolveException failure)
        {
            warnings.Add($"A run would fail in its first step. {failure.Cause} {failure.Remedy}");
            return null;
        }
    }
}
