using System.Buffers.Binary;
using Adrift.Formats.NetCdf;
using Adrift.Results;

namespace Adrift.Output.NetCdf;

/// <summary>A result that is open for writing. Each write leaves it valid, with the records that are counted.</summary>
internal sealed class ResultOutput : IDisposable
{
    private readonly OutputFile file;
    private readonly DraftFile? draft;
    private readonly Header layout;
    private readonly MemoryStream encoded = new();

    // The variables are the axes, the time, the fields, any statistics, the numbers, the side tables' columns and any outline.
    private readonly int timeVariable, firstColumn;
    private readonly long summaryOffset;

    // The rows of each side table that the file has.
    private readonly int[] written;
    private readonly SideTable[] tables;
    private int records;

    private ResultOutput(OutputFile file, DraftFile? draft, Header layout, Coordinates grid, SideTable[] tables, int records)
    {
        this.file = file;
        this.draft = draft;
        this.layout = layout;
        this.records = records;
        this.tables = tables;
        written = new int[tables.Length];
        timeVariable = grid.Axes.Count;
        firstColumn = 1 + Array.FindLastIndex(layout.Variables, layout.HasRecords);
        int summaryStart = Array.FindIndex(layout.Attributes, attribute => attribute.Name == StoredSummary.MethodKey);
        summaryOffset = HeaderEncoder.OffsetOf(layout, summaryStart);
        try
        {
            WriteHeader(layout);
            WriteRows(all: true);
            for (int axis = 0; axis < grid.Axes.Count; axis++)
            {
                file.Position = layout.Variables[axis].Begin;
                file.WriteBigEndian(grid.Axes[axis].Nodes);
            }
            if (grid.Outline is { } outline)
                StoredOutline.WriteFixed(file, layout, outline);
            file.Flush();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public int Records => records;

    /// <summary>Starts a new file, which leaves the one at the path as it is until <see cref="Publish"/>.</summary>
    public static ResultOutput Create(string path, Header layout, Coordinates grid, SideTable[] tables)
    {
        var draft = new DraftFile(path);
        return new(draft.Output, draft, layout, grid, tables, 0);
    }

    /// <summary>Opens a file that has this layout already, and cuts it back to so many records.</summary>
    public static ResultOutput Continue(string path, Header layout, Coordinates grid, SideTable[] tables, int records) =>
        new(new OutputFile(path), null, layout, grid, tables, records);

    public void Publish() => draft?.Publish();

    /// <param name="state">The fields and numbers.</param>
    /// <param name="statistics">Each field's, which are saved if the domain has a shape.</param>
    public void Append(StateView state, IReadOnlyList<FieldStatistics?>? statistics)
    {
        long shift = records * layout.RecordSize;
        file.Position = layout.Variables[timeVariable].Begin + shift;
        file.WriteBigEndian([state.Time]);
        for (int field = 0; field < state.FieldNames.Count; field++)
            file.WriteField(layout.Variables[timeVariable + 1 + field].Begin + shift, state, field);
        if (state.Coordinates.Outline is { } outline)
        {
            file.Position = layout.Variables[timeVariable + 1 + state.FieldNames.Count].Begin + shift;
            for (int field = 0; field < state.FieldNames.Count; field++)
            {
                FieldStatistics found = statistics?.ElementAtOrDefault(field) ?? InsideStatistics.Of(state, outline, field);
                file.WriteBigEndian([found.Min, found.Max, found.Total]);
            }
        }
        if (state.ObservedNames.Count > 0)
        {
            file.Position = layout.Variables[firstColumn - state.ObservedNames.Count].Begin + shift;
            file.WriteBigEndian(state.Observed);
        }

        // Readers see a record only once it is counted, so the count goes last.
        WriteCount(Header.RecordsOffset, records + 1);
        records++;
    }

    /// <summary>Writes the rows that the side tables have gained, as far as they have room, and then counts them.</summary>
    public void AppendRows()
    {
        if (!WriteRows(all: false))
            return;
        for (int i = 0; i < tables.Length; i++)
        {
            // A dimension's length is the last word of its entry, and the two empty lists have a tag and a count each.
            Dimension[] dimensions = layout.Dimensions[..^(tables.Length - 1 - i)];
            Header upToIt = layout with { Dimensions = dimensions, Attributes = [], Variables = [] };
            int end = HeaderEncoder.Encode(upToIt).Length - 2 * (sizeof(int) + layout.CountSize);
            WriteCount(end - layout.CountSize, tables[i].Length);
        }
    }

    /// <summary>Replaces the attributes of the <see cref="StoredSummary"/>.</summary>
    public void WriteSummary(Property[] summary)
    {
        encoded.SetLength(0);
        HeaderEncoder.Append(layout, summary, encoded);
        file.Position = summaryOffset;
        file.Write(encoded.GetBuffer().AsSpan(0, (int)encoded.Length));
        file.Flush();
    }

    /// <summary>Replaces the header with one of the same layout, and drops whatever follows the counted records.</summary>
    public void WriteHeader(Header header)
    {
        file.Position = 0;
        file.Write(HeaderEncoder.Encode(header with { Records = records }));
        file.CutAt(layout.Variables[timeVariable].Begin + records * layout.RecordSize);
    }

    public void Sync() => file.Sync();

    public void Dispose()
    {
        file.Dispose();
        draft?.Dispose();
        encoded.Dispose();
    }

    private void WriteCount(long offset, long value)
    {
        Span<byte> count = stackalloc byte[sizeof(long)];
        BinaryPrimitives.WriteInt64BigEndian(count, value);
        file.Position = offset;
        file.Write(count[^layout.CountSize..]);
        file.Flush();
    }

    /// <returns>Whether there were any.</returns>
    private bool WriteRows(bool all)
    {
        bool any = false;
        int variable = firstColumn;
        for (int i = 0; i < tables.Length; variable += tables[i++].Columns.Length)
        {
            SideTable table = tables[i];
            int rows = Math.Min(table.Rows.Count, table.Room);
            if (rows == written[i] && !all)
                continue;

            // The time goes last, since an empty table is known by its NaN.
            for (int column = table.Columns.Length - 1; column >= 0; column--)
            {
                file.Position = layout.Variables[variable + column].Begin + (long)written[i] * sizeof(double);
                file.WriteBigEndian(table.Column(column, written[i]));
            }
            written[i] = rows;
            any = true;
        }
        return any;
    }
}
