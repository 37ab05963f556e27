using TrajMix.Core;
using TrajMix.Frames;
using TrajMix.Inference;
using TrajMix.Parameters;
using TrajMix.Prediction;

namespace TrajMix.Relating;

/// <summary>
/// A fitted model's classes, as every later step sees them: the subjects that they classify, and how unsure their parameters are.
/// Its arrays go by those subjects.
/// </summary>
internal sealed class FirstStep
{
    private readonly Scorer scorer;
    private readonly ParameterSpread spread;
    private readonly int[] places;

    public FirstStep(FittedModel model, Dataset data, bool isNaive, int threads, CancellationToken cancellation)
    {
        (Model, Data, IsNaive, Threads, Cancellation) = (model, data, isNaive, threads, cancellation);
        scorer = new Scorer(model, data);
        if (model.Specification.Weights is { } name)
            data.FindForOption(name, "The model's --weights");
        double[]? weights = SubjectWeights.Read(Frame);
        places = [.. Enumerable.Range(0, Frame.Order.Count).Where(subject => Frame.HasValues(subject) && weights?[subject] != 0)];
        if (places is [])
            throw new InputException(
                $"No subject has a usable value of {Wording.List(model.Outcomes, conjunction: "or")}. Check the data."
            );
        Codes = Array.ConvertAll(places, subject => Frame.Order.Codes[subject]);
        Weights = Array.ConvertAll(places, subject => weights?[subject] ?? 1);
        Clusters = SubjectClusters.Read(Frame, model.Specification.Cluster, Codes);
        Posteriors = PosteriorsAt(Classes);
        Labels = Array.ConvertAll(Posteriors, Scorer.MostProbable);
        spread = new ParameterSpread(model, Frame, Classes, parameter => parameter.StandardError is not null);
    }

    public FittedModel Model { get; }

    /// <summary>The data as they were given.</summary>
    public Dataset Data { get; }

    public bool IsNaive { get; }

    public int Threads { get; }

    public CancellationToken Cancellation { get; }

    public ModelFrame Frame => scorer.Frame;

    public NaturalClass[] Classes => scorer.Classes;

    public int Count => Codes.Length;

    /// <summary>Each subject's code in the data.</summary>
    public int[] Codes { get; }

    public double[] Weights { get; }

    public int[]? Clusters { get; }

    public double[][] Posteriors { get; }

    /// <summary>Each subject's most probable class.</summary>
    public int[] Labels { get; }

    /// <summary>For sums over the subjects that no likelihood describes.</summary>
    public Sampling Sampling => Sampling.Of(Model.Specification, StandardErrors.Sandwich, Clusters);

    public double RelativeEntropy
    {
        get
        {
            double entropy = Posteriors.Zip(Weights, (own, weight) => -weight * own.Sum(p => p > 0 ? p * Math.Log(p) : 0)).Sum();
            return 1 - (entropy / (Weights.Sum() * Math.Log(Classes.Length)));
        }
    }

    public double[][] PosteriorsAt(NaturalClass[] classes)
    {
        double[][] all = scorer.Score(classes, Outputs.LogJoint, Threads, Cancellation).Posteriors;
        return Array.ConvertAll(places, subject => all[subject]);
    }

    /// <summary>
    /// How far a function of the classes moves for one standard error along each independent direction of their uncertainty. A naive
    /// analysis admits none.
    /// </summary>
    public double[][] Slopes(Func<NaturalClass[], double[]> function) => IsNaive ? [] : spread.Slopes(function);

    /// <summary>The data's subjects, with the rows of all but these belonging to no one.</summary>
    public SubjectIndex OnlyThese()
    {
        bool[] isKept = new bool[Frame.Subjects.Count];
        Array.ForEach(Codes, code => isKept[code] = true);
        return Frame.Subjects with { CodeList = Array.ConvertAll(Frame.SubjectCodes, code => code >= 0 && isKept[code] ? code : -1) };
    }
}
