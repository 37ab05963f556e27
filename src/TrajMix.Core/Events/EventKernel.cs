namespace TrajMix.Core;

/// <summary>
/// Σ_k (d_k log h_k(T) − H_k(T)), over the causes. Under delayed entry the likelihood is also divided by Σ_g w_g S_g(entry). Membership
/// forms that sum from <see cref="EntryHazards"/>, and leaves each class's part of it in <see cref="EntryShares"/>.
/// </summary>
internal sealed class EventKernel : ComponentKernel
{
    // Where a class has no hazard at all, a subject without the event must not make 0 × ∞.
    private const double LeastHazard = 1e-200;

    // What the forward pass keeps for each class, cause and batch: exp(x′β), the baseline at T, and H at T and at the entry.
    private const int Risk = 0,
        Baseline = 1,
        AtEnd = 2,
        AtEntry = 3,
        Kept = 4;

    private readonly Likelihood owner;
    private readonly EventShape shape;
    private readonly ClassLayout layout;
    private readonly WideMatrix[,] saved;
    private readonly WideVector shareBars;

    public EventKernel(Likelihood owner, WideArena arena)
    {
        (this.owner, shape, layout) = (owner, owner.Subjects.Shape.Event, owner.Subjects.Layout);
        (int classes, int slots) = (owner.Classes.Length, owner.Subjects.Slots.Length);
        (EntryHazards, EntryShares, shareBars) = (
            arena.Matrix(classes, slots),
            arena.Matrix(classes, slots),
            arena.Vector(shape.Splines.Max())
        );
        saved = new WideMatrix[classes, shape.Causes];
        for (int g = 0; g < classes; g++)
            for (int k = 0; k < shape.Causes; k++)
                saved[g, k] = arena.Matrix(slots, Kept);
    }

    /// <summary>−log S_g(entry).</summary>
    public WideMatrix EntryHazards { get; }

    /// <summary>Each class's probability among those who enter, times the subject's weight.</summary>
    public WideMatrix EntryShares { get; }

    public override void Forward(SubjectBatch[] tile, ClassCoefficients[] at, WideMatrix logJoint)
    {
        for (int g = 0; g < at.Length; g++)
        {
            EntryHazards.Row(g).Clear(tile.Length);
            for (int k = 0; k < shape.Causes; k++)
            {
                (CauseCoefficients c, WideMatrix kept) = (at[g].Causes[k], saved[g, k]);
                for (int t = 0; t < tile.Length; t++)
                {
                    CauseBatch own = tile[t].Event!.Causes[k];
                    Wide logRisk = tile[t].Event!.Covariates.Dot(c.Beta) + own.Offset;
                    Wide logBaseline = c.Shares.Length == 0 ? Weibull(own, c, logRisk, kept.Row(t)) : Splines(own, c, logRisk, kept.Row(t));
                    logJoint[g, t] += (own.Occurred * (logRisk + logBaseline)) - kept[t, AtEnd];
                    EntryHazards[g, t] += kept[t, AtEntry];
                }
            }
        }
    }

    // Beside a background, the lone class divides only its own share of a subject by S(entry).
    public override void Backward(SubjectBatch[] tile, int g, WideVector shares, ClassAdjoints[] bars)
    {
        for (int k = 0; k < shape.Causes; k++)
        {
            (CauseCoefficients c, WideMatrix kept) = (owner.Classes[g].Causes[k], saved[g, k]);
            for (int t = 0; t < tile.Length; t++)
            {
                CauseBatch own = tile[t].Event!.Causes[k];
                Wide entering = shape.HasEntry ? (owner.Background is null ? EntryShares[g, t] : shares[t]) : 0,
                    occurred = shares[t] * own.Occurred,
                    toEnd = shares[t] * kept[t, AtEnd],
                    toEntry = entering * kept[t, AtEntry];
                bars[t].Psi.From(layout.Event(k)).AddScaled(occurred - toEnd + toEntry, tile[t].Event!.Covariates, shape.Columns);
                WideVector shapeBar = bars[t].Psi.From(layout.HazardShape(k));
                if (c.Shares.Length == 0)
                {
                    Wide powerBar = ((occurred - toEnd) * own.ToEnd[0]) + (shape.HasEntry ? toEntry * own.ToEntry[0] : 0);
                    shapeBar[0] += c.Power.Slope * powerBar.Plus(occurred, 1 / c.Power.Value);
                    continue;
                }
                shareBars.SetScaled(occurred / kept[t, Baseline], own.Hazard, c.Shares.Length);
                shareBars.AddScaled(-shares[t] * kept[t, Risk], own.ToEnd, c.Shares.Length);
                if (shape.HasEntry)
                    shareBars.AddScaled(entering * kept[t, Risk], own.ToEntry, c.Shares.Length);
                for (int angle = 0; angle < c.Shares.Length - 1; angle++)
                    shapeBar[angle] += shareBars.Dot(c.Slopes(angle));
            }
        }
    }

    // The baseline's integral is t^ρ. Both return the log of the baseline at T.
    private Wide Weibull(CauseBatch own, CauseCoefficients c, Wide logRisk, WideVector kept)
    {
        kept[AtEnd] = own.ToEnd[1] * Wide.Exp(logRisk.Plus(c.Power.Value, own.ToEnd[0]));
        kept[AtEntry] = shape.HasEntry ? own.ToEntry[1] * Wide.Exp(logRisk.Plus(c.Power.Value, own.ToEntry[0])) : 0;
        return ((Wide)c.LogPower).Plus(c.Power.Value - 1, own.ToEnd[0]);
    }

    private Wide Splines(CauseBatch own, CauseCoefficients c, Wide logRisk, WideVector kept)
    {
        Wide risk = kept[Risk] = Wide.Exp(logRisk);
        kept[AtEnd] = risk * own.ToEnd.Dot(c.Shares);
        kept[AtEntry] = shape.HasEntry ? risk * own.ToEntry.Dot(c.Shares) : 0;
        return Wide.Log(kept[Baseline] = own.Hazard.Dot(c.Shares) + LeastHazard);
    }
}
