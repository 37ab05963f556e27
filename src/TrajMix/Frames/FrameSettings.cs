namespace TrajMix.Frames;

/// <summary>How a frame is to be built, where that differs from a first fit.</summary>
internal sealed record FrameSettings
{
    /// <summary>Knots and levels from an earlier fit.</summary>
    public IReadOnlyDictionary<string, TermEncoding>? Encodings { get; init; }

    public int Threads { get; init; } = 1;

    /// <summary>Outcomes to use in place of the data's own.</summary>
    public IReadOnlyList<Response>? Responses { get; init; }

    /// <summary>Changes each subject's follow-up, given the subject's code, from what the data say.</summary>
    public Func<FollowUp, int, FollowUp>? FollowUp { get; init; }

    /// <summary>Whether a fitted model is only applied. Rows then need no outcome, and the data need not determine any parameter.</summary>
    public bool Predicts { get; init; }

    /// <summary>Whether a subject stays though it lacks a membership covariate. The caller must then give it no weight.</summary>
    public bool KeepsUnknownMembership { get; init; }

    /// <summary>Subjects to use in place of the data's own.</summary>
    public SubjectIndex? Subjects { get; init; }

    /// <summary>The column that an earlier fit took as time.</summary>
    public TimeSummary? Time { get; init; }

    /// <summary>What each outcome's values, or the event, need besides their own covariates, by name.</summary>
    public IReadOnlyDictionary<string, Requirement>? Further { get; init; }
}
