namespace TrajMix.Core;

/// <summary>
/// Sums pτ X′Λ⁻¹X, the matrix of EM's least-squares step for β, as Ω ⊗ G − C′M⁻¹C with C = L′Z′(Σ ⊗ R)⁻¹X.
/// Unobserved cells count as part of the complete data.
/// </summary>
internal sealed class MeanInformationStage
{
    private readonly PackedSubjects subjects;
    private readonly WideMatrix G, M, C, scaledC;
    private readonly WideVector sums;
    private readonly int order, classes;

    public MeanInformationStage(PackedSubjects subjects, int classes, WideArena arena)
    {
        (this.subjects, this.classes) = (subjects, classes);
        int k = subjects.Shape.Columns, q = subjects.Shape.RandomEffects;
        order = Order(subjects.Shape);
        G = arena.Matrix(k, k);
        M = arena.Matrix(q, q);
        C = arena.Matrix(q, order);
        scaledC = arena.Matrix(q, order);
        sums = arena.Vector(classes * Length(subjects.Shape));
    }

    /// <summary>The size of one class's matrix, packed as its lower triangle by rows.</summary>
    public static int Length(KernelShape shape) => Order(shape) * (Order(shape) + 1) / 2;

    public void Clear() => sums.Clear(classes * Length(subjects.Shape));

    public void WriteSums(Span<double> result) => sums.SumLanes(result);

    /// <summary>Adds one batch. Without <paramref name="marginal"/> the random effects too are complete data, and C drops out.</summary>
    public void Add(int g, ClassCoefficients c, ErrorState errors, Wide weight, bool marginal)
    {
        KernelShape shape = subjects.Shape;
        int q = marginal ? shape.RandomEffects : 0, p = shape.DesignColumns;
        subjects.Gram.Unpack(errors.Gram, G, diagonalScale: 1);
        MarginalStage.Assemble(subjects, c, errors.Gram, M, q, q);
        WideCholesky.Factor(M, q, q);
        for (int m = 0; m < q; m++)
            for (int j = 0; j < shape.Outcomes; j++)
                for (int a = 0; a < p; a++)
                    C[m, (j * p) + a] = G.Row(a).Dot(c.WeightedDirection(m, j));
        WideCholesky.SolveLower(M, q, q, C, order);
        WideCholesky.DivideByPivots(M, q, C, order, scaledC);

        WideVector sum = sums.From(g * Length(shape));
        for (int j = 0, row = 0; j < shape.Outcomes; j++)
            for (int a = 0; a < p; a++, row++)
            {
                for (int l = 0; l <= j; l++)
                    sum.From(l * p).AddScaled(weight * c.Omega[j, l], G.Row(a), l < j ? p : a + 1);
                for (int m = 0; m < q; m++)
                    sum.AddScaled(-weight * scaledC[m, row], C.Row(m), row + 1);
                sum = sum.From(row + 1);
            }
    }

    private static int Order(KernelShape shape) => shape.Outcomes * shape.DesignColumns;
}
