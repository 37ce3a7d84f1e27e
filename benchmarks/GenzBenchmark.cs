using PluginSparse.Algebra;
using PluginSparse.Grids;
using PluginSparse.Optimization;

namespace PluginSparse.Benchmarks;

/// <summary>Refinement and the error estimate on Genz's six families (1984), with seeded coefficients.</summary>
internal static class GenzBenchmark
{
    private const int Seeds = 5;

    // In an anisotropic case each parameter matters this much less than the one before it.
    private const double Decay = 0.4;

    // Peaks and jumps keep this far from the boundary.
    private const double Margin = 0.1;

    private static readonly (int Dimension, int Level)[] s_sizes = [(2, 6), (5, 5), (8, 4)];

    // Each has Genz's sum of coefficients, as for ten dimensions in Barthelmann, Novak and Ritter (2000).
    private static readonly (string Name, double Difficulty, Family Function)[] s_families =
    [
        ("oscillatory", 9, (x, c, w) => Math.Cos((2 * Math.PI * w[0]) + Sum(x, t => c[t] * x[t]))),
        ("product peak", 7.25, (x, c, w) => Math.Exp(-Sum(x, t => Math.Log(1 + Math.Pow(c[t] * (x[t] - w[t]), 2))))),
        ("corner peak", 1.85, (x, c, _) => Math.Pow(1 + Sum(x, t => c[t] * x[t]), -(x.Length + 1))),
        ("Gaussian", 7.03, (x, c, w) => Math.Exp(-Sum(x, t => Math.Pow(c[t] * (x[t] - w[t]), 2)))),
        ("continuous", 20.4, (x, c, w) => Math.Exp(-Sum(x, t => c[t] * Math.Abs(x[t] - w[t])))),
        ("discontinuous", 4.3, (x, c, w) => x[0] > w[0] || x[1] > w[1] ? 0 : Math.Exp(Sum(x, t => c[t] * x[t]))),
    ];

    private delegate double Family(double[] x, double[] coefficients, double[] shifts);

    /// <summary>Any arguments are KEY=VALUE settings for the studies with a budget.</summary>
    public static async Task RunAsync(string[] arguments)
    {
        List<(TrueError Regular, TrueError Refined)> all = [];
        Bench.Header(
            "Family",
            "d = 2, 321 runs",
            "d = 5, 1,471 runs",
            "d = 8, 1,121 runs",
            "anisotropic, d = 2",
            "d = 5",
            "d = 8"
        );
        foreach ((string name, double difficulty, Family family) in s_families)
        {
            List<string> cells = [];
            foreach (bool isAnisotropic in (bool[])[false, true])
            {
                foreach ((int d, int level) in s_sizes)
                {
                    for (int seed = 0; seed < Seeds; seed++)
                    {
                        Func<double[], double> function = Draw(family, difficulty, d, isAnisotropic, seed);
                        all.Add(await CompareAsync(function, d, level, arguments));
                    }

                    cells.Add($"{Bench.Median(all[^Seeds..].Select(own => own.Regular.Rms / own.Refined.Rms)):0.0#}×");
                }
            }

            Bench.Row([name, .. cells]);
        }

        Console.WriteLine(
            $"\nThe estimate is within a factor of {TrueError.Leeway} of the true RMS error in "
                + $"{all.Count(own => own.Refined.IsWellEstimated)} of {all.Count} refined studies and "
                + $"{all.Count(own => own.Regular.IsWellEstimated)} of {all.Count} regular ones."
        );
    }

    private static Func<double[], double> Draw(Family family, double difficulty, int d, bool isAnisotropic, int seed)
    {
        var random = new Random((100 * d) + seed);
        double[] sizes = [.. random.NextPoint(d).Select((u, t) => isAnisotropic ? (0.5 + u) * Math.Pow(Decay, t) : u)];
        double[] shifts = [.. random.NextPoint(d).Select(u => Margin + ((1 - (2 * Margin)) * u))];
        double[] coefficients = Vectors.Scale(difficulty / sizes.Sum(), sizes);
        return x => family(x, coefficients, shifts);
    }

    // The regular grid of a level, and a refined one of as many points.
    private static async Task<(TrueError Regular, TrueError Refined)> CompareAsync(
        Func<double[], double> function,
        int d,
        int level,
        string[] settings
    )
    {
        TrueError regular = await TrueError.MeasureAsync(d, function, [$"grid.level={level}"]);
        string budget = $"budget={RegularGrids.Count(d, level, null)}";
        return (regular, await TrueError.MeasureAsync(d, function, [budget, .. settings]));
    }

    private static double Sum(double[] x, Func<int, double> term) => Enumerable.Range(0, x.Length).Sum(term);
}
