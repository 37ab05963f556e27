namespace TrajMix.Core;

/// <summary>A centred normal vector d, each of whose cells is confined to (Upper − Width, Upper]. It is reused from subject to subject.</summary>
internal sealed class Rectangle(int capacity)
{
    public int Count { get; set; }

    /// <summary>Row-major, of order <see cref="Count"/>.</summary>
    public double[] Covariance { get; } = new double[capacity * capacity];

    public double[] Upper { get; } = new double[capacity];

    /// <summary><see cref="TruncatedNormals.Open"/> for a one-sided cell.</summary>
    public double[] Width { get; } = new double[capacity];

    /// <summary>Whether the cells are independent given the random effects.</summary>
    public bool HasFactorForm { get; set; }

    /// <summary>If so, each cell's variance given them.</summary>
    public double[] OwnVariance { get; } = new double[capacity];
}

/// <summary>
/// A <see cref="Rectangle"/> reordered and rescaled so that cell i is t_i + e_i, where e_i is a new standard normal
/// and t_i is a combination, with the <see cref="Loadings"/>, of standard normals that come before it.
/// </summary>
internal sealed class StandardForm(int capacity)
{
    private readonly double[] scales = new double[capacity],
        factorLoadings = new double[FactorMode.MostFactors * (capacity + Wide.Lanes)];

    public int Count { get; set; }

    /// <summary>The rectangle's cell at each place.</summary>
    public int[] Cells { get; } = new int[capacity];

    /// <summary>The standard deviation of e_i in the rectangle's own units.</summary>
    public double[] Units { get; } = new double[capacity];

    /// <summary>Padded to whole vectors, as is <see cref="Width"/>.</summary>
    public double[] Upper { get; } = new double[capacity + Wide.Lanes];

    public double[] Width { get; } = new double[capacity + Wide.Lanes];

    public bool HasFiniteWidths { get; private set; }

    /// <summary>Those of the Cholesky form: row-major, with <see cref="Count"/> entries to a row.</summary>
    public double[] Loadings { get; } = new double[capacity * capacity];

    /// <summary>The covariance in these units, less the identity.</summary>
    public double[] Excess { get; } = new double[capacity * capacity];

    /// <summary>One factor's loadings in the factor form, with room to pad them to whole vectors.</summary>
    public Span<double> FactorLoadings(int factor) => factorLoadings.AsSpan(factor * (capacity + Wide.Lanes), capacity + Wide.Lanes);

    /// <summary>Fills in the bounds and <see cref="Excess"/> from <see cref="Cells"/> and <see cref="Units"/>.</summary>
    public void Standardise(Rectangle rectangle)
    {
        int c = Count = rectangle.Count;
        HasFiniteWidths = false;
        for (int i = 0; i < c; i++)
        {
            double scale = scales[i] = 1 / Units[i];
            (Upper[i], Width[i]) = (rectangle.Upper[Cells[i]] * scale, rectangle.Width[Cells[i]] * scale);
            HasFiniteWidths |= TruncatedNormals.IsFinite(Width[i]);
            for (int j = 0; j <= i; j++)
                Excess[(i * c) + j] = Excess[(j * c) + i] =
                    (rectangle.Covariance[(Cells[i] * c) + Cells[j]] * scale * scales[j]) - (i == j ? 1 : 0);
        }
        ((Wide)0).CopyTo(Upper.AsSpan(c));
        ((Wide)TruncatedNormals.Open).CopyTo(Width.AsSpan(c));
    }
}
