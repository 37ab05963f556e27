using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace TrajMix.Core;

/// <summary>
/// The lower triangle of a small symmetric matrix in registers, as an <see cref="IRegisterRow{TSelf}"/> is a row. Each algorithm treats
/// the leading block and then the last row. The factor is stored as in <see cref="WideCholesky"/>.
/// </summary>
internal unsafe interface IRegisterTriangle<TRow>
    where TRow : unmanaged, IRegisterRow<TRow>
{
    /// <summary>From a matrix whose rows lie so many doubles apart.</summary>
    void Load(double* lanes, nint rowStride);

    void Store(double* lanes, nint rowStride);

    /// <summary>Adds a multiple of such a matrix.</summary>
    void Add(Strip scale, double* lanes, nint rowStride);

    void SetDiagonal(Strip value);

    void ScaleDiagonal(Strip scale);

    /// <summary>These three take the entries row by row.</summary>
    void AddShared(Strip scale, double* shared);

    void AddTo(Strip scale, double* lanes, nint stride);

    Strip DotShared(Strip sum, double* shared);

    /// <summary>Adds scale · xx′.</summary>
    void AddOuter(Strip scale, ref TRow x);

    /// <summary>Returns the determinant, which is NaN in a lane where the matrix is not positive definite.</summary>
    Strip Factor();

    /// <summary>Turns a further row into L's, and returns what that takes from its diagonal entry.</summary>
    Strip Eliminate(ref TRow further);

    /// <summary>x ← L⁻¹x.</summary>
    void SolveLower(ref TRow x);

    /// <summary>x ← Δ⁻¹x.</summary>
    void DivideByPivots(ref TRow x);

    /// <summary>x ← L⁻ᵀx.</summary>
    void SolveUpper(ref TRow x);

    /// <summary>Overwrites the factor with a multiple of the inverse.</summary>
    void Invert(Strip scale);
}

internal unsafe struct TriangleOfOne : IRegisterTriangle<RowOfOne>
{
    private Strip diagonal;

    [MethodImpl(AggressiveInlining)]
    public void Load(double* lanes, nint rowStride) => diagonal = Vector.Load(lanes);

    [MethodImpl(AggressiveInlining)]
    public readonly void Store(double* lanes, nint rowStride) => diagonal.Store(lanes);

    [MethodImpl(AggressiveInlining)]
    public void Add(Strip scale, double* lanes, nint rowStride) => diagonal = Vector.FusedMultiplyAdd(scale, Vector.Load(lanes), diagonal);

    [MethodImpl(AggressiveInlining)]
    public void SetDiagonal(Strip value) => diagonal = value;

    [MethodImpl(AggressiveInlining)]
    public void ScaleDiagonal(Strip scale) => diagonal *= scale;

    [MethodImpl(AggressiveInlining)]
    public void AddShared(Strip scale, double* shared) => diagonal = Vector.FusedMultiplyAdd(scale, new Strip(*shared), diagonal);

    [MethodImpl(AggressiveInlining)]
    public readonly void AddTo(Strip scale, double* lanes, nint stride) =>
        Vector.FusedMultiplyAdd(scale, diagonal, Vector.Load(lanes)).Store(lanes);

    [MethodImpl(AggressiveInlining)]
    public readonly Strip DotShared(Strip sum, double* shared) => Vector.FusedMultiplyAdd(diagonal, new Strip(*shared), sum);

    [MethodImpl(AggressiveInlining)]
    public void AddOuter(Strip scale, ref RowOfOne x) => diagonal = Vector.FusedMultiplyAdd(scale * x.Last, x.Last, diagonal);

    [MethodImpl(AggressiveInlining)]
    public Strip Factor()
    {
        Strip pivot = diagonal;
        diagonal = Strip.One / pivot;
        return Strips.PositiveOrNaN(pivot);
    }

    [MethodImpl(AggressiveInlining)]
    public readonly Strip Eliminate(ref RowOfOne further)
    {
        Strip solved = further.Last;
        further.Last *= diagonal;
        return solved * further.Last;
    }

    [MethodImpl(AggressiveInlining)]
    public readonly void SolveLower(ref RowOfOne x) { }

    [MethodImpl(AggressiveInlining)]
    public readonly void DivideByPivots(ref RowOfOne x) => x.Last *= diagonal;

    [MethodImpl(AggressiveInlining)]
    public readonly void SolveUpper(ref RowOfOne x) { }

    [MethodImpl(AggressiveInlining)]
    public void Invert(Strip scale) => diagonal *= scale;
}

/// <summary>A triangle with one row more.</summary>
internal unsafe struct Bordered<TLeading, TRow> : IRegisterTriangle<Longer<TRow>>
    where TLeading : unmanaged, IRegisterTriangle<TRow>
    where TRow : unmanaged, IRegisterRow<TRow>
{
#pragma warning disable CS0649, IDE0044 // Its own methods write it.
    private TLeading leading;
#pragma warning restore CS0649, IDE0044
    private TRow row;
    private Strip diagonal;

    private static int Place
    {
        [MethodImpl(AggressiveInlining)]
        get => sizeof(TRow) / sizeof(Strip);
    }

    private static int EarlierEntries
    {
        [MethodImpl(AggressiveInlining)]
        get => sizeof(TLeading) / sizeof(Strip);
    }

    [MethodImpl(AggressiveInlining)]
    public void Load(double* lanes, nint rowStride)
    {
        leading.Load(lanes, rowStride);
        row.Load(lanes + (Place * rowStride));
        diagonal = Vector.Load(lanes + (Place * (rowStride + Wide.Lanes)));
    }

    [MethodImpl(AggressiveInlining)]
    public void Store(double* lanes, nint rowStride)
    {
        leading.Store(lanes, rowStride);
        row.Store(lanes + (Place * rowStride));
        diagonal.Store(lanes + (Place * (rowStride + Wide.Lanes)));
    }

    [MethodImpl(AggressiveInlining)]
    public void Add(Strip scale, double* lanes, nint rowStride)
    {
        leading.Add(scale, lanes, rowStride);
        row.Add(scale, lanes + (Place * rowStride));
        diagonal = Vector.FusedMultiplyAdd(scale, Vector.Load(lanes + (Place * (rowStride + Wide.Lanes))), diagonal);
    }

    [MethodImpl(AggressiveInlining)]
    public void SetDiagonal(Strip value)
    {
        leading.SetDiagonal(value);
        diagonal = value;
    }

    [MethodImpl(AggressiveInlining)]
    public void ScaleDiagonal(Strip scale)
    {
        leading.ScaleDiagonal(scale);
        diagonal *= scale;
    }

    [MethodImpl(AggressiveInlining)]
    public void AddShared(Strip scale, double* shared)
    {
        leading.AddShared(scale, shared);
        row.AddShared(scale, shared + EarlierEntries);
        diagonal = Vector.FusedMultiplyAdd(scale, new Strip(shared[EarlierEntries + Place]), diagonal);
    }

    [MethodImpl(AggressiveInlining)]
    public void AddTo(Strip scale, double* lanes, nint stride)
    {
        leading.AddTo(scale, lanes, stride);
        row.AddTo(scale, lanes + (EarlierEntries * stride), stride);
        double* own = lanes + ((EarlierEntries + Place) * stride);
        Vector.FusedMultiplyAdd(scale, diagonal, Vector.Load(own)).Store(own);
    }

    [MethodImpl(AggressiveInlining)]
    public Strip DotShared(Strip sum, double* shared) =>
        leading.DotShared(sum, shared) + row.DotShared(diagonal * new Strip(shared[EarlierEntries + Place]), shared + EarlierEntries);

    [MethodImpl(AggressiveInlining)]
    public void AddOuter(Strip scale, ref Longer<TRow> x)
    {
        leading.AddOuter(scale, ref x.Rest);
        Strip scaled = scale * x.Last;
        row.Add(scaled, ref x.Rest);
        diagonal = Vector.FusedMultiplyAdd(scaled, x.Last, diagonal);
    }

    [MethodImpl(AggressiveInlining)]
    public Strip Factor()
    {
        Strip determinant = leading.Factor(),
            pivot = diagonal - leading.Eliminate(ref row);
        diagonal = Strip.One / pivot;
        return determinant * Strips.PositiveOrNaN(pivot);
    }

    [MethodImpl(AggressiveInlining)]
    public Strip Eliminate(ref Longer<TRow> further)
    {
        SolveLower(ref further);
        Longer<TRow> solved = further;
        DivideByPivots(ref further);
        return solved.Dot(Strip.Zero, ref further);
    }

    [MethodImpl(AggressiveInlining)]
    public void SolveLower(ref Longer<TRow> x)
    {
        leading.SolveLower(ref x.Rest);
        x.Last -= row.Dot(Strip.Zero, ref x.Rest);
    }

    [MethodImpl(AggressiveInlining)]
    public void DivideByPivots(ref Longer<TRow> x)
    {
        leading.DivideByPivots(ref x.Rest);
        x.Last *= diagonal;
    }

    [MethodImpl(AggressiveInlining)]
    public void SolveUpper(ref Longer<TRow> x)
    {
        x.Rest.Add(-x.Last, ref row);
        leading.SolveUpper(ref x.Rest);
    }

    // With x = L⁻ᵀ times the last row, the inverse is the leading block's, padded with zeros, plus (−x, 1)(−x, 1)′ over the pivot.
    [MethodImpl(AggressiveInlining)]
    public void Invert(Strip scale)
    {
        leading.SolveUpper(ref row);
        leading.Invert(scale);
        diagonal *= scale;
        leading.AddOuter(diagonal, ref row);
        row.Scale(-diagonal);
    }
}
