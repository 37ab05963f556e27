using TrajMix.Core;
using TrajMix.Formulas;
using TrajMix.Frames;
using TrajMix.Options;
using TrajMix.Parameters;

namespace TrajMix.Components;

/// <summary>δ, the coefficients of log W. Under ident each is reported as a ratio of standard deviations.</summary>
internal sealed class VarianceFunction() : PlainKind("variance")
{
    public static VarianceFunction Kind { get; } = new();

    public override EqualParameters SharedBy => EqualParameters.Variance;

    public override string TruthKey => "delta";

    public override string TruthRequirement => "variance";

    /// <summary>A class's coefficients; none without a variance function.</summary>
    public static double[] Of(NaturalClass own) => own[Kind] is [var values] ? values : [];

    /// <summary>log W at one of the frame's ordered rows.</summary>
    public static double LogScale(ModelFrame frame, NaturalClass own, int place)
    {
        double logW = 0;
        for (int c = 0; c < frame.Variance.Count; c++)
            logW += Of(own)[c] * frame.Variance[c].Values[place];
        return logW;
    }

    /// <summary>
    /// How a covariate is standardised. Centring moves the point at which Σ is defined, so it is left out where that matters.
    /// </summary>
    public static (double Center, double Scale) ScaleOf(ModelFrame frame, DesignColumn column)
    {
        var scatter = Scatter.Of(column.Values);
        (double spread, double size) = (scatter.Spread, scatter.Size);
        if (frame.Predicts)
            return (column.Values.Average(), 1);
        if (spread <= 1e-12 * size)
            throw new InputException(
                $"--variance: {column.Name} is constant in the usable rows, so it cannot be told from the error variance. Remove the option."
            );
        ModelSpecification s = frame.Specification;
        bool sharesOnlySigma =
            s.Components > 1 && (s.Equal & (EqualParameters.Residual | EqualParameters.Variance)) == EqualParameters.Residual;
        return sharesOnlySigma || frame.Terms.HoldsAny(ErrorCovariance.Kind.Name) ? (0, size) : (column.Values.Average(), spread);
    }

    /// <summary>The standardised covariates.</summary>
    public static double[][] Columns(Coordinates coordinates) =>
        [
            .. coordinates.Frame.Variance.Zip(
                coordinates.VarianceScales,
                (column, s) => Array.ConvertAll(column.Values, x => (x - s.Center) / s.Scale)
            ),
        ];

    /// <summary>Rows of those among which W is always at its smallest: a covariate's two ends, or one row for each level.</summary>
    public static double[][] Corners(Coordinates coordinates)
    {
        double[][] columns = Columns(coordinates);
        ModelFrame frame = coordinates.Frame;
        if (columns is [])
            return [];
        int lowest = columns is [double[] only]
            ? Array.IndexOf(only, only.Min())
            : Enumerable.Range(0, frame.Order.Rows.Length).FirstOrDefault(row => frame.Variance.All(column => column.Values[row] == 0));
        IEnumerable<int> rows = columns.Select(column => Array.IndexOf(column, column.Max())).Append(lowest);
        return [.. rows.Select(row => Array.ConvertAll(columns, column => column[row]))];
    }

    public override bool AppliesTo(ModelSpecification specification) => specification.Variance is not null;

    public override string Title(ModelSpecification specification, string label) =>
        $"  {(GivesRatios(specification) ? "SD ratio" : "exponent")} {label}";

    public override IEnumerable<Entry> Entries(ModelFrame frame) => List(Terms(frame));

    public override (double Lower, double Upper) Interval(ModelFrame frame, Entry entry, double value, double margin) =>
        GivesRatios(frame.Specification) ? WaldIntervals.Positive(value, margin) : base.Interval(frame, entry, value, margin);

    public override Range Place(Coordinates coordinates) => coordinates.Layout.Variance..coordinates.Layout.Tail;

    public override LatentClass Save(LatentClass own, FittedClass fitted) =>
        own with
        {
            Variance = fitted.Coefficients(this, Terms(fitted.Frame).Select(term => ((string?)null, term))),
        };

    public override double[][] Load(SavedClass saved)
    {
        ModelFrame frame = saved.Target.Frame;
        double Natural(string term) =>
            saved.Own.Variance?.FirstOrDefault(c => c.Term == term) is { } found ? Unreport(frame, found.Estimate) : 0;
        return [[.. Terms(frame).Select(Natural)]];
    }

    public override bool HasSameTerms(FittedModel model, ModelFrame frame) =>
        SavedValues.HaveTerms(model.Classes[0].Variance, Terms(frame));

    public override string? Fault(FittedModel model, LatentClass own) =>
        SavedValues.Matches(own.Variance, model.Classes[0].Variance, AppliesTo(model.Specification)) ? null : SavedValues.OtherCoefficients;

    public override double[][] ReadTruth(Setting setting, ModelFrame frame)
    {
        double[] values = Array.ConvertAll(SavedValues.ReadList(setting, [.. Terms(frame)]), value => Unreport(frame, value));
        return Array.TrueForAll(values, double.IsFinite)
            ? [values]
            : throw setting.Error("under ident, delta holds positive ratios of standard deviations.");
    }

    protected override double ToNatural(Coordinates coordinates, double working, int row, double[] psi) =>
        working / coordinates.VarianceScales[row].Scale;

    protected override double ToWorking(Coordinates coordinates, double natural, int row, NaturalClass own) =>
        natural * coordinates.VarianceScales[row].Scale;

    protected override double Report(ModelFrame frame, double natural) => GivesRatios(frame.Specification) ? Math.Exp(natural) : natural;

    protected override double Unreport(ModelFrame frame, double reported) =>
        GivesRatios(frame.Specification) ? Math.Log(reported) : reported;

    protected override (double Low, double High) Range(ModelSpecification specification) => (double.MinValue, double.MaxValue);

    protected override string RangeInWords(ModelSpecification specification) => "above 0, as a ratio of standard deviations";

    private static bool GivesRatios(ModelSpecification specification) =>
        specification.Variance!.AsSpan().TrimStart().StartsWith("ident", StringComparison.Ordinal);

    private static IEnumerable<string> Terms(ModelFrame frame) => frame.Variance.Select(column => column.Name);
}
