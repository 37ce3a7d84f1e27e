using Microsoft.Extensions.DependencyInjection;
using PluginSparse;
using PluginSparse.Surrogates;

namespace LibraryExamples;

internal static class SaveSurrogate
{
    public static async Task RunAsync()
    {
        using ServiceProvider services = new ServiceCollection().AddPluginSparse().BuildServiceProvider();
        StudyDefinition study = new StudyDefinition()
            .Parameter("x", 2, 6)
            .Parameter("y", 0, 1)
            .Function("f", p => p["x"] * p["x"] * p["y"])
            .Set("basis.name", "not-a-knot")
            .Set("grid.level", 3);
        StudyResult result = await services.GetRequiredService<StudyRunner>().RunAsync(study);

        string path = Path.GetTempFileName();
        result.Surrogate!.Save(path);
        Surrogate surrogate = Surrogate.Load(path);
        double[] value = new double[1];
        double[] gradient = new double[2];
        surrogate.Evaluate([3.3, 1], value, gradient);
        Console.WriteLine(
            $"surrogate: f = {value[0]:0.00}, df/dx = {gradient[0]:0.00}, integral = {Analysis.Of(surrogate)[0].Integral:0.00}"
        );
        File.Delete(path);
    }
}
