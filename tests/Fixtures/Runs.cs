using PluginSparse.Algebra;
using PluginSparse.Optimization;
using PluginSparse.Surrogates;

namespace PluginSparse.Tests.Fixtures;

/// <summary>Tables of runs of a known function on the unit cube, for surrogates to learn from.</summary>
internal static class Runs
{
    public static RunTable Of(int dimension, int count, Func<double[], double> function, double noise = 0, int seed = 0)
    {
        var random = new Random(seed);
        double[][] points = [.. Enumerable.Range(0, count).Select(_ => random.NextPoint(dimension))];
        return new RunTable
        {
            Space = new ParameterSpace(Enumerable.Range(1, dimension).Select(t => new Parameter($"x{t}", 0, 1))),
            Outputs = ["f"],
            Points = points,
            Values = [Vectors.Add([.. points.Select(function)], noise, random.NextNormal(count))],
        };
    }

    public static IPredictor FitBy(this RunTable runs, string surrogate) =>
        Installed.Parts.Create<ISurrogate>(surrogate).Fit(runs, default);

    /// <summary>The RMS error at points that were not run.</summary>
    public static double Error(this IPredictor predictor, int dimension, Func<double[], double> function)
    {
        RunTable unseen = Of(dimension, 500, function, seed: 99);
        return Rms(Vectors.Subtract(predictor.PredictEach(unseen.Points, 1)[0], unseen.Values[0]));
    }

    public static double Rms(double[] misses) => Vectors.Norm(misses) / Math.Sqrt(misses.Length);
}
