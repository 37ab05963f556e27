namespace TrajMix.Core;

/// <summary>
/// How finely numerical integrals are taken. Level 0 serves the search, 1 is the default, and each further level is finer.
/// </summary>
internal readonly record struct Precision(int Level)
{
    public const int Highest = 5;

    public static Precision Search => new(0);

    public static Precision Default => new(1);

    /// <summary>The relative error allowed in a trapezoid rule, from its spacing and again from its range.</summary>
    public double Tolerance => ((ReadOnlySpan<double>)[1e-5, 1e-8, 1e-10, 1e-12, 1e-13])[Math.Min(Level, 4)];

    /// <summary>−log <see cref="Tolerance"/>.</summary>
    public double LogAccuracy => Math.Log(10) * Math.Min(13, Level == 0 ? 5 : 6 + (2 * Level));

    /// <summary>The spacing of a trapezoid rule for a standard normal.</summary>
    public double GridSpacing => Math.PI * Math.Sqrt(2 / LogAccuracy);

    /// <summary>How far such a rule reaches in one dimension. Each further dimension adds 0.2.</summary>
    public double GridRadius => Math.Sqrt(2 * LogAccuracy) - 0.2;

    /// <summary>Roughly that rule's error.</summary>
    public double GridError => 10 * Tolerance;

    /// <summary>A class this far below another, in logs, adds well under that error to a subject's likelihood.</summary>
    public double NegligibleLogShare => 2.5 + LogAccuracy;

    /// <summary>The lattice's size for this many cells, a power of two.</summary>
    public int LatticePoints(int cells) =>
        Level == 0
            ? cells switch
            {
                <= 2 => 32,
                3 => 64,
                <= 6 => 128,
                _ => 256,
            }
            : cells switch
            {
                <= 2 => 128,
                3 => 512,
                4 => 2048,
                5 => 4096,
                6 => 16384,
                <= 12 => 8192,
                <= 20 => 16384,
                _ => 32768,
            } << (2 * (Level - 1));

    /// <summary>
    /// Whether there are points enough for a change of variables that flattens the integrand to gain more than its Jacobian costs.
    /// </summary>
    public bool SmoothsFaces(int cells, int points) => cells <= (Level == 0 ? 3 : 6) && points >= 8 << (3 * (cells - 1) / 2);

    /// <summary>Roughly the error of that lattice. It only tells the optimiser how much noise to expect.</summary>
    public double LatticeError(int cells) =>
        Level == 0 ? (cells <= 3 ? 1e-4 : 3e-4 * cells) : (cells <= 6 ? 1e-6 : 1e-5 * cells) / (1 << (2 * (Level - 1)));
}
