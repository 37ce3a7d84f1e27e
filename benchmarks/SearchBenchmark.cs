using System.Diagnostics;
using System.Globalization;
using PluginSparse.Optimization;

namespace PluginSparse.Benchmarks;

/// <summary>
/// The optimality gap at budgets of 200 and 1,000: the median over five boxes, each shifted by about 1% of its width.
/// The arguments are the set (thesis or wider), then any of: only=NAME, first=SEED, boxes=N, and KEY=VALUE settings.
/// </summary>
internal static class SearchBenchmark
{
    private const double Solved = 1e-6;
    private const double Floor = 1e-10;

    public static async Task RunAsync(string[] arguments)
    {
        string? Option(string name) =>
            arguments
                .FirstOrDefault(argument => argument.StartsWith(name + "=", StringComparison.Ordinal))
                ?[(name.Length + 1)..];
        int first = int.Parse(Option("first") ?? "0", CultureInfo.InvariantCulture);
        int boxes = int.Parse(Option("boxes") ?? "5", CultureInfo.InvariantCulture);
        string[] settings =
        [
            .. arguments.Skip(1).Where(argument => argument.Split('=')[0] is not ("only" or "first" or "boxes")),
        ];
        (int cases, int solved, int hits, double digits) = (0, 0, 0, 0);
        Bench.Header("Problem", "Gap at 200", "Gap at 1,000", "Boxes solved", "Runs to 1e-6", "Own time per run");
        foreach (
            TestProblem problem in (arguments is ["wider", ..] ? Problems.Wider : Problems.Thesis).Where(problem =>
                System.Text.RegularExpressions.Regex.IsMatch(problem.Name, Option("only") ?? "")
            )
        )
        {
            var runs = await Task.WhenAll(
                ((int[])[200, 1000]).Select(async budget =>
                {
                    var results = new (double Gap, int Needed, double Seconds)[boxes];
                    await Parallel.ForAsync(
                        0,
                        boxes,
                        new ParallelOptions { MaxDegreeOfParallelism = budget > 200 ? 2 : 1 },
                        async (box, _) => results[box] = await GapAsync(problem, first + box, budget, settings)
                    );
                    return results;
                })
            );
            double[] medians = Array.ConvertAll(runs, results =>
                results.Select(result => result.Gap).Order().ElementAt(boxes / 2)
            );
            int[] counts = Array.ConvertAll(runs, results => results.Count(result => result.Gap <= Solved));
            int needed = runs[1].Select(result => result.Needed).Order().ElementAt(boxes / 2);
            Bench.Row(
                problem.Name,
                $"{medians[0]:0.0e0}",
                $"{medians[1]:0.0e0}",
                string.Join(", ", counts),
                needed < int.MaxValue ? needed : "",
                Bench.Time(runs[1].Average(result => result.Seconds))
            );
            (cases, solved, hits) = (cases + 2, solved + medians.Count(gap => gap <= Solved), hits + counts.Sum());
            digits += runs.Sum(results => results.Average(result => -Math.Log10(Math.Max(result.Gap, 1e-8))));
        }

        Console.WriteLine(
            $"\nSolved to 1e-6: {solved} of {cases} cases, and {hits} of {cases * boxes} single studies. Mean digits, up to 8: {digits / cases:0.00}."
        );
    }

    private static async Task<(double, int, double)> GapAsync(
        TestProblem problem,
        int seed,
        int budget,
        string[] settings
    )
    {
        double[] shifts =
        [
            .. new Random((7919 * seed) + 13)
                .NextNormal(problem.Dimension)
                .Select(normal => Math.Clamp(0.01 * normal, -0.025, 0.025) * (problem.Upper - problem.Lower)),
        ];
        string[] names = [.. shifts.Select((_, t) => $"x{t + 1}")];
        Func<double[], double> function = problem.Function(seed);
        StudyDefinition study = names
            .Zip(shifts)
            .Aggregate(new StudyDefinition(), (own, axis) =>
                own.Parameter(axis.First, problem.Lower + axis.Second, problem.Upper + axis.Second)
            )
            .Function("f", point => function(Array.ConvertAll(names, name => point[name])))
            .Minimize("f")
            .Budget(budget);
        Array.ForEach(settings, setting => Host.Settings.TomlSettings.Assign(study.Root, setting));
        long start = Stopwatch.GetTimestamp();
        StudyResult result = await Bench.Runner.RunAsync(study);
        int needed = result.Evaluations.FirstOrDefault(run => run.Cost - problem.Minimum <= Solved)?.Id ?? int.MaxValue;
        return (
            Math.Max(result.Best!.Objective - problem.Minimum, Floor),
            needed,
            Stopwatch.GetElapsedTime(start).TotalSeconds / result.Evaluations.Count
        );
    }
}
