using Adrift.Cli.Commands;

namespace Adrift.Cli.Studies;

/// <summary>The files that --out names. They are reserved before the study starts, so that a bad path costs no time.</summary>
internal sealed class StudyFiles : IDisposable
{
    private readonly List<IDisposable> claims = [];

    /// <summary>For a study that only draws.</summary>
    public StudyFiles(Arguments arguments, string[] inputs) : this(arguments.All(Charts), inputs, ".png", ".svg")
    {
    }

    public StudyFiles(string[] paths, string[] inputs, params string[] formats)
    {
        Paths = [.. paths.DistinctBy(Path.GetFullPath)];
        try
        {
            foreach (string path in Paths)
                claims.Add(Destinations.Reserve(path, inputs, formats));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public static Option Charts { get; } = Option.Out("Draw the result in a .png or .svg; may be repeated");

    public string[] Paths { get; }

    /// <summary>The closing line of the text.</summary>
    public string Wrote => Paths.Length > 0 ? "\n" + RunReport.Wrote(Paths) : "";

    public void Draw(Action<string> save) => Array.ForEach(Paths, save);

    /// <summary>Saves each file, given its path and its extension in lower case.</summary>
    public void Write(Action<string, string> save) => Draw(path => save(path, Destinations.FormatOf(path)));

    public void Dispose() => claims.ForEach(claim => claim.Dispose());
}
