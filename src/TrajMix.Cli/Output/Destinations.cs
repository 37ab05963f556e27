using System.CommandLine;

namespace TrajMix.Cli;

/// <summary>The options --json and --out. Both are checked before the work starts, and written after the result is printed.</summary>
internal sealed class Destinations(Terminal terminal, string result, string? folderContents)
{
    private static readonly string[] FolderFiles = ["model.json", "subjects.csv", "fitted.csv", "report.html"];

    private readonly Option<string> json = new("--json")
    {
        HelpName = "PATH|-",
        Description = $"Write {result} as JSON; with -, print it and nothing else",
    };
    private readonly Option<string> folder = new("--out") { HelpName = "DIR", Description = $"Write {folderContents} to a folder" };

    public void AddTo(Command command)
    {
        command.Add(json);
        if (folderContents is not null)
            command.Add(folder);
    }

    /// <summary>Neither may overwrite the data. Only the folder's own model.json may replace a model that the command reads.</summary>
    public void Check(ParseResult parsed, string data, params string[] models)
    {
        if (parsed.GetValue(json) is not (null or "-") and string path)
            OutputFile.Check(path, [data, .. models]);
        if (HasFolder(parsed))
            OutputFile.CheckFolder(parsed.GetValue(folder)!, FolderFiles, data);
    }

    /// <summary>The text comes first, so that a long run is not lost if its file then cannot be written.</summary>
    public void Write(ParseResult parsed, Func<string> text, Func<string> toJson)
    {
        string? path = parsed.GetValue(json);
        terminal.Out.Write(path == "-" ? toJson() : text());
        terminal.Out.Flush();
        if (path is not (null or "-"))
            OutputFile.Write(path, toJson());
    }

    /// <summary>Fills the folder, if one was asked for, with the model's files and perhaps one more.</summary>
    public void WriteFolder(ParseResult parsed, Func<Report> makeReport, (string Name, Func<string> Text)? extra = null)
    {
        if (!HasFolder(parsed))
            return;
        string path = parsed.GetValue(folder)!;
        Report report = makeReport();
        OutputFile.CreateFolder(path);
        report.Model.Save(Path.Combine(path, FolderFiles[0]));
        if (extra is var (name, text))
            OutputFile.Write(Path.Combine(path, name), text());
        OutputFile.Write(Path.Combine(path, FolderFiles[1]), report.Predictions.WriteSubjects);
        OutputFile.Write(Path.Combine(path, FolderFiles[2]), report.Predictions.WriteFitted);
        OutputFile.Write(Path.Combine(path, FolderFiles[3]), report.ToHtml());
    }

    private bool HasFolder(ParseResult parsed) => folderContents is not null && parsed.GetValue(folder) is not null;
}
