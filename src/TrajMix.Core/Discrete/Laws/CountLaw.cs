namespace TrajMix.Core;

/// <summary>A Poisson or negative binomial count with mean μ = e^η, which with probability π may be replaced by an extra zero.</summary>
internal sealed class CountLaw(PackedSubjects subjects, int outcome, WideArena arena) : CellLaw(subjects, outcome, arena)
{
    // Within these, sums of means and products of probabilities stay finite.
    private const double LargestEta = 300,
        LargestLogit = 80;

    // π and 1 − π, by visit.
    private readonly WideVector extra = arena.Vector(subjects.MostVisits),
        counted = arena.Vector(subjects.MostVisits),
        logs = arena.Vector(subjects.MostVisits);
    private readonly WideVector logMeans = arena.Vector(subjects.MostVisits),
        expected = arena.Vector(subjects.MostVisits);
    private double alpha;

    public override Wide Evaluate(WideVector eta, ref Wide slack)
    {
        for (int v = 0, visits = Cells.Visits; v < visits; v++)
            logMeans[v] = Wide.Select(eta[v] > LargestEta, LargestEta, eta[v]);
        WideMath.Exps(1, logMeans, expected, Cells.Visits);
        if (Shape.Dispersions > 0)
            NegativeBinomial();
        else
            Poisson();
        Wide zeros = Shape.InflationColumns > 0 ? Inflate() : 0,
            sum = zeros;
        for (int v = 0; v < Cells.Visits; v++)
            sum += logs[v];
        slack -= zeros;
        return sum;
    }

    public override void AddScore(DiscreteBatch batch, ClassCoefficients c, WideMatrix means, WideVector score)
    {
        LawCoefficients law = c.Discrete.Laws[Outcome];
        for (int v = 0; v < Cells.Visits && Slopes > 1; v++)
        {
            if (Shape.Dispersions > 0)
                score[Layout.Dispersion(Outcome)] += law.Alpha.Slope * (means[v, ShapeSlope] + Cells.ByValue(law.ConstantSlopes, v));
            score.From(Layout.Inflation(Outcome)).AddScaled(means[v, InflationSlope], batch.Inflation.Row(v), Shape.InflationColumns);
        }
    }

    protected override Wide Prepare(DiscreteBatch batch, ClassCoefficients c)
    {
        LawCoefficients law = c.Discrete.Laws[Outcome];
        alpha = law.Alpha.Value;
        Wide constant = 0;
        for (int v = 0; v < Cells.Visits && Shape.Dispersions > 0; v++)
            constant += Cells.ByValue(law.Constants, v);
        for (int v = 0; v < Cells.Visits && Shape.InflationColumns > 0; v++)
        {
            Wide logit = batch.Inflation.Row(v).Dot(c.Psi.AsSpan(Layout.Inflation(Outcome), Shape.InflationColumns)),
                odds = Wide.Exp(Wide.Max(-Wide.Max(-logit, -LargestLogit), -LargestLogit));
            counted[v] = 1 / (1 + odds);
            extra[v] = odds * counted[v];
            Factors[v] = Wide.Select(Cells.Y[v] > 0, counted[v], 1);
        }
        return Shape.InflationColumns > 0 ? constant + LogOfFactors() : constant;
    }

    private void Poisson()
    {
        (WideVector ys, WideVector logYs, WideVector present, WideMatrix terms) = (Cells.Y, Cells.LogY, Cells.Trials, Terms);
        for (int v = 0, visits = Cells.Visits; v < visits; v++)
        {
            Wide logMean = logMeans[v],
                mean = present[v] * expected[v],
                slope = ys[v] - mean;
            logs[v] = slope.Plus(ys[v], logMean - logYs[v]);
            (terms[v, Slope], terms[v, Curvature]) = (slope, mean);
        }
    }

    // With x = αμ, log p is yη − (y + 1/α) log(1 + x) and terms without η.
    private void NegativeBinomial()
    {
        (WideVector ys, WideVector logYs, WideVector present, WideMatrix terms) = (Cells.Y, Cells.LogY, Cells.Trials, Terms);
        double size = 1 / alpha;
        for (int v = 0, visits = Cells.Visits; v < visits; v++)
        {
            Wide logMean = logMeans[v],
                mean = present[v] * expected[v],
                y = ys[v],
                x = alpha * mean,
                log = LogOnePlus(x),
                shrink = 1 / (1 + x);

            // log(1 + x) − x/(1 + x), which cancels where x is small.
            Wide series = x * x * (0.5 + (x * ((-2 / 3.0) + (x * (0.75 + (x * (-0.8 + (x * (5 / 6.0))))))))),
                bend = Wide.Select(x < 1e-3, series, log.Minus(x, shrink));
            logs[v] = y.Minus(y + size, log).Plus(y, logMean - logYs[v]);
            terms[v, Slope] = (y - mean) * shrink;
            terms[v, ShapeSlope] = (size * size * bend).Minus(y, mean * shrink);
            terms[v, Curvature] = mean * shrink * shrink * (1 + (alpha * y));
        }
    }

    // Takes the zeros out of the logs, and returns their log-probability. Their terms are weighted by the chance that they were counted.
    private Wide Inflate()
    {
        (WideVector ys, WideMatrix terms) = (Cells.Y, Terms);
        for (int v = 0, visits = Cells.Visits; v < visits; v++)
        {
            WideMask isPositive = ys[v] > 0;
            Wide countedZero = counted[v] * Wide.Exp(Wide.Select(isPositive, 0, logs[v])),
                zero = extra[v] + countedZero,
                weight = Wide.Select(isPositive, 1, countedZero / zero),
                slope = weight * terms[v, Slope];
            Factors[v] = Wide.Select(isPositive, 1, zero);
            logs[v] = Wide.Select(isPositive, logs[v], 0);
            terms[v, Curvature] = Wide.Max((weight * terms[v, Curvature]).Minus(slope, terms[v, Slope] - slope), 0);
            terms[v, Slope] = slope;
            terms[v, ShapeSlope] *= weight;
            terms[v, InflationSlope] = counted[v] - weight;
        }
        return LogOfFactors();
    }
}
