using TrajMix.Core;
using TrajMix.Frames;
using TrajMix.Parameters;

namespace TrajMix.Estimation;

/// <summary>A point of the parameter space with what it says about each subject.</summary>
internal sealed class Solution
{
    private const double LargestLoss = 200;

    public Solution(ParameterMap map, Likelihood likelihood, double[] theta)
    {
        (Map, Theta, Classes) = (map, theta, map.Expand(theta));
        Value = likelihood.Evaluate(theta, Outputs.Score | Outputs.LogJoint);
        LogJoint = likelihood.TakeLogJoint();
        Sizes = [.. Enumerable.Range(0, map.Classes).Select(g => likelihood.Totals(g).Size)];
        MeanVariances = [.. Enumerable.Range(0, map.Problem.Shape.Outcomes).Select(new Soundness(map, likelihood).MeanVariance)];
    }

    public ParameterMap Map { get; }

    public double[] Theta { get; }

    /// <summary>The log-likelihood in working coordinates.</summary>
    public double Value { get; }

    /// <summary>Each class's ψ.</summary>
    public double[][] Classes { get; }

    /// <summary>log(w_g f_g), by class and then subject.</summary>
    public double[][] LogJoint { get; }

    /// <summary>Each class's expected number of subjects.</summary>
    public double[] Sizes { get; }

    /// <summary>Each outcome's error variance, averaged over the subjects.</summary>
    public double[] MeanVariances { get; }

    /// <summary>The mixture's log-density for each of the padded subjects.</summary>
    public double[] LogDensities => field ??= MixClasses();

    /// <summary>For each unit, how far the log-likelihood would fall without it, if the others grew in proportion.</summary>
    public double[] Losses => field ??= [.. Enumerable.Range(0, Map.Units).Select(LossWithout)];

    /// <summary>For each unit, its subjects' posterior probabilities, scaled to length 1.</summary>
    public double[][] Memberships => field ??= UnitPosteriors();

    public double UnitSize(int unit) => Sizes.Skip(unit * Map.Sides).Take(Map.Sides).Sum();

    /// <summary>How many subjects each class wins, their weighted mean probability of it, and the posteriors' total entropy.</summary>
    public (int[] Assigned, double[] MeanPosterior, double Entropy) Classify()
    {
        Tally[] parts = Workers.OnPieces(LogJoint[0].Length, SubjectOrder.SubjectsPerPiece, Map.Problem.Frame.Threads, Classify);
        double MeanPosterior(int g) =>
            parts.Sum(part => part.Weights[g]) is > 0 and double total ? Math.Min(1, parts.Sum(part => part.Posteriors[g]) / total) : 0;
        IEnumerable<int> classes = Enumerable.Range(0, Map.Classes);
        return (
            [.. classes.Select(g => parts.Sum(part => part.Assigned[g]))],
            [.. classes.Select(MeanPosterior)],
            parts.Sum(part => part.Entropy)
        );
    }

    /// <summary>Each subject's most probable class outside the given unit.</summary>
    public int[] Labels(int excludedUnit = -1)
    {
        int[] labels = new int[LogJoint[0].Length];
        for (int i = 0; i < labels.Length; i++)
            labels[i] = Label(i, excludedUnit);
        return labels;
    }

    /// <summary>
    /// What the log-likelihood would gain if a class of another solution joined, at its own weight and with all else held.
    /// </summary>
    public double GainFrom(Solution donor, int unit)
    {
        double[] weights = Map.Problem.Rows.Weights;
        double rest = 1 - (donor.UnitSize(unit) / donor.Sizes.Sum()),
            gain = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            double ratio = rest;
            for (int g = unit * Map.Sides; g < (unit + 1) * Map.Sides; g++)
                ratio += Math.Exp(Math.Min(LargestLoss, donor.LogJoint[g][i] - LogDensities[i]));
            gain += weights[i] * Math.Log(ratio);
        }
        return gain;
    }

    private int Label(int subject, int excludedUnit)
    {
        (double best, int label) = (double.NegativeInfinity, 0);
        for (int g = 0; g < LogJoint.Length; g++)
            if (LogJoint[g][subject] > best && (excludedUnit < 0 || g / Map.Sides != excludedUnit))
                (best, label) = (LogJoint[g][subject], g);
        return label;
    }

    private Tally Classify(int first, int end)
    {
        var tally = new Tally(new int[Map.Classes], new double[Map.Classes], new double[Map.Classes], 0);
        (double[] posterior, double entropy) = (new double[Map.Classes], 0);
        for (int subject = first; subject < end; subject++)
        {
            for (int g = 0; g < posterior.Length; g++)
                posterior[g] = LogJoint[g][subject];
            Softmax.Apply(posterior);
            (int label, double weight) = (Label(subject, -1), Map.Problem.Rows.Weights[subject]);
            tally.Assigned[label]++;
            tally.Weights[label] += weight;
            tally.Posteriors[label] += weight * posterior[label];
            foreach (double p in posterior)
                entropy -= p > 0 ? weight * p * Math.Log(p) : 0;
        }
        return tally with { Entropy = entropy };
    }

    // A subject known to be of the unit would lose everything, so each one's loss is capped.
    private double LossWithout(int unit)
    {
        double[] weights = Map.Problem.Rows.Weights;
        double loss = Sizes.Sum() * Math.Log(1 - (UnitSize(unit) / Sizes.Sum()) + 1e-12);
        for (int i = 0; i < weights.Length; i++)
        {
            double others = Math.Exp(-LargestLoss);
            for (int g = 0; g < Map.Classes; g++)
                others += g / Map.Sides == unit ? 0 : Math.Exp(LogJoint[g][i] - LogDensities[i]);
            loss -= weights[i] * Math.Log(others);
        }
        return Math.Max(0, loss);
    }

    private double[] MixClasses()
    {
        double[] densities = new double[Map.Problem.Subjects.PaddedCount],
            joint = new double[Map.Classes];
        for (int i = 0; i < LogJoint[0].Length; i++)
        {
            for (int g = 0; g < joint.Length; g++)
                joint[g] = LogJoint[g][i];
            densities[i] = Softmax.Apply(joint);
        }
        return densities;
    }

    private double[][] UnitPosteriors()
    {
        double[][] units = [.. Enumerable.Range(0, Map.Units).Select(_ => new double[LogJoint[0].Length])];
        double[] posterior = new double[Map.Classes];
        for (int i = 0; i < LogJoint[0].Length; i++)
        {
            for (int g = 0; g < posterior.Length; g++)
                posterior[g] = LogJoint[g][i];
            Softmax.Apply(posterior);
            for (int g = 0; g < posterior.Length; g++)
                units[g / Map.Sides][i] += posterior[g];
        }
        Array.ForEach(units, unit => Dense.Scale(unit, 1 / Math.Sqrt(Dense.Dot(unit, unit) + 1e-300)));
        return units;
    }

    private sealed record Tally(int[] Assigned, double[] Weights, double[] Posteriors, double Entropy);
}
