using System.Text.Json.Nodes;
using PluginSparse.Optimization;

namespace PluginSparse.Benchmarks;

/// <summary>The thesis' fuzzy case (section 5.5.3): Ackley's function of six parameters, with 101 cuts.</summary>
internal static class FuzzyBenchmark
{
    private const int Dimension = 6;
    private const int Cuts = 101;
    private const string Trapezoid = "{ trapezoidal = [2.125, 2.75, 3.375, 4.625] }";
    private const string Bell = "{ gaussian = { mean = 4, sigma = 0.625, cutoff = 3 } }";

    // The membership function has jumps, so its integral needs many samples.
    private const int Samples = 1_000_000;

    // The descents for each end of the reference, and the evaluations of each.
    private const int Starts = 150;
    private const int Evaluations = 2000;

    public static async Task RunAsync(string[] arguments)
    {
        var reference = new Cut[Cuts];
        await Parallel.ForAsync(0, Cuts, async (k, _) =>
            reference[k] = new Cut(await ExtremumAsync(k / (Cuts - 1.0), 1), await ExtremumAsync(k / (Cuts - 1.0), -1))
        );
        Bench.Header("Grid", "Runs", "Relative L² error of the membership function", "By the thesis' program");
        await ScoreAsync("regular, level 6", ["grid.level=6", "fuzzy.verify=false", .. arguments], reference);
        await ScoreAsync("adaptive, `verify = false`", ["budget=10000", "fuzzy.verify=false", .. arguments], reference);
        await ScoreAsync("adaptive, the default", ["budget=10000", .. arguments], reference);
        await ScoreAsync("adaptive, the default", ["budget=1600", .. arguments], reference);
    }

    private static async Task ScoreAsync(string name, string[] settings, Cut[] reference)
    {
        var study = new StudyDefinition().Function("f", point => Problems.Ackley([.. point.Values]));
        IEnumerable<string> parameters = Enumerable
            .Range(0, Dimension)
            .Select(t => $"parameters.x{t}={{ lower = 1.5, upper = 6.5, fuzzy = {(t % 2 == 0 ? Trapezoid : Bell)} }}");
        study.With(["application=fuzzy", $"fuzzy.cuts={Cuts}", .. parameters, .. settings]);

        StudyResult result = await Bench.Runner.RunAsync(study);
        JsonArray ends = result.Details!["cuts"]!.AsArray();
        Cut[] cuts = [.. ends.Select(cut => new Cut((double)cut!["lower"]!, (double)cut["upper"]!))];

        var both = new Cut(Math.Min(cuts[0].Lower, reference[0].Lower), Math.Max(cuts[0].Upper, reference[0].Upper));
        double squaredError = MeanSquare(both, y => Membership(cuts, y) - Membership(reference, y));
        double squaredNorm = MeanSquare(reference[0], y => Membership(reference, y));
        double error = Math.Sqrt(squaredError * both.Width / (squaredNorm * reference[0].Width));

        // The SG++ that the thesis used (commit a1ad1b2, FuzzyInterval.cpp) takes the root of the norm, not of the error.
        double thesisMeasure = squaredError / Math.Sqrt(squaredNorm);
        Bench.Row(name, $"{result.Evaluations.Count:N0}", $"{100 * error:g2}%", $"{100 * thesisMeasure:g2}%");
    }

    private static double MeanSquare(Cut range, Func<double, double> function) =>
        Enumerable.Range(0, Samples).Average(k => Math.Pow(function(range.Lower + (range.Width * k / Samples)), 2));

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
        for (int start = 0; start < Starts; start++)
        {
            // Equal parameters have equal optima, so half of the starts treat them alike.
            double[] point = random.NextPoint(Dimension);
            Problem problem = Problem.Of([.. point.Select((u, t) => start % 2 == 0 ? u : point[t % 2])], Evaluate) with
            {
                InitialStep = 0.03,
                DifferenceStep = 1e-6,
            };
            best = Math.Min(best, (await Minimizer.RunAsync(descent, problem, Evaluations, random)).Best!.Value);
        }

        return sign * best;
    }

    // Linear between the ends of the cuts.
    private static double Membership(Cut[] cuts, double y)
    {
        int k = Array.FindLastIndex(cuts, cut => cut.Lower <= y && y <= cut.Upper);
        if (k is < 0 or Cuts - 1)
        {
            return k < 0 ? 0 : 1;
        }

        double share =
            y < cuts[k + 1].Lower
                ? (y - cuts[k].Lower) / (cuts[k + 1].Lower - cuts[k].Lower)
                : (cuts[k].Upper - y) / (cuts[k].Upper - cuts[k + 1].Upper);
        return (k + share) / (Cuts - 1);
    }

    private readonly record struct Cut(double Lower, double Upper)
    {
        public double Width => Upper - Lower;
    }
}
