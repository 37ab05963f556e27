using System.Globalization;
using TrajMix.Formulas;
using TrajMix.Frames;
using TrajMix.Specifications;

namespace TrajMix.Simulation;

/// <summary>Writes drawn outcomes back into the data's own columns and units, so that the same command can fit them.</summary>
internal sealed class OutcomeColumns(ModelFrame frame)
{
    private readonly Dictionary<string, string?[]> cells = [];

    // The columns of words whose order must not be lost.
    private readonly Dictionary<string, IReadOnlyList<string>> factors = [];

    public List<FitWarning> Warnings { get; } = [];

    public IEnumerable<Column> Columns =>
        cells.Select(pair =>
            factors.TryGetValue(pair.Key, out IReadOnlyList<string>? levels)
                ? Column.FromFactor(pair.Key, pair.Value, levels)
                : Column.FromText(pair.Key, pair.Value)
        );

    public void Add(OutcomeTerms outcome, Response drawn)
    {
        Expression subject = outcome.Censoring.Subject
            ?? throw outcome.Response.Error("this outcome reads no column, so there is none to write it to.");
        if (drawn.Grades is { } grades)
        {
            AddGrades(outcome, (Name)subject, grades, drawn.Lower);
            return;
        }
        double[] lower = Invert(outcome.Response, subject, drawn.Lower),
            upper = Invert(outcome.Response, subject, drawn.Upper);
        bool reverses = Slopes(outcome.Response, subject, Typical(subject)).Sum(slope => double.IsNaN(slope) ? 0 : Math.Sign(slope)) < 0;
        (lower, upper) = reverses ? (upper, lower) : (lower, upper);

        int[] lost =
        [
            .. Enumerable
                .Range(0, lower.Length)
                .Where(row => !drawn.IsMissing(row) && double.IsNaN(lower[row]) && double.IsNaN(upper[row])),
        ];
        if (lost.Length > 0)
            Warnings.Add(
                new(
                    "unrepresentable-values",
                    $"No value of {subject.Label} gives the drawn {outcome.Name} in {Wording.Count(lost.Length, "row")}, so it is NA there."
                )
            );
        if (subject is Call interval)
        {
            AddInterval(interval, lower, upper);
            return;
        }

        // A limit is shown by the flag column, or by the limit option, or else by how the cell is typed.
        CensoringOptions options = outcome.Censoring;
        int Side(int row) =>
            !drawn.IsCensored(row) ? 0
            : double.IsFinite(lower[row]) ? 1
            : -1;
        bool IsAtOption(int row) =>
            Side(row) < 0 == reverses ? drawn.Ceilings?[row] == drawn.Lower[row] : drawn.Floors?[row] == drawn.Upper[row];
        string? Cell(int row) =>
            Side(row) == 0
                ? Text(lower[row])
                : (
                    options.Flags is not null || IsAtOption(row) ? ""
                    : Side(row) < 0 ? "<"
                    : ">"
                ) + Text(Side(row) < 0 ? upper[row] : lower[row]);
        Set((Name)subject, [.. lower.Select((_, row) => Cell(row))]);
        if (options.Flags is { } flags)
            SetFlags(flags, [.. lower.Select((_, row) => Side(row))]);
    }

    // Fourteen digits hide the inversion's rounding, so a limit of 50 comes back as 50.
    private static string? Text(double value) => double.IsFinite(value) ? value.ToString("G14", CultureInfo.InvariantCulture) : null;

    private void AddInterval(Call interval, double[] lower, double[] upper)
    {
        (Name Column, double[] Values) Written(Expression? bound, double[] values)
        {
            Name column = bound!.Parts.OfType<Name>().FirstOrDefault()
                ?? throw bound.Error("this bound reads no column, so there is none to write it to.");
            return (column, Invert(bound, column, values));
        }
        (Name Column, double[] Values)[] ends = [.. interval.Match("lo", "hi").Zip([lower, upper], Written)];

        // The two inversions round differently, which would turn an exact value into an interval, perhaps a reversed one.
        (double[] lows, double[] highs) = (ends[0].Values, ends[1].Values);
        for (int row = 0; row < lows.Length; row++)
            if (lower[row] == upper[row] && Math.Abs(highs[row] - lows[row]) <= 1e-9 * Math.Abs(lows[row]))
                highs[row] = lows[row];
        foreach ((Name column, double[] values) in ends)
            Set(column, Array.ConvertAll(values, Text));
    }

    private void AddGrades(OutcomeTerms outcome, Name column, IReadOnlyList<string> grades, double[] places)
    {
        bool keepsValues = outcome.Response is Name
            || (
                outcome.Response is Call { Function: "factor" or "as.factor" } call
                && call.Match("x", "levels", "labels", "ordered") is [Name, _, null, _]
            );
        if (!keepsValues)
            throw outcome.Response.Error(
                $"a drawn grade does not say what {column.Label} was. Give the outcome a column of its own, and fit that."
            );
        Set(column, Array.ConvertAll(places, place => double.IsNaN(place) ? null : grades[(int)place]));
        if (
            frame.Data.Has(column.Value)
                ? frame.Evaluator.FindColumn(column).IsFactor
                : grades.Any(grade => !Data.Cells.TryParseNumber(grade, out _))
        )
            factors[column.Value] = grades;
    }

    private void Set(Name column, string?[] values)
    {
        if (!cells.TryAdd(column.Value, values))
            throw column.Error(
                $"two outcomes or bounds come from the column {column.Label}, so drawn values cannot be written to it. Give each its own column."
            );
    }

    private void SetFlags(string name, int[] sides)
    {
        bool words =
            sides.Contains(1)
            || (
                frame.Data.Has(name)
                && frame.Data.FindForOption(name, "--censored").Spellings.Contains("none", StringComparer.OrdinalIgnoreCase)
            );
        if (!cells.TryAdd(name, Array.ConvertAll(sides, side => words
                        ? (
                            side < 0 ? "left"
                            : side > 0 ? "right"
                            : "none"
                        )
                    : side < 0 ? "1"
                    : "0")))
            throw new InputException(
                $"Two outcomes share the flag column {name}, and drawn values are censored separately. Give each its own column."
            );
    }

    // A value inside the transform's domain to start from, for every row.
    private double[] Typical(Expression part)
    {
        double[] known =
            part is Name name && frame.Data.Has(name.Value) ? frame.Evaluator.FindColumn(name).Numbers
            : part is Call && part.Names.All(frame.Data.Has) ? frame.Evaluator.Bounds(part.Children.First())
            : [];
        double[] sorted = [.. known.Where(value => double.IsFinite(value) && value != 0).Order()];
        return [.. Enumerable.Repeat(sorted.Length == 0 ? 0.5 : sorted[sorted.Length / 2], frame.Data.RowCount)];
    }

    private double[] Slopes(Expression whole, Expression part, double[] x)
    {
        double[] steps = Array.ConvertAll(x, value => 1e-7 * (value == 0 ? 1 : Math.Abs(value)));
        double[] above = frame.Evaluator.Probe(whole, part, [.. x.Zip(steps, (value, step) => value + step)]),
            at = frame.Evaluator.Probe(whole, part, x);
        return [.. steps.Select((step, row) => (above[row] - at[row]) / step)];
    }

    /// <summary>
    /// The values of a part at which the whole meets its targets, or NaN. It is Newton's method on all rows at once, halving any step that
    /// leaves the domain or gets no closer.
    /// </summary>
    public double[] Invert(Expression whole, Expression part, double[] targets)
    {
        if (whole.Label == part.Label)
            return Array.ConvertAll(targets, target => double.IsFinite(target) ? target : double.NaN);
        double[] x = Typical(part),
            damping = Array.ConvertAll(x, _ => 1.0);
        double[] Errors(double[] values) => [.. frame.Evaluator.Probe(whole, part, values).Zip(targets, (image, target) => image - target)];
        double[] errors = Errors(x);
        bool IsOpen(int row, double tolerance) => !(Math.Abs(errors[row]) <= tolerance * (1 + Math.Abs(targets[row])));
        for (
            int round = 0;
            round < 400
                && Enumerable.Range(0, x.Length).Any(row => double.IsFinite(errors[row]) && IsOpen(row, 1e-16) && damping[row] > 1e-6);
            round++
        )
        {
            double[] slopes = Slopes(whole, part, x),
                trial = [.. x.Select((value, row) => value - (damping[row] * errors[row] / slopes[row]))],
                after = Errors(trial);
            for (int row = 0; row < x.Length; row++)
                (x[row], errors[row], damping[row]) =
                    Math.Abs(after[row]) < Math.Abs(errors[row])
                        ? (trial[row], after[row], Math.Min(1, 2 * damping[row]))
                        : (x[row], errors[row], damping[row] / 2);
        }
        return [.. x.Select((value, row) => IsOpen(row, 1e-9) || !double.IsFinite(targets[row]) ? double.NaN : value)];
    }
}
