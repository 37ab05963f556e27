using System.Globalization;
using TrajMix.Reference;

namespace TrajMix.Tests;

// Measurement error, each class's terms and held values; and the count of what they leave free.
internal sealed partial class RandomCase
{
    private readonly List<(int Class, Func<DenseClass, double> Read, double Value)> held = [];
    private readonly HashSet<(int Class, int Effect)> heldEffects = [];

    // A stream of their own leaves a seed's data and other options as they are.
    private readonly Random constraints;
    private int heldParameters;

    /// <summary>What --class-terms and --fix hold, with classes from 0, and how to find it in a dense class.</summary>
    public IReadOnlyList<(int Class, Func<DenseClass, double> Read, double Value)> Held => [.. held, .. additions?.Held ?? []];

    /// <summary>The number of parameters, counted from the definitions.</summary>
    public int ParameterCount
    {
        get
        {
            ModelSpecification s = Specification;
            int units = s.Effects == RandomEffects.Symmetric ? s.Components / 2 : s.Components,
                r = outcomes.Length,
                p = outcomes.Sum(o => o.Fixed.Length),
                q = outcomes.Sum(o => o.Random.Length),
                common = s.Common?.StartsWith('t') == true ? r : 0;
            int means = s.Effects switch
            {
                RandomEffects.Npml => p - q + (s.Components * q),
                RandomEffects.Symmetric => p + (units * q),
                _ => common + (s.Components * (p - common)),
            };
            int serial = s.Serial switch
            {
                SerialCorrelation.None => 0,
                SerialCorrelation.Dec => 2,
                _ => 1,
            };
            int d = s.HasMasses ? 0 : Enumerable.Range(0, Copies(s, EqualParameters.Random | EqualParameters.RandomShape)).Sum(EntriesOfD);
            return ((units - 1) * (s.Membership is null ? 1 : 2))
                + means
                + d
                + (s.Equal.HasFlag(EqualParameters.RandomShape) && d > 0 ? s.Components - 1 : 0)
                + ((s.Outcomes == OutcomeLink.Correlated ? Triangle(r) : r) * Copies(s, EqualParameters.Residual))
                + ((serial + (s.Nugget ? 1 : 0)) * Copies(s, EqualParameters.Serial))
                + (VarianceCovariates(rows[0]).Length * Copies(s, EqualParameters.Variance))
                + (s.Family == Family.T ? Copies(s, EqualParameters.Df) : 0)
                + (additions?.ParameterCount ?? 0)
                - heldParameters;
        }
    }

    private (int Outcome, int Term)[] FixedTerms => [.. outcomes.SelectMany((o, j) => o.Fixed.Select(term => (j, term)))];

    private (int Outcome, int Term)[] RandomTerms => [.. outcomes.SelectMany((o, j) => o.Random.Select(term => (j, term)))];

    private static int Triangle(int order) => order * (order + 1) / 2;

    private static int Copies(ModelSpecification s, EqualParameters kind) => s.HasMasses || (s.Equal & kind) != 0 ? 1 : s.Components;

    private bool Constrains(double probability) => constraints.NextDouble() < probability;

    private int EntriesOfD(int g)
    {
        int[] free = [.. RandomTerms.Where((_, a) => !heldEffects.Contains((g, a))).Select(effect => effect.Outcome)];
        int[] blocks = [.. free.Where(j => outcomes[j].Correlated).CountBy(j => j).Select(block => block.Value)];
        return free.Length - blocks.Sum() + (
            Specification.Outcomes == OutcomeLink.Correlated ? Triangle(blocks.Sum()) : blocks.Sum(Triangle)
        );
    }

    // With measurement error, some visits repeat the time before.
    private ModelSpecification DrawErrors(ModelSpecification s)
    {
        s = s with { Nugget = s.Serial is SerialCorrelation.Ar1 or SerialCorrelation.Car1 or SerialCorrelation.Dec && Constrains(0.4) };
        if (!s.Nugget && s.Serial != SerialCorrelation.Brownian)
            return s;
        for (int i = 1; i < rows.Count; i++)
            if (rows[i].Subject == rows[i - 1].Subject && rows[i].Subject >= 3 && Constrains(0.1))
                rows[i].Time = rows[i - 1].Time;
        return s;
    }

    private ModelSpecification DrawClassTerms(ModelSpecification s)
    {
        if (s.Classes == 1 || !Constrains(0.35))
            return s;
        int[] terms = [.. FixedTerms.Select(each => each.Term).Distinct().Where(term => term > (s.Common is null ? -1 : 0))];
        int[][] kept = [.. Enumerable.Range(0, s.Classes).Select(_ => Array.FindAll(terms, _ => Constrains(0.6)))];
        foreach ((int g, int[] own) in kept.Index())
            foreach ((int c, _) in FixedTerms.Index().Where(each => terms.Except(own).Contains(each.Item.Term)))
            {
                held.Add((g, dense => dense.Beta[c], 0));
                heldParameters++;
            }
        return s with { ClassTerms = [.. kept.Select(own => string.Join(" + ", own.Select(term => Terms[term].Text).Prepend("1")))] };
    }

    private ModelSpecification DrawHolds(ModelSpecification s)
    {
        if (!Constrains(0.4))
            return s;
        List<string> texts = [];
        void Hold(bool applies, string name, double value, Func<DenseClass, double> read, bool isShared, int? only = null)
        {
            if (!applies || !Constrains(0.35))
                return;
            int? named = only ?? (Constrains(0.6) ? constraints.Next(s.Components) : null);
            int[] classes = named is int g && !isShared ? [g] : [.. Enumerable.Range(0, s.Components)];
            texts.Add(string.Create(CultureInfo.InvariantCulture, $"{(named is null ? "" : $"class {named + 1} ")}{name}={value}"));
            held.AddRange(classes.Select(each => (each, read, value)));
            heldParameters += isShared ? 1 : classes.Length;
        }
        bool Shares(EqualParameters kind) => Copies(s, kind) == 1;
        bool isOwnSlope = s.HasMasses ? outcomes[0].Random.Contains(0) : s.Common is null,
            isSlopeFree = s.Effects != RandomEffects.Symmetric && (!isOwnSlope || s.ClassTerms is null),
            serial = Shares(EqualParameters.Serial);

        Hold(isSlopeFree, $"fixed[{Label(0, 0)}]", 0.25, dense => dense.Beta[1], !isOwnSlope);
        Hold(s.Serial is not (SerialCorrelation.None or SerialCorrelation.Brownian), "phi", 0.4, dense => dense.Phi, serial);
        Hold(s.Serial == SerialCorrelation.Dec, "gamma", 0.7, dense => dense.Gamma, serial);
        Hold(s.Nugget, "nugget", 0.2, dense => dense.Nugget, serial);
        Hold(s.Serial == SerialCorrelation.Brownian, "kappa", 0.6, dense => dense.Kappa, serial);
        Hold(s.Family == Family.T, "df", 5, dense => dense.Df, Shares(EqualParameters.Df));
        Hold(s.Variance == "exp(t)", "variance[exp(t)]", 0.05, dense => dense.Variance[0], Shares(EqualParameters.Variance));
        Hold(
            outcomes.Length == 1 || s.Outcomes == OutcomeLink.Independent,
            $"residual[{LeftSide(0)}]",
            0.5,
            dense => dense.Sigma[0][0],
            Shares(EqualParameters.Residual)
        );
        if (s is { Membership: not null, Effects: not RandomEffects.Symmetric })
            Hold(true, "membership[age]", 0.01, dense => dense.Logit[1], isShared: false, only: 0);
        if (!s.HasMasses && RandomTerms.Length > 0 && Constrains(0.35))
            texts.Add(HoldEffect(s));
        return s with { Fix = texts is [] ? null : texts };
    }

    private string HoldEffect(ModelSpecification s)
    {
        int a = constraints.Next(RandomTerms.Length),
            named = constraints.Next(s.Classes);
        bool isShared = Copies(s, EqualParameters.Random | EqualParameters.RandomShape) == 1;
        foreach (int g in isShared ? Enumerable.Range(0, s.Classes) : [named])
        {
            heldEffects.Add((g, a));
            held.Add((g, dense => dense.D[a][a], 0));
        }
        return $"class {named + 1} random[{Label(RandomTerms[a].Outcome, RandomTerms[a].Term)}]=0";
    }

    private string Label(int j, int term) =>
        (outcomes.Length > 1 ? $"{LeftSide(j)} ~ " : "") + (term < 0 ? "(Intercept)" : Terms[term].Text);
}
