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
    private readonly double[] directions;
    private readonly double[] weightedDirections;
    private readonly double[] gramWeights;

    public ClassCoefficients(PackedSubjects subjects)
    {
        (shape, layout, gram) = (subjects.Shape, subjects.Layout, subjects.Gram);
        Psi = new double[layout.Length];
        Root = new double[shape.Outcomes, shape.Outcomes];
        Omega = new double[shape.Outcomes, shape.Outcomes];
        directions = new double[(shape.RandomEffects + 1) * shape.Outcomes * shape.Columns];
        weightedDirections = new double[directions.Length];
        gramWeights = new double[gram.WeightCount];
        Student = new StudentConstants(shape.HeavyTails ? subjects.MostVisits * shape.Outcomes : 0);
    }

    public double[] Psi { get; }

    /// <summary>The lower triangular U.</summary>
    public double[,] Root { get; }

    /// <summary>Ω = Σ⁻¹ = U′U.</summary>
    public double[,] Omega { get; }

    public double LogDetSigma { get; private set; }

    public double FactorScale { get; private set; }

    /// <summary>φ under ar1, and otherwise λ = −log φ.</summary>
    public (double Value, double Slope) Serial { get; private set; }

    public (double Value, double Slope) Gamma { get; private set; }

    /// <summary>η = 1/ν.</summary>
    public (double Value, double Slope) Eta { get; private set; }

    public StudentConstants Student { get; }

    /// <summary>The class's probability and its log, when membership has no covariates.</summary>
    public (double Value, double Log) Prior { get; set; }

    public ReadOnlySpan<double> Logit => Psi.AsSpan(0, shape.MembershipColumns);

    public ReadOnlySpan<double> Variance => Psi.AsSpan(layout.Variance, shape.VarianceColumns);

    /// <summary>Column j of V_m, without its trailing zeros.</summary>
    public ReadOnlySpan<double> Direction(int m, int j) => directions.AsSpan(DirectionStart(m, j), DirectionLength(m));

    /// <summary>Column j of V_m Ω, without its trailing zeros.</summary>
    public ReadOnlySpan<double> WeightedDirection(int m, int j) => weightedDirections.AsSpan(DirectionStart(m, j), DirectionLength(m));

    /// <summary>The weights for which tr(V_m Ω V_n′ G) is a dot product with the packed G.</summary>
    public ReadOnlySpan<double> GramWeights(int start, int length) => gramWeights.AsSpan(start, length);

    public int DirectionStart(int m, int j) => ((m * shape.Outcomes) + j) * shape.Columns;

    public int DirectionLength(int m) => m < shape.RandomEffects ? shape.RandomColumns : shape.Columns;

    public void Set(ReadOnlySpan<double> psi)
    {
        psi.CopyTo(Psi);
        SetPrecision();
        SetDirections();
        SetGramWeights();
        if (shape.SerialParameters > 0)
            Serial = Transforms.Serial(shape.Serial, Psi[layout.Serial]);
        if (shape.SerialParameters > 1)
            Gamma = Transforms.Damping(Psi[layout.Serial + 1]);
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
    }

    private void SetDirections()
    {
        int r = shape.Outcomes, q = shape.RandomEffects;
        FactorScale = layout.FactorMultiplier(Psi);
        for (int j = 0; j < r; j++)
        {
            for (int m = 0; m < q; m++)
                for (int a = 0; a < shape.RandomColumns; a++)
                    directions[DirectionStart(m, j) + a] = FactorScale * Psi[layout.Factor(m, j, a)];
            for (int a = 0; a < shape.DesignColumns; a++)
                directions[DirectionStart(q, j) + a] = -Psi[layout.Mean(j, a)];
            directions[DirectionStart(q, j) + shape.DesignColumns + j] = 1;
        }

        Array.Clear(weightedDirections);
        for (int m = 0; m <= q; m++)
            for (int j = 0; j < r; j++)
                for (int l = 0; l < r; l++)
                    Dense.AddScaled(weightedDirections.AsSpan(DirectionStart(m, j)), Omega[l, j], Direction(m, l));
    }

    private void SetGramWeights()
    {
        Array.Clear(gramWeights);
        for (int m = 0; m <= shape.RandomEffects; m++)
            for (int n = 0; n <= m; n++)
            {
                (int start, int length) = gram.Weights(m, n);
                for (int j = 0; j < shape.Outcomes; j++)
                {
                    ReadOnlySpan<double> left = weightedDirections.AsSpan(DirectionStart(m, j)), right = directions.AsSpan(DirectionStart(n, j));
                    for (int entry = 0; entry < length; entry++)
                    {
                        (int a, int b) = gram.Pairs[entry];
                        gramWeights[start + entry] += a == b ? left[a] * right[a] : (left[a] * right[b]) + (left[b] * right[a]);
                    }
                }
            }
    }
}
