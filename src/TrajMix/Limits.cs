using TrajMix.Models;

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

    public static void CheckData(ModelFrame frame)
    {
        int effects = frame.RandomTerms.Count(),
            columns = frame.Outcomes.SelectMany(outcome => outcome.Fixed.Concat(outcome.RandomColumns)).Distinct().Count();
        if (effects > RandomEffects)
            throw new InputException(
                $"The model has {effects} random terms, and the limit is {RandomEffects}. Keep factors with many levels out of the bars."
            );

        bool dec = frame.Specification.Serial == SerialCorrelation.Dec,
            censored = frame.Outcomes.Any(outcome => outcome.Reach is not null);
        double pairs = 0,
            longest = 0;
        for (int subject = 0; subject < frame.Order.Count && (dec || censored); subject++)
        {
            (int start, int visits) = (frame.Order.Starts[subject], frame.Order.RowsOf(subject).Length);
            if (dec && visits > DecVisits)
                throw new InputException(
                    $"Subject {Wording.Quote(frame.SubjectName(subject))} has {Wording.Count(visits, "visit")}, and the limit under --serial dec is {DecVisits}. "
                        + "Check the subject column, or use --serial car1."
                );
            if (
                visits * frame.Outcomes.Count > CensoredValues
                && frame.Outcomes.Sum(outcome => outcome.Reach?.Skip(start).Take(visits).Count(reach => reach != (0, 0)) ?? 0)
                    > CensoredValues
            )
                throw new InputException(
                    $"Subject {Wording.Quote(frame.SubjectName(subject))} has more than {CensoredValues} censored values, which is the limit. Use fewer visits."
                );
            (pairs, longest) = dec ? (pairs + (0.5 * visits * visits), Math.Max(longest, visits)) : default;
        }
        pairs += 2.0 * Core.Wide.Lanes * longest * longest;
        double width = columns + frame.Outcomes.Count;
        RequireMemory(
            sizeof(double) * ((2 * width * frame.Order.Rows.Length) + (0.5 * width * width * frame.Order.Count) + pairs),
            "This fit",
            dec ? "Use fewer subjects or terms, or --serial car1." : "Use fewer subjects or terms."
        );
    }

    public static void CheckFit(ParameterMap map)
    {
        if (map.Count > Parameters)
            throw new InputException(
                $"The model has {Wording.Count(map.Count, "parameter")}, and the limit is {Parameters}. Use fewer terms or classes, or share some with --common."
            );
        Core.PackedSubjects subjects = map.Problem.Subjects;
        double products = 0.5 * map.Count * map.Count,
            errors = subjects.Slots.Sum(slot => (double)slot.Precision + slot.Saved) * (map.SharesErrors ? 1 : map.Classes);
        double adjoints = (double)subjects.Gram.WeightCount * subjects.Slots.Length * map.Classes;
        RequireMemory(
            sizeof(double) * ((Core.Wide.Lanes * (products + errors + adjoints)) + (products * (subjects.Blocks + 4))),
            "Each thread of this fit",
            "Use fewer classes, terms or visits."
        );
    }
}
