using System.Diagnostics;
using System.Text.RegularExpressions;

namespace PluginSparse.Benchmarks;

/// <summary>
/// The optimality gap at budgets of 200 and 1,000: the median over five boxes, each shifted by about 1% of its width.
/// The arguments are the set (thesis or wider), then any of: only=NAME, first=SEED, boxes=N, and KEY=VALUE settings.
/// </summary>
internal static class SearchBenchmark
{
    private const double Solved = 1e-6;
    private const double Floor = 1e-10;
    private const int MostDigits = 8;

    private static readonly string[] s_options = ["only", "first", "boxes"];

    public static async Task RunAsync(string[] arguments)
    {
        int first = Bench.Whole(Bench.Option(arguments, "first") ?? "0");
        int[] seeds = [.. Enumerable.Range(first, Bench.Whole(Bench.Option(arguments, "boxes") ?? "5"))];
        var wanted = new Regex(Bench.Option(arguments, "only") ?? "");
        string[] settings = [.. arguments.Skip(1).Where(argument => !s_options.Contains(argument.Split('=')[0]))];
        IEnumerable<TestProblem> problems = arguments is ["wider", ..] ? Problems.Wider : Problems.Thesis;

        List<Outcome[]> cases = [];
        Bench.Header("Problem", "Gap at 200", "Gap at 1,000", "Boxes solved", "Runs to 1e-6", "Own time per run");
        foreach (TestProblem problem in problems.Where(problem => wanted.IsMatch(problem.Name)))
        {
            Outcome[] tight = await SearchAsync(problem, seeds, budget: 200, settings);
            Outcome[] roomy = await SearchAsync(problem, seeds, budget: 1000, settings);
            cases.AddRange([tight, roomy]);
            int needed = Bench.Median(roomy.Select(outcome => outcome.RunsNeeded));
            Bench.Row(
                problem.Name,
                $"{MedianGap(tight):0.0e0}",
                $"{MedianGap(roomy):0.0e0}",
                $"{CountSolved(tight)}, {CountSolved(roomy)}",
                needed < int.MaxValue ? needed : "",
                Bench.Time(roomy.Average(outcome => outcome.SecondsPerRun))
            );
        }

        double digits = cases.SelectMany(own => own).Select(Digits).DefaultIfEmpty().Average();
        Console.WriteLine(
            $"\nSolved to 1e-6: {cases.Count(own => MedianGap(own) <= Solved)} of {cases.Count} cases, and "
                + $"{cases.Sum(CountSolved)} of {cases.Count * seeds.Length} single studies. "
                + $"Mean digits, up to {MostDigits}: {digits:0.00}."
        );
    }

    private static double MedianGap(Outcome[] outcomes) => Bench.Median(outcomes.Select(outcome => outcome.Gap));

    private static double Digits(Outcome outcome) => Math.Min(-Math.Log10(outcome.Gap), MostDigits);

    private static int CountSolved(Outcome[] outcomes) => outcomes.Count(outcome => outcome.Gap <= Solved);

    private static async Task<Outcome[]> SearchAsync(TestProblem problem, int[] seeds, int budget, string[] settings)
    {
        var outcomes = new Outcome[seeds.Length];
        await Parallel.ForAsync(0, seeds.Length, async (box, cancellation) =>
        {
            StudyDefinition study = new PlacedProblem(problem, seeds[box]).Study(budget).With(settings);
            long start = Stopwatch.GetTimestamp();
            StudyResult result = await Bench.Runner.RunAsync(study, null, cancellation);
            outcomes[box] = new Outcome(
                Math.Max(result.Best!.Objective - problem.Minimum, Floor),
                result.Evaluations.FirstOrDefault(run => run.Cost - problem.Minimum <= Solved)?.Id ?? int.MaxValue,
                Stopwatch.GetElapsedTime(start).TotalSeconds / result.Evaluations.Count
            );
        });
        return outcomes;
    }

    private sealed record Outcome(double Gap, int RunsNeeded, double SecondsPerRun);
}
