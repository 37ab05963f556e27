using System.Collections;
using System.CommandLine;

namespace TrajMix.Cli;

/// <summary>Options that each set one property of a record. An option is declared once, with its name, help and effect.</summary>
internal sealed class OptionSet<T> : IEnumerable<Option>
{
    private readonly List<(Option<string> Option, Func<T, string, string, T> Set)> options = [];

    /// <summary>Declares an option. <paramref name="set"/> gets the record, the option's text and the option's name.</summary>
    public void Add(string name, string placeholder, string help, Func<T, string, string, T> set) =>
        options.Add((new Option<string>(name) { HelpName = placeholder, Description = help }, set));

    public void AddTo(Command command) => options.ForEach(entry => command.Add(entry.Option));

    /// <summary>The defaults, changed by the options that were given.</summary>
    public T Read(ParseResult parsed, T defaults) =>
        options.Aggregate(defaults, (value, entry) => parsed.GetValue(entry.Option) is { } text ? entry.Set(value, text, entry.Option.Name) : value);

    public IEnumerator<Option> GetEnumerator() => options.Select(Option (entry) => entry.Option).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
