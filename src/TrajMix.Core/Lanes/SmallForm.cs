using System.Numerics;

namespace TrajMix.Core;

/// <summary>How many of G's packed entries enter all of N, its last row, and its last entry. Each count includes the one before.</summary>
internal readonly record struct PairCounts(int Random, int Mixed, int All);

/// <summary>
/// The marginal stage's algebra for up to four random effects and no unobserved cell. N then fits in the registers.
/// It reads and writes the same <see cref="TileMatrix"/> as the steps for any order do.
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

    /// <summary>Overwrites each factor with N̄ = −½Y.</summary>
    public abstract void FormAdjoints(TileMatrix N, WideVector shares, WideVector taus);

    /// <summary>From N̄, adds the derivatives of the weights, which go entry by entry of N.</summary>
    public abstract void AddWeightAdjoints(WideMatrix grams, TileMatrix N, WideVector weightBars);

    /// <summary>From N̄, writes Ḡ or adds to it.</summary>
    public abstract void WriteGramAdjoints(TileMatrix N, ReadOnlySpan<double> weights, WideMatrix gramBars, bool adds);
}

internal sealed unsafe class SmallForm<TTriangle, TRow>(PairCounts pairs) : SmallForm
    where TTriangle : unmanaged, IRegisterTriangle<TRow>
    where TRow : unmanaged, IRegisterRow<TRow>
{
    private static int Effects => sizeof(TRow) / sizeof(Strip);

    private static int Entries => sizeof(TTriangle) / sizeof(Strip);

    private static int RowStride => (Effects + 1) * Wide.Lanes;

    private static int LastRow => Effects * RowStride;

    private static int Corner => Effects * (RowStride + Wide.Lanes);

    private int WeightCount => (Entries * pairs.Random) + (Effects * pairs.Mixed) + pairs.All;

    // The divisions have a short loop of their own, so that those of several batches overlap.
    public override void Factor(WideMatrix grams, ReadOnlySpan<double> weights, TileMatrix N, WideVector determinants)
    {
        Assemble(grams, weights, N);
        (Raw slots, Raw results) = (N.Raw(Effects + 1), determinants.Raw(N.Count));
        for (nint t = 0, count = N.Count; t < count; t++)
            for (nint lane = 0; lane < Wide.Lanes; lane += Strip.Count)
            {
                TTriangle M = default;
                TRow row = default;
                double* slot = slots[t] + lane;
                M.Load(slot, RowStride);
                row.Load(slot + LastRow);
                M.Factor().Store(results[t] + lane);
                (Vector.Load(slot + Corner) - M.Eliminate(ref row)).Store(slot + Corner);
                M.Store(slot, RowStride);
                row.Store(slot + LastRow);
            }
    }

    // An entry off the diagonal stands for both its mirror images.
    public override void FormAdjoints(TileMatrix N, WideVector shares, WideVector taus)
    {
        (Raw slots, Raw ps, Raw scales) = (N.Raw(Effects + 1), shares.Raw(N.Count), taus.Raw(N.Count));
        for (nint t = 0, count = N.Count; t < count; t++)
            for (nint lane = 0; lane < Wide.Lanes; lane += Strip.Count)
            {
                TTriangle M = default;
                TRow row = default;
                double* slot = slots[t] + lane;
                M.Load(slot, RowStride);
                row.Load(slot + LastRow);
                Strip share = -Vector.Load(ps[t] + lane),
                    corner = share * Vector.Load(scales[t] + lane);
                M.SolveUpper(ref row);
                M.Invert(share);
                M.AddOuter(corner, ref row);
                row.Scale(-corner);
                M.ScaleDiagonal(new Strip(0.5));
                M.Store(slot, RowStride);
                row.Store(slot + LastRow);
                (0.5 * corner).Store(slot + Corner);
            }
    }

    // Each sum over the tile stays in registers, since stores are the scarcer resource.
    public override void AddWeightAdjoints(WideMatrix grams, TileMatrix N, WideVector weightBars)
    {
        (int count, (int random, int mixed, int all)) = (N.Count, pairs);
        weightBars.RequireContiguous(WeightCount);
        (Raw G, Raw slots) = (grams.Raw(count, all), N.Raw(Effects + 1));
        (nint randomStride, nint mixedStride) = (random * Wide.Lanes, mixed * Wide.Lanes);
        (nint gramStride, nint slotStride) = (G.Stride, slots.Stride);
        double* leadingBars = weightBars.Raw(WeightCount)[0],
            rowBars = leadingBars + (Entries * randomStride),
            cornerBars = rowBars + (Effects * mixedStride),
            end = slots[count];
        for (nint at = 0; at < all * Wide.Lanes; at += Strip.Count)
        {
            TTriangle M = default;
            TRow row = default;
            Strip corner = Vector.Load(cornerBars + at);
            double* gram = G[0] + at,
                slot = slots[0] + (at & (Wide.Lanes - 1));
            if (at < randomStride)
            {
                for (; slot < end; slot += slotStride, gram += gramStride)
                {
                    Strip value = Vector.Load(gram);
                    M.Add(value, slot, RowStride);
                    row.Add(value, slot + LastRow);
                    corner = corner.Plus(value, Vector.Load(slot + Corner));
                }
                M.AddTo(Strip.One, leadingBars + at, randomStride);
                row.AddTo(Strip.One, rowBars + at, mixedStride);
            }
            else if (at < mixedStride)
            {
                for (; slot < end; slot += slotStride, gram += gramStride)
                {
                    Strip value = Vector.Load(gram);
                    row.Add(value, slot + LastRow);
                    corner = corner.Plus(value, Vector.Load(slot + Corner));
                }
                row.AddTo(Strip.One, rowBars + at, mixedStride);
            }
            for (; slot < end; slot += slotStride, gram += gramStride)
                corner = corner.Plus(Vector.Load(gram), Vector.Load(slot + Corner));
            corner.Store(cornerBars + at);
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
                    row.Load(slot + LastRow);
                    Strip corner = Vector.Load(slot + Corner);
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

    private void Assemble(WideMatrix grams, ReadOnlySpan<double> weights, TileMatrix N)
    {
        (int count, (int random, int mixed, int all)) = (N.Count, pairs);
        (Raw G, Raw slots) = (grams.Raw(count, all), N.Raw(Effects + 1));
        fixed (double* first = weights[..WeightCount])
            for (nint t = 0; t < count; t++)
                for (nint lane = 0; lane < Wide.Lanes; lane += Strip.Count)
                {
                    TTriangle M = default;
                    TRow row = default;
                    Strip corner = Strip.Zero;
                    M.SetDiagonal(Strip.One);
                    double* gram = G[t] + lane,
                        slot = slots[t] + lane,
                        weight = first;
                    int pair = 0;
                    for (; pair < random; pair++, gram += Wide.Lanes, weight += Entries + Effects + 1)
                    {
                        Strip value = Vector.Load(gram);
                        M.AddShared(value, weight);
                        row.AddShared(value, weight + Entries);
                        corner = corner.Plus(value, new Strip(weight[Entries + Effects]));
                    }
                    for (; pair < mixed; pair++, gram += Wide.Lanes, weight += Effects + 1)
                    {
                        Strip value = Vector.Load(gram);
                        row.AddShared(value, weight);
                        corner = corner.Plus(value, new Strip(weight[Effects]));
                    }
                    for (; pair < all; pair++, gram += Wide.Lanes, weight++)
                        corner = corner.Plus(Vector.Load(gram), new Strip(*weight));
                    M.Store(slot, RowStride);
                    row.Store(slot + LastRow);
                    corner.Store(slot + Corner);
                }
    }
}
