using System.Text.Json.Nodes;

namespace PluginSparse.Tests.Plugins.Uncertainty;

/// <summary>Runs studies with uncertain parameters, and reads their results.</summary>
internal static class Uncertain
{
    public const string Standard = "{ distribution = 'normal', mean = 0, sd = 1 }";

    public static double Below(double z) => MathNet.Numerics.Distributions.Normal.CDF(0, 1, z);

    public static Task<StudyResult> RunAsync(string toml, params string[] settings) =>
        Installed.Study(toml, settings).RunAsync();

    /// <summary>The parameters x1, x2, … of one distribution, as lines at the top of a study.</summary>
    public static string Parameters(int count, string distribution = Standard) =>
        string.Concat(Enumerable.Range(1, count).Select(t => $"parameters.x{t} = {distribution}\n"));

    public static JsonNode Output(this StudyResult result, string name) => result.Details!["outputs"]![name]!;

    public static JsonNode Event(this StudyResult result, int place = 0) => result.Details!["events"]![place]!;

    public static double Chosen(this StudyResult result, string name) =>
        (double)result.Details!["design"]!["parameters"]![name]!;

    public static void Near(double expected, JsonNode? actual, double share) =>
        Assert.Equal(expected, (double)actual!, share * Math.Abs(expected));

    /// <summary>Asserts that a probability is near the true one, and that its bounds hold that.</summary>
    public static void Finds(double expected, JsonNode found, double share)
    {
        Near(expected, found["probability"], share);
        Assert.InRange(expected, (double)found["lower"]!, (double)found["upper"]!);
    }
}
