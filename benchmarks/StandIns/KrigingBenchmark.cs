namespace PluginSparse.Benchmarks;

/// <summary>
/// The time and the error of a first fit to 1,000 runs of 8 parameters, with the time to compile it, beside
/// scikit-learn's if PEER_PYTHON names a Python that has it. Run it from the root of the repository.
/// </summary>
internal static class KrigingBenchmark
{
    private const string Child = "--child";
    private const int Runs = 1000;
    private const int TestPoints = 4000;

    public static async Task RunAsync(string[] arguments)
    {
        if (arguments is [Child, string name])
        {
            Measure(StandInModels.EightParameters.Single(model => model.Name == name));
            return;
        }

        Bench.Header("Model", "CPU", "Relative error", "scikit-learn's CPU", "Its error", "Times as fast");
        foreach (StandInModel model in StandInModels.EightParameters)
        {
            Dictionary<string, double> own = await Bench.MeasureApartAsync("kriging", Child, model.Name);
            Dictionary<string, double>? peer = await MeasurePeerAsync(model);
            Bench.Row(
                model.Name,
                Bench.Time(own["seconds"]),
                $"{own["error"]:0.0e0}",
                peer is null ? "" : Bench.Time(peer["seconds"]),
                $"{peer?["error"]:0.0e0}",
                $"{peer?["seconds"] / own["seconds"]:0.0}"
            );
        }
    }

    private static async Task<Dictionary<string, double>?> MeasurePeerAsync(StandInModel model)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        string Write(string name, RunTable table)
        {
            string path = Path.Combine(folder.FullName, name);
            File.WriteAllLines(
                path,
                table.Points.Select((point, row) => string.Join(',', point.Append(table.Values[0][row])))
            );
            return path;
        }

        string known = Write("known.csv", model.Sample(Runs, seed: 0));
        string asked = Write("asked.csv", model.Sample(TestPoints, seed: 1));
        var peer = await Bench.MeasurePeerAsync("PEER_PYTHON", "benchmarks/StandIns/kriging_peer.py", known, asked);
        folder.Delete(recursive: true);
        return peer;
    }

    private static void Measure(StandInModel model)
    {
        RunTable known = model.Sample(Runs, seed: 0);
        RunTable asked = model.Sample(TestPoints, seed: 1);
        ISurrogate kriging = Bench.Parts.Create<ISurrogate>("kriging");
        TimeSpan start = Environment.CpuUsage.TotalTime;
        IPredictor predictor = kriging.Fit(known, default);
        double seconds = (Environment.CpuUsage.TotalTime - start).TotalSeconds;
        Console.WriteLine($"seconds {seconds} error {StandInModel.RelativeError(predictor, asked)}");
    }
}
