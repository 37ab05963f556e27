using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using TrajMix.Reports;

namespace TrajMix.Tests;

/// <summary>Damages valid input at random. The end must be a result or an InputException. TRAJMIX_FUZZ multiplies the number of cases.</summary>
public partial class FuzzTests
{
    private static readonly FitOptions Brief = new()
    {
        Starts = 1,
        MaxIterations = 2,
        Threads = 1,
        Folds = 0,
    };
    private static readonly string[] Pieces =
    [
        "",
        " ",
        "\n",
        "\r",
        "\t",
        ",",
        ";",
        "\"",
        "'",
        "`",
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        "[]",
        "{}",
        "|",
        "~",
        "+",
        "-",
        "*",
        "/",
        "^",
        ":",
        "=",
        ".",
        "<",
        "$n",
        "#",
        "\\",
        "é",
        "\ud83d\ude00",
        "0",
        "1",
        "-1",
        "2",
        "0.5",
        "99",
        "1e308",
        "-1e308",
        "1e-320",
        "1e999",
        "2147483648",
        "NA",
        "nan",
        "Inf",
        "null",
        "true",
        "2020-01-31",
        "1,234",
        "1.234",
        "age",
        "sex",
        "subject",
        "bs(",
        "c(",
        "df",
    ];

    [Fact]
    public void The_formula_parser() => Fuzz(1500, random =>
        {
            string[] formulas =
            [
                "cbind(log(distance), age) ~ bs(age, df = 3, knots = c(11)) * sex + (1 | subject)",
                "interval(distance - 1, distance) ~ 0 + factor(age):sex + (1 || subject)",
                "distance ~ (poly(age, 2) + I(sex == \"Male\"))^2 + ns(scale(`age`), 1) - 1 + (age | subject)",
                "distance ~ {age; bs(age, df = {1..2})} + (1 | subject)",
            ];
            Mixture.Select(Examples.Orthodont, new(new(Damage(formulas[random.Next(formulas.Length)], random))), Brief);
        });

    [Fact]
    public void The_table_reader()
    {
        string[] lines = [.. File.ReadLines(Examples.PathOf("orthodont.csv")).Take(13)];
        string plain = string.Join('\n', lines);
        string[] texts =
        [
            plain,
            "sep=;\r\n" + plain.Replace(',', ';').Replace('.', ','),
            plain.Replace(',', ' '),
            Regex.Replace(plain, ",(\\d+),", ",\"$1/03/2020\","),
            "subject,distance1,distance2\na,1,2\nb,4,3\nc,2,7",
        ];
        byte[] workbook = Workbook.Of(("Data", lines.Select(line => line.Split(',')), ""));
        Fuzz(1500, random =>
        {
            int form = random.Next(texts.Length + 1);
            byte[] bytes = form == texts.Length ? [.. workbook] : Encoding.UTF8.GetBytes(Damage(texts[form], random));
            if (bytes.Length > 0 && (form == texts.Length || random.Next(4) == 0))
                bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            var data = Dataset.ReadStream(new MemoryStream(bytes), "d", new() { Wide = form == 4 ? "distance@age" : null });
            data.WriteCsv(TextWriter.Null);
            Mixture
                .Fit(data, new("distance ~ age + (1 | subject)") { Time = "age", Serial = (SerialCorrelation)random.Next(3) }, Brief)
                .ToJson();
        });
    }

    [Fact]
    public void The_model_file()
    {
        string json = File.ReadAllText(Examples.PathOf("format-1/model.json"));
        json = Regex.Replace(json, "\n *", "");
        int covariance = json.IndexOf("\"parameters\"", StringComparison.Ordinal);
        Fuzz(400, random =>
        {
            var model = FittedModel.FromJson(
                random.Next(2) == 0 ? Damage(json, random) : Damage(json[..covariance], random) + json[covariance..]
            );
            var predictions = new Predictions(model, Examples.Orthodont);
            predictions.WriteForecasts(TextWriter.Null);
            Mixture.Simulate(model, Examples.Orthodont);
            Mixture.Fit(Examples.Orthodont, model.Specification, Brief with { StartFrom = model });
            if (random.Next(4) == 0)
                new Report(predictions).ToHtml();
        });
    }

    [Fact]
    public void The_study_file()
    {
        string rich = SmallStudy.Text.Replace(
            "[truth]",
            "dropout = 0.1\nlower-limit = { y = -4 }\ncovariates = { arm = ['a', 'b'], x = 'mix(normal(0, 1), 2 * uniform(1, 2))' }\n[truth]\nserial = 'ar1'\nphi = 0.3",
            StringComparison.Ordinal
        );
        Fuzz(1000, random =>
        {
            var study = Study.FromToml(Damage(rich, random));
            study.RunReplicate(
                study.Scenarios[0] with
                {
                    Models = [.. study.Scenarios[0].Models.Take(1).Select(model => model with { Options = Brief })],
                },
                1
            );
        });
    }

    private static void Fuzz(int cases, Action<Random> attempt)
    {
        int results = 0,
            refusals = 0,
            total = cases * int.Parse(Environment.GetEnvironmentVariable("TRAJMIX_FUZZ") ?? "1", CultureInfo.InvariantCulture);
        List<string> crashes = [];
        for (int seed = 0; seed < total; seed++)
        {
            try
            {
                attempt(new Random(seed));
                results++;
            }
            catch (InputException error)
            {
                refusals += error.Message.Length > 20 ? 1 : 0;
            }
            catch (Exception error)
            {
                crashes.Add(
                    $"{error.GetType().Name} {error.StackTrace!.Split('\n').FirstOrDefault(line => line.Contains("TrajMix", StringComparison.Ordinal))}\0 (seed {seed}: {error.Message})"
                );
            }
        }
        Assert.True(
            crashes.Count == 0,
            string.Join('\n', crashes.DistinctBy(crash => crash.Split('\0')[0])).Replace("\0", "", StringComparison.Ordinal)
        );
        Assert.Equal(total, results + refusals);
        Assert.True(results > total / 50 && refusals > total / 50, $"{results} results and {refusals} refusals");
    }

    // Whole tokens are replaced, removed or repeated, so that much of the damage gets past the syntax.
    private static string Damage(string text, Random random)
    {
        List<string> tokens = [.. Tokens().Matches(text).Select(match => match.Value)];
        for (int edits = random.Next(3) == 0 ? 3 : 1; edits > 0 && tokens.Count > 0; edits--)
        {
            int at = random.Next(tokens.Count),
                length = Math.Min(tokens.Count - at, random.Next(1, 12));
            switch (random.Next(8))
            {
                case 0:
                    tokens.RemoveRange(at, length);
                    break;
                case 1:
                    tokens.InsertRange(at, tokens.GetRange(at, length));
                    break;
                case 2:
                    tokens.Insert(at, Pieces[random.Next(Pieces.Length)]);
                    break;
                case 3:
                    tokens[at] = tokens[random.Next(tokens.Count)];
                    break;
                default:
                    int value = tokens.FindIndex(at, token => char.IsDigit(token.LastOrDefault()));
                    tokens[value >= 0 && random.Next(2) == 0 ? value : at] = Pieces[random.Next(Pieces.Length)];
                    break;
            }
        }
        return string.Concat(tokens);
    }

    [GeneratedRegex("-?[0-9][0-9.E-]*|\\w+|.", RegexOptions.Singleline)]
    private static partial Regex Tokens();
}
