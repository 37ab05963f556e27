using TrajMix.Components;
using TrajMix.Core;
using TrajMix.Frames;
using TrajMix.Parameters;

namespace TrajMix.Prediction;

/// <summary>One outcome at one of the frame's ordered rows.</summary>
internal readonly record struct Cell(int Subject, int Place, int Outcome);

/// <summary>Turns one evaluation of the kernels into results for subjects and rows, in the data's own units.</summary>
internal sealed class PosteriorMeans
{
    private readonly FittedModel model;
    private readonly Scorer scorer;
    private readonly Conditionals[] conditionals;
    private readonly DiscretePosteriors? discrete;
    private readonly OwnScale?[] scales;
    private readonly Lazy<double[][]?> withoutEvent;
    private readonly (int Outcome, double[] Values)[] randomColumns;
    private readonly OutcomeDesign[] outcomes;
    private readonly ErrorSeries?[] errors;
    private readonly double[][][] meanColumns,
        randomFactors;
    private readonly string?[] names;
    private readonly int[] places,
        subjectOfCode;

    public PosteriorMeans(FittedModel model, Scorer scorer, CancellationToken cancellation)
    {
        (this.model, this.scorer, Bands) = (model, scorer, new MeanBands(model, scorer));
        scales = [.. Frame.Outcomes.Select(outcome => OwnScale.Of(Frame, outcome, scorer.Classes[0]))];
        withoutEvent = new(() => Frame.Event is null ? null : scorer.ScoreWithoutEvent(cancellation));
        discrete = Frame.Discrete.Count == 0 ? null : new DiscretePosteriors(Frame, scorer.Classes);
        (Posteriors, Likelihood likelihood) =
            scorer.Score(scorer.Classes, Outputs.Conditionals, Environment.ProcessorCount, cancellation, discrete);
        conditionals = likelihood.Conditionals;
        Labels = [.. Posteriors.Select((posterior, subject) => Frame.HasValues(subject) ? Scorer.MostProbable(posterior) : -1)];
        // A mass's effects are already in its β.
        randomColumns = model.Specification.HasMasses
            ? []
            : [.. Frame.Outcomes.SelectMany((outcome, j) => outcome.RandomColumns.Select(column => (j, column.Values)))];
        (outcomes, errors) = ([.. Frame.Outcomes], new ErrorSeries?[scorer.Classes.Length]);
        randomFactors = Array.ConvertAll(scorer.Classes, own => own.RandomFactor);
        meanColumns = [.. Frame.Outcomes.Select(outcome => outcome.MeanColumns.Select(column => column.Values).ToArray())];
        names = new string?[Frame.Order.Count];
        places = Inverse(Frame.Order.Rows, Frame.Data.RowCount);
        subjectOfCode = Inverse(Frame.Order.Codes, Frame.Order.Codes.Max() + 1);
    }

    public FittedModel Model => model;

    public Scorer Scorer => scorer;

    public ModelFrame Frame => scorer.Frame;

    public MeanBands Bands { get; }

    /// <summary>By subject, in the frame's order, and then class.</summary>
    public double[][] Posteriors { get; }

    /// <summary>Each subject's most probable class, or −1 if it has no value.</summary>
    public int[] Labels { get; }

    public IEnumerable<int> SubjectsInDataOrder() => subjectOfCode.Where(subject => subject >= 0 && Labels[subject] >= 0);

    public IEnumerable<Cell> Cells(IEnumerable<int> rows)
    {
        bool[][] hasCovariates = [.. Frame.Selection.HasCovariates];
        foreach (int row in rows)
            for (int j = 0; j < hasCovariates.Length; j++)
                if (places[row] >= 0 && hasCovariates[j][row])
                    yield return CellAt(row, j);
    }

    public Cell CellOf(RowPrediction row) => CellAt(row.Row, model.Outcomes.TakeWhile(outcome => outcome != row.Outcome).Count());

    public List<FitWarning> Omissions()
    {
        List<FitWarning> warnings = [];
        if (Frame.Selection.DroppedRows.Count > 0)
            warnings.Add(
                new("dropped-rows", $"There is no result for {Wording.List(Frame.Selection.DroppedRows.Select(RowSelection.Describe))}.")
            );
        if (Array.FindAll(Frame.Selection.Kept, row => places[row] < 0) is [_, ..] repeated)
            warnings.Add(
                new(
                    "repeated-times",
                    $"There is no forecast for {Wording.Count(repeated.Length, "row")} at the same time as another of the subject's "
                        + $"({Wording.List(repeated.Select(Frame.Data.Place), most: 5)})."
                )
            );
        warnings.AddRange(Results.EventWarnings.Unknown(Frame, "Their classes rest on their measurements."));
        warnings.AddRange(HeldInRange());
        if (CovariatesAlone.SingleDates(Frame) is { } dates)
            warnings.Add(
                new(
                    "single-dates",
                    $"No subject has two dates in {dates.Name}, so every row was taken at time 0. Add each subject's first visit, "
                        + $"or give {dates.Name} as a number."
                )
            );
        if (!Frame.Subjects.IsAnonymous && Frame.DroppedSubjects().ToList() is [_, ..] subjects)
            warnings.Add(
                new(
                    "dropped-subjects",
                    $"{Wording.Count(subjects.Count, "subject")} cannot be classified, having no usable value of "
                        + $"{Wording.List(model.Outcomes, conjunction: "or")}: {Wording.List(subjects.Select(Wording.Quote))}."
                )
            );
        return warnings;
    }

    public SubjectPrediction Subject(int subject)
    {
        double[] posterior = Posteriors[subject],
            effects = new double[model.RandomTerms.Count];
        for (int g = 0; g < posterior.Length; g++)
            for (int a = 0; a < effects.Length; a++)
                effects[a] += posterior[g] * (model.Classes[g].Mass?[a] ?? Effect(g, subject, a));
        double? weight = model.Specification.HasHeavyTails ? posterior.Select((p, g) => p * conditionals[g].Tau[subject]).Sum() : null;
        return new SubjectPrediction(Frame.SubjectName(subject), Labels[subject] + 1, posterior, effects, weight)
        {
            Place = subject,
            PosteriorWithoutEvent = withoutEvent.Value?[subject],
        };
    }

    // This and what it calls for an ordinary row have no lambdas, each of which would allocate for every row.
    public RowPrediction Row(Cell cell)
    {
        double[]? times = Frame.TimeValues;
        OutcomeDesign outcome = outcomes[cell.Outcome];
        double[] posterior = Posteriors[cell.Subject],
            centers = Fitted(cell);
        LatentLaw[]? laws = scales[cell.Outcome] is null ? null : AboutFits(cell, centers);
        double[] fitted = laws is null ? centers : Array.ConvertAll(laws, scales[cell.Outcome]!.Mean);
        int hard = Labels[cell.Subject] >= 0 ? Labels[cell.Subject] : Scorer.MostProbable(posterior),
            row = Frame.Order.Rows[cell.Place];
        ValueKind kind = KindOf(cell);
        DiscreteCell? counted = Discrete(cell);
        double? Standardized() => counted?.QuantileResidual() ?? ((ValueMean(hard, cell) - centers[hard]) / ErrorScale(hard, cell));
        return new RowPrediction
        {
            Row = row,
            Subject = names[cell.Subject] ??= Frame.SubjectName(cell.Subject),
            Class = hard + 1,
            Outcome = outcome.Name,
            Time = times is null || double.IsNaN(times[row]) ? null : times[row],
            Kind = kind,
            Observed = kind == ValueKind.Missing ? null : counted?.Observed ?? outcome.Values[cell.Place],
            Fitted = Dense.Dot(posterior, fitted),
            FittedHard = fitted[hard],
            FittedMedian = laws is null ? null : Quantile(cell, laws, 0.5),
            Imputed = Imputed(cell),
            StandardizedResidual = kind == ValueKind.Missing ? null : Standardized(),
            Shares = counted?.Shares,
        };
    }

    /// <summary>For each class, its mean and the shares of any grades.</summary>
    public ClassMean[] ClassMeans(Cell cell) =>
        [.. model.Classes.Select((_, g) => Bands.At(g, cell.Outcome, Design(cell)))];

    /// <summary>
    /// Given the class, a missing continuous value is normal or t. The interval is between quantiles of the mixture of those.
    /// </summary>
    public Estimate Forecast(Cell cell)
    {
        if (KindOf(cell) != ValueKind.Missing)
            return new Estimate(Imputed(cell), null, null);
        double tail = 0.5 * (1 - model.Level);
        if (Discrete(cell) is { } counted)
            return new Estimate(Imputed(cell), counted.Quantile(tail), counted.Quantile(1 - tail));
        LatentLaw[] laws = MissingValue(cell);
        return new Estimate(Imputed(cell), Quantile(cell, laws, tail), Quantile(cell, laws, 1 - tail));
    }

    public double? ForecastMedian(Cell cell) =>
        scales[cell.Outcome] is not null && KindOf(cell) == ValueKind.Missing ? Quantile(cell, MissingValue(cell), 0.5) : null;

    private static int[] Inverse(int[] values, int length)
    {
        int[] inverse = new int[length];
        Array.Fill(inverse, -1);
        for (int i = 0; i < values.Length; i++)
            inverse[values[i]] = i;
        return inverse;
    }

    private Cell CellAt(int row, int outcome) => new(subjectOfCode[Frame.SubjectCodes[row]], places[row], outcome);

    private ValueKind KindOf(Cell cell)
    {
        OutcomeDesign outcome = outcomes[cell.Outcome];
        return outcome.IsExact(cell.Place) ? ValueKind.Exact
            : double.IsNaN(outcome.Values[cell.Place]) ? ValueKind.Missing
            : outcome.Reach![cell.Place] switch
            {
                (double.PositiveInfinity, _) => ValueKind.Left,
                (_, double.PositiveInfinity) => ValueKind.Right,
                _ => ValueKind.Interval,
            };
    }

    private DesignRow Design(Cell cell) => DesignRow.Of(Frame, outcomes[cell.Outcome], cell.Place);

    private DiscreteCell? Discrete(Cell cell) =>
        outcomes[cell.Outcome].Discrete is null ? null : new(Frame, discrete!, cell, Posteriors[cell.Subject]);

    private double ErrorScale(int g, Cell cell)
    {
        (NaturalClass own, int slot) = (scorer.Classes[g], outcomes[cell.Outcome].Slot);
        return Math.Sqrt(own.Residual[slot][slot] * (errors[g] ??= new ErrorSeries(Frame, own)).Variance(cell.Place))
            * Math.Exp(VarianceFunction.LogScale(Frame, own, cell.Place));
    }

    // A forecast's median, or a class's, that the model puts beyond the range of the transformation.
    private IEnumerable<FitWarning> HeldInRange()
    {
        foreach ((int j, OwnScale? scale) in scales.Index().Where(each => each.Item is not null))
        {
            (double low, double high) = (scale!.Latent(scale.Range.Low), scale.Latent(scale.Range.High));
            bool IsBeyond(double center) => center < low || center > high;
            bool IsHeld(Cell cell) =>
                IsBeyond(Fitted(cell)[Scorer.MostProbable(Posteriors[cell.Subject])])
                || (Design(cell).X is var x && model.Classes.Where((_, g) => IsBeyond(Bands.Mean(g, j, x))).Any());
            int count = Cells(Enumerable.Range(0, Frame.Data.RowCount)).Count(cell => cell.Outcome == j && IsHeld(cell));
            if (count > 0)
                yield return new(
                    "held-in-range",
                    $"In {Wording.Count(count, "row")}, the median of a subject or a class lies beyond the "
                        + $"fitted range of {outcomes[j].Name}, "
                        + $"{Wording.Number(scale.Range.Low)} to {Wording.Number(scale.Range.High)}. Predictions "
                        + "and their intervals stop at those ends."
                );
        }
    }

    // Given the class and the subject's data, a missing value on the model's scale.
    private LatentLaw[] MissingValue(Cell cell)
    {
        double Scale(int g) =>
            scorer.Problem.Coordinates.Outcomes[cell.Outcome].Scale
            * Math.Sqrt(conditionals[g].CellSquaredScales[outcomes[cell.Outcome].Slot][cell.Place]);
        return
        [
            .. Posteriors[cell.Subject]
                .Select((p, g) => new LatentLaw(ValueMean(g, cell), Scale(g) + 1e-300, Degrees(g, cell.Subject), p))
                .Where(law => law.Weight > 1e-12),
        ];
    }

    private LatentLaw[] AboutFits(Cell cell, double[] centers) => [.. centers.Select((center, g) => AboutFit(g, cell, center))];

    // The error about a class's Xβ + Zb.
    private LatentLaw AboutFit(int g, Cell cell, double center) =>
        new(
            center,
            ErrorScale(g, cell) / Math.Sqrt(conditionals[g].Tau[cell.Subject]),
            Degrees(g, cell.Subject),
            Posteriors[cell.Subject][g]
        );

    private double Degrees(int g, int subject)
    {
        Range rows = Frame.Order.Starts[subject]..Frame.Order.Starts[subject + 1];
        return LatentLaw.Degrees(DegreesOfFreedom.In(scorer.Classes[g]))
            + Frame.Continuous.Sum(outcome => outcome.Values[rows].Count(double.IsFinite));
    }

    private double? Quantile(Cell cell, LatentLaw[] laws, double share) =>
        LatentLaw.Quantile(laws, share) is double latent ? scales[cell.Outcome]?.Within(latent) ?? latent : null;

    // b = Lu.
    private double Effect(int g, int subject, int a)
    {
        double effect = 0;
        double[] factor = randomFactors[g][a];
        for (int m = 0; m < conditionals[g].Latents.Length; m++)
            effect += factor[m] * conditionals[g].Latents[m][subject];
        return effect;
    }

    // With no data, the mean may lie in a tail that the grid cuts off.
    private double[] DiscreteMeans(Cell cell, DiscreteCell counted) =>
        Labels[cell.Subject] < 0
            ? Array.ConvertAll(ClassMeans(cell), own => own.Mean.Value)
            : [.. conditionals.Select((_, g) => counted.Mean(g))];

    // Xβ + Zb, or a discrete outcome's mean, for each class.
    private double[] Fitted(Cell cell)
    {
        if (Discrete(cell) is { } counted)
            return DiscreteMeans(cell, counted);
        double[][] columns = meanColumns[cell.Outcome];
        Span<double> x = stackalloc double[columns.Length];
        double[] fitted = new double[conditionals.Length];
        for (int c = 0; c < x.Length; c++)
            x[c] = columns[c][cell.Place];
        for (int g = 0; g < fitted.Length; g++)
        {
            fitted[g] = Bands.Mean(g, cell.Outcome, x);
            for (int a = 0; a < randomColumns.Length; a++)
                if (randomColumns[a].Outcome == cell.Outcome)
                    fitted[g] += Effect(g, cell.Subject, a) * randomColumns[a].Values[cell.Place];
        }
        return fitted;
    }

    private double Imputed(Cell cell)
    {
        if (Discrete(cell) is { } counted)
            return counted.Observed ?? Dense.Dot(Posteriors[cell.Subject], Fitted(cell));
        OutcomeDesign outcome = outcomes[cell.Outcome];
        return outcome.IsExact(cell.Place) ? outcome.Values[cell.Place] : UnseenMean(cell);
    }

    // Of a missing or censored continuous value.
    private double UnseenMean(Cell cell)
    {
        OwnScale? scale = scales[cell.Outcome];
        if (KindOf(cell) == ValueKind.Missing && scale is not null)
            return MissingValue(cell).Sum(law => law.Weight * scale.Mean(law));

        // Only the moments of a censored value are known, so its mean on the model's scale is carried back as it is.
        double mean = Posteriors[cell.Subject].Select((p, g) => p * ValueMean(g, cell)).Sum();
        return scale?.Inverse(mean) ?? mean;
    }

    // On the model's scale.
    private double ValueMean(int g, Cell cell)
    {
        OutcomeDesign outcome = outcomes[cell.Outcome];
        double value = outcome.Values[cell.Place];
        if (scales[cell.Outcome] is { } scale && !double.IsNaN(value))
            value =
                0.5 * (scale.Latent(outcome.Transform!.Rows.Lower[cell.Place]) + scale.Latent(outcome.Transform.Rows.Upper[cell.Place]));
        return outcome.IsExact(cell.Place) ? value : ShiftedValue(g, cell, value);
    }

    // The kernels fill a missing cell with the origin of the working coordinates.
    private double ShiftedValue(int g, Cell cell, double value)
    {
        OutcomeDesign outcome = outcomes[cell.Outcome];
        OutcomeBasis basis = scorer.Problem.Coordinates.Outcomes[cell.Outcome];
        double fill = double.IsNaN(value)
            ? outcome.OffsetAt(cell.Place)
                + basis.PooledFit.Select((weight, c) => weight * scorer.Problem.Rows.Columns.Whole[c][cell.Place])
                .Sum()
            : value;
        return fill + (basis.Scale * conditionals[g].CellShifts[outcome.Slot][cell.Place]);
    }
}
