using System.Globalization;
using PluginSparse.Surrogates;

namespace PluginSparse.Benchmarks;

/// <summary>How the time and the memory to build and hierarchize a grid grow with its points, on one core.</summary>
internal static class ScalingBenchmark
{
    public static async Task RunAsync(string[] arguments)
    {
        if (arguments is [string kind, string d, string size])
        {
            Measure(kind, int.Parse(d, CultureInfo.InvariantCulture), int.Parse(size, CultureInfo.InvariantCulture));
            return;
        }

        Bench.Header("Grid", "Points", "Time", "Peak memory", "Time for 10× the points", "Memory for 10× the points");
        foreach (
            (string grid, int dimension, int[] sizes) in new (string, int, int[])[]
            {
                ("regular", 2, [9, 12, 15]),
                ("regular", 5, [6, 8, 10]),
                ("regular", 10, [4, 5, 6, 7, 8]),
                ("adaptive", 5, [10_000, 100_000]),
            }
        )
        {
            Dictionary<string, double>? last = null;
            foreach (int extent in sizes)
            {
                Dictionary<string, double> now = await Bench.MeasureApartAsync("scaling", grid, dimension, extent);
                string Growth(string key) =>
                    last is null
                        ? ""
                        : $"{Math.Pow(now[key] / last[key], 1 / Math.Log10(now["points"] / last["points"])):0.0}×";
                Bench.Row(
                    $"{(grid == "regular" ? $"Level {extent}" : "Novak–Ritter")}, d = {dimension}",
                    $"{now["points"]:N0}",
                    Bench.Time(now["seconds"]),
                    $"{now["memory"]:N0} MB",
                    Growth("seconds"),
                    Growth("memory")
                );
                last = now;
            }
        }
    }

    // The function's own time is left out, and with it the refinement of an adaptive grid, which runs it.
    private static void Measure(string kind, int d, int size)
    {
        SparseGrid grid = AckleyGrids.Grid(kind, AckleyGrids.Basis(d), size);
        double[] values = AckleyGrids.Values(grid, AckleyGrids.Basis(d));
        double memory = 0,
            residual = 0,
            seconds = Bench.Seconds(() =>
            {
                residual = new Interpolator(AckleyGrids.Basis(d), Bench.Parts)
                    .Fit(kind == "regular" ? AckleyGrids.Grid(kind, AckleyGrids.Basis(d), size) : grid, ["f"], [values])
                    .Residual;
                memory = memory > 0 ? memory : Bench.PeakMegabytes;
            });
        Console.WriteLine(
            residual < 1e-8
                ? $"points {grid.Count} seconds {seconds} memory {memory}"
                : throw new InvalidOperationException($"The residual is {residual}.")
        );
    }
}
