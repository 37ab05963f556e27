using static TrajMix.Cli.TextTable;

namespace TrajMix.Cli;

/// <summary>The estimates, with the classes side by side. Covariances are shown as standard deviations and correlations.</summary>
internal sealed class EstimateTables
{
    private const int ClassesAcross = 4;

    private readonly FittedModel fit;
    private readonly IReadOnlyList<LatentClass> classes;
    private readonly TextTable table;

    private EstimateTables(FittedModel fit, IReadOnlyList<LatentClass> classes, IEnumerable<string> titles)
    {
        (this.fit, this.classes) = (fit, classes);
        string error = fit.StandardErrors == StandardErrors.None ? "" : "(SE)";
        table = new TextTable(["", .. titles.SelectMany(IEnumerable<string> (title) => [title, error])]);
    }

    public static string Format(FittedModel fit)
    {
        if (fit.Overall is { } overall)
            return new EstimateTables(fit, [fit.Classes[0] with { Fixed = overall.Fixed, Random = overall.Random, Membership = null }], ["Estimate"]).Build() + "\n" + Masses(fit);
        return string.Join("\n", fit.Classes.Index().Chunk(ClassesAcross).Select(chunk =>
            new EstimateTables(fit, [.. chunk.Select(own => own.Item)], chunk.Select(own => fit.Classes.Count == 1 ? "Estimate" : $"Class {own.Index + 1}")).Build()));
    }

    private static string Masses(FittedModel fit)
    {
        IEnumerable<string> odds = fit.Classes[0].Membership?.Select(coefficient => $"log odds: {coefficient.Term}") ?? [];
        var table = new TextTable(["Masses, about the fixed effects", "weight", "subjects", .. fit.RandomTerms.Select(effect => Label(fit, effect)), .. odds]);
        foreach ((int g, LatentClass mass) in fit.Classes.Index())
            table.Add([$"  {g + 1}", $"{mass.Weight:F3}", $"{mass.Assigned}", .. mass.Mass!.Select(value => Number(value)),
                .. mass.Membership?.Select(coefficient => Number(coefficient.Estimate)) ?? []]);
        return table.ToString();
    }

    private static string Label(FittedModel fit, EffectName effect) => fit.Outcomes.Count == 1 ? effect.Term : $"{effect.Outcome} {effect.Term}";

    private string Build()
    {
        LatentClass first = classes[0];
        if (fit.Classes.Count > 1 && fit.Overall is null)
        {
            Row("Weight", own => $"{own.Weight:F3}");
            Row("Subjects assigned", own => $"{own.Assigned}");
        }
        Coefficients($"Log odds against class {fit.Classes.Count}", own => own.Membership ?? []);
        foreach (string outcome in fit.Outcomes)
            Coefficients($"Fixed effects: {outcome}", own => [.. own.Fixed.Where(coefficient => coefficient.Outcome == outcome)]);

        // Under t these are scale matrices, and the true standard deviations are larger.
        string spread = first.Df is null ? "SD" : "scale";
        if (first.Random is not null)
            Covariance(fit.Overall is null ? "Random effects" : "Random effects, implied by the masses", fit.Overall is null ? spread : "SD",
                [.. fit.RandomTerms.Select(effect => Label(fit, effect))], own => own.Random!);
        Covariance("Errors", spread, fit.Outcomes, own => own.Residual);
        for (int c = 0; c < first.Variance?.Count; c++)
            Coefficient($"  {(fit.Specification.Variance!.TrimStart().StartsWith("ident", StringComparison.Ordinal) ? "SD ratio" : "exponent")} {first.Variance[c].Term}", own => own.Variance![c]);
        if (first.Phi is not null)
            Row("  phi", own => Number(own.Phi!.Value, own.Phi > 0.999 ? 8 : 4));
        if (first.Gamma is not null)
            Row("  gamma", own => Number(own.Gamma!.Value));
        if (first.Df is not null)
            Row("Degrees of freedom", own => Number(own.Df!.Value, 3));
        return table.ToString();
    }

    private void Coefficients(string title, Func<LatentClass, IReadOnlyList<Coefficient>> list)
    {
        if (list(classes[0]).Count > 0)
            table.Add(title);
        foreach ((int c, Coefficient coefficient) in list(classes[0]).Index())
            Coefficient($"  {coefficient.Term}", own => list(own)[c]);
    }

    private void Coefficient(string label, Func<LatentClass, Coefficient> pick) =>
        table.Add([label, .. classes.Select(pick).SelectMany(IEnumerable<string> (coefficient) => [Number(coefficient.Estimate), coefficient.StandardError switch
        {
            0 => "",
            double error => $"({Number(error, 3)})",
            null => fit.StandardErrors == StandardErrors.None ? "" : "(none)",
        }])]);

    private void Covariance(string title, string spread, IReadOnlyList<string> names, Func<LatentClass, IReadOnlyList<IReadOnlyList<double>>> matrix)
    {
        table.Add(title);
        for (int a = 0; a < names.Count; a++)
            Row($"  {spread} {names[a]}", own => Number(Math.Sqrt(matrix(own)[a][a])));
        for (int a = 0; a < names.Count; a++)
            for (int b = a + 1; b < names.Count; b++)
                if (classes.Any(own => matrix(own)[a][b] != 0))
                    Row($"  corr {names[a]}, {names[b]}", own => matrix(own) is var m && m[a][b] != 0 ? $"{m[a][b] / Math.Sqrt(m[a][a]) / Math.Sqrt(m[b][b]):F3}" : "0");
    }

    private void Row(string label, Func<LatentClass, string> cell) => table.Add([label, .. classes.SelectMany(IEnumerable<string> (own) => [cell(own), ""])]);
}
