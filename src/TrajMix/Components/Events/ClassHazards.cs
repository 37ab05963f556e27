using TrajMix.Core;
using TrajMix.Frames;
using TrajMix.Parameters;

namespace TrajMix.Components;

/// <summary>One class's hazards in the data's units, for predictions and draws.</summary>
internal sealed class ClassHazards(ModelFrame frame, NaturalClass own)
{
    private readonly EventDesign design = frame.Event!;
    private readonly double[][] baselines = [.. frame.Event!.Causes.Select((_, k) => BaselineHazard.Of(frame, own, k))],
        effects = [.. frame.Event!.Causes.Select((_, k) => EventEffects.Of(frame, own, k))];

    /// <summary>x′β and any offset, for one of the frame's subjects.</summary>
    public static double LogRisk(EventDesign design, double[] beta, int subject)
    {
        double sum = design.Offset?.Values[subject] ?? 0;
        for (int c = 0; c < beta.Length; c++)
            sum += beta[c] * design.Columns[c + 1].Values[subject];
        return sum;
    }

    public double LogRisk(int cause, int subject) => LogRisk(design, effects[cause], subject);

    public double Cumulative(int cause, double logRisk, double time) => design.Baselines[cause].Cumulative(baselines[cause], logRisk, time);

    /// <summary>−log S, over all causes.</summary>
    public double Total(int subject, double time) =>
        Enumerable.Range(0, baselines.Length).Sum(k => Cumulative(k, LogRisk(k, subject), time));

    /// <summary>That of a subject's own follow-up, from time 0.</summary>
    public double LogLikelihood(int subject)
    {
        FollowUp own = design.Subjects[subject];
        int k = own.Cause - 1;
        double logHazard =
            own.IsKnown && k >= 0 ? Math.Log(design.Baselines[k].Hazard(baselines[k], LogRisk(k, subject), own.Time) + 1e-200) : 0;
        return own.Enters ? logHazard - Total(subject, own.End) : 0;
    }

    /// <summary>Draws the end of a subject's follow-up, given that it entered, and that it is censored at the given time.</summary>
    public FollowUp Draw(int subject, double censoring, CounterRandom random)
    {
        FollowUp given = design.Subjects[subject];
        double target = Total(subject, given.Entry) - Math.Log(1 - random.NextDouble());
        if (!(Total(subject, censoring) > target))
            return given with { Time = censoring, Cause = 0 };

        // Halving until the time has its digits, however near the entry it is.
        (double before, double time) = (given.Entry, censoring);
        while (time - before > 1e-13 * time && time > 1e-290)
        {
            double middle = 0.5 * (before + time);
            (before, time) = Total(subject, middle) > target ? (before, middle) : (middle, time);
        }
        double[] hazards = [.. baselines.Select((values, k) => design.Baselines[k].Hazard(values, LogRisk(k, subject), time))];
        return given with { Time = time, Cause = 1 + random.NextIndex(hazards) };
    }
}
