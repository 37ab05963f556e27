using System.Collections;

namespace TrajMix.Options;

/// <summary>An option that sets one property of a record from its texts. One that does not repeat has a single text.</summary>
internal sealed record OptionEntry<T>(string Name, string Placeholder, string Help, bool Repeats, Func<T, string[], T> Set);

/// <summary>Options that are declared once, for the command line, study files and the C library.</summary>
internal sealed class OptionTable<T> : IEnumerable<OptionEntry<T>>
{
    private readonly List<OptionEntry<T>> entries = [];

    /// <summary>Their names without the dashes, as files spell them.</summary>
    public IEnumerable<string> Keys => entries.Select(entry => entry.Name[2..]);

    /// <summary>Declares an option. <paramref name="set"/> gets the record, the option's text and the option's name.</summary>
    public void Add(string name, string placeholder, string help, Func<T, string, string, T> set) =>
        entries.Add(new(name, placeholder, help, false, (value, texts) => set(value, string.Join(',', texts), name)));

    /// <summary>Declares an option that may be repeated.</summary>
    public void Add(string name, string placeholder, string help, Func<T, string[], T> set) =>
        entries.Add(new(name, placeholder, help, true, set));

    /// <summary>The defaults, changed by those options that are keys of the table.</summary>
    public T Read(Setting table, T defaults) => Read(key => table[key], defaults);

    /// <summary>The same, where a function finds each key's setting.</summary>
    public T Read(Func<string, Setting?> find, T defaults) =>
        entries.Aggregate(defaults, (value, entry) =>
            find(entry.Name[2..]) is { } given ? given.Blame(() => entry.Set(value, given.Texts())) : value
        );

    public IEnumerator<OptionEntry<T>> GetEnumerator() => entries.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
