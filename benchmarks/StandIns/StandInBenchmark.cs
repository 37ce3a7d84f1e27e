using PluginSparse.Algebra;
using PluginSparse.Surrogates;

namespace PluginSparse.Benchmarks;

/// <summary>
/// How accurate a surrogate is with 10 and 40 runs per parameter that it places itself, and how honest about it.
/// Arguments: models or sets of them, the surrogate, the seed, and the runs per parameter. With "optimization" for the
/// surrogate, it measures the one that a search for each model's minimum leaves behind.
/// </summary>
internal static class StandInBenchmark
{
    private const int TestPoints = 2000;
    private const string AfterSearch = "optimization";

    public static async Task RunAsync(string[] arguments)
    {
        string[] sets = arguments.Length > 0 ? arguments[0].Split(',') : [.. StandInModels.Sets.Keys];
        string surrogate = arguments.ElementAtOrDefault(1) ?? "auto";
        int seed = int.Parse(arguments.ElementAtOrDefault(2) ?? "0", provider: null);
        int[] densities =
        [
            .. (arguments.ElementAtOrDefault(3) ?? "10,40").Split(',').Select(text => int.Parse(text, provider: null)),
        ];
        foreach (string set in sets)
        {
            Bench.Header(set, "Runs", "Relative error", "Estimate / error", "Within 2 sd", "CPU", "Chosen");
            List<Score> scores = [];
            foreach (StandInModel model in StandInModels.Sets.GetValueOrDefault(set) ?? [StandInModels.Named(set)])
            {
                foreach (int density in densities)
                {
                    scores.Add(await MeasureAsync(surrogate, model, density * model.Space.Dimension, seed));
                }
            }

            Console.WriteLine(
                $"{set}: geometric mean error {Math.Exp(scores.Average(score => Math.Log(score.Error))):0.00e0}; "
                    + $"of {scores.Count} estimates, {scores.Count(score => score.Honesty is > 1.0 / 3 and < 3)} within a factor of 3; "
                    + $"2 sd cover {scores.Average(score => score.Covered):P1}, "
                    + $"and 88 to 99% in {scores.Count(score => score.Covered is >= 0.88 and <= 0.99)} cases; "
                    + $"{scores.Sum(score => score.Seconds):0.0} s"
            );
        }
    }

    private static async Task<Score> MeasureAsync(string name, StandInModel model, int budget, int seed)
    {
        TimeSpan start = Environment.CpuUsage.TotalTime;
        Surrogate surrogate = (
            await Bench.Runner.RunAsync(Study(name, model).Budget(budget).Set("seed", seed))
        ).Surrogate!;
        double seconds = (Environment.CpuUsage.TotalTime - start).TotalSeconds;

        RunTable unseen = model.Sample(TestPoints, seed: 1);
        double[] values = new double[TestPoints];
        double[] deviations = new double[TestPoints];
        surrogate.EvaluateDeviations(
            [.. unseen.Points.SelectMany(point => model.Space.FromUnit(point))],
            values,
            deviations
        );
        double[] misses = Vectors.Subtract(values, unseen.Values[0]);
        double error = Vectors.Norm(misses) / Math.Sqrt(TestPoints);
        var score = new Score(
            error / StandInModel.Deviation(unseen),
            surrogate.Errors is [var estimate] ? estimate.Rms / error : double.NaN,
            misses.Where((miss, k) => Math.Abs(miss) <= 2 * deviations[k]).Count() / (double)TestPoints,
            seconds
        );
        Bench.Row(
            model.Name,
            budget,
            $"{score.Error:0.00e0}",
            $"{score.Honesty:0.00}",
            $"{score.Covered:P0}",
            Bench.Time(seconds),
            surrogate.Description
        );
        return score;
    }

    private static StudyDefinition Study(string surrogate, StandInModel model)
    {
        StudyDefinition study = new StudyDefinition().Set("outputs.f", model.Formula);
        foreach (Parameter parameter in model.Space.Parameters)
        {
            study.Parameter(parameter.Name, parameter.Lower, parameter.Upper);
        }

        return surrogate == AfterSearch ? study.Minimize("f") : study.Set("surrogate.name", surrogate);
    }

    private sealed record Score(double Error, double Honesty, double Covered, double Seconds);
}
