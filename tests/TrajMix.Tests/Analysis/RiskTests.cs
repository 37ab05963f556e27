using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using TrajMix.Statistics;

namespace TrajMix.Tests;

/// <summary>What a joint model predicts: risks from a landmark, the classes' curves, and classes with and without the event.</summary>
public sealed class RiskTests : IDisposable
{
    private const string Marker = "log(bili) ~ years + (years | id)";

    private readonly Sandbox box = new();

    private static FittedModel Joint { get; } =
        Mixture.Fit(
            Examples.Pbc,
            new(Marker, "Surv(followup, ending) ~ age + drug")
            {
                NoEvent = "censored",
                Classes = 2,
                Common = "age + drug",
                Equal = EqualParameters.Random | EqualParameters.Residual,
            }
        );

    public void Dispose() => box.Dispose();

    private static double LogHazard(double chance) => Math.Log(-Math.Log(1 - chance));

    private static int[] RowsOf(string subject, double until) =>
        [
            .. Enumerable
                .Range(0, Examples.Pbc.RowCount)
                .Where(row => $"{Examples.Pbc.Values("id")[row]}" == subject && Examples.Pbc.Values("years")[row] <= until),
        ];

    // w f(y), from the model file's numbers and the full covariance.
    private static double Density(LatentClass own, int[] rows)
    {
        Matrix<double> x = Matrix<double>.Build.DenseOfRowArrays(rows.Select(row => new[] { 1, Examples.Pbc.Values("years")[row] })),
            covariance =
                (x * Matrix<double>.Build.DenseOfRows(own.Random!) * x.Transpose())
                + (own.Residual[0][0] * Matrix<double>.Build.DenseIdentity(rows.Length));
        Vector<double> error =
            Vector<double>.Build.DenseOfEnumerable(rows.Select(row => Math.Log(Examples.Pbc.Values("bili")[row])))
            - (x * Vector<double>.Build.DenseOfEnumerable(own.Fixed.Select(c => c.Estimate)));
        return own.Weight * Math.Exp(-0.5 * (error * covariance.Solve(error))) / Math.Sqrt(covariance.Determinant());
    }

    private static double Cumulative(LatentClass own, int cause, int row, double time) =>
        Math.Pow(time / own.Hazard![2 * cause].Estimate, own.Hazard[(2 * cause) + 1].Estimate)
        * Math.Exp(
            (own.Event![2 * cause].Estimate * Examples.Pbc.Values("age")[row])
                + (own.Event[(2 * cause) + 1].Estimate * Examples.Pbc.Values("drug")[row])
        );

    private static double Survival(LatentClass own, int row, double time) =>
        Math.Exp(-Cumulative(own, 0, row, time) - Cumulative(own, 1, row, time));

    private static double Incidence(LatentClass own, int cause, int row, double from, double to) =>
        Integrate.OnClosedInterval(
            t => t <= 0 ? 0 : own.Hazard![(2 * cause) + 1].Estimate / t * Cumulative(own, cause, row, t) * Survival(own, row, t),
            from,
            to
        );

    [Theory]
    [InlineData(0)]
    [InlineData(2.5)]
    public void Risks_agree_with_a_plain_integral(double landmark)
    {
        RiskPredictions predicted = Mixture.PredictRisks(Joint, Examples.Pbc, [landmark], [1, 6]);
        foreach (Risk risk in predicted.Risks.Take(80))
        {
            int[] rows = RowsOf(risk.Subject, landmark);
            int cause = risk.Cause == "death" ? 0 : 1;
            double expected =
                Joint.Classes.Sum(own => Density(own, rows) * Incidence(own, cause, rows[0], landmark, landmark + risk.Horizon))
                / Joint.Classes.Sum(own => Density(own, rows) * Survival(own, rows[0], landmark));
            Assert.Equal(expected, risk.Chance.Value, 2e-6);
            Assert.Equal(rows.Length, risk.Measurements);
            Assert.InRange(risk.Chance.Value, risk.Chance.Lower!.Value, risk.Chance.Upper!.Value);
        }
    }

    [Fact]
    public void Nothing_after_the_landmark_is_used_and_the_file_alone_is_needed()
    {
        Risk[] Predict(FittedModel model, Dataset data) => [.. Mixture.PredictRisks(model, data, [2], [3]).Risks];
        Risk[] whole = Predict(Joint, Examples.Pbc);
        HashSet<string> atRisk = [.. whole.Select(risk => risk.Subject)];
        Assert.Equal(278, atRisk.Count);
        Dataset early = Examples.Pbc.Rows(atRisk.SelectMany(subject => RowsOf(subject, 2)));
        early = new(early.Columns.Where(column => column.Name is "id" or "years" or "bili" or "age" or "drug"));
        Dataset changed = Examples.Pbc.With("bili", (value, row) => Examples.Pbc.Values("years")[row] > 2 ? 30 : value)
            .With("followup", (value, _) => value > 2 ? value + 1 : value);
        foreach (Risk[] other in new[] { Predict(FittedModel.FromJson(Joint.ToJson()), early), Predict(Joint, changed) })
            Assert.All(whole.Zip(other), pair =>
            {
                Assert.Equal((pair.First.Subject, pair.First.Cause), (pair.Second.Subject, pair.Second.Cause));
                Assert.Equal(pair.First.Chance.Value, pair.Second.Chance.Value, 1e-10);
                Assert.Equal(pair.First.Chance.Upper!.Value, pair.Second.Chance.Upper!.Value, 1e-7);
            });
    }

    // With one constant hazard, the rate is events over exposure, and its log has variance 1/events.
    [Theory]
    [InlineData("--fix 'hazard[shape]=1'")]
    [InlineData("--hazard piecewise --hazard-knots 2")]
    public void A_constant_hazard_has_its_known_risk_and_interval(string options)
    {
        FittedModel fit = box.Fit($"pbcseq.csv -f '{Marker}' -f 'Surv(followup, died) ~ 1' {options}");
        double hazard = 4 * 140 / Examples.Pbc.Values("id").Zip(Examples.Pbc.Values("followup")).Distinct().Sum(each => each.Second),
            chance = 1 - Math.Exp(-hazard),
            margin = Normal.InvCDF(0, 1, 0.975) / Math.Sqrt(140);
        Estimate found = Mixture.PredictRisks(fit, Examples.Pbc, [3], [4]).Risks[0].Chance;
        Numeric.Relative(chance, found.Value, 1e-5);
        Numeric.Relative(1 - Math.Exp(-hazard * Math.Exp(margin)), found.Upper, 1e-5);
    }

    [Fact]
    public void The_intervals_are_as_wide_as_the_bootstrap_shows()
    {
        Dataset subject = Examples.Pbc.Rows(RowsOf("4", 2));
        Estimate Chance(FittedModel model) => Mixture.PredictRisks(model, subject, [2], [5]).Risks[0].Chance;

        // The model holds in drawn data, and only there need the information match the spread.
        FittedModel Refit(int seed) =>
            Mixture.Fit(Mixture.Simulate(Joint, Examples.Pbc, seed).Data, Joint.Specification, new() { StartFrom = Joint, Starts = 1 });
        Estimate[] chances = [.. Enumerable.Range(1, 80).Select(Refit).Select(Chance)];
        double spread = chances.Select(own => LogHazard(own.Value)).StandardDeviation();
        Numeric.Relative(spread, chances.Select(own => LogHazard(own.Upper!.Value) - LogHazard(own.Value)).RootMeanSquare() / 1.96, 0.25);
    }

    [Fact]
    public void A_class_without_a_cause_is_saved_as_it_was_fitted_and_can_be_drawn_from()
    {
        FittedModel fit = box.Fit(
            "pbcseq.csv -f 'bili ~ years + (1 | id)' -f 'albumin ~ years + (1 | id)' -f 'hepato ~ years' --family hepato=binary "
                + "--transform bili=boxcox -f 'Surv(followup, ending) ~ age' --no-event censored --classes 2 --common age --starts 2"
        );
        Assert.True(fit.Warns("boundary", "transplant"));
        Assert.Equal(
            fit.LogLikelihood,
            Mixture.Fit(Examples.Pbc, fit.Specification, new() { StartFrom = fit, MaxIterations = 0 }).LogLikelihood,
            1e-5
        );
        Assert.InRange(Mixture.Simulate(fit, Examples.Pbc).Data.RowCount, 1700, 2200);
    }

    [Fact]
    public void A_baseline_beyond_the_range_of_a_double_still_predicts()
    {
        foreach (string form in (string[])["weibull", "splines"])
        {
            FittedModel Fit(string age) => box.Fit($"pbcseq.csv -f '{Marker}' -f 'Surv(followup, died) ~ {age}' --hazard {form}");
            double Chance(FittedModel fit) => Mixture.PredictRisks(fit, Examples.Pbc, [2], [3]).Risks[0].Chance.Value;
            FittedModel far = Fit("I(age + 100000)");
            Assert.True(far.Warns("boundary", "Centre") && far.Classes[0].LogHazard is not null);
            Numeric.Relative(Chance(Fit("age")), Chance(far), 1e-4);
        }
    }

    [Fact]
    public void Risks_are_calibrated_on_new_subjects()
    {
        var study = Study.FromToml(File.ReadAllText(Examples.PathOf("joint/study.toml")).Replace("subjects = 600", "subjects = 6000"));
        Dataset Draw(long seed) => (study with { Seed = seed }).Draw(study.Scenarios[0]).Data;
        var model = new ModelSpecification("y ~ time + (time | id)", "Surv(end, cause) ~ treated") { Classes = 2, Transform = ["boxcox"] };
        FittedModel fit = Mixture.Fit(Draw(1), model, new() { Starts = 2, StandardErrors = StandardErrors.None });
        Dataset fresh = Draw(2);
        var ends = Enumerable
            .Range(0, fresh.RowCount)
            .DistinctBy(row => fresh.Values("id")[row])
            .ToDictionary(row => $"{fresh.Values("id")[row]}");
        bool Had(Risk risk) => $"{fresh.Values("cause")[ends[risk.Subject]]}" == risk.Cause && fresh.Values("end")[ends[risk.Subject]] <= 5;
        foreach (Risk[] bin in Mixture.PredictRisks(fit, fresh, [2], [3]).Risks.OrderBy(risk => risk.Chance.Value).Chunk(1600))
        {
            // The fit's own error is about as large as the new subjects'.
            double error = Math.Sqrt(2 * bin.Sum(risk => risk.Chance.Value * (1 - risk.Chance.Value)));
            Assert.Equal(bin.Sum(risk => risk.Chance.Value), bin.Count(Had), 3 * error);
        }
    }

    [Fact]
    public void Classes_come_with_and_without_the_event_and_their_curves_average_their_subjects()
    {
        var predictions = new Predictions(Joint, Examples.Pbc);
        foreach (SubjectPrediction subject in predictions.Subjects.Take(30))
        {
            double[] densities = [.. Joint.Classes.Select(own => Density(own, RowsOf(subject.Subject, 99)))];
            Assert.Equal(densities[0] / densities.Sum(), subject.PosteriorWithoutEvent![0], 1e-9);
        }
        EventCurves curves = predictions.EventCurves()!;
        int place = curves.Times.Count(time => time < 8);
        (double Weight, int Row)[] members =
        [
            .. predictions.Subjects.Select(subject => (subject.Posterior[1], RowsOf(subject.Subject, 0)[0])),
        ];
        double Mean(Func<int, double> ofRow) => members.Sum(each => each.Weight * ofRow(each.Row)) / members.Sum(each => each.Weight);
        Assert.Equal(Mean(row => Survival(Joint.Classes[1], row, curves.Times[place])), curves.Survival[1][place].Value, 2e-3);
        Assert.Equal(
            Mean(row => Incidence(Joint.Classes[1], 0, row, 0, curves.Times[place])),
            curves.Causes[0].Classes[1][place].Value,
            3e-3
        );
        ObservedIncidence observed = curves.Observed[1];
        Assert.Equal(observed.Survival[observed.Times.Count(time => time <= 8) - 1], curves.Survival[1][place].Value, 0.05);
    }

    // The values are survfit's, in R.
    [Fact]
    public void The_observed_curves_allow_for_weights_ties_and_delayed_entry()
    {
        ObservedIncidence curves = AalenJohansen.Of(
            [(0, 2, 1, 1), (0, 3, 0, 2), (1, 3, 2, 0.5), (2, 5, 1, 1), (0, 5, 1, 3), (3, 6, 0, 1), (1, 7, 2, 2), (4, 8, 0, 1)],
            causes: 2,
            start: 0
        );
        Assert.Equal([0, 2, 3, 5, 7, 8], curves.Times);
        Assert.Equal(0.138408304498, curves.Survival[^1], 1e-10);
        Assert.Equal(0.532871972318, curves.Incidence[0][^1], 1e-10);
        Assert.Equal(0.3287197231834, curves.Incidence[1][^1], 1e-10);
    }

    [Fact]
    public void The_command_says_whom_it_leaves_out_and_refuses_what_has_no_answer()
    {
        Joint.Save(box.PathOf("joint.json"));
        CommandResult result = box.Run("risk @joint.json pbcseq.csv --landmark 2,12 --horizon 3");
        Assert.StartsWith("subject,landmark,horizon,cause,risk,risk_lower,risk_upper,measurements,p1,p2\n2,2,3,death,0.05118", result.Out);
        Assert.Contains("34 subjects", result.Error);
        Assert.Contains("follow-up until", result.Error);
        box.AssertRefused("risk @joint.json pbcseq.csv --landmark -1 --horizon 3", "--landmark");
        box.AssertRefused("risk @joint.json pbcseq.csv --landmark 1 --horizon 0", "--horizon");
        box.Write("bare.csv", "id,years,bili\n1,0,2\n");
        box.AssertRefused("risk @joint.json @bare.csv --landmark 1 --horizon 1", "covariate");
        box.Fit($"pbcseq.csv -f '{Marker}'").Save(box.PathOf("plain.json"));
        box.AssertRefused("risk @plain.json pbcseq.csv --landmark 1 --horizon 1", "no event");
    }

    [Fact]
    public void Visits_on_another_scale_need_their_clock()
    {
        string model = $"pbcseq.csv -f '{Marker}' -f 'survival::Surv(age, age + followup, died) ~ drug'";
        box.Fit(model).Save(box.PathOf("ages.json"));
        box.AssertRefused("risk @ages.json pbcseq.csv --landmark 60 --horizon 5", "--event-clock", "before their entry");
        box.AssertRefused("simulate @ages.json --like pbcseq.csv", "--event-clock");
        Risk risk = Mixture.PredictRisks(box.Fit($"{model} --event-clock 'age + years'"), Examples.Pbc, [60], [5]).Risks[0];
        Assert.Equal(("2", RowsOf("2", 60 - 56.44627).Length), (risk.Subject, risk.Measurements));
    }
}
