using System.Text.Json.Nodes;
using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Benchmarks;

/// <summary>
/// How often "more budget is unlikely to help" and "other local optima" are right, on the problems of the benchmark
/// "search" with up to six parameters. The arguments are the seeds of the boxes.
/// </summary>
internal static class AdviceBenchmark
{
    private const int MostParameters = 6;

    // More budget helps if this many times as much gains this share of the first run's gap.
    private const int MoreBudget = 3;
    private const double Gain = 1e-6;

    // An optimum is a real one if a random walk downhill, of short steps, ends within this distance of it.
    private const double Near = 0.05;
    private const double LongestStep = 3e-3;
    private const int Steps = 3000;

    private static readonly int[] s_runsPerParameter = [20, 60, 200];

    public static async Task RunAsync(string[] arguments)
    {
        List<bool> budgets = [];
        List<bool> optima = [];
        IEnumerable<TestProblem> problems = Problems.Thesis.Concat(Problems.Wider);
        var studies =
            from problem in problems.Where(problem => problem.Dimension <= MostParameters)
            from seed in arguments.Select(Bench.Whole).DefaultIfEmpty()
            from runs in s_runsPerParameter
            select (Placed: new PlacedProblem(problem, seed), problem.Minimum, Budget: runs * problem.Dimension);
        foreach ((PlacedProblem placed, double minimum, int budget) in studies)
        {
            StudyResult result = await Bench.Runner.RunAsync(placed.Study(budget));
            if (!(bool)result.Details!["more_budget_likely_helps"]!)
            {
                double toBeat = result.Best!.Objective - (Gain * (result.Evaluations[0].Objective - minimum));
                budgets.Add(toBeat <= minimum || !await BeatsAsync(placed.Study(MoreBudget * budget), toBeat));
            }

            foreach (JsonNode? optimum in result.Details["local_minima"]!.AsArray())
            {
                double[] point = placed.ToUnit(optimum!["parameters"]!.AsObject().Select(own => (double)own.Value!));
                optima.Add(IsLocalMinimum(placed.GapAt, point));
            }
        }

        Bench.Header($"Advice in {studies.Count()} studies", "Given", "Right");
        Bench.Row("More budget is unlikely to help", budgets.Count, budgets.Count(isRight => isRight));
        Bench.Row("Another local optimum", optima.Count, optima.Count(isRight => isRight));
    }

    public static bool IsLocalMinimum(Func<double[], double> function, double[] start)
    {
        var random = new Random(1);
        double[] point = start;
        double value = function(point);
        for (int step = 0; step < Steps; step++)
        {
            double length = LongestStep * Math.Pow(random.NextDouble(), 2) / Math.Sqrt(point.Length);
            double[] next = Vectors.IntoCube(Vectors.Add(point, length, random.NextNormal(point.Length)));
            if (function(next) is var lower && lower < value)
            {
                point = next;
                value = lower;
            }
        }

        return Vectors.Distance(point, start) < Near;
    }

    private static async Task<bool> BeatsAsync(StudyDefinition study, double value) =>
        (await Bench.Runner.RunAsync(study)).Best!.Objective < value;
}
