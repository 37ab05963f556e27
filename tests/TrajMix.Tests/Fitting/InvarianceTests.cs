namespace TrajMix.Tests;

public class InvarianceTests
{
    private static readonly FitOptions Quick = new() { Starts = 6 };

    private static readonly ModelSpecification Rich = new("cbind(log(bili), albumin) ~ years + I(years^2) + age + (years | id)")
    {
        Classes = 2,
        Family = Family.T,
        Serial = SerialCorrelation.Dec,
        Time = "years",
    };

    [Fact]
    public void Threads_row_order_and_subject_names_change_no_byte() => Numeric.ForSeeds(12, 12, (seed, extended) =>
        {
            var sample = new RandomCase(seed, subjects: 60, extended: extended);
            Dataset data = sample.Data.Rows(sample.Map().Problem.Frame.Selection.Kept);
            int[] order = [.. Enumerable.Range(0, data.RowCount)];
            new Random(seed).Shuffle(order);
            Dataset shuffled = data.Rows(order);
            Column ids = shuffled.Columns.Single(column => column.Name == "id");
            shuffled = shuffled.With(Column.FromText("id", order.Select((_, row) => string.Concat(ids.Text(row)!.Reverse()) + " é")));

            // These warnings list subjects by name.
            static FitWarning Unnamed(FitWarning own) =>
                own.Code is "event-only" or "unknown-events" or "visit-after-event" ? own with { Message = "" } : own;
            string Fit(Dataset own, FitOptions options)
            {
                FittedModel fit = Mixture.Fit(own, sample.Specification, options);
                return (fit with { Warnings = [.. fit.Warnings.Select(Unnamed)] }).Reproducible();
            }
            string expected = Fit(data, Quick with { Threads = 1 });
            Assert.Equal(expected, Fit(data, Quick with { Threads = 4 }));
            Assert.Equal(expected, Fit(shuffled, Quick));
        });

    [Fact]
    public void Threads_that_share_one_start_change_no_byte()
    {
        string Fit(int threads) => Mixture.Fit(Examples.Pbc, Rich, new() { Starts = 1, Threads = threads }).Reproducible();
        Assert.Equal(Fit(1), Fit(2));
    }

    [Theory]
    [InlineData(1e6, 365.25 * 86400)]
    [InlineData(1e-9, 1e-3)]
    public void Units_only_rescale_the_result(double outcomeUnit, double timeUnit)
    {
        Dataset data = Examples
            .Pbc.With("albumin", (y, _) => y * outcomeUnit)
            .With("years", (t, _) => t * timeUnit)
            .With("age", (x, _) => x * 1e5);
        FittedModel plain = Mixture.Fit(Examples.Pbc, Rich, Quick),
            scaled = Mixture.Fit(data, Rich, Quick);
        Assert.Equal(plain.LogLikelihood - (1945 * Math.Log(outcomeUnit)), scaled.LogLikelihood, 1e-6);
        Assert.Equal(plain.Warnings, scaled.Warnings);

        (LatentClass a, LatentClass b) = (plain.Classes[0], scaled.Classes[0]);
        Numeric.Relative(a.Fixed[5].Estimate * outcomeUnit / timeUnit, b.Fixed[5].Estimate, 1e-4);
        Numeric.Relative(a.Fixed[5].StandardError!.Value * outcomeUnit / timeUnit, b.Fixed[5].StandardError, 1e-3);
        Numeric.Relative(a.Residual[1][1] * outcomeUnit * outcomeUnit, b.Residual[1][1], 1e-4);
        Numeric.Relative(a.DecayRate!.Value, b.DecayRate * Math.Pow(timeUnit, b.Gamma!.Value), 1e-4);
    }

    [Theory]
    [InlineData("log(bili) ~ years + I(years^2) + (years + I(years^2) | id)", SerialCorrelation.Car1, 2)]
    [InlineData("log(bili) ~ years + I(years^2) + I(years^3) + (years | id)", SerialCorrelation.None, 2)]
    [InlineData("log(bili) ~ years * drug + (1 | id)", SerialCorrelation.Dec, 1)]
    public void Calendar_years_give_the_same_fit(string formula, SerialCorrelation serial, int classes)
    {
        var specification = new ModelSpecification(formula)
        {
            Serial = serial,
            Time = "years",
            Classes = classes,
        };
        Dataset calendar = Examples.Pbc.With("years", (t, _) => t + 1990);
        FittedModel plain = Mixture.Fit(Examples.Pbc, specification, Quick),
            shifted = Mixture.Fit(calendar, specification, Quick);
        Assert.True(shifted.Converged);
        Assert.Equal(plain.LogLikelihood, shifted.LogLikelihood, 1e-5);
        Numeric.Relative(plain.Classes[0].Fixed[^1].Estimate, shifted.Classes[0].Fixed[^1].Estimate, 1e-3);
        Numeric.Relative(plain.Classes[0].Fixed[^1].StandardError!.Value, shifted.Classes[0].Fixed[^1].StandardError, 1e-3);

        FittedModel again = Mixture.Fit(
            calendar,
            specification,
            new() { StartFrom = FittedModel.FromJson(shifted.ToJson()), MaxIterations = 0 }
        );
        Assert.Equal(shifted.LogLikelihood, again.LogLikelihood, 1e-5);
    }

    [Fact]
    public void A_far_origin_of_the_outcome_costs_no_accuracy()
    {
        var specification = new ModelSpecification("distance ~ age * sex + (age | subject)");
        Assert.Equal(-213.90298, Mixture.Fit(Examples.Orthodont.With("distance", (y, _) => y + 1e9), specification).LogLikelihood, 1e-4);
    }

    [Fact]
    public void The_seed_changes_the_starts_and_not_the_answer()
    {
        var specification = new ModelSpecification(Examples.Bilirubin) { Classes = 2 };
        FittedModel first = Mixture.Fit(Examples.Pbc, specification),
            second = Mixture.Fit(Examples.Pbc, specification, new() { Seed = -7 });
        Assert.NotEqual(first.Starts.Select(start => start.Iterations), second.Starts.Select(start => start.Iterations));
        Assert.Equal(first.LogLikelihood, second.LogLikelihood, 1e-6);
    }
}
