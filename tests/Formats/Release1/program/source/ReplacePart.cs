using Microsoft.Extensions.DependencyInjection;
using PluginSparse;

namespace LibraryExamples;

internal static class ReplacePart
{
    public static async Task RunAsync()
    {
        // A part of the program's own takes the place of a plugin's part with the same name.
        using ServiceProvider services = new ServiceCollection().AddPluginSparse().AddPart<BatchSolver>().BuildServiceProvider();
        StudyDefinition study = new StudyDefinition().Parameter("x", 0, 5).Set("simulator.outputs", "f").Minimize("f").Budget(20);
        StudyResult result = await services.GetRequiredService<StudyRunner>().RunAsync(study);
        Console.WriteLine($"replaced: x = {result.Best!.Parameters["x"]:0.000}");
    }
}

[ExportPart(typeof(IExecutor), "manual", "Solves each batch in this program, in place of a lab.")]
internal sealed class BatchSolver : IExecutor
{
    public Task ExecuteAsync(IReadOnlyList<RunRequest> runs, Action<RunOutcome> report, CancellationToken cancellation)
    {
        foreach (RunRequest run in runs)
        {
            cancellation.ThrowIfCancellationRequested();
            report(RunOutcome.Success(run.Id, [Math.Cos(run.Point[0])]));
        }

        return Task.CompletedTask;
    }
}
