using TrajMix.Core;
using TrajMix.Models;

namespace TrajMix.Estimation;

/// <summary><see cref="FitOptions"/>, checked and with every default filled in.</summary>
internal sealed record SearchSettings(
    Algorithm Algorithm,
    int Starts,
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
            Math.Min(options.Threads ?? int.MaxValue, Environment.ProcessorCount),
            options.Seed,
            options.KeepTrace,
            new Precision(options.Accuracy)
        );
    }

    /// <summary>The settings for a smaller model that only supplies starts.</summary>
    public SearchSettings ForSeeding(int classes) =>
        this with
        {
            Algorithm = Algorithm.Auto,
            Starts = classes == 1 ? 1 : Math.Clamp(Starts / 4, 2, 12),
            Tolerance = 1e-3,
            MaxIterations = AutoIterations,
            KeepTrace = false,
            Precision = Precision.Search,
        };

    /// <summary>The settings for the first part of each climb, before <see cref="Refinement"/>; these same ones if there is none.</summary>
    public SearchSettings ForExploring(Problem problem) =>
        problem.Subjects.MostCensoredCells > 0 && Algorithm == Algorithm.Auto && MaxIterations > 0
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
            { Threads: < 1 } => $"--threads is {options.Threads}. Give 1 or more.",
            { Tolerance: not (null or (> 0 and < double.PositiveInfinity)) } => "--tolerance must be a positive number, such as 1e-8.",
            { MaxIterations: < 0 } => $"--max-iterations is {options.MaxIterations}. Give 0 or more.",
            { Accuracy: < 1 or >= Precision.Highest } =>
                $"--accuracy is {options.Accuracy}. Give a level from 1 to {Precision.Highest - 1}.",
            { Level: not (> 0 and < 1) } => "--level must be between 0 and 1, such as 0.95.",
            { Folds: < 0 or 1 } => $"--folds is {options.Folds}. Give 2 or more, or 0 for no cross-validation.",
            { Algorithm: Algorithm.Emmc } when specification.Group is not null =>
                "--algorithm emmc draws unknown classes, and --group gives them. Remove one of the two.",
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
    private static int DefaultStarts(FitOptions options, ParameterMap map)
    {
        int components = map.Problem.Frame.Groups is null ? map.Classes : 1;
        return options.StartFrom is not null ? 1
            : components == 1 ? (map.Problem.Shape.Serial == SerialKind.None ? 2 : 4)
            : options.Algorithm == Algorithm.Emmc ? 4
            : 20 * Math.Min(components, 10);
    }
}
