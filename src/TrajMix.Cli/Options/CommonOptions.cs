using System.CommandLine;
using static TrajMix.Cli.Values;

namespace TrajMix.Cli;

/// <summary>The options that describe a model and a search.</summary>
internal static class CommonOptions
{
    public static Argument<string> Data() => new("DATA") { Description = "A CSV or TSV file with one row for each subject and visit" };

    public static Argument<string> Model() => new("MODEL") { Description = "A model file, from fit --json" };

    public static Option<string[]> Formulas() => new("--formula", "-f")
    {
        HelpName = "FORMULA",
        Description = "An lme4 formula, such as 'y ~ time + (time | id)'. Repeat it for outcomes with different terms",
    };

    public static Option<string> Replicates(int usual) => new("--replicates") { HelpName = "B", Description = $"The number of data sets to draw [{usual}]" };

    /// <summary>The options for which select takes alternatives.</summary>
    public static OptionSet<ModelSpecification> Choices() => new()
    {
        { "--classes", "G", "The number of latent classes [1]", (s, text, name) => s with { Classes = Whole<int>(text, name) } },
        { "--family", Words<Family>(), "The law of the random effects and errors [normal]", (s, text, name) => s with { Family = Choice<Family>(text, name) } },
        {
            "--serial", Words<SerialCorrelation>(), "The errors' correlation: phi^(visits apart), phi^gap, phi^(gap^gamma) [none]",
            (s, text, name) => s with { Serial = Choice<SerialCorrelation>(text, name) }
        },
        { "--variance", "FUNCTION", "The errors' standard deviation: 'ident(COL)', 'power(COL)' or 'exp(COL)' [constant]", (s, text, _) => s with { Variance = Variance(text) } },
        {
            "--equal", "LIST", "What all classes share, from random, random-shape, residual, serial, variance and df [none]",
            (s, text, name) => s with { Equal = Equalities(text, name) }
        },
        {
            "--outcomes", Words<OutcomeLink>(), "Whether different outcomes' random effects and errors are linked [correlated]",
            (s, text, name) => s with { Outcomes = Choice<OutcomeLink>(text, name) }
        },
        {
            "--effects", Words<RandomEffects>(), "Continuous random effects, free masses, or mirrored pairs of masses [normal]",
            (s, text, name) => s with { Effects = Choice<RandomEffects>(text, name) }
        },
        { "--masses", "K", "The number of masses", (s, text, name) => s with { Masses = Whole<int>(text, name) } },
    };

    public static OptionSet<ModelSpecification> Columns() => new()
    {
        { "--subject", "COL", "The subject's column, when no formula has random effects", (s, text, _) => s with { Subject = text } },
        { "--time", "COL", "The visit times, which --serial needs", (s, text, _) => s with { Time = text } },
        { "--common", "TERMS", "Fixed effects that all classes share, such as 'sex + age'", (s, text, _) => s with { Common = text } },
        { "--membership", "TERMS", "Subject-level covariates of class membership", (s, text, _) => s with { Membership = text } },
        { "--censored", "[OUTCOME=]COL", "Flags rows whose value is a limit: 0/1, false/true, or none/left/right", (s, texts) => s with { Censored = texts } },
        { "--lower-limit", "[OUTCOME=]X", "Values at or below X, a number or a column, are censored there", (s, texts) => s with { LowerLimit = texts } },
        { "--upper-limit", "[OUTCOME=]X", "Values at or above X are censored there", (s, texts) => s with { UpperLimit = texts } },
        { "--weights", "COL", "Subject weights", (s, text, _) => s with { Weights = text } },
        { "--group", "COL", "Known classes, for a discriminant analysis", (s, text, _) => s with { Group = text } },
        { "--priors", "LIST", "The groups' probabilities for classifying: proportional, equal, or such as 0.3,0.7 [proportional]", (s, text, _) => s with { Priors = text } },
    };

    public static OptionSet<FitOptions> Search(string starts = "20 for each class") => new()
    {
        {
            "--algorithm", Words<Algorithm>(), "EM then quasi-Newton, the papers' EM alone, or Monte Carlo EM [auto]",
            (o, text, name) => o with { Algorithm = Choice<Algorithm>(text, name) }
        },
        { "--starts", "N", $"The number of starts [{starts}]", (o, text, name) => o with { Starts = Whole<int>(text, name) } },
        { "--seed", "S", "The seed of every random draw [1]", (o, text, name) => o with { Seed = Whole<long>(text, name) } },
        { "--threads", "T", "The most threads to use; it never changes the result [all]", (o, text, name) => o with { Threads = Whole<int>(text, name) } },
        { "--tolerance", "X", "The gain in log-likelihood at which a start stops [1e-8; em 1e-5; emmc 1e-3]", (o, text, name) => o with { Tolerance = Real(text, name) } },
        { "--max-iterations", "N", "The limit for one start [1000; em 5000; emmc 300]", (o, text, name) => o with { MaxIterations = Whole<int>(text, name) } },
        { "--draws", "H", "Label draws in each iteration of emmc [200]", (o, text, name) => o with { Draws = Whole<int>(text, name) } },
        { "--accuracy", "1..4", "How finely censored values are integrated [1]", (o, text, name) => o with { Accuracy = Whole<int>(text, name) } },
        { "--se", Words<StandardErrors>(), "Standard errors [observed; sandwich with --weights]", (o, text, name) => o with { StandardErrors = Choice<StandardErrors>(text, name) } },
        { "--level", "P", "The coverage of intervals [0.95]", (o, text, name) => o with { Level = Real(text, name) } },
        { "--folds", "K", "Folds that cross-validate --group; 0 for none [10]", (o, text, name) => o with { Folds = Whole<int>(text, name) } },
    };
}
