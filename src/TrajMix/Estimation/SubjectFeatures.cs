using TrajMix.Core;
using TrajMix.Parameters;

namespace TrajMix.Estimation;

/// <summary>
/// A few numbers for each subject, on which starts are clustered: the coefficients of a regression on the subject's own rows,
/// and the log of its residual spread. The columns are orthonormal, so distance between coefficients is distance between curves.
/// </summary>
internal sealed class SubjectFeatures
{
    private readonly double[] values;

    /// <summary>The outcomes are taken after any transformations, as those are in this ψ.</summary>
    public SubjectFeatures(Problem problem, double[] psi)
        : this(new OwnRegressions(problem, psi), 0, problem.Subjects.Count) { }

    /// <summary>Those of the subjects from the first up to the end, who are then numbered from 0.</summary>
    public SubjectFeatures(OwnRegressions regressions, int first, int end)
    {
        (Count, Coefficients) = (end - first, regressions.Outcomes * regressions.Terms);
        Length = Coefficients + regressions.Outcomes;
        values = new double[(long)Count * Length];
        var fits = new (double Squares, int Visits)[Count];
        for (int j = 0; j < regressions.Outcomes; j++)
        {
            regressions.Fit(j, first, fits, values.AsSpan(j * regressions.Terms), Length);

            // Shrunk by one visit's worth of the typical spread, so that a short series does not look noiseless.
            double typical = (fits.Sum(fit => fit.Squares) / fits.Sum(fit => fit.Visits)) + 1e-12;
            for (int i = 0; i < Count; i++)
                values[(i * Length) + Coefficients + j] = 0.5 * Math.Log(((fits[i].Squares / typical) + 1) / (fits[i].Visits + 1));
        }
    }

    public int Count { get; }

    public int Length { get; }

    /// <summary>The number of leading features that are coefficients; the log spreads follow.</summary>
    public int Coefficients { get; }

    public ReadOnlySpan<double> this[int subject] => values.AsSpan(subject * Length, Length);

    /// <summary>The log-density for each visit under the subject's own regression, up to a constant.</summary>
    public double OwnFit(int subject) => -Dense.Moments(this[subject][Coefficients..], 0).Sum;
}
