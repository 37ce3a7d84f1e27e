using Microsoft.Extensions.DependencyInjection;
using PluginSparse;

namespace LibraryExamples;

internal static class OptimizeDelegate
{
    public static async Task RunAsync()
    {
        using ServiceProvider services = new ServiceCollection().AddPluginSparse().BuildServiceProvider();
        StudyDefinition study = new StudyDefinition()
            .Parameter("x", -2, 2)
            .Parameter("y", -1, 3)
            .Function("f", p => Math.Pow(1 - p["x"], 2) + (100 * Math.Pow(p["y"] - (p["x"] * p["x"]), 2)))
            .Minimize("f")
            .Budget(200);
        StudyResult result = await services.GetRequiredService<StudyRunner>().RunAsync(study);
        Console.WriteLine($"best: x = {result.Best!.Parameters["x"]:0.0000}, y = {result.Best.Parameters["y"]:0.0000}");
    }
}
