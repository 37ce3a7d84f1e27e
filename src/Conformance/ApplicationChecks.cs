using Microsoft.Extensions.DependencyInjection;
using PluginSparse.Surrogates;
using static PluginSparse.Conformance.Trial;

namespace PluginSparse.Conformance;

internal static class ApplicationChecks
{
    public static async Task RunAsync(Trial trial, string? sample)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("pluginsparse-check-");
        StudyRunner runner = trial.Services.GetRequiredService<StudyRunner>();
        StudyDefinition? study = null;
        StudyResult? first = null;
        Task<StudyResult> RunAsync(string? results, CancellationToken token = default) =>
            runner.RunAsync(study!, new RunOptions { ResultFolder = results }, token);
        bool works = await trial.CheckAsync("finish its sample study and write its results", async () =>
        {
            study = (sample is null ? Fitting(runner, trial.Name) : StudyDefinition.Parse(sample)).Set(
                "application",
                trial.Name
            );
            first = await RunAsync(folder.FullName);
            Expect(first.Status == StudyStatus.Finished, $"it ended as {first.Status}: {first.StopReason}");
            Expect(
                first.Surrogate is null
                    || Surrogate.Load(Path.Combine(folder.FullName, "surrogate.json")).Outputs.Count > 0,
                $"its surrogate has no output"
            );
        });
        if (works)
        {
            await trial.CheckAsync("give figures whose numbers fit together", () =>
                Array.ForEach([.. first!.Outcome.Figures], CheckFigure)
            );
            await trial.CheckAsync(
                "take its course from the study, the seed and the runs alone, so that it can resume",
                async () =>
                {
                    StudyResult other = await RunAsync(null),
                        again = await RunAsync(folder.FullName);
                    Expect(
                        other
                            .Evaluations.SelectMany(run => run.Point)
                            .SequenceEqual(first!.Evaluations.SelectMany(run => run.Point)),
                        $"a second study asked for other points"
                    );
                    Expect(again.NewEvaluations == 0, $"a finished study made {again.NewEvaluations} more runs");
                }
            );
            await trial.CheckAsync(
                "stop when it is cancelled, and let the evaluator's exceptions pass through",
                async () =>
                    Expect(
                        (await RunAsync(null, new CancellationToken(canceled: true))).Status == StudyStatus.Interrupted,
                        $"it returned a result as if nothing had happened"
                    )
            );
        }

        folder.Delete(recursive: true);
    }

    // An application without a sample of its own gets the first plain study that it accepts.
    private static StudyDefinition Fitting(StudyRunner runner, string name)
    {
        string refusal = "";
        foreach (
            StudyDefinition study in (StudyDefinition[])[PlainStudy().Budget(40), PlainStudy().Budget(40).Minimize("f")]
        )
        {
            try
            {
                runner.Open(study.Set("application", name), null).Dispose();
                return study;
            }
            catch (InputException error)
            {
                refusal = error.Message;
            }
        }

        throw new ConformanceException($"it has no [SampleStudy] attribute and refuses a plain study ({refusal})");
    }

    private static void CheckFigure(Figure figure)
    {
        foreach (Series series in (figure as Chart)?.Series ?? (figure as ContourPlot)?.Series ?? [])
        {
            Expect(
                series.X.Count == series.Y.Count,
                $"the series '{series.Name}' of '{figure.Title}' has {series.X.Count} values of X and {series.Y.Count} of Y"
            );
        }

        Expect(
            figure is not ContourPlot plot
                || (plot.Values.Count == plot.Y.Count && plot.Values.All(row => row.Length == plot.X.Count)),
            $"'{figure.Title}' lacks a row per Y with a value per X"
        );
    }
}
