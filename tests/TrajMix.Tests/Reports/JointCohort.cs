using System.Globalization;
using System.Text;

namespace TrajMix.Tests;

/// <summary>
/// Two classes with a log-normal outcome y, a count, and two causes whose hazards are constant and four times higher in the class with
/// the higher y. Follow-up ends at 5, and the first few subjects have no measurement.
/// </summary>
internal static class JointCohort
{
    public const int Subjects = 160,
        Unmeasured = 6;

    public static string Csv(string firstCause = "death")
    {
        var random = new Random(3);
        var text = new StringBuilder("id,t,y,count,x,entry,stop,status,died\n");
        for (int id = 0; id < Subjects; id++)
        {
            (bool isHigh, int x, double entry) = (id % 3 == 0, id % 2, 0.3 * random.NextDouble());
            double level = (isHigh ? 2 : 1) + (0.25 * random.Normal()),
                stop = Math.Min(5, entry - (Math.Log(random.NextDouble()) / ((isHigh ? 0.4 : 0.1) * Math.Exp(0.5 * x))));
            string status = stop == 5 ? "alive" : random.NextDouble() < 0.65 ? firstCause : "moved";
            for (double t = entry; t < stop; t++)
            {
                double y = Math.Exp(level + (0.1 * t) + (0.25 * random.Normal()));
                int count = MathNet.Numerics.Distributions.Poisson.Sample(random, isHigh ? 5 : 1);
                string values = id < Unmeasured ? "," : string.Create(CultureInfo.InvariantCulture, $"{y},{count}");
                text.Append(CultureInfo.InvariantCulture, $"{id},{t},{values},{x},{entry},{stop},{status},{(stop == 5 ? 0 : 1)}\n");
            }
        }
        return text.ToString();
    }
}
