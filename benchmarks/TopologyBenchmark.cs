using System.Diagnostics;
using System.Text.Json.Nodes;
using PluginSparse.Applications.Topology.Cells;

namespace PluginSparse.Benchmarks;

/// <summary>
/// The thesis' chapter 6. Without arguments it times single cells and then runs all twelve cases. "cells" gives only
/// the first, and "SCENARIO CELL [KEY=VALUE]…" one case. Each case starts with an empty cache.
/// </summary>
internal static class TopologyBenchmark
{
    // The compliance and the minutes online on 72 cores, from the thesis' table of detailed results.
    private static readonly (string Scenario, string Cell, double Compliance, int Minutes)[] s_thesis =
    [
        ("cantilever-2d", "cross-2d", 74.974, 5),
        ("cantilever-2d", "framed-cross-2d", 70.816, 14),
        ("cantilever-2d", "sheared-cross-2d", 67.809, 66),
        ("cantilever-2d", "sheared-framed-cross-2d", 68.602, 15),
        ("l-shape-2d", "cross-2d", 183.68, 3),
        ("l-shape-2d", "framed-cross-2d", 177.51, 17),
        ("l-shape-2d", "sheared-cross-2d", 169.60, 33),
        ("l-shape-2d", "sheared-framed-cross-2d", 174.55, 8),
        ("cantilever-3d", "cross-3d", 247.60, 10),
        ("cantilever-3d", "sheared-cross-3d", 162.59, 197),
        ("center-load-3d", "cross-3d", 169.27, 4),
        ("center-load-3d", "sheared-cross-3d", 46.171, 145),
    ];

    public static async Task RunAsync(string[] arguments)
    {
        if (arguments is [string scenario, string cell, .. string[] settings])
        {
            await RunCaseAsync(scenario, cell, settings);
            return;
        }

        TimeCells();
        if (arguments.Length == 0)
        {
            await RunAllCasesAsync();
        }
    }

    private static void TimeCells()
    {
        Bench.Header("Cell", "All bars 0.1 wide", "0.5", "0.99");
        double[] widths = [0.1, 0.5, 0.99];
        foreach (MicroCell model in MicroCell.All)
        {
            var homogenizer = new Homogenizer(model, resolution: model.Dimension == 2 ? 128 : 16, poisson: 0.3);
            string Time(double width) =>
                Bench.Time(Bench.Seconds(() => homogenizer.Run(model.Uniform(width), default)));
            Bench.Row([model.Name, .. widths.Select(Time)]);
        }
    }

    private static async Task RunAllCasesAsync()
    {
        Bench.Header(
            "Scenario",
            "Cell",
            "Compliance",
            "Thesis",
            "By the surrogate",
            "Iterations",
            "Offline",
            "Online",
            "Thesis",
            "Final cells",
            "Lattice",
            "CPU",
            "Memory"
        );
        foreach ((string scenario, string cell, _, _) in s_thesis)
        {
            // A process of its own shows the case's own peak of memory.
            using Process process = Process.Start(Environment.ProcessPath!, ["topology", scenario, cell]);
            await process.WaitForExitAsync();
        }
    }

    /// <summary>The details of a topology study that starts with an empty cache.</summary>
    public static async Task<JsonObject> SolveAsync(StudyDefinition study, string[] settings)
    {
        DirectoryInfo scratch = Directory.CreateTempSubdirectory("pluginsparse-");
        try
        {
            Environment.SetEnvironmentVariable("PLUGINSPARSE_CACHE", Path.Combine(scratch.FullName, "cache"));
            study.With(["application=topology", .. settings]);

            var options = new RunOptions { ResultFolder = Path.Combine(scratch.FullName, "results") };
            return (await Bench.Runner.RunAsync(study, options)).Details!;
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    private static async Task RunCaseAsync(string scenario, string cell, string[] settings)
    {
        JsonObject result = await SolveAsync(
            new StudyDefinition(),
            [$"topology.scenario={scenario}", $"topology.cell={cell}", .. settings]
        );
        (_, _, double compliance, int minutes) = Array.Find(s_thesis, row =>
            row.Scenario == scenario && row.Cell == cell
        );
        string Seconds(string phase) => $"{(double)result[phase + "_seconds"]!:0} s";
        Bench.Row(
            scenario,
            cell,
            $"{(double)result["compliance"]!:g5}",
            compliance,
            $"{(double)result["surrogate_compliance"]!:g5}",
            result["iterations"],
            Seconds("offline"),
            Seconds("online"),
            $"{minutes} min",
            Seconds("verification"),
            Seconds("lattice"),
            $"{Environment.CpuUsage.TotalTime.TotalSeconds:0} s",
            $"{Bench.PeakMegabytes:0} MB"
        );
    }
}
