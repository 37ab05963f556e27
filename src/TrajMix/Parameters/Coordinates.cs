using TrajMix.Components;
using TrajMix.Core;
using TrajMix.Formulas;
using TrajMix.Frames;

namespace TrajMix.Parameters;

/// <summary>One random effect in working coordinates: a unit direction among A's random columns, in one outcome's slot.</summary>
internal sealed record WorkingEffect(int Slot, int Group, double[] Direction);

/// <summary>
/// The working coordinates of a frame. They are orthonormal and have no units, which avoids cancellation and makes the search
/// independent of the user's units and origins. They serve the frame's subjects, and any sample of them.
/// </summary>
internal sealed record Coordinates
{
    /// <summary>A frame that only predicts may have too little spread to scale by, so it comes with the outcomes' scales.</summary>
    public Coordinates(ModelFrame frame, double[]? givenScales)
    {
        Frame = frame;
        ModelSpecification s = frame.Specification;
        DesignColumn[] random = s.HasMasses ? [] : [.. frame.Outcomes.SelectMany(outcome => outcome.RandomColumns)];
        ColumnSpace space = Design = new(
            [.. random, .. frame.Outcomes.SelectMany(own => own.Fixed)],
            frame.Order.Rows.Length,
            frame.Threads,
            [.. frame.Outcomes.Where(own => givenScales is null && OutcomeBasis.IsFittedAsItIs(frame, own)).Select(own => own.Lazy)]
        );
        int randomColumns = space.RankOf(random);

        Outcomes = [.. frame.Outcomes.Select((outcome, j) => new OutcomeBasis(frame, outcome, space, givenScales?[j]))];
        List<WorkingEffect> effects = [];
        foreach (OutcomeBasis outcome in Outcomes)
            foreach ((OrthogonalBasis basis, int group) in outcome.Random)
                effects.AddRange(basis.Vectors.Select(vector => new WorkingEffect(outcome.Slot, group, vector[..randomColumns])));
        Effects = effects;
        Continuous = [.. Outcomes.Where(outcome => outcome.Slot < frame.Continuous.Count)];
        DesignColumn[] intercept = [new(Term.Intercept, Term.Intercept, new(frame.Order.Count, (_, values) => values.Fill(1)))];
        Membership = BasisOf(frame.Membership.Count > 0 ? frame.Membership : intercept, frame.Order.Count, "--membership");
        Inflation = BasisOf(frame.Inflation, frame.Order.Rows.Length, "--inflation");
        VarianceScales = [.. frame.Variance.Select(column => VarianceFunction.ScaleOf(frame, column))];
        Event = frame.Event is null ? null : new EventCoordinates(frame);
        Shape = new KernelShape(
            Continuous.Count,
            space.Rank,
            randomColumns,
            s.HasMasses ? 0 : frame.RandomTerms.Count(),
            SerialParameters.ShapeOf(s),
            frame.Variance.Count,
            Membership.Rank,
            s.HasHeavyTails
        )
        {
            Discrete = DiscreteOutcomes.ShapeOf(frame, Inflation.Rank),
            Transforms =
            [
                .. TransformKind
                    .Owners(frame)
                    .Select(own => new TransformedOutcome(own.Slot, own.Transform!.Curve, Continuous[own.Slot].Scale)),
            ],
            Event = Event?.Shape ?? EventShape.None,
        };
        (Layout, Kinds) = (new ClassLayout(Shape), ParameterKinds.Of(s));
    }

    /// <summary>The data that they were made from.</summary>
    public ModelFrame Frame { get; init; }

    /// <summary>The kinds of parameter that the model has.</summary>
    public IReadOnlyList<ParameterKind> Kinds { get; }

    /// <summary>Its vectors are the columns of A that span every X and Z.</summary>
    public ColumnSpace Design { get; }

    public IReadOnlyList<OutcomeBasis> Outcomes { get; }

    /// <summary>The q random effects, outcome by outcome; none when they are masses.</summary>
    public IReadOnlyList<WorkingEffect> Effects { get; }

    /// <summary>The continuous outcomes, by slot.</summary>
    public IReadOnlyList<OutcomeBasis> Continuous { get; }

    public ColumnSpace Membership { get; }

    public ColumnSpace Inflation { get; }

    public EventCoordinates? Event { get; }

    /// <summary>How each covariate of log W was standardised.</summary>
    public IReadOnlyList<(double Center, double Scale)> VarianceScales { get; }

    public KernelShape Shape { get; }

    public ClassLayout Layout { get; }

    public NaturalClass ToNatural(double[] psi) => new(Kinds.Select(kind => (kind, kind.ToNatural(this, psi))));

    public double[] FromNatural(NaturalClass natural)
    {
        double[] psi = new double[Layout.Length];
        foreach (ParameterKind kind in Kinds)
            kind.FromNatural(this, natural, psi);
        return psi;
    }

    private ColumnSpace BasisOf(IReadOnlyList<DesignColumn> columns, int rows, string option)
    {
        var space = new ColumnSpace(columns, rows, Frame.Threads);
        if (!Frame.Predicts)
            space.Subspace(columns, (column, others) =>
                throw new InputException($"The terms of {option} are collinear: {OutcomeBasis.Collinearity(column, others)}")
            );
        return space;
    }
}
