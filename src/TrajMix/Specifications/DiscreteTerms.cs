using TrajMix.Formulas;
using TrajMix.Options;

namespace TrajMix.Specifications;

/// <summary>What the options say about one discrete outcome.</summary>
/// <param name="Family">Its law.</param>
/// <param name="Link">Null for a count.</param>
/// <param name="Trials">The column of a binomial outcome's trials.</param>
/// <param name="Grades">Its values in order, if they were given.</param>
/// <param name="Inflation">The terms of the logit of an extra zero, if it has those.</param>
internal sealed record DiscreteTerms(Family Family, LinkFunction? Link, string? Trials, string[]? Grades, TermList? Inflation)
{
    public const int MostGrades = 100;

    public bool IsCount => Link is null;

    /// <summary>Whether its values are places among some grades, as an ordinal or plain binary outcome's are.</summary>
    public bool HasGrades => !IsCount && Trials is null;

    public bool HasDispersion => Family is Family.Negbin or Family.Zinb;

    public static bool IsDiscrete(Family family) => family is not (Family.Normal or Family.T);

    /// <summary>The family of [OUTCOME=]FAMILY.</summary>
    public static Family FamilyIn(string text) =>
        OutcomeValues.Split(text).Value switch
        {
            "binomial" => throw new InputException("--family has no binomial. Use binary, with --trials for counts of successes."),
            var word => Values.Choice<Family>(word, "--family"),
        };

    /// <summary>By outcome; null for a continuous one.</summary>
    public static DiscreteTerms?[] For(ModelSpecification s, Expression[] responses)
    {
        var values = new OutcomeValues(responses);
        Family[] families = Families(s, values);
        bool IsGraded(int j) => families[j] is Family.Binary or Family.Ordinal;
        bool IsInflated(int j) => families[j] is Family.Zip or Family.Zinb;
        if (
            s.Link?.FirstOrDefault(text =>
                text.EndsWith("splines", StringComparison.Ordinal) || text.EndsWith("beta", StringComparison.Ordinal)
            ) is
            { } link
        )
            throw new InputException($"--link is logit or probit. For lcmm's link {Wording.Quote(link)}, use --transform beta or splines.");
        string?[] links = values.Assign(s.Link, "--link", IsGraded, "a binary or ordinal outcome"),
            trials = values.Assign(s.Trials, "--trials", j => families[j] == Family.Binary, "a binary outcome"),
            grades = values.Assign(
                s.Grades,
                "--grades",
                j => IsGraded(j) && trials[j] is null,
                "an ordinal outcome, or a binary one without trials",
                values.SplitAtName
            );
        if (s.Inflation is not null && !s.Uses(Family.Zip, Family.Zinb))
            throw new InputException("--inflation gives the terms of the extra zeros. Add --family zip or zinb, or remove it.");
        TermList? inflation = s.Uses(Family.Zip, Family.Zinb) ? ParseInflation(s.Inflation ?? "1") : null;
        DiscreteTerms Of(int j) =>
            new(
                families[j],
                IsGraded(j) ? Values.Choice<LinkFunction>(links[j] ?? "logit", "--link") : null,
                trials[j],
                grades[j] is { } list ? ParseGrades(list, families[j]) : null,
                IsInflated(j) ? inflation : null
            );
        return [.. families.Select((family, j) => IsDiscrete(family) ? Of(j) : null)];
    }

    private static Family[] Families(ModelSpecification s, OutcomeValues values)
    {
        if (s.Families?.FirstOrDefault(text => OutcomeValues.Split(text).Outcome is null) is { } bare)
            throw new InputException($"The family {Wording.Quote(bare)} names no outcome. Write OUTCOME={bare}.");
        string?[] named = values.Assign(s.Families, "--family", _ => true, "");
        if (s.Family != Family.Normal && !named.Contains(null))
            throw new InputException($"--family {Wording.Word(s.Family)} is left with no outcome, since each has its own. Remove it.");
        Family[] families = Array.ConvertAll(named, word => word is null ? s.Family : FamilyIn(word));
        return families.Contains(Family.T) && families.Contains(Family.Normal)
            ? throw new InputException(
                "The continuous outcomes share one law, so they are all normal or all t. Give them the same --family."
            )
            : families;
    }

    private static string[] ParseGrades(string list, Family family)
    {
        string[] grades = list.Split(',', StringSplitOptions.TrimEntries);
        if (grades.Contains("") || grades.DistinctBy(Levels.AsNumber).Count() < grades.Length)
            throw new InputException($"--grades {Wording.Quote(list)} has an empty or repeated grade. List each once, from the lowest.");
        if (family == Family.Binary && grades.Length != 2)
            throw new InputException("--grades takes a binary outcome's two values, the failure and then the success, as in no,yes.");
        return grades.Length is >= 2 and <= MostGrades
            ? grades
            : throw new InputException(
                $"--grades takes from 2 to {MostGrades} grades with commas between them, as in mild,moderate,severe."
            );
    }

    private static TermList ParseInflation(string text)
    {
        Expression expression = Parser.Parse(text, "--inflation");
        var terms = new TermList(expression);
        return terms.HasIntercept || terms.Terms.Count > 0
            ? terms
            : throw expression.Source.Error(0, "this leaves no term. For no extra zeros, use --family poisson or negbin.");
    }
}
