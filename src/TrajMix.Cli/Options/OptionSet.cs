using System.Collections;
using System.CommandLine;

namespace TrajMix.Cli;

/// <summary>Options that each set one property of a record. An option is declared once, with its name, help and effect.</summary>
internal sealed class OptionSet<T> : IEnumerable<Option>
{
    private readonly List<(Option Option, Func<T, ParseResult, T> Apply)> options = [];

    /// <summary>Declares an option. <paramref name="set"/> gets the record, the option's text and the option's name.</summary>
    public void Add(string name, string placeholder, string help, Func<T, string, string, T> set)
    {
        var option = new Option<string>(name) { HelpName = placeholder, Description = help };
        options.Add((option, (value, parsed) => parsed.GetValue(option) is { } text ? set(value, text, name) : value));
    }

    /// <summary>Declares an option that may be repeated.</summary>
    public void Add(string name, string placeholder, string help, Func<T, string[], T> set)
    {
        var option = new Option<string[]>(name) { HelpName = placeholder, Description = help, Arity = ArgumentArity.OneOrMore };
        options.Add((option, (value, parsed) => parsed.GetValue(option) is [_, ..] texts ? set(value, texts) : value));
    }

    /// <summary>The defaults, changed by the options that were given.</summary>
    public T Read(ParseResult parsed, T defaults) => options.Aggregate(defaults, (value, entry) => entry.Apply(value, parsed));

    public IEnumerator<Option> GetEnumerator() => options.Select(entry => entry.Option).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
