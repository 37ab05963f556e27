using System.Numerics;
using static TrajMix.Core.Strips;

namespace TrajMix.Core;

/// <summary>Log-sum-exp over the classes, for matrices with a row for each class and a column for each batch of a tile.</summary>
internal sealed class ClassSoftmax(int classes, int slots, WideArena arena)
{
    // Σ_g exp(logs) = sums · exp(highest).
    private readonly WideVector sums = arena.Vector(slots),
        highest = arena.Vector(slots);

    /// <summary>Writes exp(logs) scaled to sum to the subject's weight.</summary>
    public void Apply(SubjectBatch[] tile, WideMatrix logs, WideMatrix shares)
    {
        if (classes == 2)
            ApplyToTwo(tile[0].Weights, logs, shares, tile.Length);
        else if (classes > 2)
            ApplyToMany(tile[0].Weights, logs, shares, tile.Length);
        else
        {
            highest.SetScaled(1, logs.Row(0), tile.Length);
            shares.Row(0).SetScaled(1, tile[0].Weights, tile.Length);
        }
    }

    /// <summary>log Σ_g exp(logs), by batch. Ask only once for this or its sum after each <see cref="Apply"/>.</summary>
    public WideVector LogTotals(SubjectBatch[] tile)
    {
        if (classes > 1)
            WideMath.AddLogs(sums, highest, tile.Length);
        return highest;
    }

    /// <summary>Their weighted sum. Where each lane has one weight throughout the tile, one logarithm serves all its batches.</summary>
    public Wide WeightedLogTotal(SubjectBatch[] tile)
    {
        WideVector weights = tile[0].Weights;
        (Wide product, Wide differences) = (1, 0);
        for (int t = 0; t < tile.Length; t++)
            (product, differences) = (product * sums[t], differences + Wide.Abs(weights[t] - weights[0]));
        return classes == 1 || (differences > 0).Any
            ? weights.Dot(LogTotals(tile), tile.Length)
            : weights[0] * (highest.Sum(tile.Length) + Wide.Log(product));
    }

    // The likelier class needs no exponential.
    private void ApplyToTwo(WideVector weights, WideMatrix logs, WideMatrix shares, int count)
    {
        Span<Strip> first = logs.Row(0).AsStrips(count),
            second = logs.Row(1).AsStrips(count),
            ratios = sums.AsStrips(count),
            tops = highest.AsStrips(count);
        for (int i = 0; i < ratios.Length; i++)
            (tops[i], ratios[i]) = (IfBelow(first[i], second[i], second[i], first[i]), Vector.Abs(first[i] - second[i]));
        WideMath.Exps(-1, ratios, ratios);
        Span<Strip> own = weights.AsStrips(count),
            firstShares = shares.Row(0).AsStrips(count),
            secondShares = shares.Row(1).AsStrips(count);
        for (int i = 0; i < ratios.Length; i++)
        {
            Strip ratio = ratios[i],
                larger = own[i] / (ratios[i] = Strip.One + ratio),
                smaller = ratio * larger;
            firstShares[i] = IfBelow(first[i], second[i], smaller, larger);
            secondShares[i] = IfBelow(first[i], second[i], larger, smaller);
        }
    }

    private void ApplyToMany(WideVector weights, WideMatrix logs, WideMatrix shares, int count)
    {
        (WideVector tops, WideVector totals, int rows) = (highest, sums, classes);
        for (int t = 0; t < count; t++)
        {
            (WideVector own, WideVector gaps) = (logs.Column(t), shares.Column(t));
            Wide top = own[0];
            for (int g = 1; g < rows; g++)
                top = Wide.Max(top, own[g]);
            for (int g = 0; g < rows; g++)
                gaps[g] = own[g] - top;
            tops[t] = top;
        }
        for (int g = 0; g < rows; g++)
            WideMath.Exps(1, shares.Row(g), shares.Row(g), count);
        for (int t = 0; t < count; t++)
        {
            WideVector own = shares.Column(t);
            own.SetScaled(weights[t] / (totals[t] = own.Sum(rows)), own, rows);
        }
    }
}
