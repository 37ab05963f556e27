using TrajMix.Core;
using TrajMix.Frames;
using TrajMix.Parameters;
using TrajMix.Specifications;

namespace TrajMix;

/// <summary>Sizes far above real use, past which work is refused before it starts. docs/limits.md lists them.</summary>
internal static class Limits
{
    public const int Columns = 20_000,
        LineLength = 4_000_000,
        Rows = 500_000_000,
        FormulaLength = 20_000;
    public const int Components = 200,
        Outcomes = 50,
        RandomEffects = 50,
        Parameters = 5000,
        DecVisits = 2000,
        CensoredValues = 500;

    // These two keep every count of values, and every index into the kernels' lists and matrices, within an int.
    public const int Values = 2_000_000_000,
        MeanProducts = 2_000_000_000;
    public const long UnpackedBytes = 16L << 30;
    public const string OutOfMemory = "There is not enough memory for this model and these data. Use fewer --threads, or a simpler model.";

    // Below this, asking how much memory there is would cost a small fit more than it could save.
    private const double AlwaysFits = 16 << 20;

    /// <summary>What the machine, its container or a heap limit allows.</summary>
    public static long Memory => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public static string Size(double bytes) =>
        bytes >= 1e9 ? $"{Wording.Number(Math.Round(bytes / 1e9, 1))} GB" : $"{Math.Round(bytes / 1e6)} MB";

    /// <summary>The estimates are lower bounds, so work that might fit is tried.</summary>
    public static void RequireMemory(double bytes, string work, string cure)
    {
        if (bytes > AlwaysFits && bytes > Memory)
            throw new InputException($"{work} needs at least {Size(bytes)} of memory, and there is {Size(Memory)}. {cure}");
    }

    /// <summary>The bytes of a design and its basis, which are held only if they are short.</summary>
    public static double KeptColumns(int rows, int columns) => rows <= LazyColumn.ShortLength ? 2.0 * sizeof(double) * rows * columns : 0;

    public static void CheckModel(ModelTerms terms)
    {
        ModelSpecification s = terms.Specification;
        if (s.Components > Components)
            throw new InputException(
                $"{(s.HasMasses ? "--masses" : "--classes")} is {s.Components}, and the limit is {Components}. Ask for fewer."
            );
        if (terms.Outcomes.Count > Outcomes)
            throw new InputException(
                $"The model has {terms.Outcomes.Count} outcomes, and the limit is {Outcomes}. If they are visits of one outcome, use --wide."
            );
    }

    /// <summary>Comes before the data are packed, whether for a fit or a prediction.</summary>
    public static void CheckData(ModelFrame frame)
    {
        int effects = frame.RandomTerms.Count(),
            outcomes = frame.Outcomes.Count,
            rows = frame.Order.Rows.Length;
        if (effects > RandomEffects)
            throw new InputException(
                $"The model has {effects} random terms, and the limit is {RandomEffects}. Keep factors with many levels out of the bars."
            );
        CheckValues(rows, outcomes);
        int columns = frame.Outcomes.SelectMany(own => own.Fixed.Concat(own.RandomColumns)).DistinctBy(column => column.Name).Count();
        CheckMeanProducts(1, outcomes, columns);
        CheckCensoredValues(frame);

        bool dec = frame.Specification.Serial == SerialCorrelation.Dec;
        int width = columns + outcomes + frame.Outcomes.Sum(own => own.Transform?.Curve.Coefficients ?? 0);
        double stored = PackedValues(frame, width) + (dec ? DecPairs(frame) : 0);
        RequireMemory(
            KeptColumns(rows, width) + (sizeof(double) * stored) + ((double)WeightTerms.BytesPerTerm * outcomes * columns * columns),
            "This fit",
            dec ? "Use fewer subjects or terms, or --serial car1." : "Use fewer subjects or terms."
        );
    }

    public static void CheckValues(int rows, int outcomes)
    {
        if ((long)rows * outcomes > Values)
            throw new InputException(
                $"{Wording.Count(rows, "row")} of {outcomes} outcomes are more than {Wording.Count(Values, "value")}, which is the limit. "
                    + "Use a sample of the subjects, or fewer outcomes."
            );
    }

    public static void CheckFit(ParameterMap map)
    {
        if (map.Count > Parameters)
            throw new InputException(
                $"The model has {Wording.Count(map.Count, "parameter")}, and the limit is {Parameters}. Use fewer terms or classes, or share some with --common."
            );
        PackedSubjects subjects = map.Problem.Subjects;
        CheckMeanProducts(map.Classes, subjects.Shape.AllOutcomes, subjects.Shape.DesignColumns);

        double products = 0.5 * map.Count * map.Count,
            means = (double)MeanInformationStage.Length(subjects.Shape) * map.Classes,
            errors = subjects.Slots.Sum(slot => (double)slot.Precision + slot.Saved) * (map.SharesErrors ? 1 : map.Classes),
            gaps = subjects.Slots.Sum(slot => (double)slot.MissingBand) * map.Classes,
            adjoints = (double)subjects.Gram.WeightCount * subjects.Slots.Length * map.Classes;
        double inLanes = products + means + errors + gaps + adjoints,
            inBlocks = ((products + means) * subjects.Blocks) + (4 * products);
        RequireMemory(
            sizeof(double) * ((Wide.Lanes * inLanes) + inBlocks),
            "Each thread of this fit",
            "Use fewer classes, terms or visits."
        );
    }

    // The kernels give every outcome a coefficient for every outcome's columns, and every class a matrix over those.
    private static void CheckMeanProducts(int classes, int outcomes, int columns)
    {
        double order = (double)outcomes * columns;
        if (classes * order * order > MeanProducts)
            throw new InputException(
                $"The model has {Wording.Count(outcomes, "outcome")} with {Wording.Count(columns, "design column")} among them. "
                    + $"The limit on classes × (outcomes × columns)² is {MeanProducts:N0}. Use fewer terms, outcomes or classes."
            );
    }

    private static void CheckCensoredValues(ModelFrame frame)
    {
        if (frame.Outcomes.All(outcome => outcome.Reach is null))
            return;
        for (int subject = 0; subject < frame.Order.Count; subject++)
        {
            (int start, int visits) = (frame.Order.Starts[subject], frame.Order.RowsOf(subject).Length);
            if (
                visits * frame.Outcomes.Count > CensoredValues
                && frame.Outcomes.Sum(outcome => outcome.Reach?.Skip(start).Take(visits).Count(reach => reach != (0, 0)) ?? 0)
                    > CensoredValues
            )
                throw new InputException(
                    $"Subject {Wording.Quote(frame.SubjectName(subject))} has more than {CensoredValues} censored values, which is the limit. Use fewer visits."
                );
        }
    }

    // Each batch keeps its rows or its cross-products, as its gaps and missing values decide.
    private static double PackedValues(ModelFrame frame, int width)
    {
        (int subjects, int rows) = (frame.Order.Count, frame.Order.Rows.Length);
        int live = frame.RandomTerms.Count() + frame.Outcomes.Count;
        double grams = GramStorage.Size(SerialKind.None, width, subjects);
        bool storesGrams =
            frame is { Specification.Serial: SerialCorrelation.None, Variance.Count: 0 }
            && GramStorage.Pays(SerialKind.None, width, subjects, rows)
            && !GramStorage.ResidualsPay(canStore: true, width, live, (double)rows / subjects);
        return storesGrams ? grams : Math.Min(grams, (double)width * rows);
    }

    // The doubles that dec keeps for pairs of visits. It refuses a series that is too long.
    private static double DecPairs(ModelFrame frame)
    {
        double pairs = 0,
            longest = 0;
        for (int subject = 0; subject < frame.Order.Count; subject++)
        {
            int visits = frame.Order.RowsOf(subject).Length;
            if (visits > DecVisits)
                throw new InputException(
                    $"Subject {Wording.Quote(frame.SubjectName(subject))} has {Wording.Count(visits, "visit")}, and the limit under --serial dec is {DecVisits}. "
                        + "Check the subject column, or use --serial car1."
                );
            pairs += 0.5 * visits * visits;
            longest = Math.Max(longest, visits);
        }
        return pairs + (2.0 * Wide.Lanes * longest * longest);
    }
}
