using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Benchmarks;

/// <summary>
/// The time, memory and error of a fit to ever more rows of the borehole model, which has 8 parameters, each size in a
/// process of its own. Arguments: the surrogate, the noise as a share of the model's deviation, and the numbers of rows.
/// </summary>
internal static class LargeTableBenchmark
{
    private const string Child = "--child";

    public static async Task RunAsync(string[] arguments)
    {
        if (arguments is [Child, string name, string share, string count])
        {
            Measure(name, double.Parse(share, provider: null), int.Parse(count, provider: null));
            return;
        }

        string surrogate = arguments.ElementAtOrDefault(0) ?? "spline-regression";
        string noise = arguments.ElementAtOrDefault(1) ?? "0.01";
        Bench.Header("Rows", "CPU", "Against the row above", "Peak memory", "Relative error", "Left-out error");
        double? before = null;
        foreach (string rows in arguments.Length > 2 ? arguments[2..] : ["1000", "10000", "100000", "1000000"])
        {
            Dictionary<string, double> own = await Bench.MeasureApartAsync(
                "large-table",
                Child,
                surrogate,
                noise,
                rows
            );
            Bench.Row(
                rows,
                Bench.Time(own["seconds"]),
                $"{own["seconds"] / before:0.0}",
                $"{own["megabytes"]:0} MB",
                $"{own["error"]:0.0e0}",
                $"{own["left-out"]:0.0e0}"
            );
            before = own["seconds"];
        }
    }

    private static void Measure(string name, double noise, int rows)
    {
        StandInModel model = StandInModels.Named("borehole");
        Func<double[], double> function = model.Function();
        var random = new Random(0);
        double[][] tests = [.. Enumerable.Range(0, 4000).Select(_ => random.NextPoint(model.Space.Dimension))];
        double[] truth = Array.ConvertAll(tests, point => function(point));
        double mean = truth.Average();
        double deviation = Math.Sqrt(truth.Average(value => Math.Pow(value - mean, 2)));
        double[][] points = [.. Enumerable.Range(0, rows).Select(_ => random.NextPoint(model.Space.Dimension))];
        double[] values = Vectors.Add(
            Array.ConvertAll(points, point => function(point)),
            noise * deviation,
            random.NextNormal(rows)
        );
        var table = new RunTable
        {
            Space = model.Space,
            Outputs = ["f"],
            Points = points,
            Values = [values],
        };
        ISurrogate surrogate = Bench.Parts.Create<ISurrogate>(name);

        TimeSpan start = Environment.CpuUsage.TotalTime;
        IPredictor predictor = surrogate.Fit(table, default);
        double seconds = (Environment.CpuUsage.TotalTime - start).TotalSeconds;

        double[] predicted = new double[tests.Length];
        predictor.Predict([.. tests.SelectMany(point => point)], predicted);
        double error = Vectors.Distance(predicted, truth) / Math.Sqrt(tests.Length) / deviation;
        double[] misses = Array.FindAll(Vectors.Subtract(predictor.LeftOut![0], values), double.IsFinite);
        double leftOut = Vectors.Norm(misses) / Math.Sqrt(misses.Length) / deviation;
        Console.Error.WriteLine(predictor.Description);
        Console.WriteLine($"seconds {seconds} megabytes {Bench.PeakMegabytes} error {error} left-out {leftOut}");
    }
}
