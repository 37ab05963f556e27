using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TrajMix.Data;

/// <summary>
/// Consecutive numbers, each held as (origin + offset)/10^d with the narrowest offsets that give every bit back. Names, times and
/// rounded measurements are such numbers; others are held as they are.
/// </summary>
internal readonly struct NumberChunk
{
    public const int Bits = 10,
        Length = 1 << Bits;

    private const double LargestDivisor = 1e9,
        LargestWhole = 1e15;

    private readonly byte[] bytes;
    private readonly double origin,
        divisor;

    // The bytes for each number. The highest offset of a width stands for NaN.
    private readonly int width;

    private NumberChunk(int count, int width, double origin, double divisor) =>
        (bytes, this.width, this.origin, this.divisor) = (GC.AllocateUninitializedArray<byte>(count * width), width, origin, divisor);

    public int Bytes => bytes.Length;

    public bool HasNaN =>
        width switch
        {
            1 => View<byte>().Contains(byte.MaxValue),
            2 => View<ushort>().Contains(ushort.MaxValue),
            4 => View<uint>().Contains(uint.MaxValue),
            _ => Core.Dense.HasNaN(View<double>()),
        };

    public double this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            width switch
            {
                1 => Value(bytes[index]),
                2 => Value(View<ushort>()[index]),
                4 => Value(View<uint>()[index]),
                _ => View<double>()[index],
            };
    }

    public static NumberChunk Of<T>(ReadOnlySpan<T> values)
        where T : struct, INumber<T>
    {
        (double divisor, double least, double most) = Survey(values);
        (double origin, double top) = least > most ? (0, 0) : (Math.Round(least * divisor), Math.Round(most * divisor));
        int width =
            divisor > LargestDivisor || Math.Max(-origin, top) > LargestWhole || top - origin >= uint.MaxValue ? sizeof(double)
            : top - origin >= ushort.MaxValue ? sizeof(uint)
            : top - origin >= byte.MaxValue ? sizeof(ushort)
            : sizeof(byte);
        var chunk = new NumberChunk(values.Length, width, origin, divisor);
        if (width == sizeof(byte))
            chunk.Write<T, byte>(values);
        else if (width == sizeof(ushort))
            chunk.Write<T, ushort>(values);
        else if (width == sizeof(uint))
            chunk.Write<T, uint>(values);
        else
            for (int i = 0; i < values.Length; i++)
                chunk.View<double>()[i] = double.CreateTruncating(values[i]);
        return chunk;
    }

    /// <summary>Brings a number into the cache.</summary>
    public byte Touch(int index) => bytes[index * width];

    public void CopyTo<T>(Span<T> values)
        where T : struct, INumber<T>
    {
        if (width == sizeof(byte))
            Read<T, byte>(values);
        else if (width == sizeof(ushort))
            Read<T, ushort>(values);
        else if (width == sizeof(uint))
            Read<T, uint>(values);
        else
        {
            Span<double> kept = View<double>();
            for (int i = 0; i < values.Length; i++)
                values[i] = T.CreateTruncating(kept[i]);
        }
    }

    // A value that survives one power of ten survives the higher ones, since a quotient is rounded only once. No offset gives −0.
    private static (double Divisor, double Least, double Most) Survey<T>(ReadOnlySpan<T> values)
        where T : struct, INumber<T>
    {
        (double divisor, double least, double most, long lastBits) = (1, double.PositiveInfinity, double.NegativeInfinity, -1);
        foreach (T own in values)
        {
            double value = double.CreateTruncating(own);
            if (double.IsNaN(value) || BitConverter.DoubleToInt64Bits(value) == lastBits)
                continue;
            lastBits = BitConverter.DoubleToInt64Bits(value);
            while (Math.Round(value * divisor) / divisor != value || (value == 0 && double.IsNegative(value)) || double.IsInfinity(value))
                if ((divisor *= 10) > LargestDivisor)
                    return (divisor, 0, 0);
            (least, most) = (double.MinNative(least, value), double.MaxNative(most, value));
        }
        return (divisor, least, most);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<TCell> View<TCell>()
        where TCell : struct => MemoryMarshal.Cast<byte, TCell>(bytes.AsSpan());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Value<TOffset>(TOffset offset)
        where TOffset : struct, IBinaryInteger<TOffset> =>
        offset == TOffset.AllBitsSet ? double.NaN : (origin + long.CreateTruncating(offset)) / divisor;

    private void Read<T, TOffset>(Span<T> values)
        where T : struct, INumber<T>
        where TOffset : struct, IBinaryInteger<TOffset>
    {
        Span<TOffset> offsets = View<TOffset>()[..values.Length];
        if (divisor == 1 && !HasNaN)
        {
            long first = (long)origin;
            for (int i = 0; i < offsets.Length; i++)
                values[i] = T.CreateTruncating(first + long.CreateTruncating(offsets[i]));
            return;
        }
        for (int i = 0; i < offsets.Length; i++)
            values[i] = T.CreateTruncating(Value(offsets[i]));
    }

    private void Write<T, TOffset>(ReadOnlySpan<T> values)
        where T : struct, INumber<T>
        where TOffset : struct, IBinaryInteger<TOffset>
    {
        Span<TOffset> offsets = View<TOffset>();
        for (int i = 0; i < values.Length; i++)
        {
            double offset = Math.Round(double.CreateTruncating(values[i]) * divisor) - origin;
            offsets[i] = double.IsNaN(offset) ? TOffset.AllBitsSet : TOffset.CreateTruncating(double.ConvertToIntegerNative<long>(offset));
        }
    }
}
