using PluginSparse.Kernel;
using PluginSparse.Surrogates;

namespace PluginSparse.Benchmarks;

/// <summary>
/// Hierarchization and evaluation on one core, beside the peers that PEER_SGPP and PEER_TASMANIAN name and, with the
/// argument "plain", the plain method.
/// </summary>
internal static class SpeedBenchmark
{
    private const int Points = 2000;
    private const double Microsecond = 1e-6;

    private static readonly (string Kind, int Dimension, int Size)[] s_grids =
    [
        ("regular", 5, 6),
        ("regular", 10, 5),
        ("adaptive", 4, 10_000),
    ];

    public static async Task RunAsync(string[] arguments)
    {
        if (arguments is [string method, string kind, string dimension, string size])
        {
            TensorBasis basis = AckleyGrids.Basis(Bench.Whole(dimension));
            Action<SparseGrid, TensorBasis> measure = method == "plain" ? MeasurePlain : MeasureKernel;
            measure(AckleyGrids.Grid(kind, basis, Bench.Whole(size)), basis);
            return;
        }

        Bench.Header("Grid", "Method", "Hierarchize", "Fit", "Value", "Gradient", "Value in a batch");
        foreach ((string Kind, int Dimension, int Size) grid in s_grids)
        {
            await CompareAsync(grid.Kind, grid.Dimension, grid.Size, arguments);
        }
    }

    private static async Task CompareAsync(string kind, int dimension, int size, string[] arguments)
    {
        Dictionary<string, double> own = await Bench.MeasureApartAsync("speed", "kernel", kind, dimension, size);
        string grid = $"{AckleyGrids.Name(kind, dimension, size)}, {own["points"]:N0} points";
        Bench.Row([grid, "PluginSparse", .. Times(own).Select(Bench.Time)]);
        if (arguments is ["own"])
        {
            return;
        }

        // SG++'s client takes the thesis' level, which counts from the dimension.
        int peerSize = kind == "regular" ? size + dimension - 1 : size;
        PrintFactors("SG++", await Bench.MeasurePeerAsync("PEER_SGPP", "speed", kind, dimension, peerSize), own);
        if (kind == "regular")
        {
            PrintFactors("Tasmanian", await Bench.MeasurePeerAsync("PEER_TASMANIAN", dimension, size), own);
        }

        if (arguments is ["plain"])
        {
            PrintFactors(
                "Plain sum, dense LU",
                await Bench.MeasureApartAsync("speed", "plain", kind, dimension, size),
                own
            );
        }
    }

    private static void PrintFactors(string method, Dictionary<string, double>? other, Dictionary<string, double> own)
    {
        if (other is not null)
        {
            Bench.Row(["", method, .. Times(other).Zip(Times(own), (theirs, ours) => Bench.Factor(theirs / ours))]);
        }
    }

    // The other methods have no fit beyond their hierarchization, and no batches.
    private static double[] Times(Dictionary<string, double> figures) =>
        [
            figures["hierarchize_s"],
            figures.GetValueOrDefault("fit_s", figures["hierarchize_s"]),
            figures["value_us"] * Microsecond,
            figures["gradient_us"] * Microsecond,
            figures.GetValueOrDefault("batch_us", figures["value_us"]) * Microsecond,
        ];

    private static void MeasureKernel(SparseGrid grid, TensorBasis basis)
    {
        int d = grid.Dimension;
        double[][] values = [AckleyGrids.Values(grid, basis)];
        double[] points = AckleyGrids.RandomPoints(Points, d);
        double[] results = new double[Points];
        double[] gradient = new double[d];
        IHierarchizer hierarchizer = Bench.Parts.Create<IHierarchizer>("auto");
        SplineSum sum = AckleyGrids.Fit(grid, basis).Sum;
        Report("points", grid.Count);

        // Both start from a new basis, so they include making the splines. The fit adds the kernel and a check of the residual.
        Report("hierarchize_s", Bench.Seconds(() => hierarchizer.Hierarchize(grid, AckleyGrids.Basis(d), values)));
        Report(
            "fit_s",
            Bench.Seconds(() => new Interpolator(AckleyGrids.Basis(d), Bench.Parts).Fit(grid, ["f"], values))
        );
        Report("value_us", MicrosecondsPerPoint(k => sum.Evaluate(points.AsSpan(k * d, d), results.AsSpan(k, 1))));
        Report(
            "gradient_us",
            MicrosecondsPerPoint(k => sum.Evaluate(points.AsSpan(k * d, d), results.AsSpan(k, 1), gradient))
        );
        Report("batch_us", Bench.Seconds(() => sum.EvaluateBatch(points, results)) / Points / Microsecond);
    }

    private static void MeasurePlain(SparseGrid grid, TensorBasis basis)
    {
        int d = grid.Dimension;
        double[][] values = [AckleyGrids.Values(grid, basis)];
        double[] points = AckleyGrids.RandomPoints(Points, d);
        double[] gradient = new double[d];
        IHierarchizer hierarchizer = Bench.Parts.Create<IHierarchizer>("linear-system");
        double[] surpluses = [];
        Report("hierarchize_s", Bench.Seconds(() => surpluses = hierarchizer.Hierarchize(grid, basis, values)[0]));
        var sum = new PlainSum(grid, basis, surpluses);
        Report("value_us", MicrosecondsPerPoint(k => sum.Value(points.AsSpan(k * d, d))));
        Report("gradient_us", MicrosecondsPerPoint(k => sum.Value(points.AsSpan(k * d, d), gradient)));
    }

    private static double MicrosecondsPerPoint(Action<int> evaluate)
    {
        List<int> points = [.. Enumerable.Range(0, Points)];
        return Bench.Seconds(() => points.ForEach(evaluate)) / Points / Microsecond;
    }

    private static void Report(string name, double value) => Console.WriteLine($"{name} {value}");
}
