using PluginSparse.Optimization;
using PluginSparse.Surrogates;

namespace PluginSparse.Benchmarks;

/// <summary>The error of a study's surrogate at random points.</summary>
/// <param name="Rms">Its root mean square.</param>
/// <param name="IsWellEstimated">Whether the study's own estimate is within <see cref="Leeway"/> times that, either way.</param>
internal sealed record TrueError(double Rms, bool IsWellEstimated)
{
    public const double Leeway = 3;

    private const int Points = 50_000;

    /// <summary>Approximates a function on the unit cube in a study with some settings.</summary>
    public static async Task<TrueError> MeasureAsync(int d, Func<double[], double> function, string[] settings)
    {
        string[] names = [.. Enumerable.Range(0, d).Select(t => $"x{t}")];
        StudyDefinition study = names
            .Aggregate(new StudyDefinition(), (own, name) => own.Parameter(name, 0, 1))
            .Function("f", point => function(Array.ConvertAll(names, name => point[name])))
            .With(settings);
        Surrogate surrogate = (await Bench.Runner.RunAsync(study)).Surrogate!;

        var random = new Random(Seed: 7);
        double[][] points = [.. Enumerable.Range(0, Points).Select(_ => random.NextPoint(d))];
        double[] values = new double[points.Length];
        surrogate.Evaluate([.. points.SelectMany(point => point)], values);
        double rms = Math.Sqrt(points.Zip(values, (point, value) => Math.Pow(function(point) - value, 2)).Average());
        bool isNear = surrogate.Errors is [var estimate] && estimate.Rms < Leeway * rms && rms < Leeway * estimate.Rms;
        return new TrueError(rms, isNear);
    }
}
