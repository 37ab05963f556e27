using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace TrajMix.Core;

/// <summary>
/// A strip is as many of a <see cref="Wide"/>'s lanes as one register holds. Long formulas are written on strips, since without AVX-512
/// they would overflow both the registers and the compiler's budget for inlining. They must not mix lanes, so that no bit depends on that
/// width.
/// </summary>
internal static class Strips
{
    [MethodImpl(AggressiveInlining)]
    public static Span<Strip> Of(ref Wide value) =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<Wide, Strip>(ref value), Wide.Lanes / Strip.Count);

    /// <summary>The first values, which must be contiguous.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Span<Strip> AsStrips(this WideVector values, int count) =>
        MemoryMarshal.Cast<double, Strip>(values.AsDoubles(count * Wide.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Strip All(double value) => new(value);

    /// <summary>sum + a·b with one rounding.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Strip Plus(this Strip sum, Strip a, Strip b) => Vector.FusedMultiplyAdd(a, b, sum);

    [MethodImpl(AggressiveInlining)]
    public static Strip PositiveOrNaN(Strip value) => IfBelow(Strip.Zero, value, value, All(double.NaN));

    /// <summary>One value in the lanes where a &lt; b, and the other elsewhere.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Strip IfBelow(Strip a, Strip b, Strip then, Strip otherwise) =>
        Vector.ConditionalSelect(Vector.LessThan(a, b), then, otherwise);
}
