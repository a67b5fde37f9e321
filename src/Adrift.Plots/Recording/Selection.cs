using Adrift.Expressions.Syntax;
using Adrift.Messages;
using Adrift.Plots.Drawing;

namespace Adrift.Plots.Recording;

/// <summary>A field that is shown.</summary>
/// <param name="Quantity">Its name and unit.</param>
/// <param name="Limits">The range of its values that was asked for.</param>
/// <param name="Arrows">The vector to draw over its maps.</param>
internal sealed record Layer(Quantity Quantity, Interval Limits, VectorLayer? Arrows);

/// <summary>A vector, and where each of its components is among the kept fields.</summary>
internal sealed record VectorLayer(Quantity Quantity, int[] Components);

/// <summary>The fields, the part of the grid and the times that some options choose of a run.</summary>
internal sealed class Selection
{
    private readonly RunInfo run;
    private readonly List<int> kept = [];

    /// <param name="run">The run.</param>
    /// <param name="options">They have passed <see cref="OptionCheck"/>.</param>
    /// <param name="most">The most fields to show.</param>
    /// <param name="withComponents">Whether a vector's components are shown by default, as well as its size.</param>
    /// <exception cref="ProblemException">They name a field or a vector that the run does not have.</exception>
    public Selection(RunInfo run, PlotOptions options, int most, bool withComponents)
    {
        this.run = run;
        Options = options;
        Zoom = new Zoom(options.Zoom);
        Window = new Window(run.Coordinates, Zoom);
        Vectors = run.Coordinates.Axes.Count > 1 ? run.Vectors : [];
        Names = [.. run.FieldNames, .. Vectors.Select(vector => vector.Name)];
        if (options.Fields is [])
            throw new ProblemException(null, "No field is chosen to draw.", Choices);
        int[] asked = [.. (options.Fields ?? DefaultFields(withComponents)).Select(PlaceOf).Distinct()];
        AskedFor = asked.Length;
        int[] shown = [.. asked.Take(most)];
        kept.AddRange(shown);
        VectorLayer? everywhere = options.Arrows is { } names ? ChooseArrows(names) : null;
        Layers = Array.ConvertAll(shown, place => LayerAt(place, everywhere));
    }

    public PlotOptions Options { get; }

    public Zoom Zoom { get; }

    public Window Window { get; }

    /// <summary>The run's fields, and then its vectors, each of which stands for its size.</summary>
    public string[] Names { get; }

    /// <summary>In 1D a vector is no more than its component, and so is not among these.</summary>
    public IReadOnlyList<ObservedVector> Vectors { get; }

    public Layer[] Layers { get; }

    /// <summary>The places in <see cref="Names"/> of the layers, and then of any other components that arrows need.</summary>
    public int[] Kept => [.. kept];

    /// <summary>The number of fields that would be shown if there were room.</summary>
    public int AskedFor { get; }

    public Quantity Time => QuantityOf(ResultNames.Time) with { Name = run.TimeName };

    /// <summary>The times that were asked for.</summary>
    public Interval Span => Zoom[ResultNames.Time];

    private string Choices => Names.Length > 0 ? $"Choose from {Wording.List(Names)}." : "The problem has only scalars.";

    public Quantity QuantityOf(string name) => Quantity.Typed(name, run.Names.UnitOf(name));

    private IEnumerable<string> DefaultFields(bool withComponents)
    {
        foreach (string name in run.FieldNames)
        {
            ObservedVector? owner = Vectors.FirstOrDefault(vector => vector.Components.Contains(name));
            if (owner?.Components[0] == name && (withComponents || !Asks(owner)))
                yield return owner.Name;
            if (owner is null || withComponents)
                yield return name;
        }

        // Its arrows are on the other maps.
        bool Asks(ObservedVector vector) => Options.Arrows is [var only] && Nfc.Of(only) == Nfc.Of(vector.Name);
    }

    private int PlaceOf(string name)
    {
        bool Matches(string other) => Nfc.Of(other) == Nfc.Of(name);
        int place = Array.FindIndex(Names, Matches);
        if (place >= 0)
            return place;
        if (run.Vectors.FirstOrDefault(vector => Matches(vector.Name)) is { } line)
            return PlaceOf(line.Components[0]);
        string remedy = run.ObservedNames.Any(Matches) ? "It is a number: choose it with --curves (Curves in C#)." : Choices;
        throw new ProblemException(null, $"There is no field '{Nfc.Of(name)}' to draw.", remedy);
    }

    private Layer LayerAt(int place, VectorLayer? everywhere)
    {
        string name = Names[place];
        if (place < run.FieldNames.Count)
            return new Layer(QuantityOf(name), Zoom[name], everywhere);
        ObservedVector vector = Vectors[place - run.FieldNames.Count];
        return new Layer(QuantityOf(name) with { Name = $"|{name}|" }, Zoom[name], everywhere ?? Keep(vector));
    }

    private VectorLayer ChooseArrows(IReadOnlyList<string> names)
    {
        int dimensions = run.Coordinates.Axes.Count;
        if (dimensions < 2)
            throw new ProblemException(null, "Arrows need a 2D or 3D grid.", "Leave them out.");
        if (names is [var only] && Vectors.FirstOrDefault(vector => Nfc.Of(vector.Name) == Nfc.Of(only)) is { } found)
            return Keep(found);
        if (names.Count != dimensions)
        {
            string vectors = Vectors.Count > 0
                ? $"Choose from {Wording.List([.. Vectors.Select(vector => vector.Name)])}"
                : "Add one such as q = \"-K*grad(h)\" to [observe]";
            throw new ProblemException(null, $"There is no observed vector '{string.Join(',', names)}' to draw as arrows.",
                $"{vectors}, or name {dimensions} fields, one for each axis.");
        }
        return Keep(QuantityOf(names[0]) with { Name = $"({string.Join(", ", names)})" }, names);
    }

    private VectorLayer Keep(ObservedVector vector) => Keep(QuantityOf(vector.Name), vector.Components);

    private VectorLayer Keep(Quantity quantity, IEnumerable<string> components)
    {
        int[] places = [.. components.Select(PlaceOf)];
        kept.AddRange([.. places.Except(kept)]);
        return new VectorLayer(quantity, Array.ConvertAll(places, kept.IndexOf));
    }
}
