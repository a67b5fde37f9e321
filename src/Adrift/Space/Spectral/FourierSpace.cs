using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.LinearAlgebra;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>
/// A grid system in Fourier space. An evaluation is left unfinished, so that its last transforms, the sums that follow and the
/// next one's first transforms make one pass.
/// </summary>
internal sealed class FourierSpace : IFourierSpace
{
    private const int MostMeasured = 3;
    private readonly GridSystem system;
    private readonly ModeGrid grid;
    private readonly int fields, inputCount, outputCount;
    private readonly ModeArray[] work;
    private readonly ModeArray[] gathered = new ModeArray[StripPass.MostSources];
    private readonly StripPass strips;
    private readonly RowPass rows;
    private readonly FourierConstraints constraints;
    private readonly NodeTerms nodeTerms;
    private readonly FrozenCoefficients frozen;
    private readonly Cancellation cancellation;
    private readonly Aliasing? aliasing;
    private readonly List<LinearBlock> blocks;

    // The inputs from the fields; N from the outputs, from the linear terms that L lacks, and from those that it has too many.
    private readonly ModeProduct inputs, outputs, unsplit, shifts;

    // The fields themselves, or their waves that do not alias.
    private readonly ModeProduct kept;
    private readonly Evaluator sources;
    private readonly bool[] isSet;

    public FourierSpace(GridSystem system, int mostTerms)
    {
        this.system = system;
        constraints = FourierConstraints.Of(system)!;
        Expr[] rates = constraints.Rates;
        var form = new Pseudospectral(rates);
        fields = rates.Length;
        inputCount = form.Inputs.Count;
        outputCount = form.Outputs.Count;
        grid = new ModeGrid(system.Machine);
        work = new ModeArray[Math.Max(fields + inputCount, outputCount)];
        for (int i = 0; i < work.Length; i++)
            work[i] = new ModeArray(grid, byPlanes: true);
        strips = new StripPass(grid, MostMeasured);
        rows = new RowPass(grid, work);
        nodeTerms = new NodeTerms(system.Machine, rows, form);
        frozen = new FrozenCoefficients(system, rates, form);
        aliasing = Aliasing.Of(system, rates);
        blocks = LinearBlock.Take(grid, form, frozen.Shifts, mostTerms, field => system.Model.Fields[field].IsAlgebraic);
        cancellation = new Cancellation(system.Grid, rates, frozen, blocks);

        bool mayDealias = aliasing is not null;
        inputs = new(grid, inputCount, fields, (input, field) => form.Inputs[input][field]);
        outputs = new(grid, fields, outputCount, (field, output) => form.Outputs[output].Into[field], mayDealias);
        unsplit = new(grid, fields, fields, (row, column) => form.Linear[row][column]);
        shifts = new(grid, fields, fields, (row, column) => row == column ? frozen.Shifts[row].Times(-1) : WavePolynomial.Zero);
        kept = new(grid, fields, fields, (row, column) => row == column ? WavePolynomial.One : WavePolynomial.Zero, mayDealias);
        sources = new Evaluator(form.Sources);
        isSet = new bool[work.Length];
    }

    public double Growth => frozen.Growth();

    public Span<double> Split => frozen.Memory;

    public bool IsDealiased
    {
        get => system.Spectra!.IsDealiased;
        set => system.Spectra!.IsDealiased = value && aliasing is not null;
    }

    public double Understatement(double time) => cancellation.Understatement(time);

    public void Refresh()
    {
        strips.Discard();
        foreach (LinearBlock block in blocks)
            block.Fill(frozen.Values);
        inputs.Fill();
        outputs.Fill(dealiased: IsDealiased);
        unsplit.Fill();
        shifts.Fill(frozen.Values);
        kept.Fill(dealiased: IsDealiased);
        constraints.Fill(grid);
        sources.Run();
    }

    public Modes NewModes() => system.Pool.Take(nameof(Modes), Part.None, () => new GridModes(grid, fields));

    public void Transform(State u, Modes into)
    {
        strips.Flush();
        rows.Forward(u);
        for (int field = 0; field < fields; field++)
            strips.Forward(work[field]);
        Array.Clear(isSet);
        kept.Apply(strips, Of(into), work, isSet);
    }

    public void Restore(Modes u, State into)
    {
        constraints.Complete(strips, Of(u));
        BeginInverse(u, fields);
        rows.Inverse(into);
    }

    public void Evaluate(double t, Modes u, State values, Modes remainder, bool adds)
    {
        system.Work.Evaluations++;
        constraints.Complete(strips, Of(u));
        Array.Clear(isSet);
        inputs.Apply(strips, work.AsSpan(fields), Of(u), isSet);
        BeginInverse(u, fields + inputCount);
        nodeTerms.Run(system.InWindow(t), values);
        for (int output = 0; output < outputCount; output++)
            strips.Forward(work[output]);
        ModeArray[] targets = Of(remainder);
        for (int field = 0; field < fields; field++)
            isSet[field] = adds;
        outputs.Apply(strips, targets, work, isSet);
        unsplit.Apply(strips, targets, Of(u), isSet);
        shifts.Apply(strips, targets, Of(u), isSet);
        for (int field = 0; field < fields; field++)
        {
            if (!isSet[field])
                strips.Sum(targets[field], weights: [], terms: []);
            if (sources[field] != 0)
                strips.AddToMean(targets[field], sources[field]);
        }
    }

    public void Weigh(double k, ReadOnlySpan<double> ofPhis, int highest)
    {
        foreach (LinearBlock block in blocks)
            block.Phi.Tabulate(k, ofPhis, highest);
    }

    public void Propagate(Modes into, Modes u, ReadOnlySpan<Modes> terms)
    {
        foreach (LinearBlock block in blocks)
        {
            for (int i = 0; i < block.Entries.Length; i++)
            {
                LinearBlock.Entry entry = block.Entries[i];
                gathered[0] = Of(u)[entry.Column];
                ReadOnlySpan<ModeArray> all = Gather(terms, entry.Column, first: 1);
                strips.Sum(Of(into)[entry.Row], block.Phi.Weights[i], all, adds: !LinearBlock.OpensRow(i), entry.IsImaginary);
            }
        }
    }

    public void Add(Modes into, int weight, Modes term)
    {
        foreach (LinearBlock block in blocks)
        {
            for (int i = 0; i < block.Entries.Length; i++)
            {
                (int row, int column, bool isImaginary, _) = block.Entries[i];
                strips.Sum(Of(into)[row], block.Phi.Weights[i], [Of(term)[column]], adds: true, isImaginary, 1 + weight);
            }
        }
    }

    public void Combine(Modes into, ReadOnlySpan<double> multiples, ReadOnlySpan<Modes> terms)
    {
        for (int field = 0; field < fields; field++)
            strips.Sum(Of(into)[field], multiples, Gather(terms, field));
    }

    public void Measure(int weight, ReadOnlySpan<double> multiples, ReadOnlySpan<Modes> terms, Span<double> sizes)
    {
        for (int size = 0; size < sizes.Length; size++)
        {
            for (int field = 0; field < fields; field++)
                strips.Sum(work[field], multiples.Slice(size * terms.Length, terms.Length), Gather(terms, field));
            foreach (LinearBlock block in blocks)
            {
                for (int i = 0; i < block.Entries.Length; i++)
                {
                    (int row, int column, _, _) = block.Entries[i];
                    double scale = system.Vectors.Sizes[row];
                    if (double.IsNormal(scale))
                        strips.AddSquares(size, work[column], block.Phi.Weights[i], 1 + weight, 1 / scale);
                }
            }
        }
        for (int size = 0; size < sizes.Length; size++)
            sizes[size] = Math.Sqrt(strips.TakeSquares(size));
    }

    public void FitSplit(double t, State u)
    {
        frozen.Look(t, u);
        frozen.Fit();
        IsDealiased |= IsAliased(t, u);
        Refresh();
    }

    public bool FitsBadly(double t, State u, double k)
    {
        frozen.Look(t, u);
        return frozen.FitBadly(k);
    }

    public bool IsAliased(double t, State u) => !IsDealiased && aliasing is not null && aliasing.HasTakenOver(t, u);

    public void Finish() => strips.Flush();

    private static ModeArray[] Of(Modes modes) => ((GridModes)modes).Fields;

    private ReadOnlySpan<ModeArray> Gather(ReadOnlySpan<Modes> terms, int field, int first = 0)
    {
        for (int i = 0; i < terms.Length; i++)
            gathered[first + i] = Of(terms[i])[field];
        return gathered.AsSpan(0, first + terms.Length);
    }

    /// <summary>Copies the fields to the first arrays, and transforms so many along the columns.</summary>
    private void BeginInverse(Modes u, int arrays)
    {
        for (int i = 0; i < arrays; i++)
        {
            if (i < fields)
                strips.Sum(work[i], [1], [Of(u)[i]]);
            strips.Inverse(work[i]);
        }
        strips.Flush();
    }
}
