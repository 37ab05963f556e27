using TrajMix.Selection;

namespace TrajMix.Tests;

public class ParallelGridTests
{
    private static readonly ModelGrid Grid = new(new ModelSpecification("distance ~ poly(age, {1..2}) + (1 | subject)"))
    {
        Classes = [1, 2, 3, 30],
        Equalities = [EqualParameters.None, EqualParameters.Residual],
    };

    private static readonly FitOptions Options = new() { Starts = 4, Threads = 1 };

    [Fact]
    public void Models_side_by_side_change_no_bit()
    {
        ModelSelection alone = Mixture.Select(Examples.Orthodont, Grid, Options),
            together = Mixture.Select(Examples.Orthodont, Grid, Options with { Threads = 2 });
        Assert.Equal(alone.Models.Select(Examples.Reproducible), together.Models.Select(Examples.Reproducible));
        Assert.Equal(alone.Warnings, together.Warnings);
        Assert.Equal(4, together.Warnings.Count(warning => warning.Code == "skipped-model"));
    }

    [Fact]
    public void A_study_finds_the_same_errors_for_the_chosen_model_and_none_for_the_others()
    {
        ModelSelection all = Mixture.Select(Examples.Orthodont, Grid, Options),
            chosen = new Selector(Examples.Orthodont, Grid, Options, null, default) { ReportsOnlyBest = true }.Run();
        Assert.Equal(all.Models[all.Best].Reproducible(), chosen.Models[chosen.Best].Reproducible());
        Assert.Single(chosen.Models, model => model.Covariance is not null);
    }
}
