using System.Diagnostics;
using System.Runtime.CompilerServices;
using PluginSparse.Kernel;
using PluginSparse.Surrogates;

namespace PluginSparse.Benchmarks;

/// <summary>The batch kernel beside the processor's peak, with and without AVX-512, and what a second core gains.</summary>
internal static class KernelBenchmark
{
    private const int Points = 100_000;
    private const int PeakRounds = 1_000_000;

    // Independent sums of two vectors each: enough to fill two units with a latency of four cycles.
    private const int PeakSums = 5;

    private static readonly (string Kind, int Dimension, int Size)[] s_grids =
    [
        ("regular", 5, 6),
        ("regular", 10, 5),
        ("regular", 10, 7),
        ("adaptive", 5, 100_000),
    ];

    public static async Task RunAsync(string[] arguments)
    {
        if (arguments is [string kind, string dimension, string size])
        {
            Measure(kind, Bench.Whole(dimension), Bench.Whole(size));
            return;
        }

        Bench.Header(
            "Grid",
            "Value in a batch",
            "Multiply-adds",
            "Share of the peak",
            "Without AVX-512",
            "Share of its peak",
            "Two cores: batch",
            "Two cores: fit"
        );
        foreach ((string Kind, int Dimension, int Size) grid in s_grids)
        {
            object[] own = ["kernel", grid.Kind, grid.Dimension, grid.Size];
            Dictionary<string, double> oneCore = await Bench.MeasureApartAsync(own);
            Dictionary<string, double> twoCores = await Bench.MeasureAsync(
                Bench.OnCores(2, Environment.ProcessPath!, own)
            );
            ProcessStartInfo withoutAvx512 = Bench.OnCores(1, Environment.ProcessPath!, own);
            withoutAvx512.Environment["DOTNET_EnableAVX512"] = "0";
            Dictionary<string, double> narrow = await Bench.MeasureAsync(withoutAvx512);
            Bench.Row(
                AckleyGrids.Name(grid.Kind, grid.Dimension, grid.Size),
                Bench.Time(oneCore["batch"]),
                $"{oneCore["work"]:N0}",
                ShareOfPeak(oneCore),
                Bench.Time(narrow["batch"]),
                ShareOfPeak(narrow),
                Bench.Factor(oneCore["batch"] / twoCores["batch"]),
                Bench.Factor(oneCore["fit"] / twoCores["fit"])
            );
        }
    }

    private static string ShareOfPeak(Dictionary<string, double> figures) =>
        $"{figures["work"] / figures["batch"] / figures["peak"]:P0} of {figures["peak"] / 1e9:0} G/s";

    private static void Measure(string kind, int dimension, int size)
    {
        TensorBasis basis = AckleyGrids.Basis(dimension);
        SparseGrid grid = AckleyGrids.Grid(kind, basis, size);
        double[][] values = [AckleyGrids.Values(grid, basis)];
        Fit? fit = null;
        double fitSeconds = Bench.Seconds(() =>
            fit = new Interpolator(AckleyGrids.Basis(dimension), Bench.Parts).Fit(grid, ["f"], values)
        );
        double[] points = AckleyGrids.RandomPoints(Points, dimension);
        double[] results = new double[Points];
        double batchSeconds = Bench.Seconds(() => fit!.Sum.EvaluateBatch(points, results));
        double work = fit!.Sum.CountMultiplyAdds(points, SplineSum.MachineLanes);
        Console.WriteLine($"fit {fitSeconds} batch {batchSeconds / Points} work {work} peak {Peak()}");
    }

    /// <summary>The multiply-adds per second of one core, in a loop that touches no memory.</summary>
    private static double Peak()
    {
        Action loop = SplineSum.MachineLanes switch
        {
            16 => () => MultiplyInRegisters<Twice<Lanes8>>(),
            8 => () => MultiplyInRegisters<Twice<Lanes4>>(),
            4 => () => MultiplyInRegisters<Twice<Lanes2>>(),
            _ => () => MultiplyInRegisters<Lanes1>(),
        };
        return (double)PeakRounds * PeakSums * SplineSum.MachineLanes / Bench.Seconds(loop);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static T MultiplyInRegisters<T>()
        where T : unmanaged, ILanes<T>
    {
        T factor = T.Broadcast(1.0 / PeakRounds);
        T first = T.Broadcast(1);
        T second = T.Broadcast(2);
        T third = T.Broadcast(3);
        T fourth = T.Broadcast(4);
        T fifth = T.Broadcast(5);
        for (int round = 0; round < PeakRounds; round++)
        {
            T.AddProduct(ref first, first, factor);
            T.AddProduct(ref second, second, factor);
            T.AddProduct(ref third, third, factor);
            T.AddProduct(ref fourth, fourth, factor);
            T.AddProduct(ref fifth, fifth, factor);
        }

        return first + second + third + fourth + fifth;
    }
}
