using System.Runtime.CompilerServices;

namespace TrajMix.Core;

/// <summary>
/// Cholesky factors without square roots, A = LΔL′, of eight symmetric band matrices at once; a bandwidth of order − 1 is dense.
/// The factor overwrites A's lower triangle: L below the diagonal, and Δ⁻¹ on it.
/// </summary>
internal static class WideCholesky
{
    /// <summary>Factors A and returns log|A|, which is NaN in a lane where A is not positive definite.</summary>
    public static Wide Factor(WideMatrix a, int order, int bandwidth)
    {
        var determinant = new WideLogProduct();
        for (int i = 0; i < order; i++)
        {
            Wide pivot = EliminateRow(a, i, Math.Max(0, i - bandwidth));
            pivot = Wide.Select(pivot > 0, pivot, double.NaN);
            a[i, i] = 1 / pivot;
            determinant.Multiply(pivot);
        }
        return determinant.Value;
    }

    /// <summary>The same for a matrix with pivots of either sign, none of them 0. It returns the log of the determinant's size.</summary>
    public static Wide FactorIndefinite(WideMatrix a, int order, int bandwidth)
    {
        var determinant = new WideLogProduct();
        for (int i = 0; i < order; i++)
        {
            Wide pivot = EliminateRow(a, i, Math.Max(0, i - bandwidth));
            a[i, i] = 1 / pivot;
            determinant.Multiply(Wide.Abs(pivot));
        }
        return determinant.Value;
    }

    // Turns row i into a row of L, given the factored rows above it, and returns its pivot.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Wide EliminateRow(WideMatrix a, int i, int firstColumn)
    {
        WideVector row = a.Row(i, firstColumn);
        for (int j = firstColumn + 1; j < i; j++)
            a[i, j] -= row.Dot(a.Row(j, firstColumn), j - firstColumn);

        Wide pivot = a[i, i];
        for (int j = firstColumn; j < i; j++)
        {
            Wide entry = a[i, j] * a[j, j];
            pivot = pivot.Minus(entry, a[i, j]);
            a[i, j] = entry;
        }
        return pivot;
    }

    /// <summary>B ← L⁻¹B.</summary>
    public static void SolveLower(WideMatrix factor, int order, int bandwidth, WideMatrix b, int columns) =>
        RowProducts.SolveLower(factor, order, bandwidth, b, columns, b);

    /// <summary>B ← L⁻ᵀB.</summary>
    public static void SolveUpper(WideMatrix factor, int order, int bandwidth, WideMatrix b, int columns) =>
        RowProducts.SolveUpper(factor, order, bandwidth, b, columns);

    /// <summary>Sets the first <paramref name="unknowns"/> of x so that they minimise x′Ax, given the rest of x.</summary>
    public static void BackSubstitute(WideMatrix factor, int order, int unknowns, WideVector x)
    {
        for (int i = unknowns - 1; i >= 0; i--)
            x[i] = -factor.Column(i, i + 1).Dot(x.From(i + 1), order - 1 - i);
    }

    /// <summary>Writes Δ⁻¹B.</summary>
    public static void DivideByPivots(WideMatrix factor, int order, WideMatrix b, int columns, WideMatrix result)
    {
        for (int i = 0; i < order; i++)
            result.Row(i).SetScaled(factor[i, i], b.Row(i), columns);
    }

    /// <summary>
    /// Overwrites the factor with the entries of Z = A⁻¹ that lie in the band. These need no others, by
    /// Takahashi's recurrence Z = Δ⁻¹L⁻¹ + (I − L′)Z, so a band matrix costs time linear in its order.
    /// </summary>
    public static void Invert(WideMatrix a, int order, int bandwidth, WideVector scratch)
    {
        for (int j = order - 2; j >= 0; j--)
        {
            int end = Math.Min(order, j + 1 + bandwidth);
            for (int i = j + 1; i < end; i++)
                scratch[i] = -a[i, j];

            Wide diagonal = a[j, j];
            for (int i = j + 1; i < end; i++)
            {
                Wide entry = a.SymmetricRowDot(i, scratch, j + 1, end);
                diagonal = diagonal.Plus(entry, scratch[i]);
                a[i, j] = entry;
            }
            a[j, j] = diagonal;
        }
    }

    /// <summary>x ← A⁻¹x for a small positive definite A, whose lower triangle is used up.</summary>
    public static void SolveSmall(WideMatrix a, int order, WideVector x, WideVector multipliers)
    {
        for (int j = 0; j < order; j++)
        {
            multipliers.SetScaled(a[j, j] = 1 / a[j, j], a.Column(j, Math.Min(j + 1, order - 1)), order - j - 1);
            for (int i = j + 1; i < order; i++)
                a.Row(i, j + 1).AddScaled(-a[i, j], multipliers, i - j);
            x.From(j + 1).AddScaled(-x[j], multipliers, order - j - 1);
        }
        for (int j = order - 1; j >= 0; j--)
            x[j] = (x[j] - a.Column(j, Math.Min(j + 1, order - 1)).Dot(x.From(j + 1), order - j - 1)) * a[j, j];
    }
}
