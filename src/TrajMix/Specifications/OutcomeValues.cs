using TrajMix.Formulas;

namespace TrajMix.Specifications;

/// <summary>Deals the values of an option that is written as [OUTCOME=]VALUE out to the outcomes.</summary>
internal sealed class OutcomeValues(Expression[] responses)
{
    /// <summary>For each outcome, the column of its left side by which some option has named it.</summary>
    public string?[] NamedColumns { get; } = new string?[responses.Length];

    /// <summary>The two sides; the outcome is null where it is left out.</summary>
    public static (string? Outcome, string Value) Split(string text) => SplitAt(text, text.LastIndexOf('='));

    /// <summary>The same for a value that may hold = itself, so that only an outcome's name counts as one.</summary>
    public (string? Outcome, string Value) SplitAtName(string text) =>
        Enumerable
            .Range(0, text.Length)
            .Where(at => text[at] == '=')
            .Select(at => SplitAt(text, at))
            .FirstOrDefault(sides => Matches(sides.Outcome!).Length > 0, (null, text));

    /// <summary>A value without OUTCOME= goes to every outcome that it suits, and that has none of its own.</summary>
    /// <param name="given">The option's texts.</param>
    /// <param name="option">Its name.</param>
    /// <param name="suits">Whether it has a meaning for the outcome at this place.</param>
    /// <param name="suited">Those outcomes, in words.</param>
    /// <param name="split">Takes the place of <see cref="Split"/>.</param>
    /// <param name="cure">The option that decides which outcomes it suits.</param>
    public string?[] Assign(
        IReadOnlyList<string>? given,
        string option,
        Func<int, bool> suits,
        string suited,
        Func<string, (string?, string)>? split = null,
        string cure = "--family"
    )
    {
        string?[] values = new string?[responses.Length];
        string? general = null;
        InputException Unsuited(string rest) => new($"{option} applies to {suited}, and {rest}. Remove it, or change {cure}.");
        foreach ((string? outcome, string value) in (given ?? []).Select(split ?? Split))
        {
            if (outcome is null)
            {
                general = general is null
                    ? value
                    : throw new InputException($"{option} is given twice. Name each one's outcome, as in {option} y={value}.");
                continue;
            }
            int[] matches = Matches(outcome) is [_, ..] found ? found : throw Unknown(option, outcome);
            if (!matches.Any(suits))
                throw Unsuited($"{outcome} is not one");
            foreach (int j in matches.Where(suits))
            {
                values[j] = values[j] is null ? value : throw new InputException($"{option} is given twice for {outcome}. Keep one.");
                NamedColumns[j] = responses[j].Names.Contains(outcome) ? outcome : NamedColumns[j];
            }
        }
        return general is not null && !Enumerable.Range(0, values.Length).Any(suits)
            ? throw Unsuited("the model has none")
            : [.. values.Select((value, j) => suits(j) ? value ?? general : null)];
    }

    private static (string? Outcome, string Value) SplitAt(string text, int equals) =>
        (equals < 0 ? null : text[..equals].Trim().Trim('`'), text[(equals + 1)..].Trim());

    private int[] Matches(string outcome) =>
        [.. Enumerable.Range(0, responses.Length).Where(j => responses[j].Label == outcome || responses[j].Names.Contains(outcome))];

    private InputException Unknown(string option, string outcome)
    {
        string[] names = [.. responses.SelectMany(response => response.Names).Distinct()];
        return new(
            $"{option}: {Wording.Quote(outcome)} is not an outcome's column. {Wording.Suggestion(outcome, names)}"
                + $"Use {Wording.List(names, conjunction: "or")}."
        );
    }
}
