using PluginSparse.Grids;
using PluginSparse.Optimization;
using PluginSparse.Surrogates;

namespace PluginSparse.Benchmarks;

/// <summary>Refinement and the error estimate on Genz's six families (1984), with seeded coefficients.</summary>
internal static class GenzBenchmark
{
    private const int Seeds = 5;

    // Each has Genz's sum of coefficients, as for ten dimensions in Barthelmann, Novak and Ritter (2000).
    private static readonly (
        string Name,
        double Difficulty,
        Func<double[], double[], double[], double> Function
    )[] s_families =
    [
        ("oscillatory", 9, (x, c, w) => Math.Cos((2 * Math.PI * w[0]) + Sum(x, t => c[t] * x[t]))),
        ("product peak", 7.25, (x, c, w) => Math.Exp(-Sum(x, t => Math.Log(1 + Math.Pow(c[t] * (x[t] - w[t]), 2))))),
        ("corner peak", 1.85, (x, c, _) => Math.Pow(1 + Sum(x, t => c[t] * x[t]), -(x.Length + 1))),
        ("Gaussian", 7.03, (x, c, w) => Math.Exp(-Sum(x, t => Math.Pow(c[t] * (x[t] - w[t]), 2)))),
        ("continuous", 20.4, (x, c, w) => Math.Exp(-Sum(x, t => c[t] * Math.Abs(x[t] - w[t])))),
        ("discontinuous", 4.3, (x, c, w) => x[0] > w[0] || x[1] > w[1] ? 0 : Math.Exp(Sum(x, t => c[t] * x[t]))),
    ];

    /// <summary>Any arguments are KEY=VALUE settings for the studies with a budget.</summary>
    public static async Task RunAsync(string[] arguments)
    {
        (int cases, int refinedHits, int regularHits) = (0, 0, 0);
        Bench.Header(
            "Family",
            "d = 2, 321 runs",
            "d = 5, 1,471 runs",
            "d = 8, 1,121 runs",
            "anisotropic, d = 2",
            "d = 5",
            "d = 8"
        );
        foreach ((string name, double difficulty, var function) in s_families)
        {
            List<string> cells = [];
            foreach (
                (bool anisotropic, int d, int level) in from skewed in (bool[])[false, true]
                from size in new[] { (2, 6), (5, 5), (8, 4) }
                select (skewed, size.Item1, size.Item2)
            )
            {
                List<double> gains = [];
                for (int seed = 0; seed < Seeds; seed++, cases++)
                {
                    var random = new Random((100 * d) + seed);
                    double[] c =
                        [.. random.NextPoint(d).Select((u, t) => anisotropic ? (0.5 + u) * Math.Pow(0.4, t) : u)];
                    double[] w = [.. random.NextPoint(d).Select(u => 0.1 + (0.8 * u))];
                    c = Algebra.Vectors.Scale(difficulty / c.Sum(), c);
                    (double regular, bool regularHit) = await ErrorAsync(
                        d,
                        x => function(x, c, w),
                        [$"grid.level={level}"]
                    );
                    (double refined, bool refinedHit) = await ErrorAsync(
                        d,
                        x => function(x, c, w),
                        [$"budget={RegularGrids.Count(d, level, null)}", .. arguments]
                    );
                    gains.Add(regular / refined);
                    (refinedHits, regularHits) = (
                        refinedHits + (refinedHit ? 1 : 0),
                        regularHits + (regularHit ? 1 : 0)
                    );
                }

                cells.Add($"{gains.Order().ElementAt(Seeds / 2):0.0#}×");
            }

            Bench.Row([name, .. cells]);
        }

        Console.WriteLine(
            $"\nThe estimate is within a factor of 3 of the true RMS error in {refinedHits} of {cases} refined studies and {regularHits} of {cases} regular ones."
        );
    }

    /// <summary>The true RMS error of an approximation of a function on the unit cube, and whether its estimate is within a factor of 3.</summary>
    public static async Task<(double Error, bool Hit)> ErrorAsync(
        int d,
        Func<double[], double> function,
        string[] settings
    )
    {
        string[] names = [.. Enumerable.Range(0, d).Select(t => $"x{t}")];
        StudyDefinition study = names
            .Aggregate(new StudyDefinition(), (own, name) => own.Parameter(name, 0, 1))
            .Function("f", point => function(Array.ConvertAll(names, name => point[name])));
        Array.ForEach(settings, setting => Host.Settings.TomlSettings.Assign(study.Root, setting));
        Surrogate surrogate = (await Bench.Runner.RunAsync(study)).Surrogate!;
        var random = new Random(7);
        double[][] points = [.. Enumerable.Range(0, 50_000).Select(_ => random.NextPoint(d))];
        double[] values = new double[points.Length];
        surrogate.Evaluate([.. points.SelectMany(point => point)], values);
        double error = Math.Sqrt(points.Zip(values, (point, value) => Math.Pow(function(point) - value, 2)).Average());
        return (error, surrogate.Errors is [var estimate] && estimate.Rms < 3 * error && error < 3 * estimate.Rms);
    }

    private static double Sum(double[] x, Func<int, double> term) => Enumerable.Range(0, x.Length).Sum(term);
}
