using System.Numerics;

namespace TrajMix.Core;

/// <summary>How many of G's packed entries enter all of N, its last row, and its last entry. Each count includes the one before.</summary>
internal readonly record struct PairCounts(int Random, int Mixed, int All);

/// <summary>
/// The marginal stage's algebra for up to four random effects and no unobserved cell. N then fits in the registers, where each batch
/// goes through all the steps at once. It reads and writes the same <see cref="TileMatrix"/> as the steps for any order do.
/// </summary>
internal abstract class SmallForm
{
    /// <summary>Null if there is none for so many effects.</summary>
    public static SmallForm? For(int effects, PairCounts pairs) =>
        effects switch
        {
            1 => new SmallForm<TriangleOfOne, RowOfOne>(pairs),
            2 => new SmallForm<TriangleOfTwo, RowOfTwo>(pairs),
            3 => new SmallForm<Bordered<TriangleOfTwo, RowOfTwo>, Longer<RowOfTwo>>(pairs),
            4 => new SmallForm<Bordered<Bordered<TriangleOfTwo, RowOfTwo>, Longer<RowOfTwo>>, RowOfFour>(pairs),
            _ => null,
        };

    /// <summary>Assembles and factors each batch's N, and writes |M|. The weights go pair by pair of G.</summary>
    public abstract void Factor(WideMatrix grams, ReadOnlySpan<double> weights, TileMatrix N, WideVector determinants);

    /// <summary>Forms N̄ = −½Y from each factor, and adds the derivatives of the weights, which go entry by entry of N.</summary>
    public abstract void AddWeightAdjoints(WideMatrix grams, TileMatrix N, WideVector shares, WideVector taus, WideVector weightBars);

    /// <summary>Writes Ḡ, or adds to it, from the N̄ that <see cref="AddWeightAdjoints"/> left.</summary>
    public abstract void WriteGramAdjoints(TileMatrix N, ReadOnlySpan<double> weights, WideMatrix gramBars, bool adds);
}

internal sealed unsafe class SmallForm<TTriangle, TRow>(PairCounts pairs) : SmallForm
    where TTriangle : unmanaged, IRegisterTriangle<TRow>
    where TRow : unmanaged, IRegisterRow<TRow>
{
    private static int Effects => sizeof(TRow) / sizeof(Strip);

    private static int Entries => sizeof(TTriangle) / sizeof(Strip);

    private static int RowStride => (Effects + 1) * Wide.Lanes;

    private int WeightCount => (Entries * pairs.Random) + (Effects * pairs.Mixed) + pairs.All;

    public override void Factor(WideMatrix grams, ReadOnlySpan<double> weights, TileMatrix N, WideVector determinants)
    {
        (int count, (int random, int mixed, int all)) = (N.Count, pairs);
        Raw G = grams.Raw(count, all),
            slots = N.Raw(Effects + 1),
            results = determinants.Raw(count);
        fixed (double* first = weights[..WeightCount])
            for (nint t = 0; t < count; t++)
                for (nint lane = 0; lane < Wide.Lanes; lane += Strip.Count)
                {
                    TTriangle M = default;
                    TRow row = default;
                    Strip corner = Strip.Zero;
                    M.SetDiagonal(Strip.One);
                    double* gram = G[t] + lane,
                        weight = first;
                    int pair = 0;
                    for (; pair < random; pair++, gram += Wide.Lanes, weight += Entries + Effects + 1)
                    {
                        Strip value = Vector.Load(gram);
                        M.AddShared(value, weight);
                        row.AddShared(value, weight + Entries);
                        corner = Vector.FusedMultiplyAdd(value, new Strip(weight[Entries + Effects]), corner);
                    }
                    for (; pair < mixed; pair++, gram += Wide.Lanes, weight += Effects + 1)
                    {
                        Strip value = Vector.Load(gram);
                        row.AddShared(value, weight);
                        corner = Vector.FusedMultiplyAdd(value, new Strip(weight[Effects]), corner);
                    }
                    for (; pair < all; pair++, gram += Wide.Lanes, weight++)
                        corner = Vector.FusedMultiplyAdd(Vector.Load(gram), new Strip(*weight), corner);

                    double* slot = slots[t] + lane;
                    M.Factor().Store(results[t] + lane);
                    (corner - M.Eliminate(ref row)).Store(slot + (Effects * (RowStride + Wide.Lanes)));
                    M.Store(slot, RowStride);
                    row.Store(slot + (Effects * RowStride));
                }
    }

    // An entry off the diagonal stands for both its mirror images.
    public override void AddWeightAdjoints(WideMatrix grams, TileMatrix N, WideVector shares, WideVector taus, WideVector weightBars)
    {
        (int count, (int random, int mixed, int all)) = (N.Count, pairs);
        weightBars.RequireContiguous(WeightCount);
        Raw G = grams.Raw(count, all),
            slots = N.Raw(Effects + 1),
            ps = shares.Raw(count),
            scales = taus.Raw(count);
        nint randomStride = random * Wide.Lanes,
            mixedStride = mixed * Wide.Lanes;
        double* leadingBars = weightBars.Raw(WeightCount)[0],
            rowBars = leadingBars + (Entries * randomStride),
            cornerBars = rowBars + (Effects * mixedStride);
        for (nint t = 0; t < count; t++)
            for (nint lane = 0; lane < Wide.Lanes; lane += Strip.Count)
            {
                TTriangle M = default;
                TRow row = default;
                double* slot = slots[t] + lane,
                    gram = G[t];
                M.Load(slot, RowStride);
                row.Load(slot + (Effects * RowStride));
                Strip share = -Vector.Load(ps[t] + lane),
                    corner = share * Vector.Load(scales[t] + lane);
                M.SolveUpper(ref row);
                M.Invert(share);
                M.AddOuter(corner, ref row);
                row.Scale(-corner);
                M.ScaleDiagonal(new Strip(0.5));
                corner *= 0.5;
                M.Store(slot, RowStride);
                row.Store(slot + (Effects * RowStride));
                corner.Store(slot + (Effects * (RowStride + Wide.Lanes)));

                for (nint at = lane; at < all * Wide.Lanes; at += Wide.Lanes)
                {
                    Strip value = Vector.Load(gram + at);
                    if (at < randomStride)
                        M.AddTo(value, leadingBars + at, randomStride);
                    if (at < mixedStride)
                        row.AddTo(value, rowBars + at, mixedStride);
                    Vector.FusedMultiplyAdd(value, corner, Vector.Load(cornerBars + at)).Store(cornerBars + at);
                }
            }
    }

    public override void WriteGramAdjoints(TileMatrix N, ReadOnlySpan<double> weights, WideMatrix gramBars, bool adds)
    {
        (int count, (int random, int mixed, int all)) = (N.Count, pairs);
        Raw bars = gramBars.Raw(count, all),
            slots = N.Raw(Effects + 1);
        fixed (double* first = weights[..WeightCount])
            for (nint t = 0; t < count; t++)
                for (nint lane = 0; lane < Wide.Lanes; lane += Strip.Count)
                {
                    TTriangle M = default;
                    TRow row = default;
                    double* slot = slots[t] + lane,
                        bar = bars[t] + lane,
                        weight = first;
                    M.Load(slot, RowStride);
                    row.Load(slot + (Effects * RowStride));
                    Strip corner = Vector.Load(slot + (Effects * (RowStride + Wide.Lanes)));
                    for (int pair = 0; pair < all; pair++, bar += Wide.Lanes, weight++)
                    {
                        Strip sum = adds ? Vector.Load(bar) : Strip.Zero;
                        if (pair < random)
                        {
                            sum = M.DotShared(sum, weight);
                            weight += Entries;
                        }
                        if (pair < mixed)
                        {
                            sum = row.DotShared(sum, weight);
                            weight += Effects;
                        }
                        Vector.FusedMultiplyAdd(corner, new Strip(*weight), sum).Store(bar);
                    }
                }
    }
}
