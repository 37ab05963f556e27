using System.Globalization;
using TrajMix.Reference;

namespace TrajMix.Tests;

/// <summary>
/// Transformations, an event or both for a random case, and at times weights and known groups. They have a stream of their own, and are
/// described twice: as columns and options for TrajMix, and by subject for the dense reference.
/// </summary>
internal sealed class RandomAdditions
{
    // The first subject's event falls on this knot, which tells a piece's open end from its closed one.
    private const double Knot = 4;

    private readonly Random random;
    private readonly Subject[] subjects;
    private readonly List<(int Class, Func<DenseClass, double> Read, double Value)> held = [];
    private readonly List<string> holds = [];
    private readonly bool transforms,
        hasEntry,
        hasWeights,
        hasOffset;
    private readonly int causes,
        covariates;
    private int groups;

    /// <summary>The subjects are numbered from 0, and there are five or more.</summary>
    public RandomAdditions(int seed, int count, bool mayTransform = true)
    {
        random = new Random(seed / 3);
        int kind = mayTransform ? random.Next(4) : 0;
        (transforms, causes) = (kind > 0, kind == 1 ? 0 : random.Next(1, count < 20 ? 3 : 4));
        (hasEntry, hasWeights, hasOffset, covariates) = (Chance(0.5), Chance(0.25), Chance(0.3), random.Next(3));
        subjects = [.. Enumerable.Range(0, count).Select(DrawSubject)];
    }

    /// <summary>The parameters that they add, counted from the definitions.</summary>
    public int ParameterCount { get; private set; }

    /// <summary>What --fix holds of them, with classes from 0, and how to find it in a dense class.</summary>
    public IReadOnlyList<(int Class, Func<DenseClass, double> Read, double Value)> Held => held;

    /// <summary>Whether the subject has only its event, and all its values are to be missing.</summary>
    public bool IsUnmeasured(int subject) => causes > 0 && subjects[subject].IsUnmeasured;

    /// <summary>Takes the model, with its continuous outcomes' names and values.</summary>
    public ModelSpecification AddTo(ModelSpecification s, (string Name, double[] Values)[] continuous)
    {
        bool namesOutcomes = s.Formulas.Count > 1;
        s = transforms ? DrawTransforms(s, continuous, namesOutcomes) : s;
        s = causes > 0 ? DrawEvent(s) : s;
        groups = s.Classes > 1 && Chance(0.2) ? s.Classes : 0;
        return s with
        {
            Weights = hasWeights ? "w" : null,
            Group = groups > 0 ? "known" : null,
            Fix = holds is [] ? s.Fix : [.. s.Fix ?? [], .. holds],
        };
    }

    /// <summary>Takes each row's subject.</summary>
    public Column[] Columns(int[] rows)
    {
        Column Numbers(string name, Func<Subject, double> value) => Column.FromNumbers(name, rows.Select(i => value(subjects[i])));
        return
        [
            Numbers("entry", own => own.Entry),
            Numbers("stop", own => own.Time),
            Numbers("status", own => own.Status),
            Numbers("z", own => own.Z),
            Numbers("w", own => own.Weight),
            Numbers("known", own => GroupOf(own) ?? double.NaN),
            Numbers("dose", own => own.Dose),
            Column.FromText("ward", rows.Select(i => subjects[i].IsSecondWard ? "b" : "a")),
        ];
    }

    /// <summary>A subject with neither a measurement nor an event time is not in the model, whatever its group.</summary>
    public DenseSubject Extend(DenseSubject dense, int subject, bool isMeasured)
    {
        Subject own = subjects[subject];
        double[] x = [.. ((double[])[own.Z, own.IsSecondWard ? 1 : 0])[..covariates], hasOffset ? 0.2 * own.Dose : 0];
        bool enters = causes > 0 && !double.IsNaN(own.Entry) && !Array.Exists(x, double.IsNaN),
            isKnown = enters && !double.IsNaN(own.Status + own.Time);
        return dense with
        {
            FollowUp = enters ? new(own.Entry, isKnown ? own.Time : own.Entry, isKnown ? (int)own.Status : 0, x) : null,
            Weight = hasWeights ? own.Weight : 1,
            Group = isMeasured || isKnown ? GroupOf(own) : null,
        };
    }

    private static string Text(double value) => value.ToString("0.0##", CultureInfo.InvariantCulture);

    private int? GroupOf(Subject own) => groups > 0 ? own.Label % groups : null;

    // The first subjects are complete. They give each cause an event on both sides of the knot, and then one is censored.
    private Subject DrawSubject(int i)
    {
        bool isFirst = i <= Math.Max(2, 2 * causes);
        double Gap(double value) => !isFirst && Chance(0.05) ? double.NaN : value;
        double entry = hasEntry && Chance(0.8) ? Uniform(0.1, 2) : 0,
            status = i < 2 * causes ? 1 + (i / 2) : isFirst || Chance(0.3) ? 0 : random.Next(1, causes + 1),
            time =
                i == 0 ? Knot
                : isFirst ? Uniform(2.5, 3.9) + (i % 2 * Knot)
                : status == 0 && Chance(0.1) ? entry
                : entry + Uniform(0.1, 7);
        return new(hasEntry ? Gap(entry) : 0, Gap(time), Gap(status), Gap(Uniform(1, 3)), Uniform(0, 4))
        {
            IsSecondWard = isFirst ? i == 1 : Chance(0.5),
            IsUnmeasured = !isFirst && Chance(0.1),
            Weight = random.Next(1, 4),
            Label = isFirst ? i : Chance(0.3) ? null : random.Next(6),
        };
    }

    private ModelSpecification DrawTransforms(ModelSpecification s, (string Name, double[] Values)[] outcomes, bool namesOutcomes)
    {
        (List<string> methods, List<string> knots, int certain) = ([], [], random.Next(outcomes.Length));
        foreach ((int j, (string name, double[] values)) in outcomes.Index().Where(each => each.Index == certain || Chance(0.6)))
        {
            string method = Pick("boxcox", "beta", "splines");
            methods.Add($"{name}={method}");
            if (method == "splines")
            {
                double[] sorted = [.. values.Where(double.IsFinite).Order()];
                string inner = $"{Text(sorted[sorted.Length / 3])},{Text(sorted[2 * sorted.Length / 3])}";
                (string? text, int count) = Pick<(string?, int)>((null, 5), ("2", 2), ("3", 3), (inner, 4));
                knots.AddRange(text is null ? [] : [$"{name}={text}"]);
                ParameterCount += count;
                continue;
            }
            ParameterCount += method == "beta" ? 2 : 1;
            (string term, double value) = method == "beta" ? ("shape2", 1.5) : ("lambda", Pick(0, 0.5));
            if (Chance(0.2))
                Hold(s, $"transformation[{(namesOutcomes ? $"{name} ~ " : "")}{term}]", value, isShared: true, dense =>
                    dense.Transforms[j]!.Coefficients[^1]
                );
        }
        return s with { Transform = methods, TransformKnots = knots is [] ? null : knots };
    }

    private ModelSpecification DrawEvent(ModelSpecification s)
    {
        HazardForm form = Pick(Enum.GetValues<HazardForm>());
        int fewest = Enumerable.Range(1, causes).Min(cause => subjects.Count(own => own.Status == cause && own.IsComplete));
        (string? text, int knots) = Pick<(string?, int)>(("2", 2), ("3", 3), (Text(Knot), 3), fewest < 12 ? ("3", 3) : (null, 5));
        EqualParameters equal = s.HasMasses ? 0 : Pick(EqualParameters.None, EqualParameters.Hazard, EqualParameters.HazardShape);
        bool isCommon = covariates > 0 && !s.HasMasses && Chance(0.4),
            sharesShape = s.HasMasses || equal != 0;
        int shapes = form == HazardForm.Weibull ? 1 : form == HazardForm.Piecewise ? knots - 2 : knots + 1,
            levels = equal == EqualParameters.Hazard ? 1 : s.Effects == RandomEffects.Symmetric ? 1 + (s.Components / 2) : s.Components,
            shared = s.HasMasses ? covariates : isCommon ? 1 : 0;
        ParameterCount += causes * (levels + (shapes * (sharesShape ? 1 : s.Components)) + shared + ((covariates - shared) * s.Components));

        int k = random.Next(causes);
        string cause = causes > 1 ? $"{k + 1} ~ " : "";
        if (form == HazardForm.Weibull && Chance(0.25))
            Hold(s, $"hazard[{cause}shape]", 1.5, sharesShape, dense => dense.Hazards[k].Baseline[1]);
        if (covariates > 0 && Chance(0.25))
            Hold(s, $"event[{cause}z]", 0.3, shared > 0, dense => dense.Hazards[k].Beta[0]);
        string[] terms = ["1", .. ((string[])["z", "ward"])[..covariates], .. hasOffset ? ["offset(0.2 * dose)"] : (string[])[]];
        return s with
        {
            Formulas = [.. s.Formulas, $"Surv({(hasEntry ? "entry, " : "")}stop, status) ~ {string.Join(" + ", terms)}"],
            Hazard = form,
            HazardKnots = form == HazardForm.Weibull ? null : text,
            Equal = s.Equal | equal,
            Common = !isCommon ? s.Common : s.Common is null ? "z" : $"{s.Common} + z",
        };
    }

    private void Hold(ModelSpecification s, string name, double value, bool isShared, Func<DenseClass, double> read)
    {
        int? named = Chance(0.6) ? random.Next(s.Components) : null;
        int[] classes = named is int g && !isShared ? [g] : [.. Enumerable.Range(0, s.Components)];
        holds.Add($"{(named is null ? "" : $"class {named + 1} ")}{name}={Text(value)}");
        held.AddRange(classes.Select(each => (each, read, value)));
        ParameterCount -= isShared ? 1 : classes.Length;
    }

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private double Uniform(double low, double high) => low + ((high - low) * random.NextDouble());

    private bool Chance(double probability) => random.NextDouble() < probability;

    private sealed record Subject(double Entry, double Time, double Status, double Z, double Dose)
    {
        public bool IsSecondWard { get; init; }

        public bool IsUnmeasured { get; init; }

        public double Weight { get; init; }

        public int? Label { get; init; }

        public bool IsComplete => !double.IsNaN(Entry + Time + Z);
    }
}
