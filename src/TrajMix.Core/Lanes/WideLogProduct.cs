using System.Runtime.CompilerServices;

namespace TrajMix.Core;

/// <summary>The log of a product of positive factors, with one logarithm for several factors.</summary>
internal struct WideLogProduct()
{
    // Few enough that pivots between 1e-38 and 1e38 cannot leave the range of a double.
    private const int FactorsPerLogarithm = 8;

    private Wide logarithm = 0;
    private Wide product = 1;
    private int factors;

    public readonly Wide Value
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => factors == 0 ? logarithm : logarithm + Wide.Log(product);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Multiply(Wide factor)
    {
        product *= factor;
        if (++factors < FactorsPerLogarithm)
            return;
        logarithm += Wide.Log(product);
        product = 1;
        factors = 0;
    }
}
