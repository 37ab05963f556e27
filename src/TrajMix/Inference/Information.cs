using TrajMix.Core;
using TrajMix.Estimation;
using TrajMix.Parameters;

namespace TrajMix.Inference;

/// <summary>Information matrices for θ, full and row-major.</summary>
internal static class Information
{
    /// <summary>Working coordinates are of order 1, where this step balances rounding against truncation.</summary>
    public const double Step = 1e-5;

    private const int LeastPerTeam = 4;

    /// <summary>
    /// The negative Hessian, by central differences of the analytic score, apart from β's own block where that has a closed form.
    /// Null if the score cannot be computed beside θ.
    /// </summary>
    public static double[]? Observed(ParameterMap map, Likelihood likelihood, double[] theta)
    {
        int n = theta.Length;
        int[] closed = likelihood.Subjects.HasClosedMeanInformation ? Curvature.Places(map.Means) : [];
        likelihood.Evaluate(theta, Outputs.ScoreProducts | (closed.Length > 0 ? Outputs.ObservedMeanInformation : 0));
        double[] information = MeanBlock(map, likelihood, closed),
            empirical = ScoreProducts(likelihood, n);

        // Integration rules change their points now and then, and only a longer step makes those small jumps negligible.
        double longest = likelihood.Subjects.Integrates ? 100 * Step : Step;
        int[] differenced = [.. Enumerable.Range(0, n).Except(closed)];
        bool Difference(Likelihood own, int i)
        {
            // A sharply determined parameter needs a step that is still a small part of its standard error.
            double step = Math.Min(longest, 1e-2 / Math.Sqrt(empirical[(i * n) + i]));
            double[] point = [.. theta];
            foreach (int sign in (ReadOnlySpan<int>)[1, -1])
            {
                point[i] = theta[i] + (sign * step);
                if (double.IsInfinity(own.Evaluate(point, Outputs.Score)))
                    return false;
                Dense.AddScaled(information.AsSpan(i * n), -sign / (2 * step), own.Score);
            }
            foreach (int mean in closed)
                information[(mean * n) + i] = information[(i * n) + mean];
            return true;
        }
        if (!ForEach(differenced, map, likelihood, Difference))
            return null;
        for (int i = 0; i < n; i++)
            for (int j = 0; j < i; j++)
                information[(i * n) + j] = information[(j * n) + i] = 0.5 * (information[(i * n) + j] + information[(j * n) + i]);
        return information;
    }

    /// <summary>By parameter and then subject, the scores times the weights.</summary>
    public static double[][] SubjectScores(Likelihood likelihood, double[] theta)
    {
        Limits.RequireMemory(
            (double)sizeof(double) * theta.Length * likelihood.Subjects.Count,
            "Keeping every subject's score for --cluster",
            "Use fewer parameters, or --se none and a bootstrap of the clusters."
        );
        likelihood.Evaluate(theta, Outputs.SubjectScores);
        return likelihood.SubjectScores;
    }

    public static double[] Empirical(Likelihood likelihood, double[] theta, bool squaresWeights)
    {
        likelihood.Evaluate(theta, squaresWeights ? Outputs.SquaredScoreProducts : Outputs.ScoreProducts);
        return ScoreProducts(likelihood, theta.Length);
    }

    // The threads that one evaluation cannot use take other parameters. Returns whether all went well.
    private static bool ForEach(int[] places, ParameterMap map, Likelihood likelihood, Func<Likelihood, int, bool> work)
    {
        int threads = likelihood.Threads,
            teams = Math.Clamp(Math.Min(threads / likelihood.Subjects.Blocks, places.Length / LeastPerTeam), 1, threads);
        var likelihoods = new Likelihood?[teams];
        bool failed = false;
        void Work(int team, int i)
        {
            Likelihood own = likelihoods[team] ??= team == 0 ? likelihood : map.CreateLikelihood(1, likelihood.Cancellation);
            (own.Precision, own.Threads) = (likelihood.Precision, threads / teams);
            if (!Volatile.Read(ref failed) && !work(own, places[i]))
                Volatile.Write(ref failed, true);
        }
        Workers.ForEach(places.Length, teams, Work, likelihood.Cancellation);
        likelihood.Threads = threads;
        return !failed;
    }

    private static double[] ScoreProducts(Likelihood likelihood, int n)
    {
        double[] information = new double[n * n];
        for (int i = 0, packed = 0; i < n; i++)
            for (int j = 0; j <= i; j++)
                information[(i * n) + j] = information[(j * n) + i] = likelihood.ScoreProducts[packed++];
        return information;
    }

    // The whole matrix, with only these places filled.
    private static double[] MeanBlock(ParameterMap map, Likelihood likelihood, int[] means)
    {
        double[] block = new double[means.Length * means.Length],
            information = new double[map.Count * map.Count];
        Curvature.WriteScoreProducts(likelihood, means, block);
        Curvature.AddMeanInformation(map, likelihood, means, 1, block);
        for (int a = 0; a < means.Length; a++)
            for (int b = 0; b <= a; b++)
                information[(means[a] * map.Count) + means[b]] = information[(means[b] * map.Count) + means[a]] =
                    block[(a * means.Length) + b];
        return information;
    }
}
