using Microsoft.Extensions.DependencyInjection;
using PluginSparse.Host.Journaling;
using PluginSparse.Host.Sessions;
using static PluginSparse.Conformance.Trial;

namespace PluginSparse.Conformance;

/// <summary>Tries a search in small studies. How good its answers are is no part of the contract.</summary>
internal sealed class SearchChecks(Trial trial, string folder)
{
    private const int Budget = 24;
    private const int Workers = 3;

    private readonly StudyRunner _runner = trial.Services.GetRequiredService<StudyRunner>();

    public static async Task RunAsync(Trial trial)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("pluginsparse-check-");
        await new SearchChecks(trial, folder.FullName).RunAsync();
        folder.Delete(recursive: true);
    }

    private static double Bowl(IReadOnlyDictionary<string, double> point) =>
        Math.Pow(point["x"] - 0.3, 2) + Math.Pow(point["y"] - 0.6, 2);

    private async Task RunAsync()
    {
        if (!await trial.CheckAsync("finish a plain study", () => FinishAsync(Study(Bowl))))
        {
            return;
        }

        await trial.CheckAsync(
            "take its course from the study, the seed and the states alone, so that it can resume",
            () => CheckReplayAsync(Study(Bowl), "batches")
        );
        await trial.CheckAsync("do so too while runs are pending and end in any order", () =>
            CheckReplayAsync(Study(Bowl).Set("simulator.parallel", Workers).Set("simulator.refill", true), "refill")
        );
        await trial.CheckAsync("go on after failed runs", () =>
            FinishAsync(Study(point => point["x"] > 0.7 ? double.NaN : Bowl(point)))
        );
        await trial.CheckAsync("end in a space that has fewer points than the budget", () => FinishAsync(TinyStudy()));
        await trial.CheckAsync("handle what its traits say", CheckTraitsAsync);
    }

    private async Task CheckReplayAsync(StudyDefinition study, string name)
    {
        var options = new RunOptions { ResultFolder = Path.Combine(folder, name) };
        await FinishAsync(study, options);
        StudyResult again = await FinishAsync(study, options);

        // The host mends a replay that strays by starting the search over, which makes all runs earlier ones.
        using StudySession session = _runner.Open(study, options);
        using var journal = new Journal(session.Folder!.Journal, session.Study);
        Expect(again.NewEvaluations == 0 && journal.Runs.Earlier.Count == 0, $"a replay asked for other points");
    }

    private async Task CheckTraitsAsync()
    {
        SearchTraits traits = trial.Create<ISearch>(Study(Bowl)).Traits;
        if (traits.HandlesConstraints)
        {
            await FinishAsync(Study(Bowl).SubjectTo("x + y <= 1.5", "f <= 0.5"));
        }

        if (traits.HandlesLabels)
        {
            string[] labels = ["steel", "brass", "oak"];
            await FinishAsync(Study(Bowl).Set("parameters.material.values", labels));
        }

        if (traits.HandlesNoise)
        {
            var random = new Random(0);
            await FinishAsync(Study(point => Bowl(point) + (0.1 * random.NextDouble())).Set("noise.f", 0.03));
        }

        if (traits.HandlesSeveralObjectives)
        {
            await FinishAsync(Study(Bowl).Maximize("x"));
        }
    }

    private async Task<StudyResult> FinishAsync(StudyDefinition study, RunOptions? options = null)
    {
        StudyResult result = await _runner.RunAsync(study, options);
        Expect(result.Evaluations.Count > 0, $"it proposed no point");
        Expect(result.Status == StudyStatus.Finished, $"the study ended as {result.Status}: {result.StopReason}");
        return result;
    }

    private StudyDefinition TinyStudy() =>
        Study(Bowl).Parameter("x", 0, 2, wholeNumbers: true).Parameter("y", 0, 1, wholeNumbers: true);

    private StudyDefinition Study(Func<IReadOnlyDictionary<string, double>, double> function) =>
        new StudyDefinition()
            .Parameter("x", 0, 1)
            .Parameter("y", 0, 1)
            .Function("f", function)
            .Minimize("f")
            .Budget(Budget)
            .Set("search.method", trial.Name);
}
