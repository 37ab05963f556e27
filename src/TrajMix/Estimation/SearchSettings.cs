using TrajMix.Core;
using TrajMix.Parameters;
using TrajMix.Specifications;

namespace TrajMix.Estimation;

/// <summary><see cref="FitOptions"/>, checked and with every default filled in. Without a number of starts, the effort adapts.</summary>
internal sealed record SearchSettings(
    Algorithm Algorithm,
    int? Starts,
    double Tolerance,
    int MaxIterations,
    int Draws,
    int Threads,
    long Seed,
    bool KeepTrace,
    Precision Precision
)
{
    private const int MostStarts = 1_000_000;
    private const double AutoTolerance = 1e-8;
    private const int AutoIterations = 1000;

    public double? MinClass { get; init; }

    public int? Maximum { get; init; }

    /// <summary>Data with more subjects than this for each class are explored on a sample of that many.</summary>
    public int SampledPerClass { get; init; } = FitOptions.UsualSample;

    public static bool HasUnknownClasses(ParameterMap map) => map.Classes > 1 && (map.Problem.Rows.Labels?.Contains(-1) ?? true);

    public static int ThreadsFor(FitOptions options) => Workers.Allowed(options.Threads);

    public static SearchSettings For(FitOptions options, ParameterMap map)
    {
        (double tolerance, int iterations) = options.Algorithm switch
        {
            Algorithm.Em => (1e-5, 5000),
            Algorithm.Emmc => (1e-3, 300),
            _ => (AutoTolerance, AutoIterations),
        };
        return new(
            options.Algorithm,
            options.Starts ?? DefaultStarts(options, map),
            options.Tolerance ?? tolerance,
            options.MaxIterations ?? iterations,
            options.Draws ?? 200,
            ThreadsFor(options),
            options.Seed,
            options.KeepTrace,
            new Precision(options.Accuracy)
        )
        {
            MinClass = options.MinClass,
            Maximum = options.Maximum,
            SampledPerClass = options.SampledPerClass,
        };
    }

    /// <summary>The size that every class of a maximum needs, in the kernels' weights.</summary>
    public double LeastSize(Problem problem) =>
        MinClass switch
        {
            null => 0,
            < 1 and double share => share * problem.Subjects.TotalWeight,
            double subjects => subjects / problem.MeanWeight,
        } * (1 - 1e-6);

    public void CheckMinClass(ParameterMap map)
    {
        if (LeastSize(map.Problem) * map.Classes > map.Problem.Subjects.TotalWeight)
            throw new InputException(
                $"--min-class {Wording.Number(MinClass!.Value)} asks for more subjects than there are, with "
                    + $"{Wording.Count(map.Classes, "class", "classes")}. Lower it, or ask for fewer."
            )
            {
                IsTooRich = true,
            };
    }

    /// <summary>The work at which a search that adapts gives up, in whole climbs. Those of EM are far dearer.</summary>
    public int Budget(ParameterMap map) => (Algorithm == Algorithm.Auto ? 75 : 20) * Math.Min(map.Classes, 10);

    public SearchSettings SharedBy(int searches) => this with { Threads = Math.Max(1, Threads / searches) };

    /// <summary>The settings for a smaller model that only supplies starts.</summary>
    public SearchSettings ForSeeding(int classes) =>
        this with
        {
            Algorithm = Algorithm.Auto,
            Starts = classes == 1 ? 1 : Math.Clamp((Starts ?? 24) / 4, 2, 12),
            Maximum = null,
            Tolerance = 1e-3,
            MaxIterations = AutoIterations,
            KeepTrace = false,
            Precision = Precision.Search,
        };

    /// <summary>The settings for the first part of each climb, before <see cref="Refinement"/>; these same ones if there is none.</summary>
    public SearchSettings ForExploring(Problem problem) =>
        problem.Subjects.Integrates && Algorithm == Algorithm.Auto && MaxIterations > 0
            ? this with
            {
                Precision = Precision.Search,
                Tolerance = Math.Max(Tolerance, 1e-4),
            }
            : this;

    public static void Check(FitOptions options, ModelSpecification specification)
    {
        string? fault = options switch
        {
            { Starts: < 1 or > MostStarts } => $"--starts is {options.Starts}. Give a number from 1 to {MostStarts}.",
            { MinClass: not (null or (> 0 and < double.PositiveInfinity)) } =>
                "--min-class takes a share below 1, such as 0.05, or a number of subjects.",
            { Maximum: < 1 } => $"--maximum is {options.Maximum}. The best is 1.",
            { Threads: < 1 } => $"--threads is {options.Threads}. Give 1 or more.",
            { Tolerance: not (null or (> 0 and < double.PositiveInfinity)) } => "--tolerance must be a positive number, such as 1e-8.",
            { MaxIterations: < 0 } => $"--max-iterations is {options.MaxIterations}. Give 0 or more.",
            { Accuracy: < 1 or >= Precision.Highest } =>
                $"--accuracy is {options.Accuracy}. Give a level from 1 to {Precision.Highest - 1}.",
            { Level: not (> 0 and < 1) } => "--level must be between 0 and 1, such as 0.95.",
            { Folds: < 0 or 1 } => $"--folds is {options.Folds}. Give 2 or more, or 0 for no cross-validation.",
            { Algorithm: Algorithm.Emmc } when specification.Group is not null =>
                "--algorithm emmc draws unknown classes, and --group gives them. Remove one of the two.",
            { Algorithm: Algorithm.Em } when specification.Uses(Array.FindAll(Enum.GetValues<Family>(), DiscreteTerms.IsDiscrete)) =>
                "--algorithm em is the papers' EM, whose closed steps a discrete outcome lacks. Use auto.",
            { StandardErrors: StandardErrors.Observed or StandardErrors.Empirical } when specification.Cluster is not null =>
                $"--se {Wording.Word(options.StandardErrors.Value)} takes the subjects as independent, and --cluster says that they are "
                    + "not. Use --se sandwich, or remove one of the two.",
            { Draws: < 1 } => $"--draws is {options.Draws}. Give 1 or more.",
            { Draws: not null, Algorithm: not Algorithm.Emmc } => "--draws applies to Monte Carlo EM. Add --algorithm emmc, or remove it.",
            _ when !Enum.IsDefined(options.Algorithm) || !Enum.IsDefined(options.StandardErrors ?? default) =>
                "The options hold a number that is not a member of its enumeration. Use the named members.",
            _ => null,
        };
        if (fault is not null)
            throw new InputException(fault);
    }

    // One class has several maxima mainly where serial correlation and random effects compete for the same variation.
    private static int? DefaultStarts(FitOptions options, ParameterMap map)
    {
        if (options.StartFrom is not null || options.NamedStart?.Suits(map.Problem.Specification) is true)
            return 1;
        if (!HasUnknownClasses(map))
            return map.Problem.Shape.Serial.Kind == SerialKind.None ? 2 : 4;
        return options.Algorithm == Algorithm.Emmc ? 4 : null;
    }
}
