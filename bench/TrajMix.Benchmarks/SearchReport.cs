using TrajMix.Estimation;

namespace TrajMix.Benchmarks;

/// <summary>How often the default search finds the best known maximum, how long it takes, and whether its own doubt is right.</summary>
internal static class SearchReport
{
    private const int TimedSeeds = 20;
    private const double Agreeing = 0.85;
    private static readonly string[] Doubts = ["unseen-maxima", "best-found-once"];

    public static string Run(Settings settings)
    {
        (int seeds, string release) = (settings.Number("--seeds", 100), settings.Release);
        Trial[] trials = [.. SearchCases.All.Select(one => Try(one, seeds, release))];
        Outcome[] all = [.. trials.SelectMany(trial => trial.Ours)],
            misses = [.. trials.SelectMany(trial => trial.Ours.Where(outcome => !trial.Hits(outcome)))];
        return $"""
            # Search

            ## Hit rate and time

            The native program fits each case of `bench/TrajMix.Benchmarks/SearchCases.cs` from {seeds} seeds, with default settings,
            one thread and `--se none`. A hit is within 0.01 of the highest sound maximum that any search has found, long ones included.
            "Agree" is the share of independent starts that reach it. Release {Settings.ReleaseName} takes turns with ours on the
            first {TimedSeeds} seeds. Times are the mean of the fits' own clocks on those seeds, with a fit running on each processor.
            The search's constants were chosen on these cases with other seeds, which flatters the hit rate.

            | Case | Best | Agree, % | Hits, % | Worst shortfall | Release's hits, % | Starts | ms | Ours ÷ release | Unseen: claimed, % | Found, % |
            |---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|
            {string.Join('\n', trials.Select(Row))}

            {all.Length - misses.Length} of {all.Length} fits hit. Of the {misses.Length} misses, {misses.Count(miss => miss.Doubts)} warned that a higher maximum may exist; so did {all.Count(one => one.Doubts) - misses.Count(miss => miss.Doubts)} hits.
            {Ratios(trials)}

            ## The chance of an unseen maximum

            A fit claims a chance that one more independent start ends at a sound maximum that it has not seen. The independent starts
            of the same case's other seeds show how often that happens. They are a stern test, since some grow from other fits with
            fewer classes. Here the fits of all cases are grouped by their claim.

            | Claim, % | Fits | Mean claim, % | Found, % |
            |---|--:|--:|--:|
            {string.Join('\n', Calibration(trials))}

            {LargeSearchReport.Run(release)}
            {Machine.Footer("search")}
            """;
    }

    private static Trial Try(SearchCase one, int seeds, string release)
    {
        Console.Error.WriteLine(one.Name);
        string path = one.Path;
        var ours = new Outcome[seeds];
        var theirs = new Outcome[Math.Min(seeds, TimedSeeds)];
        Outcome Fit(string program, int place) =>
            new(Machine.Fit(path, one.Formula, $"{one.Options} --seed {place + 1} --threads 1 --se none", program).Model);
        Enumerable
            .Range(0, seeds)
            .ToList()
            .AsLoadBalanced()
            .ForAll(place =>
            {
                ours[place] = Fit(Machine.Program, place);
                if (place < theirs.Length)
                    theirs[place] = Fit(release, place);
            });
        return new(one, ours, theirs);
    }

    private static ParallelQuery<T> AsLoadBalanced<T>(this List<T> work) =>
        System.Collections.Concurrent.Partitioner.Create(work, loadBalance: true).AsParallel();

    private static string Row(Trial trial)
    {
        (double Claimed, double Found)[] unseen = [.. trial.Unseen()];
        string HitRate(Outcome[] outcomes) => $"{100.0 * outcomes.Count(trial.Hits) / outcomes.Length:F0}";
        return $"| {trial.Case.Name} | {trial.Best:F3} | {100 * trial.Agreement:F0} | {HitRate(trial.Ours)} "
            + $"| {trial.Best - trial.Ours.Min(one => one.Value):F2} | {HitRate(trial.Theirs)} | {trial.Ours.Average(one => one.Starts):F0} "
            + $"| {1000 * trial.Seconds:F0} | {trial.Ratio:F2} | {100 * unseen.Average(one => one.Claimed):F0} | {100 * unseen.Average(one => one.Found):F0} |";
    }

    private static string Ratios(Trial[] trials) =>
        $"The greatest time ratio is {trials.Max(trial => trial.Ratio):F2}, and where {100 * Agreeing:F0}% of independent starts "
        + $"or more agree it is {trials.Where(trial => trial.Agreement >= Agreeing).Max(trial => trial.Ratio):F2}.";

    private static IEnumerable<string> Calibration(Trial[] trials)
    {
        int[] edges = [0, 5, 10, 25, 50, 75, 101];
        return trials
            .SelectMany(trial => trial.Unseen())
            .GroupBy(one => Array.FindLastIndex(edges, edge => edge <= 100 * one.Claimed))
            .OrderBy(bin => bin.Key)
            .Select(bin =>
                $"| {edges[bin.Key]} to {Math.Min(100, edges[bin.Key + 1])} | {bin.Count()} "
                + $"| {100 * bin.Average(one => one.Claimed):F1} | {100 * bin.Average(one => one.Found):F1} |"
            );
    }

    private sealed class Outcome(FittedModel model)
    {
        public double Value { get; } = model.LogLikelihood;
        public double Seconds { get; } = model.Run.Seconds;
        public int Starts { get; } = model.Starts.Count;
        public double? Claim { get; } = model.Search.UnseenChance;
        public bool Doubts { get; } = model.Warnings.Any(warning => SearchReport.Doubts.Contains(warning.Code));
        public double[] Seen { get; } = [.. model.Starts.Select(SoundValue).OfType<double>().Distinct()];

        /// <summary>Where each independent start ended; null if not at a sound maximum.</summary>
        public double?[] Independent { get; } = [.. model.Starts.Where(start => start.Independent == true).Select(SoundValue)];

        private static double? SoundValue(StartSummary start) => start.Status == FitStatus.Converged ? start.LogLikelihood : null;
    }

    private sealed record Trial(SearchCase Case, Outcome[] Ours, Outcome[] Theirs)
    {
        public double Best { get; } = Math.Max(Case.Best, Ours.Concat(Theirs).Max(one => one.Value));

        public double Agreement => Ours.SelectMany(one => one.Independent).Average(value => value > Best - Search.SameMaximum ? 1 : 0);

        public double Seconds => Ours.Take(TimedSeeds).Average(one => one.Seconds);

        public double Ratio => Seconds / Theirs.Average(one => one.Seconds);

        public bool Hits(Outcome outcome) => outcome.Value > Best - Search.SameMaximum;

        public IEnumerable<(double Claimed, double Found)> Unseen() =>
            Ours.Where(one => one.Claim is not null)
                .Select(one =>
                    (
                        one.Claim!.Value,
                        Ours.Where(other => other != one)
                            .SelectMany(other => other.Independent)
                            .Average(value => value is double v && !Array.Exists(one.Seen, seen => Math.Abs(seen - v) < Search.SameMaximum) ? 1 : 0)
                    )
                );
    }
}
