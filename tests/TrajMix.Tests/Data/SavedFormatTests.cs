namespace TrajMix.Tests;

/// <summary>Files that format 1 wrote. Every later version must open them whole, so they are never rewritten.</summary>
public class SavedFormatTests
{
    [Fact]
    public void A_format_1_model_file_opens_whole_and_keeps_its_meaning()
    {
        string path = Examples.PathOf("format-1/model.json");
        var model = FittedModel.Load(path);
        Assert.Equal(File.ReadAllText(path), model.ToJson());
        Assert.Equal(
            model.LogLikelihood,
            Mixture.Fit(Examples.Orthodont, model.Specification, new() { StartFrom = model, MaxIterations = 0 }).LogLikelihood,
            1e-6
        );
        Assert.Equal(model.Classes[0].Assigned, new Predictions(model, Examples.Orthodont).Subjects.Count(subject => subject.Class == 1));
    }

    [Fact]
    public void A_format_1_study_folder_merges_and_resumes()
    {
        using var sandbox = new Sandbox();
        string saved = Examples.PathOf("format-1/study");
        Directory.CreateDirectory(sandbox.PathOf("study/journals"));
        foreach (string file in Directory.GetFiles(saved, "*", SearchOption.AllDirectories))
            File.Copy(file, sandbox.PathOf($"study/{Path.GetRelativePath(saved, file)}"));
        (string Replicates, string Summary) before = sandbox.Tables("study");

        Study.Merge(sandbox.PathOf("study"));
        Assert.Equal(before, sandbox.Tables("study"));
        Assert.Equal(1, (Study.Load(Examples.PathOf("format-1/study.toml")) with { Replicates = 4 }).Run(sandbox.PathOf("study")));
    }
}
