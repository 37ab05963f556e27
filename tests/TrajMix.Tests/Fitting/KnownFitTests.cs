using TrajMix.Reference;

namespace TrajMix.Tests;

/// <summary>Real data with answers from nlme, lme4, the papers, or a separate dense search.</summary>
public sealed class KnownFitTests : IDisposable
{
    private const string Bilirubin = $"pbcseq.csv -f '{Examples.Bilirubin}'";
    private const string Both = $"pbcseq.csv -f '{WangPbc.Formula}'";
    private const string Cholesterol = "pbcseq.csv -f 'cbind(log(bili), log(chol)) ~ years + (years | id)'";
    private const string Girls = "orthodont-girls.csv -f 'distance ~ age + (1 | subject)'";

    private readonly Sandbox sandbox = new();

    [Theory]
    [InlineData("orthodont.csv -f 'distance ~ age * sex + (age | subject)'", -213.90298, 8)]
    [InlineData("orthodont.csv -f 'distance ~ age * sex + (1 | subject)' --time age --serial ar1", -214.24184, 7)]
    [InlineData("oxboys.csv -f 'height ~ age + I(age^2) + (1 | subject)' --time age --serial ar1", -335.28799, 6)]
    [InlineData(Bilirubin, -1524.60769, 9)]
    [InlineData("pbcseq.csv -f 'log(bili) ~ years + sex + drug + age + (years || id)'", -1535.53418, 8)]
    [InlineData("pbcseq.csv -f 'log(bili) ~ years + sex + drug + age + (1 | id) + (0 + years | id)'", -1535.53418, 8)]
    [InlineData($"{Bilirubin} --time years --serial car1", -1513.28108, 10)]
    [InlineData(Both, -123.7655, 23)]
    [InlineData($"{Both} --time years --serial dec --family t", 201.8803, 26)]
    [InlineData("orthodont.csv -f 'distance ~ age * sex + (1 | subject)' --variance 'ident(sex)'", -204.67618, 7)]
    [InlineData("orthodont.csv -f 'distance ~ age * sex + (1 | subject)' --variance 'power(age)'", -213.89193, 7)]
    [InlineData($"{Bilirubin} --variance 'exp(years)'", -1522.89835, 10)]
    [InlineData(Cholesterol, -1655.2537, 17)]
    [InlineData($"{Cholesterol} --time years --serial car1 --family t", -1259.6012, 19)]
    public void The_maximum_is_the_known_one(string arguments, double expected, int parameters)
    {
        FittedModel fit = sandbox.Fit(arguments);
        Assert.Equal(expected, fit.LogLikelihood, 0.002);
        Assert.Equal(parameters, fit.ParameterCount);
    }

    [Theory]
    [InlineData($"{Bilirubin} --classes 2", -1303.876, 19)]
    [InlineData($"{Bilirubin} --classes 2 --time years --serial ar1", -1212.663, 21)]
    [InlineData($"{Bilirubin} --variance 'exp(years)' --time years --serial ar1", -1393.745, 11)]
    [InlineData($"{Girls} --effects symmetric --masses 2", -84.236, 4)]
    [InlineData($"{Girls} --effects symmetric --masses 4", -65.893, 6)]
    [InlineData($"{Girls} --effects symmetric --masses 6", -64.110, 8)]
    [InlineData($"{Girls} --effects npml --masses 3", -75.815, 7)]
    [InlineData($"{Girls} --effects npml --masses 4", -65.384, 9)]
    [InlineData("oxboys.csv -f 'height ~ age + (age | subject)' --effects symmetric --masses 16", -364.017, 26)]
    [InlineData("oxboys.csv -f 'height ~ age + (age | subject)' --effects npml --masses 16", -318.509, 48)]
    public void The_default_search_reaches_the_best_known_maximum(string arguments, double best, int parameters) =>
        AssertReaches(arguments, best, parameters);

    [Theory]
    [InlineData("1", "none", "normal", 8.220, 33)]
    [InlineData("1", "none", "t", 112.971, 35)]
    [InlineData("1", "car1", "normal", 121.368, 35)]
    [InlineData("1", "car1", "t", 244.891, 37)]
    [InlineData("1", "dec", "normal", 195.750, 37)]
    [InlineData("1", "dec", "t", 295.438, 39)]
    [InlineData("years", "none", "normal", 220.344, 47)]
    [InlineData("years", "none", "t", 280.820, 49)]
    [InlineData("years", "car1", "normal", 238.687, 49)]
    [InlineData("years", "car1", "t", 326.120, 51)]
    [InlineData("years", "dec", "normal", 278.037, 51)]
    [InlineData("years", "dec", "t", 345.141, 53)]
    public void Wangs_table_1_is_matched_or_beaten(string random, string serial, string family, double best, int parameters)
    {
        FittedModel fit = AssertReaches(
            $"pbcseq.csv -f 'cbind(log(bili), log(albumin)) ~ years + sex + drug + age + ({random} | id)' --time years --classes 2 --serial {serial} --family {family}",
            best,
            parameters
        );
        Assert.Equal((312, 3890), (fit.Subjects, fit.Observations));
        Assert.True(fit.Classes[0].Weight >= fit.Classes[1].Weight);
        if (random == "years")
            Assert.Equal(fit.LogLikelihood, DenseBridge.LogLikelihood(WangPbc.Read(Examples.PathOf("pbcseq.csv")), fit), 1e-6);
    }

    [Fact]
    public void Estimates_are_those_of_nlme()
    {
        LatentClass own = sandbox.Fit($"{Bilirubin} --time years --serial car1").Classes[0];
        Numeric.Relative(0.783016, own.Term("(Intercept)").Estimate, 1e-3);
        Numeric.Relative(0.170369, own.Term("years").Estimate, 1e-3);
        Numeric.Relative(-0.225383, own.Term("sex").Estimate, 1e-3);
        Numeric.Relative(0.940988, own.Random![0][0], 1e-3);
        Numeric.Relative(0.0781584, own.Random[0][1], 1e-3);
        Numeric.Relative(0.0230186, own.Random[1][1], 1e-3);
        Numeric.Relative(0.151282, own.Residual[0][0], 1e-3);
        Numeric.Relative(0.172674, own.Phi, 1e-3);
    }

    [Fact]
    public void Variance_functions_are_reported_as_nlme_reports_them()
    {
        const string Model = "orthodont.csv -f 'distance ~ age * sex + (1 | subject)'";
        LatentClass ident = sandbox.Fit($"{Model} --variance 'ident(sex)'").Classes[0],
            power = sandbox.Fit($"{Model} --variance 'power(age)'").Classes[0];
        Assert.Equal("sexMale", ident.Variance![0].Term);
        Numeric.Relative(2.14686, ident.Variance[0].Estimate, 1e-3);
        Numeric.Relative(0.592011, ident.Residual[0][0], 1e-3);
        Numeric.Relative(-0.436722, power.Variance![0].Estimate, 1e-3);
        Numeric.Relative(14.6101, power.Residual[0][0], 1e-3);
    }

    [Fact]
    public void Symmetric_masses_are_those_of_Nguyen_and_McLachlan()
    {
        FittedModel fit = sandbox.Fit($"{Girls} --effects symmetric --masses 4");
        Assert.Equal(143.79, fit.Aic, 0.01);
        Assert.Equal(16.87, fit.Overall!.Fixed[0].Estimate, 0.005);
        Assert.Equal(0.4795, fit.Overall.Fixed[1].Estimate, 0.00005);
        Assert.Equal(4.101, fit.Overall.Random[0][0], 0.0005);
        Assert.Equal(0.6182, fit.Classes[0].Residual[0][0], 0.00005);
        Assert.All(fit.Classes.Zip([0.9782, -0.9782, 3.534, -3.534]), pair => Assert.Equal(pair.Second, pair.First.Mass![0], 0.0005));
    }

    public void Dispose() => sandbox.Dispose();

    private FittedModel AssertReaches(string arguments, double best, int parameters)
    {
        FittedModel fit = sandbox.Fit(arguments);
        Assert.True(fit.LogLikelihood >= best - 0.01, $"{fit.LogLikelihood} is below {best}");
        Assert.Equal(parameters, fit.ParameterCount);
        return fit;
    }
}
