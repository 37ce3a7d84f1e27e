using System.Reflection;
using Microsoft.Extensions.DependencyInjection;
using PluginSparse.Surrogates;
using static PluginSparse.Conformance.Trial;

namespace PluginSparse.Conformance;

/// <summary>Tries an application on its sample study.</summary>
internal sealed class ApplicationChecks(Trial trial, string? sample, string folder)
{
    private const int PlainBudget = 40;

    private readonly StudyRunner _runner = trial.Services.GetRequiredService<StudyRunner>();

    public static async Task RunAsync(Trial trial, Type application)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("pluginsparse-check-");
        string? sample = application.GetCustomAttribute<SampleStudyAttribute>()?.Toml;
        await new ApplicationChecks(trial, sample, folder.FullName).RunAsync();
        folder.Delete(recursive: true);
    }

    private static void CheckFigures(StudyResult result)
    {
        foreach (Figure figure in result.Outcome.Figures)
        {
            foreach (Series series in (figure as Chart)?.Series ?? (figure as ContourPlot)?.Series ?? [])
            {
                Expect(
                    series.X.Count == series.Y.Count,
                    $"the series '{series.Name}' of '{figure.Title}' has {series.X.Count} values of X and {series.Y.Count} of Y"
                );
            }

            if (figure is ContourPlot plot)
            {
                bool isWhole = plot.Values.Count == plot.Y.Count && plot.Values.All(row => row.Length == plot.X.Count);
                Expect(isWhole, $"'{figure.Title}' lacks a row per Y with a value per X");
            }
        }
    }

    private async Task RunAsync()
    {
        StudyResult? first = null;
        await trial.CheckAsync("finish its sample study and write its results", async () =>
            first = await FinishAsync()
        );
        if (first is null)
        {
            return;
        }

        await trial.CheckAsync("give figures whose numbers fit together", () => CheckFigures(first));
        await trial.CheckAsync(
            "take its course from the study, the seed and the runs alone, so that it can resume",
            () => CheckCourseAsync(first)
        );
        await trial.CheckAsync(
            "stop when it is cancelled, and let the evaluator's exceptions pass through",
            CheckCancellingAsync
        );
    }

    private async Task<StudyResult> FinishAsync()
    {
        StudyResult result = await RunStudyAsync(folder);
        Expect(result.Status == StudyStatus.Finished, $"it ended as {result.Status}: {result.StopReason}");
        if (result.Surrogate is not null)
        {
            Expect(
                Surrogate.Load(Path.Combine(folder, "surrogate.json")).Outputs.Count > 0,
                $"its surrogate has no output"
            );
        }

        return result;
    }

    private async Task CheckCourseAsync(StudyResult first)
    {
        Expect(HaveSamePoints(first, await RunStudyAsync(null)), $"a second study asked for other points");
        StudyResult again = await RunStudyAsync(folder);
        Expect(again.NewEvaluations == 0, $"a finished study made {again.NewEvaluations} more runs");
    }

    private async Task CheckCancellingAsync()
    {
        StudyResult result = await RunStudyAsync(null, new CancellationToken(canceled: true));
        Expect(result.Status == StudyStatus.Interrupted, $"it returned a result as if nothing had happened");
    }

    private Task<StudyResult> RunStudyAsync(string? results, CancellationToken cancellation = default)
    {
        StudyDefinition study = sample is null ? AcceptedPlainStudy() : StudyDefinition.Parse(sample);
        return _runner.RunAsync(
            study.Set("application", trial.Name),
            new RunOptions { ResultFolder = results },
            cancellation
        );
    }

    private StudyDefinition AcceptedPlainStudy()
    {
        string refusal = "";
        StudyDefinition[] studies = [PlainStudy().Budget(PlainBudget), PlainStudy().Budget(PlainBudget).Minimize("f")];
        foreach (StudyDefinition study in studies)
        {
            try
            {
                _runner.Open(study.Set("application", trial.Name), null).Dispose();
                return study;
            }
            catch (InputException error)
            {
                refusal = error.Message;
            }
        }

        throw new ConformanceException($"it has no [SampleStudy] attribute and refuses a plain study ({refusal})");
    }
}
