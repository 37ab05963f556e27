using TrajMix.Formulas;
using TrajMix.Specifications;

namespace TrajMix.Frames;

/// <summary>
/// The rows that one model can use, ordered by subject. It is the part of a <see cref="ModelFrame"/> that the rest is built from.
/// </summary>
internal abstract class OrderedRows
{
    protected OrderedRows(Dataset data, ModelTerms terms, FrameSettings? settings)
    {
        (Terms, Predicts, Threads) = (terms, settings?.Predicts ?? false, settings?.Threads ?? 1);
        data = FilledCells.InSubjectColumns(data, terms);
        Subjects = settings?.Subjects ?? SubjectIndex.Of(SubjectChecks.Require(data, SubjectNames.Read(data, terms)));
        if (Subjects.MergesSpellings)
            data = data.WithNote($"subjects such as 7 and 7.0 in {SubjectColumn.Name} taken as one");
        data = FilledCells.WithinSubjects(data, Subjects, mayLackColumns: Predicts);
        data = FilledCells.OfSubjectValues(data, terms, Subjects);
        Data = data = ElapsedTime.Convert(data, terms, Subjects);
        Evaluator = new Evaluator(data, settings?.Encodings);

        bool serial = Specification.Serial != SerialCorrelation.None;
        NumericVariable? times = Predicts && !serial && !data.Has(Specification.Time) ? null : ReadNumbers(Specification.Time, "--time");
        NumericVariable? weights = Predicts ? null : ReadNumbers(Specification.Weights, "--weights");
        FactorVariable? groups = Predicts || Specification.Group is null ? null : KnownGroups.Read(data, Specification.Group);
        GroupLabels = groups;
        FollowUps = terms.Event is null ? null : ReadFollowUps(terms.Event, settings);

        Responses = settings?.Responses ?? [.. terms.Outcomes.Select(ReadResponse)];
        Core.Heap.Reclaim(data.RowCount);
        Requirement[][] own =
        [
            .. terms.Outcomes.Select(
                Requirement[] (outcome, j) => [new(outcome.Name, Responses[j]), .. outcome.Covariates.Select(Require), .. RequireTrials(j)]
            ),
        ];
        Requirement[] membership = [.. terms.Membership?.Variables.Select(Require) ?? []];
        List<Requirement> shared = [.. terms.VarianceCovariate is { } covariate ? [Require(covariate)] : (Requirement[])[], .. membership];
        if (weights is not null)
            shared.Add(new(Specification.Weights!, weights));
        IEnumerable<Requirement> keys = [.. own.Select(needs => needs[0]), .. own.SelectMany(needs => needs[1..]), .. shared];
        Variable[] sortKeys =
        [
            .. keys.DistinctBy(key => key.Name).Select(key => key.Values),
            .. groups is null ? [] : (Variable[])[groups],
            .. EventKeys(),
        ];
        if (settings?.KeepsUnknownMembership == true)
            shared.RemoveAll(need => membership.Any(other => ReferenceEquals(need, other)));
        Requirement[] ofSubject = [.. shared.Skip(terms.VarianceCovariate is null ? 0 : 1)];
        if (serial)
            shared.Insert(0, new(Specification.Time!, times!));
        if (settings?.Further is { } further)
            own = [.. own.Select(Requirement[] (needs) => [.. needs, further[needs[0].Name]])];
        Selection = new RowSelection(
            data,
            [new(SubjectColumn.Name, Subjects), .. shared],
            own,
            needsValues: !Predicts,
            rows => RowsForEventsAlone(rows, ofSubject, [.. times is null ? [] : (Variable[])[times], .. sortKeys])
        );

        // Such a row may lack its time, and being alone can have any.
        if (serial && FollowUps is not null)
        {
            times = new([[.. times!.Columns[0]]]);
            foreach (int row in Selection.Kept.Where(times.IsMissing))
                times.Columns[0][row] = 0;
        }
        SerialTimes = serial ? times!.Columns[0] : null;

        int[]? kept =
            Selection.IsComplete ? null
            : Predicts && serial && !VisitTimes.MayRepeat(Specification) ? WithoutRepeatedForecasts(times!.Columns[0])
            : Selection.Kept;
        bool isPlain = Selection.IsComplete && !Responses.Any(response => response.MayBeCensored);
        Variable[] design = terms.HasDiscrete ? [.. own.SelectMany(needs => needs[1..], (_, need) => need.Values)] : [];
        Order = new SubjectOrder(kept, Subjects, isPlain ? null : Difficulty, times, sortKeys, design, Threads);
    }

    public Dataset Data { get; }

    public ModelTerms Terms { get; protected set; }

    public ModelSpecification Specification => Terms.Specification;

    public bool Predicts { get; }

    /// <summary>The most that may prepare it.</summary>
    public int Threads { get; }

    public Evaluator Evaluator { get; }

    public SubjectIndex Subjects { get; }

    public Column SubjectColumn => Subjects.Column;

    /// <summary>Each data row's subject, numbered by first appearance.</summary>
    public int[] SubjectCodes => Subjects.Codes;

    public IReadOnlyList<Response> Responses { get; }

    /// <summary>By subject's code; null without an event.</summary>
    public FollowUp[]? FollowUps { get; }

    public RowSelection Selection { get; }

    public SubjectOrder Order { get; }

    /// <summary>The variables that may change between visits: those of the formulas' right sides, and of the variance function.</summary>
    public IEnumerable<Expression> Covariates =>
        Terms.Outcomes.SelectMany(outcome => outcome.Covariates).Append(Terms.VarianceCovariate).OfType<Expression>();

    /// <summary>By row of the data; null without a serial structure.</summary>
    protected double[]? SerialTimes { get; }

    /// <summary>The known classes of a fit; null if there are none.</summary>
    protected FactorVariable? GroupLabels { get; }

    public IEnumerable<Column> ColumnsOf(IEnumerable<Expression> variables) => variables.SelectMany(Evaluator.ColumnsOf).Distinct();

    public int FirstRow(int subject) => Subjects.FirstRows[Order.Codes[subject]];

    public string SubjectName(int subject) => Subjects.Name(Order.Codes[subject]);

    public (string, string)? SubjectsWithSameNumber() => SubjectChecks.SameNumber(SubjectColumn, Subjects.FirstRows);

    private NumericVariable? ReadNumbers(string? column, string option) =>
        column is null ? null : new(Data.RequireFinite(Data.Values(Data.FindForOption(column, option)), column));

    // Data to predict for may lack an outcome's column altogether.
    private Response ReadResponse(OutcomeTerms outcome)
    {
        bool isThere = !Predicts || outcome.Censoring.Subject?.Names.Any(Data.Has) != false;
        if (outcome.Discrete is not null)
            return isThere ? new DiscreteReader(Evaluator, outcome).Read() : new DiscreteReader(Evaluator, outcome).Absent();
        if (isThere)
            return new ResponseReader(Evaluator, outcome).Read();
        double[] missing = [.. Enumerable.Repeat(double.NaN, Data.RowCount)];
        return new Response(missing, missing);
    }

    private FollowUp[] ReadFollowUps(EventTerms terms, FrameSettings? settings)
    {
        FollowUp[] read = new EventReader(Evaluator, terms, Subjects, Predicts).Read(
            Specification.NoEvent,
            settings?.Further?[terms.Name].Values
        );
        return settings?.FollowUp is { } change ? [.. read.Select(change)] : read;
    }

    private IEnumerable<Variable> EventKeys()
    {
        if (FollowUps is null || !Array.Exists(FollowUps, own => own.Row >= 0))
            return [];
        double[] ByRow(Func<FollowUp, double> part) => Array.ConvertAll(SubjectCodes, code => code < 0 ? 0 : part(FollowUps[code]));
        var ends = new NumericVariable([ByRow(own => own.Time), ByRow(own => own.Cause), ByRow(own => own.Entry)]);
        return Terms.Event!.Terms.Variables.Select(Evaluator.Evaluate).Prepend(ends);
    }

    // A subject with an event time and no measurement keeps one row, all of whose values are missing.
    private HashSet<int> RowsForEventsAlone(List<int> kept, Requirement[] needs, Variable[] keys)
    {
        if (FollowUps is null)
            return [];
        HashSet<int> measured = [.. kept.Select(row => SubjectCodes[row])];
        bool Serves(int row) =>
            SubjectCodes[row] is >= 0 and int code
            && FollowUps[code].IsKnown
            && !measured.Contains(code)
            && !Array.Exists(needs, need => need.Values.IsMissing(row));
        var byValues = Comparer<int>.Create((a, b) => keys.Select(key => key.Compare(a, b)).FirstOrDefault(order => order != 0));
        return [.. Enumerable.Range(0, Data.RowCount).Where(Serves).GroupBy(row => SubjectCodes[row]).Select(rows => rows.Min(byValues))];
    }

    // A row to forecast at the time of another row would make the serial correlation singular.
    private int[] WithoutRepeatedForecasts(double[] times)
    {
        bool HasValue(int row) => Selection.Usable.Any(usable => usable[row]);
        if (Array.TrueForAll(Selection.Kept, HasValue))
            return Selection.Kept;
        HashSet<(int, double)> taken = [.. Selection.Kept.Where(HasValue).Select(row => (SubjectCodes[row], times[row]))];
        return Array.FindAll(Selection.Kept, row => HasValue(row) || taken.Add((SubjectCodes[row], times[row])));
    }

    // 0 for a complete subject, 1 for one with a missing value, and more the more of its values are censored.
    private int Difficulty(ReadOnlySpan<int> rows)
    {
        (bool hasGaps, int censored) = (false, 0);
        for (int j = 0; j < Responses.Count; j++)
            foreach (int row in rows)
            {
                hasGaps |= !Selection.Usable[j][row] && Terms.Outcomes[j].Discrete is null;
                censored += Selection.Usable[j][row] && Responses[j].IsCensored(row) ? 1 : 0;
            }
        return censored > 0 ? Math.Min(1 + censored, SubjectOrder.HighestDifficulty) : hasGaps ? 1 : 0;
    }

    private Requirement[] RequireTrials(int j) =>
        Responses[j].Trials is { } trials ? [new($"{Terms.Outcomes[j].Discrete!.Trials} above 0", new NumericVariable([trials]))] : [];

    private Requirement Require(Expression variable) => new(variable.Label, Evaluator.Evaluate(variable));
}
