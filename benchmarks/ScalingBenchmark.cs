using PluginSparse.Surrogates;

namespace PluginSparse.Benchmarks;

/// <summary>How the time and the memory to refine, fit and analyse a grid grow with its points, on one core.</summary>
internal static class ScalingBenchmark
{
    private const double LargestResidual = 1e-8;

    private static readonly Series[] s_grids =
    [
        new("regular", 2, [12, 15]),
        new("regular", 5, [8, 10]),
        new("regular", 10, [6, 7, 8]),
        new("adaptive", 5, [10_000, 100_000, 1_000_000]),
        new("surplus", 5, [10_000, 100_000, 1_000_000]),
    ];

    private static readonly string[] s_families =
    [
        "hat-modified",
        "bspline-modified",
        "clenshaw-curtis-modified",
        "natural",
        "fundamental-modified",
        "weakly-fundamental-not-a-knot",
    ];

    public static async Task RunAsync(string[] arguments)
    {
        if (arguments is [string kind, string dimension, string size, string basis])
        {
            Measure(kind, AckleyGrids.Basis(Bench.Whole(dimension), basis), Bench.Whole(size));
            return;
        }

        Bench.Header("Grid", "Points", "Refine and fit", "Growth", "`analyze`", "Growth", "Peak memory");
        IEnumerable<Series> all = arguments is ["bases"]
            ? s_families.Select(family => new Series("adaptive", 5, [10_000, 100_000], family))
            : s_grids;
        foreach (Series series in all)
        {
            await PrintAsync(series);
        }
    }

    private static async Task PrintAsync(Series series)
    {
        Dictionary<string, double>? last = null;
        foreach (int size in series.Sizes)
        {
            Dictionary<string, double> now = await Bench.MeasureApartAsync(
                "scaling",
                series.Kind,
                series.Dimension,
                size,
                series.Basis
            );
            bool isDefault = series.Basis == AckleyGrids.DefaultBasis;
            Bench.Row(
                isDefault ? AckleyGrids.Name(series.Kind, series.Dimension, size) : $"`{series.Basis}`",
                $"{now["points"]:N0}",
                Bench.Time(now["fit"]),
                Growth(last, now, "fit"),
                Bench.Time(now["analyze"]),
                Growth(last, now, "analyze"),
                $"{now["memory"]:N0} MB"
            );
            last = now;
        }
    }

    // Scaled to ten times the points.
    private static string Growth(Dictionary<string, double>? last, Dictionary<string, double> now, string key)
    {
        if (last is null)
        {
            return "";
        }

        double decades = Math.Log10(now["points"] / last["points"]);
        return Bench.Factor(Math.Pow(now[key] / last[key], 1 / decades));
    }

    private static void Measure(string kind, TensorBasis basis, int size)
    {
        Fit? fit = null;
        double? memory = null;
        double fitSeconds = Bench.Seconds(() =>
        {
            TensorBasis fresh = AckleyGrids.Basis(basis.Factors.Count, basis.Name);
            fit = AckleyGrids.Fit(AckleyGrids.Grid(kind, fresh, size), fresh);
            memory ??= Bench.PeakMegabytes;
        });
        if (fit!.Residual > LargestResidual)
        {
            throw new InvalidOperationException($"The residual is {fit.Residual}.");
        }

        Surrogate surrogate = AckleyGrids.Surrogate(fit.Interpolant);
        double analyzeSeconds = Bench.Seconds(() => Analysis.Of(surrogate));
        Console.WriteLine(
            $"points {fit.Interpolant.Grid.Count} fit {fitSeconds} analyze {analyzeSeconds} memory {memory}"
        );
    }

    private sealed record Series(string Kind, int Dimension, int[] Sizes, string Basis = AckleyGrids.DefaultBasis);
}
