using PluginSparse.Algebra;
using PluginSparse.Files;
using PluginSparse.Surrogates;

namespace PluginSparse.Benchmarks;

/// <summary>
/// The RMS error of a surrogate on measured tables, each fifth of which is predicted from the rest. Arguments: the
/// surrogate, the number of fifths to try, and CSV files whose last column is the output.
/// </summary>
internal static class MeasuredTablesBenchmark
{
    private const int Folds = 5;

    public static Task RunAsync(string[] arguments)
    {
        ISurrogate surrogate = Bench.Parts.Create<ISurrogate>(arguments[0]);
        int folds = int.Parse(arguments[1], provider: null);
        Bench.Header("Table", "Rows", "RMS error", "Its own estimate", "Within 2 sd", "CPU per fit", "Chosen last");
        foreach (string path in arguments[2..])
        {
            string output = File.ReadLines(path).First().Split(',')[^1];
            Measure(surrogate, Path.GetFileName(path), TableOf(RunsSurvey.Read(path, [output], null)), folds);
        }

        return Task.CompletedTask;
    }

    private static RunTable TableOf(RunsFile file) =>
        new()
        {
            Space = file.Space,
            Outputs = file.Outputs,
            Points = [.. file.Rows.Select(row => file.Space.ToUnit(row.Point))],
            Values =
            [
                [.. file.Rows.Select(row => row.Outputs[0])],
            ],
        };

    private static void Measure(ISurrogate surrogate, string name, RunTable table, int folds)
    {
        int[] rows = [.. Enumerable.Range(0, table.Points.Count)];
        new Random(0).Shuffle(rows);
        List<double> misses = [];
        List<double> ownMisses = [];
        int covered = 0;
        string description = "";
        TimeSpan start = Environment.CpuUsage.TotalTime;
        for (int fold = 0; fold < folds; fold++)
        {
            RunTable known = table.Rows([.. rows.Where((_, k) => k % Folds != fold)]);
            RunTable asked = table.Rows([.. rows.Where((_, k) => k % Folds == fold)]);
            IPredictor predictor = surrogate.Fit(known, default);
            double[] points = [.. asked.Points.SelectMany(point => point)];
            double[] values = new double[asked.Points.Count];
            double[] deviations = new double[values.Length];
            predictor.Predict(points, values);
            predictor.TryDeviations(points, values, deviations);
            double[] own = Vectors.Subtract(values, asked.Values[0]);
            misses.AddRange(own);
            ownMisses.AddRange(Vectors.Subtract(predictor.LeftOut![0], known.Values[0]).Where(double.IsFinite));
            covered += own.Where((miss, k) => Math.Abs(miss) <= 2 * deviations[k]).Count();
            description = predictor.Description;
        }

        double seconds = (Environment.CpuUsage.TotalTime - start).TotalSeconds / folds;
        Bench.Row(
            name,
            rows.Length,
            $"{Rms(misses):g4}",
            $"{Rms(ownMisses):g4}",
            $"{(double)covered / misses.Count:P0}",
            Bench.Time(seconds),
            description
        );
    }

    private static double Rms(List<double> misses) => Math.Sqrt(misses.Average(miss => miss * miss));
}
