using Adrift.Expressions;
using Adrift.LinearAlgebra;

namespace Adrift.Space;

/// <summary>
/// The part of L that acts on one field, or on two whose derivatives drive each other, as the parts of a complex field do. A
/// pair has only the derivatives of even order.
/// </summary>
internal sealed class LinearBlock
{
    private LinearBlock(ModeGrid grid, Entry[] entries, int mostTerms)
    {
        Entries = entries;
        Dependence axes = Dependence.None, odd = Dependence.None;
        foreach (Entry entry in entries)
        {
            axes |= entry.Derivatives.Axes;
            odd |= entry.Derivatives.OddAxes;
        }
        Phi = new PhiTables(new TableShape(grid, axes, odd), entries.Length, mostTerms);
    }

    /// <summary>What each of the tables stands for.</summary>
    public Entry[] Entries { get; }

    public PhiTables Phi { get; }

    /// <summary>Makes the blocks, and takes what they hold out of the linear terms.</summary>
    /// <param name="grid">The modes.</param>
    /// <param name="form">The rates.</param>
    /// <param name="shifts">What each field's own part is to gain.</param>
    /// <param name="mostTerms">The most weights.</param>
    /// <param name="isAlgebraic">The fields that L holds still, and so must not read.</param>
    public static List<LinearBlock> Take(
        ModeGrid grid, Pseudospectral form, WavePolynomial[] shifts, int mostTerms, Func<int, bool> isAlgebraic)
    {
        WavePolynomial[][] linear = form.Linear;
        var blocks = new List<LinearBlock>();
        bool[] isTaken = new bool[linear.Length];
        for (int field = 0; field < linear.Length; field++)
        {
            if (isTaken[field])
                continue;
            int other = field + 1;
            while (other < linear.Length && (isTaken[other] || !DriveEachOther(field, other)))
                other++;
            Entry[] entries = other < linear.Length
                ? [Part(field, field), Part(field, other), Part(other, field), Part(other, other)]
                : (linear[field][field] + shifts[field]).Imaginary.IsZero ? [Part(field, field)]
                : [Part(field, field), Part(field, field, isImaginary: true)];
            isTaken[entries[^1].Row] = true;
            blocks.Add(new LinearBlock(grid, entries, mostTerms));
        }
        return blocks;

        bool DriveEachOther(int a, int b) => (linear[a][b].Real.Axes | linear[b][a].Real.Axes) != Dependence.None
            && !isAlgebraic(a) && !isAlgebraic(b)
            && linear[a][a].Imaginary.Terms.Concat(linear[b][b].Imaginary.Terms).All(term => term.Order == 1)
            && shifts[a].Imaginary.IsZero && shifts[b].Imaginary.IsZero;

        Entry Part(int row, int column, bool isImaginary = false)
        {
            WavePolynomial taken = isImaginary ? linear[row][column].Imaginary : linear[row][column].Real;
            taken = taken.Where(term => term.Order > 0 || !form.IsInTotal[row]);
            linear[row][column] = linear[row][column].Where(term => !taken.Terms.Contains(term));
            if (row == column)
                taken += isImaginary ? shifts[row].Imaginary : shifts[row].Real;
            return new Entry(row, column, isImaginary, taken);
        }
    }

    public void Fill(ReadOnlySpan<double> shifts)
    {
        for (int i = 0; i < Entries.Length; i++)
            Phi.Linear[i].Fill(Entries[i].Derivatives.Symbol(shifts));
        Phi.Forget();
    }

    /// <summary>Whether an entry is the first of its row.</summary>
    public static bool OpensRow(int entry) => entry % 2 == 0;

    public sealed record Entry(int Row, int Column, bool IsImaginary, WavePolynomial Derivatives);
}
