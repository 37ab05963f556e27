using TrajMix.Formulas;
using TrajMix.Models;
using TrajMix.Statistics;

namespace TrajMix.Prediction;

internal static class LabelComparison
{
    private const int MostRocPoints = 500,
        MostLabels = 200;

    public static Comparison Compare(PosteriorMeans posterior, string name)
    {
        var column = FactorVariable.From(posterior.Frame.Data, posterior.Frame.Data.FindForOption(name, "--compare"));
        int[] codes = SubjectColumns.Labels(posterior.Frame, column, column.Levels, name, "--compare");
        List<int> present = [.. codes.Where((code, subject) => code >= 0 && posterior.Labels[subject] >= 0).Distinct().Order()];
        if (present.Count is < 2 or > MostLabels)
            throw new InputException(
                $"--compare: {name} has {Wording.Count(present.Count, "label")} among the classified subjects. Name a column with 2 to {MostLabels}."
            );
        int[] truth = [.. codes.Select((code, subject) => posterior.Labels[subject] < 0 ? -1 : present.IndexOf(code))];
        double[][] table = Agreement.Table(truth, posterior.Labels, present.Count, posterior.Model.Classes.Count);

        // A discriminant analysis has named its classes already.
        List<string?> groups = [.. posterior.Model.Classes.Select(own => own.Group)];
        int[] named = [.. present.Select(code => groups.IndexOf(column.Levels[code]))];
        int[] matching = name == posterior.Model.Specification.Group ? named : Assignment.Maximise(table);
        return new Comparison(
            name,
            Agreement.CorrectRate(table, matching),
            Agreement.AdjustedRand(table),
            [
                .. present.Select(
                    (code, label) =>
                    {
                        var score = new LabelScore
                        {
                            Label = column.Levels[code],
                            Counts = Array.ConvertAll(table[label], count => (int)count),
                        };
                        return matching[label] < 0 ? score : Against(score, posterior, truth, label, matching[label]);
                    }
                ),
            ]
        );
    }

    private static LabelScore Against(LabelScore score, PosteriorMeans posterior, int[] truth, int label, int g)
    {
        int[] cases = [.. Enumerable.Range(0, truth.Length).Where(i => truth[i] == label)],
            others = [.. Enumerable.Range(0, truth.Length).Where(i => truth[i] >= 0 && truth[i] != label)];

        // Odds rank as the probabilities do, but are not tied where those round to 1.
        double[] Chances(int[] subjects) =>
            Array.ConvertAll(subjects, subject =>
                posterior.Posteriors[subject][g] / posterior.Posteriors[subject].Where((_, h) => h != g).Sum()
            );
        return score with
        {
            Class = g + 1,
            Sensitivity = cases.Count(i => posterior.Labels[i] == g) / (double)cases.Length,
            Specificity = others.Count(i => posterior.Labels[i] != g) / (double)others.Length,
            Auc = RankTests.AreaUnderCurve(Chances(cases), Chances(others)),
            Roc = Roc(Chances(cases), Chances(others)),
        };
    }

    private static RocPoint[] Roc(double[] cases, double[] others)
    {
        List<RocPoint> points = [new(0, 0)];
        int truePositives = 0,
            falsePositives = 0;
        foreach (
            IGrouping<double, bool> tied in cases
                .Select(p => (p, IsCase: true))
                .Concat(others.Select(p => (p, IsCase: false)))
                .GroupBy(subject => subject.p, subject => subject.IsCase)
                .OrderByDescending(tied => tied.Key)
        )
        {
            truePositives += tied.Count(isCase => isCase);
            falsePositives += tied.Count(isCase => !isCase);
            points.Add(new(falsePositives / (double)others.Length, truePositives / (double)cases.Length));
        }
        int stride = ((points.Count - 1) / MostRocPoints) + 1;
        return [.. points.Where((_, i) => i % stride == 0 || i == points.Count - 1)];
    }
}
