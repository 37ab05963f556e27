using MathNet.Numerics;

namespace TrajMix.Core;

/// <summary>y successes in n trials, each with probability 1/(1 + e^−η). Single trials share one logarithm.</summary>
internal sealed class LogitLaw(PackedSubjects subjects, int outcome, WideArena arena) : CellLaw(subjects, outcome, arena)
{
    private readonly WideVector rarerOdds = arena.Vector(subjects.MostVisits);

    public override int Curves => Shape.HasTrials ? 0 : 1;

    public override Wide Evaluate(WideVector eta, ref Wide slack)
    {
        (WideVector ys, WideVector trials, WideMatrix terms, bool hasTrials) = (Cells.Y, Cells.Trials, Terms, Shape.HasTrials);
        for (int v = 0, visits = Cells.Visits; v < visits; v++)
            rarerOdds[v] = Wide.Abs(eta[v]);
        WideMath.Exps(-1, rarerOdds, rarerOdds, Cells.Visits);
        Wide sum = 0;
        for (int v = 0, visits = Cells.Visits; v < visits; v++)
        {
            Wide size = Wide.Abs(eta[v]),
                odds = rarerOdds[v],
                likelier = 1 / (1 + odds),
                n = trials[v],
                rarer = n * odds * likelier;
            WideMask isPositive = eta[v] > 0;
            Wide surprises = Wide.Select(isPositive, n - ys[v], ys[v]);
            sum = sum.Minus(surprises, size);
            if (hasTrials)
                sum = sum.Minus(n, LogOnePlus(odds));
            else
                Factors[v] = Wide.Select(n > 0, likelier, 1);
            terms[v, Slope] = Wide.Select(isPositive, rarer - surprises, surprises - rarer);
            terms[v, Curvature] = rarer * likelier;
        }
        return hasTrials ? sum : sum + LogOfFactors();
    }

    public override void WriteCurves(WideVector signs, WideVector offsets)
    {
        for (int v = 0; v < Cells.Visits; v++)
            (signs[v], offsets[v]) = (Cells.Trials[v].Minus(2, Cells.Y[v]), FlatCurve * (1 - Cells.Trials[v]));
    }
}

/// <summary>y successes in n trials, each with probability Φ(η).</summary>
internal sealed class ProbitLaw(PackedSubjects subjects, int outcome, WideArena arena) : CellLaw(subjects, outcome, arena)
{
    public override Wide Evaluate(WideVector eta, ref Wide slack)
    {
        (WideVector ys, WideVector trials, WideMatrix terms, bool hasTrials) = (Cells.Y, Cells.Trials, Terms, Shape.HasTrials);
        Wide sum = 0;
        for (int v = 0, visits = Cells.Visits; v < visits; v++)
        {
            // The rarer result has probability exp(−η²/2) times the factor.
            Wide size = Wide.Abs(eta[v]),
                exponent = -0.5 * size * size,
                mills = NormalTail.MillsRatio(size),
                factor = Constants.InvSqrt2Pi * mills,
                density = Constants.InvSqrt2Pi * Wide.Exp(exponent),
                rarer = density * mills;
            WideMask isPositive = eta[v] > 0;
            Wide surprises = Wide.Select(isPositive, trials[v] - ys[v], ys[v]),
                others = trials[v] - surprises;
            sum = sum.Plus(surprises, exponent);
            if (hasTrials)
                sum = sum.Plus(surprises, Log(factor)).Plus(others, LogOnePlus(-rarer));
            else
                Factors[v] = Wide.Select(surprises > 0, factor, 1 - (others * rarer));

            Wide pull = density / (1 - rarer),
                push = 1 / mills,
                outward = (others * pull) - (surprises * push);
            terms[v, Slope] = Wide.Select(isPositive, outward, -outward);
            terms[v, Curvature] = (others * pull * (pull + size)).Plus(surprises * push, Wide.Max(push - size, 0));
        }
        return hasTrials ? sum : sum + LogOfFactors();
    }
}
