namespace TrajMix.Options;

/// <summary>What to use here for the arguments of lcmm, lme4, nlme, flexmix, statsmodels and scikit-learn.</summary>
internal static class Habits
{
    // Names are in lower case and without punctuation. A hint is given only where the option that it needs exists.
    private static readonly (string Names, string Needs, string Hint)[] Known =
    [
        ("ng k g nclass nclasses ngroup ngroups components ncomponents clusters", "classes", "The number of latent classes is --classes."),
        (
            "groups grouping",
            "classes",
            "The number of latent classes is --classes. The column that groups the rows is named in the formula, as in (1 | id), "
                + "or by --subject. --group is only for classes that are already known."
        ),
        ("reml ml method", "classes", "Every fit is by maximum likelihood, as with REML = FALSE in lme4, and there is no REML. Remove it."),
        ("id", "subject", "The subject's column is named in the formula, as in (1 | id), or by --subject."),
        ("random reformula exogre vcformula exogvc", "classes", "Random effects go in the formula, as in y ~ time + (time | id)."),
        ("fixed model", "classes", "Fixed effects go in --formula, as in y ~ time + (1 | id)."),
        ("idiag free", "classes", "Uncorrelated random effects are written (time || id) in the formula."),
        ("mixture", "common", "Every fixed effect differs between the classes, apart from those named by --common."),
        ("classmb concomitant risk", "membership", "Covariates of class membership are named by --membership."),
        ("nwg", "equal", "For random effects that differ between classes only by a factor, give --equal random-shape,residual."),
        ("varfix", "equal", "What the classes share is named by --equal, from random, residual and others."),
        ("cor corr correlation", "serial", "The errors' correlation is --serial, with --time. --nugget adds measurement error."),
        ("survival", "hazard", "An event is a second formula, as in Surv(time, status) ~ age."),
        ("hazardtype", "equal", "The classes share a baseline hazard under --equal hazard, and its shape under --equal hazard-shape."),
        ("hazardnodes", "hazard-knots", "A baseline hazard's inner knots are --hazard-knots."),
        ("intnodes", "transform-knots", "A transformation's inner knots are --transform-knots, with --transform splines."),
        ("posfix", "fix", "Parameters are held by name with --fix, as in 'class 1 fixed[time]=0'."),
        ("offset exposure", "classes", "An offset goes in the formula, as in y ~ time + offset(x)."),
        ("vartime", "time", "The visit times are named by --time."),
        ("rep nrep nstart nstarts ninit gridsearch", "starts", "The number of starts is --starts."),
        ("b start startparams init", "start-from", "To start at a saved model, give --start-from. Many starts, --starts, are the default."),
        ("b nsim nboot nb", "replicates", "The number of data sets is --replicates."),
        ("maxiter maxit itermax", "max-iterations", "The limit on iterations is --max-iterations."),
        ("tol gtol convb convl convg", "tolerance", "Convergence is set by --tolerance."),
        ("control", "tolerance", "The search is set by --starts, --tolerance and --max-iterations."),
        ("nproc ncores cores ncpus njobs jobs cl", "threads", "The number of threads is --threads."),
        ("randomstate", "seed", "The seed is --seed."),
        ("minprior", "classes", "A small class is never removed during a fit; it is kept, with a warning. Remove it."),
        ("naaction narm", "classes", "Rows with missing values are always left out and counted. Remove it."),
        (
            "contrasts",
            "classes",
            "Factors have treatment contrasts. Put the baseline level first, or add the contrasts to the data as numbers."
        ),
        ("prior", "group", "Known classes are named by --group."),
        ("verbose disp", "classes", "Progress shows by itself, or in R and Python with progress. Remove it."),
        ("subset", "classes", "Every row is used. Take the subset before giving the data."),
    ];

    /// <summary>A sentence or two and a space, if the word is such an argument; otherwise null.</summary>
    /// <param name="word">As it was typed, perhaps with dashes and a value.</param>
    /// <param name="options">The options that exist here, with or without their dashes.</param>
    public static string? Hint(string word, IEnumerable<string> options)
    {
        string name = string.Concat(word.Split('=')[0].Where(char.IsLetterOrDigit)).ToLowerInvariant();
        HashSet<string> here = [.. options.Select(option => option.TrimStart('-'))];
        return Known
            .Where(habit => here.Contains(habit.Needs) && habit.Names.Split(' ').Contains(name))
            .Select(habit => $"{habit.Hint} ")
            .FirstOrDefault();
    }
}
