using MathNet.Numerics;

namespace TrajMix.Core;

/// <summary>A grade has probability F(a) − F(b), where a and b are its upper and lower thresholds less η.</summary>
internal abstract class OrdinalLaw(PackedSubjects subjects, int outcome, WideArena arena) : CellLaw(subjects, outcome, arena)
{
    /// <summary>By visit.</summary>
    protected WideVector Upper { get; } = arena.Vector(subjects.MostVisits);

    protected WideVector Lower { get; } = arena.Vector(subjects.MostVisits);

    // Moving η and both thresholds together changes nothing, which gives the lower one's derivative.
    // The root of the k-th gap moves every threshold from the k-th on.
    public override void AddScore(DiscreteBatch batch, ClassCoefficients c, WideMatrix means, WideVector score)
    {
        int first = Layout.Threshold(Outcome);
        for (int v = 0; v < Cells.Visits; v++)
        {
            Wide both = -means[v, Slope],
                upper = means[v, ShapeSlope] + Cells.ByValue(c.Discrete.Laws[Outcome].ConstantSlopes, v),
                y = Cells.Y[v];
            score[first] += both;
            for (int k = 1; k < Shape.Thresholds; k++)
                score[first + k] += 2 * c.Psi[first + k] * Wide.Select(y > k, both, Wide.Select(y < k, 0, upper));
        }
    }

    protected override Wide Prepare(DiscreteBatch batch, ClassCoefficients c)
    {
        LawCoefficients law = c.Discrete.Laws[Outcome];
        Wide constant = 0;
        for (int v = 0; v < Cells.Visits; v++)
        {
            (Upper[v], Lower[v]) = (Cells.ByValue(law.Upper, v), Cells.ByValue(law.Lower, v));
            constant += Cells.ByValue(law.Constants, v);
        }
        return constant;
    }
}

/// <summary>For the logistic F, the difference is F(a) F(−b) (1 − e^(b − a)), and the last factor does not depend on η.</summary>
internal sealed class OrdinalLogitLaw(PackedSubjects subjects, int outcome, WideArena arena) : OrdinalLaw(subjects, outcome, arena)
{
    private readonly WideVector odds = arena.Vector(2L * subjects.MostVisits);

    public override int Curves => 2;

    public override void WriteCurves(WideVector signs, WideVector offsets)
    {
        for (int v = 0; v < Cells.Visits; v++)
        {
            (WideMask hasUpper, WideMask hasLower) = (Upper[v] < LawCoefficients.Beyond, Lower[v] > -LawCoefficients.Beyond);
            (signs[2 * v], offsets[2 * v]) = (Wide.Select(hasUpper, 1, 0), Wide.Select(hasUpper, -Upper[v], FlatCurve));
            (signs[(2 * v) + 1], offsets[(2 * v) + 1]) = (Wide.Select(hasLower, -1, 0), Wide.Select(hasLower, Lower[v], FlatCurve));
        }
    }

    public override Wide Evaluate(WideVector eta, ref Wide slack)
    {
        (WideVector upper, WideVector lower, WideMatrix terms) = (Upper, Lower, Terms);
        for (int v = 0, visits = Cells.Visits; v < visits; v++)
            (odds[2 * v], odds[(2 * v) + 1]) = (Wide.Abs(upper[v] - eta[v]), Wide.Abs(lower[v] - eta[v]));
        WideMath.Exps(-1, odds, odds, 2 * Cells.Visits);
        Wide sum = 0;
        for (int v = 0, visits = Cells.Visits; v < visits; v++)
        {
            Wide a = upper[v] - eta[v],
                b = lower[v] - eta[v],
                oddsA = odds[2 * v],
                oddsB = odds[(2 * v) + 1],
                both = 1 / ((1 + oddsA) * (1 + oddsB)),
                likelierA = both * (1 + oddsB),
                likelierB = both * (1 + oddsA),
                above = Wide.Select(a > 0, oddsA, 1) * likelierA,
                below = Wide.Select(b > 0, 1, oddsB) * likelierB;
            sum -= Wide.Max(-a, 0) + Wide.Max(b, 0);
            Factors[v] = both;
            terms[v, Slope] = below - above;
            terms[v, ShapeSlope] = above;
            terms[v, Curvature] = (oddsA * likelierA * likelierA).Plus(oddsB * likelierB, likelierB);
        }
        return sum + LogOfFactors();
    }
}

/// <summary>The interval is reflected into the lower tail, and the density at its end that is nearer to 0 is taken out.</summary>
internal sealed class OrdinalProbitLaw(PackedSubjects subjects, int outcome, WideArena arena) : OrdinalLaw(subjects, outcome, arena)
{
    public override Wide Evaluate(WideVector eta, ref Wide slack)
    {
        (WideVector upper, WideVector lower, WideMatrix terms) = (Upper, Lower, Terms);
        Wide sum = 0;
        for (int v = 0, visits = Cells.Visits; v < visits; v++)
        {
            Wide a = upper[v] - eta[v],
                b = lower[v] - eta[v];
            WideMask reflects = a + b > 0;
            Wide high = Wide.Select(reflects, -b, a),
                low = Wide.Select(reflects, -a, b),
                nearest = Wide.Max(-high, 0),
                atHigh = Wide.Exp(0.5 * (nearest - high) * (nearest + high)),
                atLow = Wide.Exp(0.5 * (nearest - low) * (nearest + low)),
                tail = atHigh * NormalTail.MillsRatio(Wide.Abs(high)),
                scaled = Wide.Select(high < 0, tail, Constants.Sqrt2Pi - tail).Minus(atLow, NormalTail.MillsRatio(Wide.Abs(low))),
                inverse = 1 / scaled,
                upperSlope = Wide.Select(reflects, atLow, atHigh) * inverse,
                lowerSlope = Wide.Select(reflects, atHigh, atLow) * inverse,
                slope = lowerSlope - upperSlope;
            sum = sum.Minus(0.5 * nearest, nearest);
            Factors[v] = Constants.InvSqrt2Pi * scaled;
            terms[v, Slope] = slope;
            terms[v, ShapeSlope] = upperSlope;
            terms[v, Curvature] = Wide.Max((slope * slope).Plus(a, upperSlope).Minus(b, lowerSlope), 0);
        }
        return sum + LogOfFactors();
    }
}
