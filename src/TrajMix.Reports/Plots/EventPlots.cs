namespace TrajMix.Reports;

/// <summary>The classes' survival and cumulative incidences, over the steps that assume no form of hazard.</summary>
internal sealed class EventPlots(Sample sample)
{
    private readonly FittedModel model = sample.Model;

    public string Note()
    {
        bool competes = model.Event?.Causes.Count > 1;
        return $"Thick lines are the model's, averaged over each class's own covariates{ModelText.Bands(model)}. "
            + $"Thin steps are Kaplan–Meier {(competes ? "and Aalen–Johansen " : "")}estimates"
            + (model.Classes.Count == 1 ? ". " : ", in which each subject counts by its probability of the class. ")
            + $"They stop where fewer than {ObservedSteps.LeastAtRisk} are at risk. "
            + (
                model.Event?.DelayedEntry is true
                    ? "All curves are of those with no event by the earliest entry. If too few are at risk at first, the steps begin "
                        + "later, at the model's value. "
                    : ""
            )
            + "Steps that stray from their line suggest another --hazard.";
    }

    public IEnumerable<Plot> ByClass()
    {
        if (sample.Predictions.EventCurves() is not { } curves)
            yield break;
        ObservedSteps[] steps = [.. model.Classes.Select((_, g) => new ObservedSteps(curves, g))];
        Plot survival = Draw("Survival", "chance of no event yet", curves.Times, curves.Survival, g => steps[g].Survival());
        (survival.Y.Minimum, survival.Y.Maximum) = (-0.03, 1.03);
        yield return survival;
        foreach ((int k, CauseCurves own) in curves.Causes.Index().Where(_ => curves.Causes.Count > 1))
            yield return Draw($"Incidence of {own.Cause}", "cumulative incidence", curves.Times, own.Classes, g => steps[g].Incidence(k));
    }

    private Plot Draw(
        string title,
        string axis,
        IReadOnlyList<double> times,
        IReadOnlyList<IReadOnlyList<Estimate>> classes,
        Func<int, IEnumerable<(double X, double Y)>> steps
    )
    {
        var plot = new Plot(title, sample.Predictions.Posterior.Frame.Event!.Terms.Time.Label, axis);
        for (int g = 0; g < classes.Count; g++)
            plot.Lines([steps(g)], Plot.Colour(g), thickness: 1.1);
        for (int g = 0; g < classes.Count; g++)
            plot.Curve(times, classes[g], g, sample.LegendName(g));
        return plot;
    }
}
