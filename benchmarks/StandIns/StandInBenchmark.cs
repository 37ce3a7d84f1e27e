using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Benchmarks;

/// <summary>
/// How accurate a surrogate is with 10 and 40 runs per parameter that it places itself, and how honest about it.
/// Arguments: the sets of models, the surrogate, the seed, and the runs per parameter. With "optimization" for the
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
            foreach (StandInModel model in StandInModels.Sets[set])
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

    private static async Task<Score> MeasureAsync(string surrogate, StandInModel model, int budget, int seed)
    {
        Func<double[], double> function = model.Function();
        TimeSpan start = Environment.CpuUsage.TotalTime;
        IPredictor predictor =
            surrogate == AfterSearch
                ? await OptimizeAsync(model, budget, seed)
                : Build(Bench.Parts.Create<ISurrogate>(surrogate), model.Space, function, budget, seed);
        double seconds = (Environment.CpuUsage.TotalTime - start).TotalSeconds;

        var random = new Random(1);
        double[][] points = [.. Enumerable.Range(0, TestPoints).Select(_ => random.NextPoint(model.Space.Dimension))];
        double[] truth = Array.ConvertAll(points, point => function(point));
        double[] values = new double[TestPoints];
        double[] deviations = new double[TestPoints];
        double[] flat = [.. points.SelectMany(point => point)];
        if (!predictor.TryDeviations(flat, values, deviations))
        {
            predictor.Predict(flat, values);
        }

        double[] misses = Vectors.Subtract(values, truth);
        double mean = truth.Average();
        var score = new Score(
            Vectors.Norm(misses) / Vectors.Norm([.. truth.Select(value => value - mean)]),
            (predictor.ExpectedErrors?[0] ?? double.NaN) * Math.Sqrt(TestPoints) / Vectors.Norm(misses),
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
            predictor.Description
        );
        return score;
    }

    private static async Task<IPredictor> OptimizeAsync(StandInModel model, int budget, int seed)
    {
        StudyDefinition study = new StudyDefinition()
            .Set("outputs.f", model.Formula)
            .Minimize("f")
            .Budget(budget)
            .Set("seed", seed);
        foreach (Parameter parameter in model.Space.Parameters)
        {
            study.Parameter(parameter.Name, parameter.Lower, parameter.Upper);
        }

        return (await Bench.Runner.RunAsync(study)).Surrogate!.Predictor;
    }

    private static IPredictor Build(
        ISurrogate surrogate,
        ParameterSpace space,
        Func<double[], double> function,
        int budget,
        int seed
    )
    {
        var table = new RunTable
        {
            Space = space,
            Outputs = ["f"],
            Points = [],
            Values =
            [
                [],
            ],
            Seed = seed,
        };
        while (table.Points.Count < budget)
        {
            int remaining = budget - table.Points.Count;
            IReadOnlyList<double[]> batch = surrogate.Propose(table, remaining, default);
            batch = batch.Count > 0 ? batch : [.. new Random(seed).SpreadPoints(space.Dimension).Take(remaining)];
            table = table with
            {
                Points = [.. table.Points, .. batch],
                Values =
                [
                    [.. table.Values[0], .. batch.Select(function)],
                ],
            };
        }

        return surrogate.Fit(table, default);
    }

    private sealed record Score(double Error, double Honesty, double Covered, double Seconds);
}
