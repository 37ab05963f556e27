using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace TrajMix.Core;

/// <summary>
/// A short row whose length is part of its type, so that the compiler unrolls its loops and keeps it in registers. Each entry is a
/// strip: as many of a <see cref="Wide"/>'s lanes as one register holds. A pointer to lanes is that strip of consecutive values.
/// </summary>
internal unsafe interface IRegisterRow<TSelf>
    where TSelf : unmanaged, IRegisterRow<TSelf>
{
    void Load(double* lanes);

    void Store(double* lanes);

    void Scale(Strip scale);

    void Add(Strip scale, double* lanes);

    void Add(Strip scale, ref TSelf other);

    /// <summary>Adds a multiple of numbers that all lanes share.</summary>
    void AddShared(Strip scale, double* shared);

    /// <summary>Adds a multiple of itself to values that lie so many doubles apart.</summary>
    void AddTo(Strip scale, double* lanes, nint stride);

    /// <summary>The sum plus a dot product.</summary>
    Strip Dot(Strip sum, double* lanes);

    Strip Dot(Strip sum, ref TSelf other);

    Strip DotShared(Strip sum, double* shared);
}

internal unsafe struct RowOfOne : IRegisterRow<RowOfOne>
{
    public Strip Last;

    [MethodImpl(AggressiveInlining)]
    public void Load(double* lanes) => Last = Vector.Load(lanes);

    [MethodImpl(AggressiveInlining)]
    public readonly void Store(double* lanes) => Last.Store(lanes);

    [MethodImpl(AggressiveInlining)]
    public void Scale(Strip scale) => Last *= scale;

    [MethodImpl(AggressiveInlining)]
    public void Add(Strip scale, double* lanes) => Last = Vector.FusedMultiplyAdd(scale, Vector.Load(lanes), Last);

    [MethodImpl(AggressiveInlining)]
    public void Add(Strip scale, ref RowOfOne other) => Last = Vector.FusedMultiplyAdd(scale, other.Last, Last);

    [MethodImpl(AggressiveInlining)]
    public void AddShared(Strip scale, double* shared) => Last = Vector.FusedMultiplyAdd(scale, new Strip(*shared), Last);

    [MethodImpl(AggressiveInlining)]
    public readonly void AddTo(Strip scale, double* lanes, nint stride) =>
        Vector.FusedMultiplyAdd(scale, Last, Vector.Load(lanes)).Store(lanes);

    [MethodImpl(AggressiveInlining)]
    public readonly Strip Dot(Strip sum, double* lanes) => Vector.FusedMultiplyAdd(Last, Vector.Load(lanes), sum);

    [MethodImpl(AggressiveInlining)]
    public readonly Strip Dot(Strip sum, ref RowOfOne other) => Vector.FusedMultiplyAdd(Last, other.Last, sum);

    [MethodImpl(AggressiveInlining)]
    public readonly Strip DotShared(Strip sum, double* shared) => Vector.FusedMultiplyAdd(Last, new Strip(*shared), sum);
}

/// <summary>A row with one entry more.</summary>
internal unsafe struct Longer<TRest> : IRegisterRow<Longer<TRest>>
    where TRest : unmanaged, IRegisterRow<TRest>
{
    public TRest Rest;
    public Strip Last;

    private static int Place
    {
        [MethodImpl(AggressiveInlining)]
        get => sizeof(TRest) / sizeof(Strip);
    }

    [MethodImpl(AggressiveInlining)]
    public void Load(double* lanes)
    {
        Rest.Load(lanes);
        Last = Vector.Load(lanes + (Place * Wide.Lanes));
    }

    [MethodImpl(AggressiveInlining)]
    public void Store(double* lanes)
    {
        Rest.Store(lanes);
        Last.Store(lanes + (Place * Wide.Lanes));
    }

    [MethodImpl(AggressiveInlining)]
    public void Scale(Strip scale)
    {
        Rest.Scale(scale);
        Last *= scale;
    }

    [MethodImpl(AggressiveInlining)]
    public void Add(Strip scale, double* lanes)
    {
        Rest.Add(scale, lanes);
        Last = Vector.FusedMultiplyAdd(scale, Vector.Load(lanes + (Place * Wide.Lanes)), Last);
    }

    [MethodImpl(AggressiveInlining)]
    public void Add(Strip scale, ref Longer<TRest> other)
    {
        Rest.Add(scale, ref other.Rest);
        Last = Vector.FusedMultiplyAdd(scale, other.Last, Last);
    }

    [MethodImpl(AggressiveInlining)]
    public void AddShared(Strip scale, double* shared)
    {
        Rest.AddShared(scale, shared);
        Last = Vector.FusedMultiplyAdd(scale, new Strip(shared[Place]), Last);
    }

    [MethodImpl(AggressiveInlining)]
    public void AddTo(Strip scale, double* lanes, nint stride)
    {
        Rest.AddTo(scale, lanes, stride);
        double* own = lanes + (Place * stride);
        Vector.FusedMultiplyAdd(scale, Last, Vector.Load(own)).Store(own);
    }

    [MethodImpl(AggressiveInlining)]
    public Strip Dot(Strip sum, double* lanes) =>
        Vector.FusedMultiplyAdd(Last, Vector.Load(lanes + (Place * Wide.Lanes)), Rest.Dot(sum, lanes));

    [MethodImpl(AggressiveInlining)]
    public Strip Dot(Strip sum, ref Longer<TRest> other) => Vector.FusedMultiplyAdd(Last, other.Last, Rest.Dot(sum, ref other.Rest));

    [MethodImpl(AggressiveInlining)]
    public Strip DotShared(Strip sum, double* shared) =>
        Vector.FusedMultiplyAdd(Last, new Strip(shared[Place]), Rest.DotShared(sum, shared));
}
