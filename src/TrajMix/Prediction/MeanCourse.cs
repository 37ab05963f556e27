using TrajMix.Core;

namespace TrajMix.Prediction;

/// <summary>One subject's usable places among a frame's ordered rows.</summary>
internal sealed record Course(int[] Places, double Weight);

/// <summary>
/// How the subjects' mean of a design column runs over time, had every subject been seen at every time. The rows seen at one time
/// would not do, since the subjects differ from one time to the next.
/// </summary>
internal sealed class MeanCourse
{
    // Up to so many distinct times each get a level of their own. More are smoothed by a cubic spline.
    private const int MostLevels = 20,
        InnerKnots = 3;

    // A fit that leaves this share of the variation leaves only the rounding of a data file.
    private const double Rounding = 1e-3;

    private readonly Course[] subjects;
    private readonly double[] times;
    private readonly int[] anchors,
        byTime;
    private readonly SplineBasis? basis;

    public MeanCourse(Course[] subjects, double[] times, int[] anchors)
    {
        (this.subjects, this.times, this.anchors) = (subjects, times, anchors);
        byTime = [.. subjects.SelectMany(subject => subject.Places).OrderBy(place => times[place])];
        double[] distinct = [.. byTime.Concat(anchors).Select(place => times[place]).Distinct().Order()];
        if (distinct.Length < 2)
            return;
        bool smooths = distinct.Length > MostLevels;
        double[] knots = smooths ? [.. Enumerable.Range(1, InnerKnots).Select(k => distinct[k * distinct.Length / (InnerKnots + 1)])] : distinct[1..^1];
        basis = new SplineBasis(smooths ? 3 : 1, knots, distinct[0], distinct[^1], dropsFirst: true);
    }

    /// <summary>The mean at each anchor's time.</summary>
    public double[] Of(double[] values)
    {
        if (basis is null)
            return [Mean(subject => subject.Places.Average(place => values[place]))];

        // A current age, or a stored product with time, runs exactly along a line of each subject's own.
        if (subjects.Any(subject => Visits(subject) > 2))
        {
            (double[] means, double unexplained) = Fit(values, basis, ownSlopes: true);
            if (unexplained <= Rounding * subjects.Sum(subject => SumOfSquares(Centred(Dense.Gather(values, subject.Places)))))
                return means;
        }

        // A step or a hinge in time itself is followed better by its neighbours in time than by a smooth course.
        (double[] shared, double left) = Fit(values, basis, ownSlopes: false);
        double roughness = byTime.Zip(byTime.Skip(1), (a, b) => Math.Pow(values[a] - values[b], 2)).Sum();
        return roughness < left ? Dense.Gather(values, anchors) : shared;
    }

    // x = a_i + b_i t + f(t) by least squares, with b_i = 0 unless subjects have their own slopes. Also returns what that leaves.
    private (double[] Means, double Left) Fit(double[] values, SplineBasis spline, bool ownSlopes)
    {
        (double[] coefficients, double left) = SharedPart(values, spline, ownSlopes);
        double[] Shared(int[] places)
        {
            double[] sum = new double[places.Length];
            foreach ((int a, double[] column) in spline.Columns(Dense.Gather(times, places)).Index())
                Dense.AddScaled(sum, coefficients[a], column);
            return sum;
        }
        Dictionary<Course, double[]> own = subjects.ToDictionary(
            subject => subject,
            subject => subject.Places.Zip(Shared(subject.Places), (place, shared) => values[place] - shared).ToArray()
        );
        Dictionary<Course, double> slopes = subjects
            .Where(subject => ownSlopes && Visits(subject) > 1)
            .ToDictionary(subject => subject, subject => Slope(subject, own[subject]));
        double usual = slopes.Values.DefaultIfEmpty().Average();
        double SlopeOf(Course subject) => slopes.GetValueOrDefault(subject, usual);
        double origin = times[anchors[0]],
            level = Mean(subject => own[subject].Average() + (SlopeOf(subject) * subject.Places.Average(place => origin - times[place]))),
            slope = Mean(SlopeOf);
        return ([.. anchors.Zip(Shared(anchors), (anchor, shared) => level + (slope * (times[anchor] - origin)) + shared)], left);
    }

    // f, from what the subjects' own levels and slopes leave.
    private (double[] Coefficients, double Left) SharedPart(double[] values, SplineBasis spline, bool ownSlopes)
    {
        int k = spline.Columns([]).Length;
        double[] gram = new double[k * k],
            moments = new double[k];
        double squares = 0;
        foreach (Course subject in subjects)
        {
            double[] Rest(double[] series) => ownSlopes && Visits(subject) > 1 ? Detrended(subject, series) : Centred(series);
            double[][] columns = Array.ConvertAll(spline.Columns(Dense.Gather(times, subject.Places)), Rest);
            double[] x = Rest(Dense.Gather(values, subject.Places));
            squares += SumOfSquares(x);
            for (int a = 0; a < k; a++)
            {
                moments[a] += Dense.Dot(columns[a], x);
                for (int b = 0; b <= a; b++)
                    gram[(a * k) + b] += Dense.Dot(columns[a], columns[b]);
            }
        }

        // The ridge keeps f level where no subject shows its course.
        for (int a = 0; a < k; a++)
            gram[(a * k) + a] += 1e-10;
        double[] coefficients = [.. moments];
        Dense.Cholesky(gram, k);
        Dense.Solve(gram, coefficients);
        return (coefficients, squares - Dense.Dot(coefficients, moments));
    }

    private int Visits(Course subject) => subject.Places.DistinctBy(place => times[place]).Count();

    private double Slope(Course subject, double[] series)
    {
        double[] t = Centred(Dense.Gather(times, subject.Places));
        return Dense.Dot(t, series) / SumOfSquares(t);
    }

    private double[] Detrended(Course subject, double[] series)
    {
        double[] rest = Centred(series);
        Dense.AddScaled(rest, -Slope(subject, rest), Centred(Dense.Gather(times, subject.Places)));
        return rest;
    }

    private double Mean(Func<Course, double> value) =>
        subjects.Sum(subject => subject.Weight * value(subject)) / subjects.Sum(subject => subject.Weight);

    private static double SumOfSquares(double[] values) => Dense.Dot(values, values);

    private static double[] Centred(double[] values)
    {
        double mean = values.Average();
        return Array.ConvertAll(values, value => value - mean);
    }
}
