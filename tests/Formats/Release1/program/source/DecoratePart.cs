using Microsoft.Extensions.DependencyInjection;
using PluginSparse;

namespace LibraryExamples;

internal static class DecoratePart
{
    public static async Task RunAsync()
    {
        using ServiceProvider services = new ServiceCollection().AddPluginSparse().DecoratePart<IOptimizer>("nelder-mead", inner => new Announcing(inner)).BuildServiceProvider();
        StudyDefinition study = new StudyDefinition().Parameter("x", 0, 5).Minimize("cos(x)").Budget(500).Set("search.method", "direct").Set("optimizer.name", "nelder-mead");
        await services.GetRequiredService<StudyRunner>().RunAsync(study);
    }

    private sealed class Announcing(IOptimizer inner) : IOptimizer
    {
        public OptimizerTraits Traits => inner.Traits;

        public ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
        {
            Console.WriteLine($"decorated: {run.Remaining} runs to go");
            return inner.MinimizeAsync(run);
        }
    }
}
