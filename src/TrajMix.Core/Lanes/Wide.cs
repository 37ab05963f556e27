using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace TrajMix.Core;

/// <summary>One number for each of eight subjects. Kernels are scalar algorithms written on this type.</summary>
internal readonly struct Wide(Vector512<double> lanes)
{
    public const int Lanes = 8;

    private readonly Vector512<double> lanes = lanes;

    /// <summary>The instructions that carry the lanes in this process.</summary>
    public static string InstructionSet =>
        Avx512F.IsSupported ? "avx512"
        : Avx2.IsSupported ? "avx2"
        : AdvSimd.IsSupported ? "neon"
        : "none";

    /// <summary>0, 1, …, 7.</summary>
    public static Wide Indices => new(Vector512<double>.Indices);

    public Vector512<double> Vector => lanes;

    public double this[int lane] => lanes.GetElement(lane);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Wide(double value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator +(Wide a, Wide b) => new(a.lanes + b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator -(Wide a, Wide b) => new(a.lanes - b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator *(Wide a, Wide b) => new(a.lanes * b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator /(Wide a, Wide b) => new(a.lanes / b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator -(Wide a) => new(-a.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideMask operator <(Wide a, Wide b) => new(Vector512.LessThan(a.lanes, b.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideMask operator >(Wide a, Wide b) => new(Vector512.GreaterThan(a.lanes, b.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideMask Same(Wide a, Wide b) => new(Vector512.Equals(a.lanes, b.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Select(WideMask mask, Wide whereTrue, Wide whereFalse) =>
        new(Vector512.ConditionalSelect(mask.Bits, whereTrue.lanes, whereFalse.lanes));

    /// <summary>sum + a·b with one rounding, so that every instruction set gives the same bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Wide Plus(Wide a, Wide b) => new(Vector512.FusedMultiplyAdd(a.lanes, b.lanes, lanes));

    /// <summary>sum − a·b with one rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Wide Minus(Wide a, Wide b) => new(Vector512.FusedMultiplyAdd(-a.lanes, b.lanes, lanes));

    /// <summary>The larger value; a NaN in <paramref name="a"/> is kept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Max(Wide a, Wide b) => Select(a < b, b, a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Abs(Wide a) => new(Vector512.Abs(a.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Floor(Wide a) => new(Vector512.Floor(a.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Sqrt(Wide a) => new(Vector512.Sqrt(a.lanes));

    /// <summary>e^a, and 0 below e^−300.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Exp(Wide a) => WideMath.Exp(a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Log(Wide a) => WideMath.Log(a);

    /// <summary>log(1 + a), accurate for small a: the second term restores what rounding 1 + a lost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide LogOnePlus(Wide a)
    {
        Wide sum = 1 + a;
        return Log(sum) + ((a - (sum - 1)) / sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Load(ReadOnlySpan<double> values) => new(Vector512.Create(values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyTo(Span<double> values) => lanes.CopyTo(values);

    /// <summary>Only the checked build makes sure that eight values are there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide LoadAt(ReadOnlySpan<double> values, int start)
    {
        Bounds.RequireRange("Values", start, Lanes, values.Length);
        return new(Vector512.LoadUnsafe(in MemoryMarshal.GetReference(values), (nuint)start));
    }

    /// <summary>Only the checked build makes sure that there is room.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StoreAt(Span<double> values, int start)
    {
        Bounds.RequireRange("Values", start, Lanes, values.Length);
        lanes.StoreUnsafe(ref MemoryMarshal.GetReference(values), (nuint)start);
    }

    /// <summary>table[place] in each lane.</summary>
    public static Wide Gather(double[] table, Wide places)
    {
        double first = places.lanes.ToScalar();
        if (places.lanes == Vector512.Create(first))
            return table[(int)first];
        Span<double> values = stackalloc double[Lanes];
        places.CopyTo(values);
        foreach (ref double value in values)
            value = table[(int)value];
        return Load(values);
    }

    public Wide With(int lane, double value) => new(lanes.WithElement(lane, value));

    /// <summary>The sum of the lanes, in an order that does not depend on the instruction set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Sum()
    {
        Vector256<double> four = lanes.GetLower() + lanes.GetUpper();
        Vector128<double> two = four.GetLower() + four.GetUpper();
        return two[0] + two[1];
    }
}

/// <summary>The result of comparing two <see cref="Wide"/> values lane by lane.</summary>
internal readonly struct WideMask(Vector512<double> bits)
{
    public Vector512<double> Bits { get; } = bits;

    public bool Any => Bits.ExtractMostSignificantBits() != 0;

    public bool this[int lane] => ((Bits.ExtractMostSignificantBits() >> lane) & 1) != 0;
}
