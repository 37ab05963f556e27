using TrajMix.Formulas;

namespace TrajMix.Frames;

/// <summary>Something that a value needs in order to be used, such as its covariate or its time.</summary>
internal sealed record Requirement(string Name, Variable Values);

/// <summary>Decides which outcome values are usable, and accounts for every row and value that is not.</summary>
internal sealed class RowSelection
{
    private const int PlacesToShow = 5;

    /// <summary>Selects the rows.</summary>
    /// <param name="data">The data.</param>
    /// <param name="shared">What every value of a row needs.</param>
    /// <param name="outcomes">For each outcome, its own values and then its covariates.</param>
    /// <param name="needsValues">Whether a row is kept only for a usable value, or also for one to predict.</param>
    /// <param name="standIns">Given the rows kept so far, those to keep as well, though they have nothing usable.</param>
    public RowSelection(
        Dataset data,
        Requirement[] shared,
        IReadOnlyList<Requirement[]> outcomes,
        bool needsValues,
        Func<List<int>, HashSet<int>> standIns
    )
    {
        Requirement[][] covariates =
        [
            .. outcomes.Select(Requirement[] (own) => [.. shared.Concat(own[1..]).Where(need => need.Values.HasMissing)]),
        ];
        bool complete = Array.TrueForAll(covariates, needs => needs.Length == 0) && outcomes.All(own => !own[0].Values.HasMissing);
        Usable = [.. outcomes.Select(_ => new bool[data.RowCount])];
        if (complete && data.RowCount > 0)
        {
            Array.Fill(Usable[0], true);
            Array.Fill(Usable, Usable[0]);
            (HasCovariates, DroppedRows, UnusedValues, IsComplete) = (Usable, [], [], true);
            return;
        }

        HasCovariates = [.. outcomes.Select(_ => new bool[data.RowCount])];
        List<int> kept = new(data.RowCount);
        SortedDictionary<string, List<int>> dropped = new(StringComparer.Ordinal),
            unused = new(StringComparer.Ordinal);
        var lacking = new Requirement?[outcomes.Count];
        for (int row = 0; row < data.RowCount; row++)
        {
            bool keeps = false;
            for (int j = 0; j < lacking.Length; j++)
            {
                HasCovariates[j][row] = (lacking[j] = FirstMissing(covariates[j], row)) is null;
                Usable[j][row] = HasCovariates[j][row] && !outcomes[j][0].Values.IsMissing(row);
                keeps |= needsValues ? Usable[j][row] : HasCovariates[j][row];
            }
            if (!keeps)
            {
                Note(
                    dropped,
                    $"no value of {Wording.List(lacking.Select((need, j) => (need ?? outcomes[j][0]).Name).Distinct(), conjunction: "or")}",
                    row
                );
                continue;
            }
            kept.Add(row);
            for (int j = 0; j < lacking.Length; j++)
                if (lacking[j] is { } need && !outcomes[j][0].Values.IsMissing(row))
                    Note(unused, $"a value of {outcomes[j][0].Name} but none of {need.Name}", row);
        }

        HashSet<int> further = standIns(kept);
        foreach (string reason in dropped.Keys.ToList())
            if (dropped[reason].RemoveAll(further.Contains) > 0 && dropped[reason].Count == 0)
                dropped.Remove(reason);
        Kept = further.Count == 0 ? [.. kept] : [.. kept.Concat(further).Order()];
        DroppedRows = Summarise(dropped, data);
        UnusedValues = Summarise(unused, data);
        if (kept.Count == 0)
            throw new InputException(
                $"No row is usable: {Wording.List(DroppedRows.Select(Describe))}. Check the columns' names and contents."
            );
    }

    /// <summary>For each outcome and row, whether the value enters the likelihood.</summary>
    public bool[][] Usable { get; }

    /// <summary>For each outcome and row, whether it has all that it needs but perhaps the value itself.</summary>
    public bool[][] HasCovariates { get; }

    /// <summary>Whether every value of every row is usable.</summary>
    public bool IsComplete { get; }

    /// <summary>The rows kept, in the data's order.</summary>
    public int[] Kept
    {
        get => field ??= [.. Enumerable.Range(0, Usable[0].Length)];
        private init;
    }

    public IReadOnlyList<Omission> DroppedRows { get; }

    /// <summary>Values of one outcome that lack a covariate, in rows that other outcomes keep.</summary>
    public IReadOnlyList<Omission> UnusedValues { get; }

    public static string Describe(Omission omission) =>
        $"{Wording.Count(omission.Count, "row")} with {omission.Reason} ({string.Join(", ", omission.Places)}{(omission.Count > PlacesToShow ? ", …" : "")})";

    private static Requirement? FirstMissing(Requirement[] needs, int row)
    {
        foreach (Requirement need in needs)
            if (need.Values.IsMissing(row))
                return need;
        return null;
    }

    private static void Note(SortedDictionary<string, List<int>> rowsByReason, string reason, int row)
    {
        if (!rowsByReason.TryGetValue(reason, out List<int>? rows))
            rowsByReason[reason] = rows = [];
        rows.Add(row);
    }

    private static Omission[] Summarise(SortedDictionary<string, List<int>> rowsByReason, Dataset data) =>
        [.. rowsByReason.Select(pair => new Omission(pair.Key, pair.Value.Count, [.. pair.Value.Take(PlacesToShow).Select(data.Place)]))];
}
