using TrajMix.Components;
using TrajMix.Core;
using TrajMix.Frames;
using TrajMix.Specifications;

namespace TrajMix.Parameters;

/// <summary>Subjects in working coordinates, packed for the kernels, with the values that the model holds. It is immutable.</summary>
internal sealed class Problem
{
    private Problem(Coordinates coordinates, HeldValues held, SubjectRows rows, PackedSubjects? packed, double grain)
    {
        (Coordinates, Held, Rows, Grain) = (coordinates, held, rows, grain);
        Subjects = packed ?? new PackedSubjects(rows, coordinates.Shape, coordinates.Frame.Threads);
        MeanWeight = coordinates.Frame.Weights?.Average() ?? 1;
    }

    public Coordinates Coordinates { get; }

    public HeldValues Held { get; }

    /// <summary>The data that the coordinates were made from. The rows of a sample are only some of them.</summary>
    public ModelFrame Frame => Coordinates.Frame;

    public ModelSpecification Specification => Frame.Specification;

    public KernelShape Shape => Coordinates.Shape;

    public ClassLayout Layout => Coordinates.Layout;

    public SubjectRows Rows { get; }

    public PackedSubjects Subjects { get; }

    /// <summary>Rows of the covariates of log W among which W is always at its smallest.</summary>
    public double[][] VarianceCorners => field ??= VarianceFunction.Corners(Coordinates);

    /// <summary>What turns a log-likelihood in working coordinates into one in the data's units, if the weights' mean is 1.</summary>
    public double LogJacobian => Jacobian.Value;

    /// <summary>The kernels see the weights divided by this, so that tolerances and class sizes keep their meaning.</summary>
    public double MeanWeight { get; }

    /// <summary>How many subjects an ordinary one stands for: 1, except in a sample.</summary>
    public double Grain { get; }

    private Lazy<double> Jacobian =>
        field ??= new(() =>
            (Coordinates.Event?.LogJacobian(MeanWeight) ?? 0)
            - Frame.Outcomes.Select((outcome, j) => ExactValues(outcome) * Math.Log(Coordinates.Outcomes[j].Scale)).Sum()
        );

    /// <summary>Packs all the frame's subjects. One that only predicts comes with the outcomes' scales.</summary>
    public static Problem Of(ModelFrame frame, double[]? givenScales = null)
    {
        Engine.Check(Lapack.SoFar);
        Limits.CheckData(frame);
        Heap.Reclaim(frame.Order.Rows.Length);
        var coordinates = new Coordinates(frame, givenScales);
        return new(coordinates, HeldValues.Read(frame), RowsOf(coordinates), packed: null, grain: 1);
    }

    /// <summary>The log-likelihood to report, from the kernels' value.</summary>
    public double LogLikelihood(double value) => MeanWeight * (value + LogJacobian);

    /// <summary>The continuous outcomes' columns of A, after the transformations of this ψ.</summary>
    public double[][] Outcomes(double[] psi)
    {
        double[][] columns = Rows.Columns.Whole[Shape.DesignColumns..];
        foreach ((int i, TransformPoints points) in Subjects.Transforms.Index())
        {
            double[] shifts = new TransformTable(points.Rule)
                .Set(points.Outcome.Curve.Expand(psi.AsSpan(Layout.Transform(i)..Layout.Transform(i + 1))))
                .Shifts;
            columns[points.Outcome.Outcome] =
            [
                .. columns[points.Outcome.Outcome].Select((value, row) => value + points.InCell(shifts, row)),
            ];
        }
        return columns;
    }

    /// <summary>The same packed data, for a model that differs only in its classes and what they share or hold.</summary>
    public Problem For(ModelTerms terms)
    {
        ModelFrame frame = Frame.For(terms);
        return new(Coordinates with { Frame = frame }, HeldValues.Read(frame), Rows, Subjects, Grain);
    }

    public Problem Holding(HeldValues held) => new(Coordinates, held, Rows, Subjects, Grain);

    /// <summary>Some subjects in the same coordinates, so that a θ of one is a θ of the other, with their weights multiplied.</summary>
    public Problem Sample(int[] subjects, double[] multipliers, double grain)
    {
        SubjectRows rows = Rows.Select(subjects, Frame.Threads);
        rows = rows with { Weights = [.. rows.Weights.Zip(multipliers, (weight, multiplier) => weight * multiplier)] };
        return new(Coordinates, Held, rows, packed: null, grain);
    }

    /// <summary>The same subjects with nothing that tells one class from another, for a search's fits of fewer classes.</summary>
    public Problem Exchangeable()
    {
        if (Rows.Labels is not null)
            return new(Coordinates, Held.Common, Rows with { Labels = null }, packed: null, Grain);
        return Held.DifferInForm ? Holding(Held.Common) : this;
    }

    private static SubjectRows RowsOf(Coordinates coordinates)
    {
        ModelFrame frame = coordinates.Frame;
        double meanWeight = frame.Weights?.Average() ?? 1;
        static (double, double)[]? Reach(OutcomeDesign outcome, OutcomeBasis basis) =>
            outcome.Reach?.Select(reach => (reach.Below / basis.Scale, reach.Above / basis.Scale)).ToArray();
        void FillOutcomes(int start, int rows, double[][] columns, int place)
        {
            for (int j = 0; j < coordinates.Continuous.Count; j++)
                coordinates.Continuous[j].Fill(start, columns, place, columns[coordinates.Design.Rank + j].AsSpan(place, rows));
        }
        return new SubjectRows
        {
            Starts = frame.Order.Starts,
            Columns = coordinates.Design.Vectors.With(coordinates.Continuous.Count, FillOutcomes),
            Reach = [.. frame.Continuous.Zip(coordinates.Continuous, Reach)],
            Discrete = DiscreteOutcomes.Rows(coordinates),
            Inflation = coordinates.Inflation.Vectors.Whole,
            Transformed = [.. TransformKind.Owners(frame).Select(outcome => outcome.Transform!.Rows)],
            Event = coordinates.Event?.Rows,
            Times = frame.Times.Values,
            Variance = VarianceFunction.Columns(coordinates),
            Membership = coordinates.Membership.Vectors.Whole,
            Weights = [.. frame.Weights?.Select(weight => weight / meanWeight) ?? Enumerable.Repeat(1.0, frame.Order.Count)],
            Labels = frame.Groups?.Labels,
        };
    }

    private double ExactValues(OutcomeDesign outcome)
    {
        if (Frame.Weights is null && outcome.Reach is null)
            return outcome.Observed;
        double count = 0;
        for (int subject = 0; subject < Frame.Order.Count; subject++)
            for (int row = Frame.Order.Starts[subject]; row < Frame.Order.Starts[subject + 1]; row++)
                count += outcome.IsExact(row) ? (Frame.Weights?[subject] ?? 1) / MeanWeight : 0;
        return count;
    }
}
