namespace TrajMix.Core;

/// <summary>Where the results of an evaluation lie in one block's vector of sums. The log-likelihood is entry 0, and its squared integration error entry 1.</summary>
internal sealed class SumsLayout
{
    public SumsLayout(PackedSubjects subjects, int classes, int parameters)
    {
        TotalsLength = ClassTotals.Length(subjects.Shape, subjects.Layout);
        MeanInformationLength = MeanInformationStage.Length(subjects.Shape);
        Totals = 2..(2 + (classes * TotalsLength));
        MeanInformation = Totals.End..(Totals.End.Value + (classes * MeanInformationLength));
        ScoreProducts = MeanInformation.End..(MeanInformation.End.Value + (parameters * (parameters + 1) / 2));
    }

    public int TotalsLength { get; }

    public int MeanInformationLength { get; }

    public Range Totals { get; }

    public Range MeanInformation { get; }

    public Range ScoreProducts { get; }

    public int Length => ScoreProducts.End.Value;

    /// <summary>The length of the prefix that holds these outputs.</summary>
    public int LengthFor(Outputs outputs) =>
        outputs.Has(Outputs.ScoreProducts) ? Length
        : outputs.Has(Outputs.ConditionalMeanInformation) ? MeanInformation.End.Value
        : outputs.Has(Outputs.Score) ? Totals.End.Value
        : 2;
}
