using Adrift.Equations;
using Adrift.Problems;
using Adrift.Schemes;
using Adrift.Space;
using Adrift.Stepping;
using Adrift.Stepping.Auto;

namespace Adrift.Solving;

/// <summary>Puts a run into words, for its result and its report.</summary>
internal static class Describer
{
    public static RunDescription Of(Discretizer discretizer, IReadOnlyList<string> reasons)
    {
        var equations = new EquationText[discretizer.Equations.Count];
        for (int field = 0; field < equations.Length; field++)
            equations[field] = TextOf(discretizer, field);
        return new(equations, reasons, TableCalls.In(discretizer.Model).ConvertAll(RowsOf));
    }

    /// <summary>The same for a run that is over, whose system has to be set up again.</summary>
    public static RunDescription Of(Model model)
    {
        using var system = new GridSystem(model);
        system.Scales.Accept(system.Solution);
        return Of(system.Discretizer, Reasons(system));
    }

    /// <summary>Why the first method is what it is. The system must be in its initial state, and all ranks must ask.</summary>
    public static IReadOnlyList<string> Reasons(GridSystem system)
    {
        if (system.Model.Time.IsStationary)
            return StationaryScheme.Reasons;
        string name = system.Settings.Method;
        if (name == "auto" && system.MixedForm is not null)
            return MixedMethod.Reasons;
        if (name == "auto")
            return FourierChoice.Suits(system) ? FourierChoice.Reasons : AutoScheme.Explain(system).Reasons;
        return [$"You chose it. {Catalogue.Find(name).Summary}."];
    }

    private static EquationText TextOf(Discretizer discretizer, int field)
    {
        Explanation explanation = TableCalls.Explain(discretizer.Model, discretizer.Equations[field]);
        var terms = new List<LabelledText>();
        foreach (Explanation.Line term in explanation.Terms)
            terms.Add(new(term.Kind, term.Text));
        List<LabelledText> conditions = ConditionText.Of(discretizer, field)
            .ConvertAll(side => new LabelledText(side.Side, side.Text + (side.IsImplied ? " (implied)" : "")));
        return new(explanation.LeftSide, terms, conditions);
    }

    private static TableRows RowsOf(Table table)
    {
        double[] inputs = table.Breaks.ToArray();
        double[] outputs = new double[inputs.Length];
        for (int row = 0; row < inputs.Length; row++)
        {
            // At a jump the table has one row's value, and comes to the other's from beside it.
            double place = inputs[row];
            if (row > 0 && place == inputs[0])
                place = Math.BitIncrement(place);
            else if (row > 0 && row + 1 < inputs.Length && place == inputs[row + 1])
                place = Math.BitDecrement(place);
            outputs[row] = table.Evaluate([place]);
        }
        return new(table.Name, inputs, outputs);
    }
}
