namespace TrajMix.Core;

/// <summary>
/// What the kernels need of one class, worked out from its ψ once per evaluation and shared by all subjects.
/// A subject's errors are E = A(V_q + Σ_m x_m V_m), where V_q = (−β; I) and V_m is column m of L; each V is k × r.
/// </summary>
internal sealed class ClassCoefficients
{
    private readonly KernelShape shape;
    private readonly ClassLayout layout;
    private readonly GramLayout gram;
    private readonly WeightTerms terms;
    private readonly double[] gramWeights,
        pairWeights,
        residuals;

    public ClassCoefficients(PackedSubjects subjects)
    {
        (shape, layout, gram, terms) = (subjects.Shape, subjects.Layout, subjects.Gram, subjects.Terms);
        Psi = new double[layout.Length];
        Root = new double[shape.Outcomes, shape.Outcomes];
        Omega = new double[shape.Outcomes, shape.Outcomes];
        Sigma = new double[shape.Serial.HasMeasurementError ? shape.Outcomes * shape.Outcomes : 0];
        Directions = new double[2 * terms.Directions];
        gramWeights = new double[gram.WeightCount];
        pairWeights = new double[gram.WeightCount];
        residuals = new double[subjects.FormsResiduals ? shape.Outcomes * shape.Columns : 0];
        Schedules = Array.ConvertAll(subjects.Schedules, schedule => new ScheduleFactor(schedule, shape));
        Serial = new SerialCoefficients(shape.Serial);
        Discrete = new DiscreteCoefficients(subjects);
        Transformations = Array.ConvertAll(shape.Transforms, own => new TransformCoefficients(own.Curve));
        Causes = [.. Enumerable.Range(0, shape.Event.Causes).Select(cause => new CauseCoefficients(shape.Event, layout, cause))];
        Student = new StudentConstants(shape.HeavyTails ? subjects.MostVisits * shape.Outcomes : 0);
    }

    public double[] Psi { get; }

    /// <summary>The vector of <see cref="WeightTerms"/>.</summary>
    public double[] Directions { get; }

    /// <summary>The lower triangular U.</summary>
    public double[,] Root { get; }

    /// <summary>Ω = Σ⁻¹ = U′U.</summary>
    public double[,] Omega { get; }

    /// <summary>Σ, by rows. Only multipliers need it, so it is empty without measurement error.</summary>
    public double[] Sigma { get; }

    public double LogDetSigma { get; private set; }

    public double FactorScale { get; private set; }

    public SerialCoefficients Serial { get; }

    public ScheduleFactor[] Schedules { get; }

    public DiscreteCoefficients Discrete { get; }

    public TransformCoefficients[] Transformations { get; }

    public CauseCoefficients[] Causes { get; }

    /// <summary>η = 1/ν.</summary>
    public (double Value, double Slope) Eta { get; private set; }

    public StudentConstants Student { get; }

    /// <summary>The class's probability and its log, when membership has no covariates.</summary>
    public (double Value, double Log) Prior { get; set; }

    public ReadOnlySpan<double> Logit => Psi.AsSpan(0, shape.MembershipColumns);

    /// <summary>All the weights, pair by pair of G.</summary>
    public ReadOnlySpan<double> WeightsByPair => pairWeights;

    public ReadOnlySpan<double> Variance => Psi.AsSpan(layout.Variance, shape.VarianceColumns);

    /// <summary>Column j of V_m, without its trailing zeros.</summary>
    public ReadOnlySpan<double> Direction(int m, int j) => Directions.AsSpan(terms.Directions + DirectionStart(m, j), DirectionLength(m));

    /// <summary>Column j of V_m Ω, without its trailing zeros.</summary>
    public ReadOnlySpan<double> WeightedDirection(int m, int j) => Directions.AsSpan(DirectionStart(m, j), DirectionLength(m));

    /// <summary>The weights for which tr(V_m Ω V_n′ G) is a dot product with the packed G.</summary>
    public ReadOnlySpan<double> GramWeights(int entry)
    {
        (int start, int length) = gram.Weights(entry);
        return gramWeights.AsSpan(start, length);
    }

    /// <summary>The same weights for one pair of G, in the last entries of N.</summary>
    public ReadOnlySpan<double> PairWeights(int pair) => pairWeights.AsSpan(terms.PairStarts[pair]..terms.PairStarts[pair + 1]);

    /// <summary>Where residuals are formed, the weights on A that give outcome j's. V_q then only picks that residual out.</summary>
    public ReadOnlySpan<double> Residual(int j) => residuals.AsSpan(j * shape.Columns, shape.Columns);

    public int DirectionStart(int m, int j) => terms.DirectionStart(m, j);

    public int DirectionLength(int m) => m < shape.RandomEffects ? shape.RandomColumns : shape.Columns;

    public void Set(ReadOnlySpan<double> psi)
    {
        psi.CopyTo(Psi);
        for (int i = 0; i < Transformations.Length; i++)
            Transformations[i].Set(psi[layout.Transform(i)..]);
        foreach (CauseCoefficients cause in Causes)
            cause.Set(psi);
        SetPrecision();
        SetDirections();
        SetGramWeights();
        Serial.Set(Psi.AsSpan(layout.Serial));
        foreach (ScheduleFactor factor in Schedules)
            factor.Set(this, Psi.AsSpan(layout.Serial..layout.Tail));
        Discrete.Set(Psi);
        if (shape.HeavyTails)
        {
            Eta = Transforms.Tail(Psi[layout.Tail]);
            Student.Set(Eta.Value);
        }
    }

    private void SetPrecision()
    {
        int r = shape.Outcomes;
        LogDetSigma = 0;
        for (int j = 0; j < r; j++)
        {
            LogDetSigma -= 2 * Psi[layout.Precision(j, j)];
            Root[j, j] = Math.Exp(Psi[layout.Precision(j, j)]);
            for (int l = 0; l < j; l++)
                Root[j, l] = Root[j, j] * Psi[layout.Precision(j, l)];
        }
        for (int j = 0; j < r; j++)
            for (int l = 0; l <= j; l++)
            {
                double sum = 0;
                for (int i = j; i < r; i++)
                    sum += Root[i, j] * Root[i, l];
                Omega[j, l] = Omega[l, j] = sum;
            }
        if (Sigma.Length > 0)
            SetSigma(r);
    }

    // Each row solves U′U x = e_j.
    private void SetSigma(int r)
    {
        for (int j = 0; j < r; j++)
        {
            Span<double> x = Sigma.AsSpan(j * r, r);
            for (int i = r - 1; i >= 0; i--)
            {
                x[i] = i == j ? 1 : 0;
                for (int l = i + 1; l < r; l++)
                    x[i] -= Root[l, i] * x[l];
                x[i] /= Root[i, i];
            }
            for (int i = 0; i < r; i++)
            {
                for (int l = 0; l < i; l++)
                    x[i] -= Root[i, l] * x[l];
                x[i] /= Root[i, i];
            }
        }
    }

    private void SetDirections()
    {
        int r = shape.Outcomes,
            q = shape.RandomEffects;
        Span<double> weighted = Directions.AsSpan(0, terms.Directions),
            directions = Directions.AsSpan(terms.Directions),
            last = residuals.Length > 0 ? residuals : directions[DirectionStart(q, 0)..];
        FactorScale = layout.FactorMultiplier(Psi);
        for (int j = 0; j < r; j++)
        {
            for (int m = 0; m < q; m++)
                for (int a = 0; a < shape.RandomColumns; a++)
                    directions[DirectionStart(m, j) + a] = FactorScale * Psi[layout.Factor(m, j, a)];
            for (int a = 0; a < shape.DesignColumns; a++)
                last[(j * shape.Columns) + shape.PlaceInA(a)] = -Psi[layout.Mean(j, a)];
            last[(j * shape.Columns) + shape.RandomColumns + j] = directions[DirectionStart(q, j) + shape.RandomColumns + j] = 1;
        }
        for (int i = 0; i < Transformations.Length; i++)
        {
            int first = (shape.Transforms[i].Outcome * shape.Columns) + shape.TransformColumn(i);
            for (int k = 0; k < Transformations[i].Values.Length && shape.Transforms[i].Curve.IsLinear; k++)
                last[first + k] = Transformations[i].Values[k] - 1;
        }

        weighted.Clear();
        for (int m = 0; m <= q; m++)
            for (int j = 0; j < r; j++)
                for (int l = 0; l < r; l++)
                    Dense.AddScaled(weighted[DirectionStart(m, j)..], Omega[l, j], Direction(m, l));
    }

    private void SetGramWeights()
    {
        (double[] weights, double[] values) = (gramWeights, Directions);
        Array.Clear(weights);
        foreach ((int weight, int left, int right) in terms.ByWeight)
            weights[weight] += values[left] * values[right];
        (double[] transposed, int[] places) = (pairWeights, terms.ByPair);
        for (int i = 0; i < transposed.Length; i++)
            transposed[i] = weights[places[i]];
    }
}
