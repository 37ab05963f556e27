using TrajMix.Parameters;

namespace TrajMix.Tests;

/// <summary>
/// A random model with at least one discrete outcome, and random data. Options are drawn independently, where they may meet.
/// </summary>
internal sealed class RandomMixedCase
{
    private static readonly Family[] Discrete = [Family.Binary, Family.Ordinal, Family.Poisson, Family.Negbin, Family.Zip, Family.Zinb];

    private readonly Random random;
    private readonly MixedOutcome[] outcomes;
    private readonly RandomEffects kind;
    private readonly bool isIndependent;
    private readonly RandomAdditions? additions;
    private int droppedTerms;

    /// <param name="seed">Decides all that is not given.</param>
    /// <param name="effects">The number of the discrete outcomes' normal random effects.</param>
    /// <param name="subjects">How many.</param>
    /// <param name="family">The first discrete outcome's.</param>
    /// <param name="isBalanced">Whether all subjects have the same design and no gaps.</param>
    /// <param name="countScale">About how large counts are.</param>
    /// <param name="mayHaveHeavyTails">Whether continuous outcomes may be t.</param>
    /// <param name="extended">Whether it has <see cref="RandomAdditions"/>.</param>
    public RandomMixedCase(
        int seed,
        int effects,
        int subjects = 11,
        Family? family = null,
        bool isBalanced = false,
        double countScale = 3,
        bool mayHaveHeavyTails = true,
        bool extended = false
    )
    {
        random = new Random(seed);
        kind = effects == 0 && Chance(0.3) ? Pick(RandomEffects.Npml, RandomEffects.Symmetric) : RandomEffects.Normal;
        isIndependent = Chance(0.3);
        bool mayBeRobust = isIndependent || effects == 0;
        Family continuous = mayBeRobust && Chance(0.4) && mayHaveHeavyTails ? Family.T : Family.Normal;
        int[] shares = new int[Pick(1, 1, 2, 3)];
        for (int k = 0; k < effects; k++)
            shares[random.Next(shares.Length)]++;
        outcomes =
        [
            .. shares.Select((share, j) => DrawOutcome((j == 0 ? family : null) ?? Pick(Discrete), share, isBalanced)),
            .. Enumerable.Range(0, Pick(0, 0, 1, 2)).Select(_ => DrawOutcome(continuous, random.Next(3), isBalanced)),
        ];
        random.Shuffle(outcomes);
        additions = extended ? new(seed, subjects, mayTransform: outcomes.Any(o => !o.IsDiscrete)) : null;
        Sample = new(outcomes, DrawRows(subjects, isBalanced, countScale, censors: mayBeRobust && Chance(0.3)), DrawOptions, additions);
    }

    public MixedSample Sample { get; }

    /// <summary>The number of parameters, counted from the definitions.</summary>
    public int ParameterCount
    {
        get
        {
            ModelSpecification s = Sample.Specification;
            int Copies(EqualParameters shared) => s.HasMasses || (s.Equal & shared) != 0 ? 1 : s.Components;
            static int Triangle(int order) => order * (order + 1) / 2;
            int units = kind == RandomEffects.Symmetric ? s.Components / 2 : s.Components,
                r = outcomes.Count(o => !o.IsDiscrete),
                p = outcomes.Sum(o => o.Fixed.Length),
                q = outcomes.Sum(o => o.Random.Length),
                common = s.Common?.StartsWith('t') == true ? outcomes.Length : 0;
            int means = kind switch
            {
                RandomEffects.Npml => p - q + (s.Components * q),
                RandomEffects.Symmetric => p + (units * q),
                _ => common + (s.Components * (p - common)) - droppedTerms,
            };
            int[] blocks = [.. outcomes.Where(o => o.IsCorrelated).Select(o => o.Random.Length)];
            int d = s.HasMasses ? 0 : q - blocks.Sum() + (isIndependent ? blocks.Sum(Triangle) : Triangle(blocks.Sum())),
                serial = (s.Serial == SerialCorrelation.None ? 0 : 1) + (s.Serial == SerialCorrelation.Dec ? 1 : 0) + (s.Nugget ? 1 : 0);
            return ((units - 1) * (s.Membership is null ? 1 : 2))
                + means
                + (d * Copies(EqualParameters.Random | EqualParameters.RandomShape))
                + (s.Equal.HasFlag(EqualParameters.RandomShape) ? s.Components - 1 : 0)
                + ((isIndependent ? r : Triangle(r)) * Copies(EqualParameters.Residual))
                + (serial * Copies(EqualParameters.Serial))
                + (s.Variance is null ? 0 : Copies(EqualParameters.Variance))
                + (s.Family == Family.T ? Copies(EqualParameters.Df) : 0)
                + outcomes.Select((_, j) => Math.Max(0, Sample.Thresholds(j) - 1)).Sum()
                + (outcomes.Count(o => o.HasSize) * Copies(EqualParameters.Dispersion))
                + (outcomes.Count(o => o.IsInflated) * Sample.InflationColumns * Copies(EqualParameters.Inflation))
                + (additions?.ParameterCount ?? 0);
        }
    }

    /// <summary>A point away from 0 and from the folds, where the reference's gamma functions and empty grades lose digits.</summary>
    public double[] Theta()
    {
        double[] theta = [.. Enumerable.Range(0, Sample.Map.Count).Select(_ => Pick(-1, 1) * Uniform(0.2, 0.8))];
        foreach (Fold fold in Sample.Map.Folds.Where(fold => fold.Period > 0))
            theta[fold.Place] = Uniform(0.2, 1.1);
        return theta;
    }

    public double[] Direction() => [.. Enumerable.Range(0, Sample.Map.Count).Select(_ => Pick(-1, 1) * Uniform(0.5, 1))];

    private MixedOutcome DrawOutcome(Family family, int effects, bool isBalanced)
    {
        string[] terms = ["1", "t", "x"],
            extra = isBalanced ? ["x", "tt"] : ["x", "tt", "arm"];
        effects = kind == RandomEffects.Normal ? effects : random.Next(1, 3);
        return new(family, ["1", "t", .. extra.Where(_ => Chance(0.3))], effects == 1 && Chance(0.3) ? ["t"] : terms[..effects])
        {
            IsProbit = family is Family.Binary or Family.Ordinal && Chance(0.5),
            HasTrials = family == Family.Binary && Chance(0.4),
            HasOffset = Chance(0.25),
            IsCorrelated = kind != RandomEffects.Normal || Chance(0.75),
        };
    }

    // The first subjects are long and complete, and take each value in turn, so that every term and grade occurs.
    private List<MixedRow> DrawRows(int subjects, bool isBalanced, double countScale, bool censors)
    {
        const int MostVisits = 4;
        double missing = isBalanced || Chance(0.5) ? 0 : 0.25;
        int[] grades = Array.ConvertAll(outcomes, _ => random.Next(3, 6));
        List<MixedRow> rows = [];
        for (int i = 0; i < subjects; i++)
        {
            double level = Uniform(0, 1);
            for (int v = 0, visits = i < 3 || isBalanced ? MostVisits : random.Next(1, MostVisits + 1); v < visits; v++)
            {
                int trials = isBalanced ? v + 2 : random.Next(1, 9);
                double Value(MixedOutcome outcome, int j) =>
                    (i < 3 ? (rows.Count + 0.5) / (3 * MostVisits) : (0.6 * level) + Uniform(0, 0.4)) is var u && outcome.IsDiscrete
                        ? outcome.Family switch
                        {
                            Family.Binary => Math.Floor(u * (outcome.HasTrials ? trials + 1 : 2)),
                            Family.Ordinal => (2 * Math.Floor(u * grades[j])) + 1,
                            _ => outcome.IsInflated && Chance(0.3) ? 0 : Math.Floor(countScale * Math.Exp(3 * (u - 0.6))),
                        }
                        : 10 + (3 * u) + Uniform(-1, 1);
                double[] y = [.. outcomes.Select((outcome, j) => i >= 3 && j + v > 0 && Chance(missing) ? double.NaN : Value(outcome, j))];
                (double time, double x) = isBalanced ? (v + 0.5, 1 + (v % 2)) : (v + Uniform(0.1, 0.8), Uniform(0.5, 3));
                rows.Add(new(i, time, x, trials, y) { IsCensored = censors && v == 1 && i % 3 == 1 });
            }
        }
        return rows;
    }

    private ModelSpecification DrawOptions(ModelSpecification s)
    {
        bool masses = kind != RandomEffects.Normal,
            hasErrors = outcomes.Any(o => !o.IsDiscrete);
        SerialCorrelation serial = hasErrors && Chance(0.6) ? Pick(Enum.GetValues<SerialCorrelation>()) : SerialCorrelation.None;
        s = s with
        {
            Serial = serial,
            Nugget = serial is not (SerialCorrelation.None or SerialCorrelation.Brownian) && Chance(0.4),
            Variance = hasErrors && Chance(0.3) ? "exp(t)" : null,
            Inflation = outcomes.Any(o => o.IsInflated) && Chance(0.5) ? "x" : null,
            Outcomes = isIndependent ? OutcomeLink.Independent : OutcomeLink.Correlated,
            Effects = kind,
            Classes = masses ? 1 : Pick(1, 2, 2, 3),
            Masses = masses ? (kind == RandomEffects.Symmetric ? Pick(2, 4) : Pick(1, 2, 3)) : null,
            Common = !masses && Chance(0.3) ? "t" : null,
        };
        EqualParameters[] shareable =
        [
            outcomes.Any(o => o.Random.Length > 0) ? Pick(EqualParameters.Random, EqualParameters.RandomShape) : 0,
            hasErrors ? EqualParameters.Residual : 0,
            serial == SerialCorrelation.None ? 0 : EqualParameters.Serial,
            s.Variance is null ? 0 : EqualParameters.Variance,
            s.Family == Family.T ? EqualParameters.Df : 0,
            outcomes.Any(o => o.HasSize) ? EqualParameters.Dispersion : 0,
            outcomes.Any(o => o.IsInflated) ? EqualParameters.Inflation : 0,
        ];
        return s with
        {
            Equal = masses ? 0 : shareable.Where(_ => Chance(0.35)).Aggregate(EqualParameters.None, (all, one) => all | one),
            Membership = s.Components > (kind == RandomEffects.Symmetric ? 2 : 1) && Chance(0.3) ? "arm" : null,
            ClassTerms = s.Classes > 1 && Chance(0.3) ? [.. Enumerable.Range(0, s.Classes).Select(_ => DrawClassTerms(s))] : null,
        };
    }

    private string DrawClassTerms(ModelSpecification s)
    {
        string[] all = [.. outcomes.SelectMany(o => o.Fixed).Where(term => term != "1" && term != s.Common)],
            kept = [.. all.Distinct().Where(_ => Chance(0.6))];
        droppedTerms += all.Count(term => !kept.Contains(term));
        return string.Join(" + ", kept.Prepend("1"));
    }

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private double Uniform(double low, double high) => low + ((high - low) * random.NextDouble());

    private bool Chance(double probability) => random.NextDouble() < probability;
}
