using System.Globalization;
using PluginSparse.Kernel;
using PluginSparse.Optimization;
using PluginSparse.Surrogates;

namespace PluginSparse.Benchmarks;

/// <summary>Hierarchization and evaluation on one core, beside the plain method and the peers that PEER_SGPP and PEER_TASMANIAN name.</summary>
internal static class SpeedBenchmark
{
    private const int Points = 2000;

    public static async Task RunAsync(string[] arguments)
    {
        if (arguments is [string method, string kind, string d, string size])
        {
            Measure(
                method,
                kind,
                int.Parse(d, CultureInfo.InvariantCulture),
                int.Parse(size, CultureInfo.InvariantCulture)
            );
            return;
        }

        Bench.Header(
            "Grid",
            "Method",
            "Hierarchize",
            "Whole fit",
            "Value",
            "Gradient",
            "Value in a batch",
            "Peak memory"
        );
        foreach (
            (string grid, int dimension, int extent) in new[]
            {
                ("regular", 5, 6),
                ("regular", 10, 5),
                ("adaptive", 4, 10_000),
            }
        )
        {
            Dictionary<string, double> own = await Bench.MeasureApartAsync("speed", "kernel", grid, dimension, extent);
            Print(
                $"{(grid == "regular" ? $"Level {extent}" : "Novak–Ritter")}, d = {dimension}, {own["points"]:N0} points",
                "PluginSparse",
                own,
                null
            );
            if (arguments is not ["own"])
            {
                Print(
                    "",
                    "Plain sum, dense LU",
                    await Bench.MeasureApartAsync("speed", "plain", grid, dimension, extent),
                    own
                );
                Print(
                    "",
                    "SG++",
                    await Bench.MeasurePeerAsync(
                        "PEER_SGPP",
                        "speed",
                        grid,
                        dimension,
                        grid == "regular" ? extent + dimension - 1 : extent
                    ),
                    own
                );
                Print(
                    "",
                    "Tasmanian, 6,993 points",
                    dimension == 5 ? await Bench.MeasurePeerAsync("PEER_TASMANIAN", 5, 6) : null,
                    own
                );
            }
        }
    }

    private static void Print(
        string grid,
        string method,
        Dictionary<string, double>? figures,
        Dictionary<string, double>? own
    )
    {
        string Cell(string key, double unit, string? instead = null) =>
            !figures.TryGetValue(key, out double value) && (instead is null || !figures.TryGetValue(instead, out value))
                ? ""
                : Bench.Time(value * unit)
                    + (
                        own is null ? ""
                        : value / own[key] < 10 ? $" ({value / own[key]:0.0}×)"
                        : $" ({value / own[key]:N0}×)"
                    );
        if (figures is not null)
        {
            Bench.Row(
                grid,
                method,
                Cell("hierarchize_s", 1),
                Cell("fit_s", 1, "hierarchize_s"),
                Cell("value_us", 1e-6),
                Cell("gradient_us", 1e-6),
                Cell("batch_us", 1e-6, "value_us"),
                figures.TryGetValue("memory_mb", out double memory) ? $"{memory:N0} MB" : ""
            );
        }
    }

    private static void Measure(string method, string kind, int d, int size)
    {
        SparseGrid grid = AckleyGrids.Grid(kind, AckleyGrids.Basis(d), size);
        TensorBasis basis = AckleyGrids.Basis(d);
        double[] values = AckleyGrids.Values(grid, basis),
            surpluses = [],
            results = new double[Points],
            gradient = new double[d];
        var random = new Random(1);
        double[] points = [.. Enumerable.Range(0, Points).SelectMany(_ => random.NextPoint(d))];
        double PerPoint(Action<int> evaluate) =>
            Bench.Seconds(() => Enumerable.Range(0, Points).ToList().ForEach(evaluate)) / Points * 1e6;
        if (method == "plain")
        {
            double solve = Bench.Seconds(() =>
                surpluses = Bench.Parts.Create<IHierarchizer>("linear-system").Hierarchize(grid, basis, [values])[0]
            );
            PiecewisePolynomial[][] terms =
            [
                .. Enumerable
                    .Range(0, grid.Count)
                    .Select(k => Enumerable.Range(0, d).Select(t => basis.Function(t, grid[k][t])).ToArray()),
            ];
            double Sum(int point, int along) => PlainSum(terms, surpluses, points.AsSpan(point * d, d), along);
            Console.WriteLine(
                $"hierarchize_s {solve} value_us {PerPoint(k => results[k] = Sum(k, -1))} gradient_us {PerPoint(k => results[k] = Enumerable.Range(-1, d + 1).Sum(t => Sum(k, t)))} memory_mb {Bench.PeakMegabytes}"
            );
            return;
        }

        // Both times start from a new basis, so they include making the splines. The fit adds the kernel and the check of the residual.
        IHierarchizer hierarchizer = Bench.Parts.Create<IHierarchizer>("auto");
        Console.WriteLine(
            $"hierarchize_s {Bench.Seconds(() => hierarchizer.Hierarchize(grid, AckleyGrids.Basis(d), [values]))}"
        );
        SplineSum sum = null!;
        double fit = Bench.Seconds(() =>
            sum = new Interpolator(AckleyGrids.Basis(d), Bench.Parts).Fit(grid, ["f"], [values]).Sum
        );
        Console.WriteLine(
            $"points {grid.Count} fit_s {fit} value_us {PerPoint(k => sum.Evaluate(points.AsSpan(k * d, d), results.AsSpan(k, 1)))}"
        );
        Console.WriteLine(
            $"gradient_us {PerPoint(k => sum.Evaluate(points.AsSpan(k * d, d), results.AsSpan(k, 1), gradient))}"
        );
        Console.WriteLine(
            $"batch_us {Bench.Seconds(() => sum.EvaluateBatch(points, results)) / Points * 1e6} memory_mb {Bench.PeakMegabytes}"
        );
    }

    private static double PlainSum(PiecewisePolynomial[][] terms, double[] surpluses, ReadOnlySpan<double> x, int along)
    {
        double sum = 0;
        for (int k = 0; k < terms.Length; k++)
        {
            double term = surpluses[k];
            for (int t = 0; t < x.Length && term != 0; t++)
            {
                term *= terms[k][t].Evaluate(x[t], t == along ? 1 : 0);
            }

            sum += term;
        }

        return sum;
    }
}
