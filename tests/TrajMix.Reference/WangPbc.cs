using System.Globalization;

namespace TrajMix.Reference;

/// <summary>Wang's design for the PBC data, built by hand: two outcomes, five fixed terms, and a random intercept and slope.</summary>
public static class WangPbc
{
    public const string Formula = "cbind(log(bili), log(albumin)) ~ years + sex + drug + age + (years | id)";

    public static DenseSubject[] Read(string path)
    {
        string[][] lines = [.. File.ReadLines(path).Select(line => line.Split(','))];
        double Cell(string[] row, string name) => double.Parse(row[Array.IndexOf(lines[0], name)], CultureInfo.InvariantCulture);
        DenseValue Value(string[] row, int visit, int outcome)
        {
            double[] x = new double[10],
                z = new double[4];
            double[] terms = [1, Cell(row, "years"), Cell(row, "sex"), Cell(row, "drug"), Cell(row, "age")];
            terms.CopyTo(x, 5 * outcome);
            terms[..2].CopyTo(z, 2 * outcome);
            return new DenseValue(visit, outcome, Math.Log(Cell(row, outcome == 0 ? "bili" : "albumin")), x, z);
        }

        return
        [
            .. lines
                .Skip(1)
                .GroupBy(row => row[0])
                .Select(rows => new DenseSubject(
                    [.. rows.Select((row, v) => new DenseVisit(Cell(row, "years"), v, []))],
                    [.. Enumerable.Range(0, 2).SelectMany(outcome => rows.Select((row, v) => Value(row, v, outcome)))],
                    [1]
                )),
        ];
    }
}
