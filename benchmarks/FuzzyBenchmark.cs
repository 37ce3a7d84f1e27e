using System.Text.Json.Nodes;
using PluginSparse.Optimization;

namespace PluginSparse.Benchmarks;

/// <summary>The thesis' fuzzy case (section 5.5.3): Ackley's function of six parameters, with 101 cuts.</summary>
internal static class FuzzyBenchmark
{
    private const int Dimension = 6;
    private const int Cuts = 101;

    // The membership function has jumps, so its integral needs many samples.
    private const int Samples = 1_000_000;

    public static async Task RunAsync(string[] arguments)
    {
        (double Lower, double Upper)[] reference = new (double, double)[Cuts];
        await Parallel.ForAsync(0, Cuts, async (k, _) =>
            reference[k] = (await ExtremumAsync(k / (Cuts - 1.0), 1), await ExtremumAsync(k / (Cuts - 1.0), -1))
        );
        Bench.Header("Grid", "Runs", "Relative L² error of the cuts' ends", "Of the membership function");
        foreach (
            (string name, string[] settings) in new (string, string[])[]
            {
                ("regular, level 6", ["grid.level=6", "fuzzy.verify=false"]),
                ("adaptive, `verify = false`", ["budget=10000", "fuzzy.verify=false"]),
                ("adaptive, the default", ["budget=10000"]),
            }
        )
        {
            var study = new StudyDefinition().Function("f", point => Problems.Ackley([.. point.Values]));
            IEnumerable<string> parameters = Enumerable
                .Range(0, Dimension)
                .Select(t =>
                    $"parameters.x{t}={{ lower = 1.5, upper = 6.5, fuzzy = {(t % 2 == 0 ? "{ trapezoidal = [2.125, 2.75, 3.375, 4.625] }" : "{ gaussian = { mean = 4, sigma = 0.625, cutoff = 3 } }")} }}"
                );
            Array.ForEach(
                ["application=fuzzy", $"fuzzy.cuts={Cuts}", .. parameters, .. settings, .. arguments],
                setting => Host.Settings.TomlSettings.Assign(study.Root, setting)
            );
            StudyResult result = await Bench.Runner.RunAsync(study);
            (double, double)[] cuts =
            [
                .. result.Details!["cuts"]!
                    .AsArray()
                    .OfType<JsonNode>()
                    .Select(cut => ((double)cut["lower"]!, (double)cut["upper"]!)),
            ];
            double[] ys =
            [
                .. Enumerable
                    .Range(0, Samples)
                    .Select(k =>
                        reference[0].Lower - 2 + (k * (reference[0].Upper - reference[0].Lower + 4) / Samples)
                    ),
            ];
            double ends = Math.Sqrt(
                cuts.Zip(reference, (own, exact) =>
                        Math.Pow(own.Item1 - exact.Lower, 2) + Math.Pow(own.Item2 - exact.Upper, 2)
                    )
                    .Sum() / reference.Sum(cut => (cut.Lower * cut.Lower) + (cut.Upper * cut.Upper))
            );
            double error = Math.Sqrt(
                ys.Sum(y => Math.Pow(Membership(cuts, y) - Membership(reference, y), 2))
                    / ys.Sum(y => Math.Pow(Membership(reference, y), 2))
            );
            Bench.Row(name, $"{result.Evaluations.Count:N0}", $"{100 * ends:g2}%", $"{100 * error:g2}%");
        }
    }

    // The reference comes from many descents on the function itself.
    private static async Task<double> ExtremumAsync(double alpha, int sign)
    {
        double reach = 0.625 * Math.Min(Math.Sqrt(Math.Abs(2 * Math.Log(alpha))), 3);
        double Coordinate(double u, int t) =>
            t % 2 == 0 ? double.Lerp(2.125 + (0.625 * alpha), 4.625 - (1.25 * alpha), u) : 4 + (reach * ((2 * u) - 1));
        Sample Evaluate(double[] unit, Derivatives _) =>
            new(unit, sign * Problems.Ackley([.. unit.Select(Coordinate)]));
        var random = new Random(1);
        IOptimizer descent = Bench.Parts.Create<IOptimizer>("bfgs");
        double best = double.PositiveInfinity;
        for (int start = 0; start < 150; start++)
        {
            // Equal parameters have equal optima, so half of the starts treat them alike.
            double[] point = random.NextPoint(Dimension);
            Problem problem = Problem.Of([.. point.Select((u, t) => start % 2 == 0 ? u : point[t % 2])], Evaluate) with
            {
                InitialStep = 0.03,
                DifferenceStep = 1e-6,
            };
            best = Math.Min(best, (await Minimizer.RunAsync(descent, problem, 2000, random)).Best!.Value);
        }

        return sign * best;
    }

    private static double Membership((double Lower, double Upper)[] cuts, double y)
    {
        int k = Array.FindLastIndex(cuts, cut => cut.Lower <= y && y <= cut.Upper);
        return k < 0 ? 0
            : k == Cuts - 1 ? 1
            : (
                k
                + (
                    y < cuts[k + 1].Lower
                        ? (y - cuts[k].Lower) / (cuts[k + 1].Lower - cuts[k].Lower)
                        : (cuts[k].Upper - y) / (cuts[k].Upper - cuts[k + 1].Upper)
                )
            ) / (Cuts - 1);
    }
}
