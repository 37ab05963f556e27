global using RowOfFour = TrajMix.Core.Longer<TrajMix.Core.Longer<TrajMix.Core.Longer<TrajMix.Core.RowOfOne>>>;
global using RowOfTwo = TrajMix.Core.Longer<TrajMix.Core.RowOfOne>;
global using Strip = System.Numerics.Vector<double>;
global using TriangleOfTwo = TrajMix.Core.Bordered<TrajMix.Core.TriangleOfOne, TrajMix.Core.RowOfOne>;
using System.Runtime.CompilerServices;

namespace TrajMix.Core;

/// <summary>
/// A vector's entries or a matrix's rows, as pointers to their first lanes. The view that gives it has checked their extent.
/// </summary>
internal readonly unsafe struct Raw(Wide* first, nint stride)
{
    /// <summary>In doubles.</summary>
    public nint Stride { get; } = stride * Wide.Lanes;

    public double* this[nint index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (double*)first + (index * Stride);
    }
}
