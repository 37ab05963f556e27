namespace TrajMix.Core;

/// <summary>Hands each subject's long series to LAPACK, whose blocked routines beat the lanes once R outgrows the cache.</summary>
internal static class LaneByLane
{
    /// <summary>The room for eight subjects' R and A. Each is padded, so that all are aligned alike.</summary>
    public static int ScratchLength(int visits, int columns) => checked(Padded(visits * visits) + Padded(visits * columns));

    /// <summary>Overwrites the lower triangle of R with R⁻¹, writes F = R⁻¹A, and returns log|R|.</summary>
    public static Wide Invert(
        LapackLibrary library,
        SubjectBatch batch,
        WideMatrix A,
        int columns,
        WideMatrix R,
        WideMatrix F,
        WideVector scratch
    )
    {
        int s = batch.Visits,
            sides = Padded(s * s),
            length = sides + Padded(s * columns);
        Span<double> all = scratch.AsDoubles(Wide.Lanes * length),
            logs = stackalloc double[Wide.Lanes];
        for (int i = 0; i < s; i++)
        {
            Copy(R.Row(i), i + 1, all[(i * s)..], 1, length, toLanes: false);
            Copy(A.Row(i), columns, all[(sides + i)..], s, length, toLanes: false);
        }
        for (int lane = 0; lane < batch.Subjects; lane++)
            logs[lane] = library.InvertAndSolve(all.Slice(lane * length, s * s), s, all.Slice((lane * length) + sides, s * columns));
        for (int i = 0; i < s; i++)
        {
            Copy(R.Row(i), i + 1, all[(i * s)..], 1, length, toLanes: true);
            Copy(F.Row(i), columns, all[(sides + i)..], s, length, toLanes: true);
        }
        return Wide.Load(logs);
    }

    private static int Padded(int length) => (length + Wide.Lanes - 1) / Wide.Lanes * Wide.Lanes;

    private static void Copy(WideVector row, int count, Span<double> plain, int step, int laneStep, bool toLanes)
    {
        for (int lane = 0; lane < Wide.Lanes; lane++)
        {
            Span<double> own = plain[(lane * laneStep)..];
            for (int j = 0; j < count; j++)
            {
                if (toLanes)
                    row.SetLane(j, lane, own[j * step]);
                else
                    own[j * step] = row.Lane(j, lane);
            }
        }
    }
}
