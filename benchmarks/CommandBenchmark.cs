using System.Diagnostics;
using PluginSparse.Files;
using PluginSparse.Surrogates;

namespace PluginSparse.Benchmarks;

/// <summary>Whole commands of a published tool, start-up included.</summary>
internal static class CommandBenchmark
{
    private const int Rows = 1_000_000;
    private const int Dimension = 5;
    private const int Level = 6;
    private const int Runs = 2000;

    // Two parameters on a regular grid, so that nearly all of the time goes into the runs.
    private static readonly string s_echoStudy = $$"""
        budget = {{Runs}}
        [parameters]
        x = { lower = 0, upper = 1 }
        y = { lower = 0, upper = 1 }
        [simulator]
        command = ["/bin/echo", "f = {x}"]
        outputs = ["f"]
        parallel = 1
        [refinement]
        name = "dimension-adaptive"
        """;

    public static Task RunAsync(string[] arguments)
    {
        string tool = arguments is [string path, ..]
            ? Path.GetFullPath(path)
            : throw new ArgumentException("Name the published pluginsparse, and perhaps an earlier one.");
        string? earlier = arguments is [_, string other] ? Path.GetFullPath(other) : null;
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        Bench.Header("Command", "Time", "Against");
        TimeEval(tool, folder.FullName);
        TimeLocalRuns(tool, folder.FullName);
        TimeFirstStudy(tool, earlier, folder.FullName);
        folder.Delete(recursive: true);
        return Task.CompletedTask;
    }

    private static void TimeEval(string tool, string folder)
    {
        TensorBasis basis = AckleyGrids.Basis(Dimension);
        Fit fit = AckleyGrids.Fit(AckleyGrids.Grid("regular", basis, Level), basis);
        Surrogate surrogate = AckleyGrids.Surrogate(fit.Interpolant);
        double[] points = AckleyGrids.RandomPoints(Rows, Dimension);
        string surrogateFile = Path.Combine(folder, "surrogate.json");
        string table = Path.Combine(folder, "points.csv");
        surrogate.Save(surrogateFile);
        AtomicFile.WriteText(table, writer => WritePoints(surrogate, points, new CsvWriter(writer)));

        double[] values = new double[Rows];
        ProcessStartInfo start = Bench.OnCores(
            2,
            "sh",
            "-c",
            "exec \"$0\" eval \"$1\" \"$2\" >/dev/null",
            tool,
            surrogateFile,
            table
        );
        (double eval, double ratio) = Bench.Beside(
            () => Run(start),
            () => fit.Sum.EvaluateBatch(points, values, allCores: false)
        );
        Bench.Row(
            "`eval` of a million rows, two cores",
            Bench.Time(eval),
            $"{Bench.Factor(ratio)} the kernel on one core"
        );
    }

    private static void WritePoints(Surrogate surrogate, double[] points, CsvWriter csv)
    {
        csv.Header(surrogate.Inputs.Select(input => input.Name));
        foreach (double[] point in points.Chunk(Dimension))
        {
            csv.Numbers(point);
            csv.EndRow();
        }
    }

    private static void TimeLocalRuns(string tool, string folder)
    {
        string study = Path.Combine(folder, "echo.toml");
        File.WriteAllText(study, s_echoStudy);
        string result = "";
        double own = Bench.Seconds(() => result = RunStudy(tool, study));
        int made = File.ReadLines(Path.Combine(result, "evaluations.csv")).Count() - 1;
        string loop = $"for k in $(seq {Runs}); do /bin/echo \"f = $k\"; done >/dev/null";
        double shell = Bench.Seconds(() => Run(new ProcessStartInfo("bash", ["-c", loop]))) / Runs;
        Bench.Row(
            $"One of {made:N0} runs of `/bin/echo`",
            Bench.Time(own / made),
            $"{Bench.Factor(own / made / shell)} a loop in bash"
        );
    }

    private static void TimeFirstStudy(string tool, string? earlier, string folder)
    {
        const string Command = "`run` of the study from `init`";
        string study = Path.Combine(folder, "study.toml");
        Run(new ProcessStartInfo(earlier ?? tool, ["init", study]));
        if (earlier is null)
        {
            Bench.Row(Command, Bench.Time(Bench.Seconds(() => RunStudy(tool, study))), "");
            return;
        }

        (double seconds, double ratio) = Bench.Beside(() => RunStudy(tool, study), () => RunStudy(earlier, study));
        Bench.Row(Command, Bench.Time(seconds), $"{ratio:0.00} of the earlier tool's time");
    }

    private static string RunStudy(string tool, string study)
    {
        string result = Path.Combine(Path.GetDirectoryName(study)!, Path.GetRandomFileName());
        Run(new ProcessStartInfo(tool, ["run", study, "--out", result]));
        return result;
    }

    private static void Run(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        using Process process = Process.Start(start)!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        process.StandardOutput.BaseStream.CopyTo(Stream.Null);
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException(errors.Result);
        }
    }
}
