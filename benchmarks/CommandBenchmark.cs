using System.Diagnostics;
using PluginSparse.Files;
using PluginSparse.Optimization;
using PluginSparse.Surrogates;

namespace PluginSparse.Benchmarks;

/// <summary>Whole commands of a published tool, start-up included.</summary>
internal static class CommandBenchmark
{
    private const int Rows = 1_000_000;

    public static async Task RunAsync(string[] arguments)
    {
        string tool = Path.GetFullPath(
            arguments is [string path] ? path : throw new ArgumentException("Name the published pluginsparse.")
        );
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        string At(string name) => Path.Combine(folder.FullName, name);

        SparseGrid grid = AckleyGrids.Grid("regular", AckleyGrids.Basis(5), 6);
        var space = new ParameterSpace(Enumerable.Range(1, 5).Select(t => new Parameter($"x{t}", 0, 1)));
        new Surrogate(
            space,
            new Interpolator(AckleyGrids.Basis(5), Bench.Parts)
                .Fit(grid, ["f"], [AckleyGrids.Values(grid, AckleyGrids.Basis(5))])
                .Interpolant
        ).Save(At("surrogate.json"));
        AtomicFile.WriteText(At("points.csv"), writer =>
        {
            (var csv, var random) = (new CsvWriter(writer), new Random(1));
            csv.Header(space.Parameters.Select(parameter => parameter.Name));
            for (int row = 0; row < Rows; row++)
            {
                csv.Numbers(random.NextPoint(5));
                csv.EndRow();
            }
        });

        Bench.Header("Command", "Time");
        double eval = Bench.Seconds(() => Run(Bench.OnOneCore(tool, "eval", At("surrogate.json"), At("points.csv"))));
        Dictionary<string, double>? peer = await Bench.MeasurePeerAsync("PEER_SGPP", "speed", "regular", 5, 10);
        Bench.Row(
            "`eval` of a million points, one core",
            Bench.Time(eval)
                + (
                    peer is null
                        ? ""
                        : $", {peer["value_us"] / (eval / Rows * 1e6):0}× faster per point than SG++'s inner loop"
                )
        );

        Run(new ProcessStartInfo(tool, ["init", At("study.toml")]));
        int copy = 0;
        Bench.Row(
            "`run` of the study from `init`",
            Bench.Time(
                Bench.Seconds(() =>
                    Run(new ProcessStartInfo(tool, ["run", At("study.toml"), "--out", At($"{copy++}")]))
                )
            )
        );
        folder.Delete(recursive: true);
    }

    private static void Run(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using Process process = Process.Start(start)!;
        process.StandardOutput.BaseStream.CopyTo(Stream.Null);
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException(process.StandardError.ReadToEnd());
        }
    }
}
