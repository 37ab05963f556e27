using System.Text;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace TrajMix.Options;

/// <summary>Reads TOML into <see cref="Setting"/>s. It walks Tomlyn's syntax tree, because only that knows each value's line.</summary>
internal sealed class TomlFile(string source)
{
    private const int LongestFile = 1 << 20,
        MostKeyParts = 20;

    public static string ReadText(string path)
    {
        try
        {
            using var reader = new StreamReader(path, new UTF8Encoding(true, throwOnInvalidBytes: true));
            char[] text = new char[LongestFile + 1];
            int length = reader.ReadBlock(text);
            return length <= LongestFile
                ? new string(text, 0, length)
                : throw new InputException($"{path} is over 1 MB, so it is not a study file. Name the TOML file.");
        }
        catch (DecoderFallbackException error)
        {
            throw new InputException($"{path} is not UTF-8 text, as TOML must be. Save it as UTF-8.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"Cannot read {Wording.Quote(path)}: {error.Message} Check the name.", error);
        }
    }

    public Setting Parse(string text)
    {
        DocumentSyntax document = Syntax(text);
        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } fault)
            throw new InputException($"{Place(fault.Span)}: this is not valid TOML. {fault.Message}");

        Setting root = NewTable($"{source}, line 1", "the file");
        AddAll(root, document.KeyValues);
        foreach (TableSyntaxBase header in document.Tables)
        {
            string[] path = Path(header.Name!);
            Setting parent = Descend(root, path[..^1], header.Name!),
                table;
            if (header is TableArraySyntax)
            {
                parent.Table.TryAdd(path[^1], new Setting(Place(header.Name!.Span), path[^1], new List<Setting>()));
                parent.Table[path[^1]].Items.Add(table = NewTable(Place(header.Name.Span), path[^1]));
            }
            else
                table = Descend(parent, path[^1..], header.Name!);
            AddAll(table, header.Items);
        }
        return root;
    }

    private static Setting NewTable(string place, string key) => new(place, key, new OrderedDictionary<string, Setting>());

    private DocumentSyntax Syntax(string text)
    {
        try
        {
            return SyntaxParser.Parse(text, source, validate: true);
        }
        catch (Tomlyn.TomlException error)
        {
            throw new InputException($"{source} is not valid TOML. {error.Message}", error);
        }
    }

    private string[] Path(KeySyntax key) =>
        key.DotKeys.ChildrenCount >= MostKeyParts
            ? throw new InputException($"{Place(key.Span)}: this key has more than {MostKeyParts} parts. Shorten it.")
            :
            [
                .. key
                    .DotKeys.Select(part => part.Key)
                    .Prepend(key.Key)
                    .Select(part => (part as BareKeySyntax)?.Key?.Text ?? (part as StringValueSyntax)?.Value ?? ""),
            ];

    private string Place(SourceSpan span) => $"{source}, line {span.Start.Line + 1}";

    // A path through a list of tables continues in its last one.
    private Setting Descend(Setting table, string[] path, KeySyntax key)
    {
        foreach (string name in path)
        {
            table.Table.TryAdd(name, NewTable(Place(key.Span), name));
            table = table.Table[name].Items.LastOrDefault() ?? table.Table[name];
        }
        return table;
    }

    private Setting AddAll(Setting table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            string[] path = Path(pair.Key!);
            Setting value = Convert(pair.Value!, path[^1]);
            if (!Descend(table, path[..^1], pair.Key!).Table.TryAdd(path[^1], value))
                throw value.Error($"{path[^1]} is given twice. Keep one.");
        }
        return table;
    }

    private Setting Convert(ValueSyntax syntax, string key) =>
        syntax is InlineTableSyntax table
            ? AddAll(NewTable(Place(syntax.Span), key), table.Items.Select(item => item.KeyValue!))
            : new Setting(
                Place(syntax.Span),
                key,
                syntax switch
                {
                    StringValueSyntax text => text.Value ?? "",
                    IntegerValueSyntax whole => whole.Value,
                    FloatValueSyntax real => real.Value,
                    BooleanValueSyntax flag => flag.Value,
                    ArraySyntax list => list.Items.Select(item => Convert(item.Value!, key)).ToList(),
                    _ => throw new InputException(
                        $"{Place(syntax.Span)}: {key} cannot be a date or a time. Give a number, or text in quotes."
                    ),
                }
            );
}
