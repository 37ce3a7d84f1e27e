using System.Diagnostics;
using System.Text.Json.Nodes;
using PluginSparse.Applications.Topology.Cells;

namespace PluginSparse.Benchmarks;

/// <summary>
/// The thesis' chapter 6. Without arguments it times single cells and then runs all twelve cases. "cells" gives only the
/// first, and "SCENARIO CELL [KEY=VALUE]…" one case. Each case starts with an empty cache.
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

        Bench.Header("Cell", "All bars 0.1 wide", "0.5", "0.99");
        foreach (MicroCell model in MicroCell.All)
        {
            var homogenizer = new Homogenizer(model, model.Dimension == 2 ? 128 : 16, 0.3);
            Bench.Row([
                model.Name,
                .. ((double[])[0.1, 0.5, 0.99]).Select(width =>
                    Bench.Time(Bench.Seconds(() => homogenizer.Run(model.Uniform(width), default)))
                ),
            ]);
        }

        if (arguments.Length == 0)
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
                "CPU",
                "Memory"
            );
            foreach ((string Scenario, string Cell, double, int) row in s_thesis)
            {
                // A process of its own shows the case's own peak of memory.
                using Process process = Process.Start(Environment.ProcessPath!, ["topology", row.Scenario, row.Cell]);
                await process.WaitForExitAsync();
            }
        }
    }

    private static async Task RunCaseAsync(string scenario, string cell, string[] settings)
    {
        DirectoryInfo scratch = Directory.CreateTempSubdirectory("pluginsparse-");
        try
        {
            Environment.SetEnvironmentVariable("PLUGINSPARSE_CACHE", Path.Combine(scratch.FullName, "cache"));
            var study = new StudyDefinition();
            Array.ForEach(
                ["application=topology", $"topology.scenario={scenario}", $"topology.cell={cell}", .. settings],
                setting => Host.Settings.TomlSettings.Assign(study.Root, setting)
            );
            JsonObject result = (
                await Bench.Runner.RunAsync(
                    study,
                    new RunOptions { ResultFolder = Path.Combine(scratch.FullName, "results") }
                )
            ).Details!;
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
                $"{Environment.CpuUsage.TotalTime.TotalSeconds:0} s",
                $"{Bench.PeakMegabytes:0} MB"
            );
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }
}
