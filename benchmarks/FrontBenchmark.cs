using Microsoft.Extensions.DependencyInjection;
using PluginSparse.Fronts;
using PluginSparse.Host.Plugins;
using PluginSparse.Optimization;

namespace PluginSparse.Benchmarks;

/// <summary>
/// The hypervolume of 150 runs of the default search beside that of 1,500 runs of NSGA-II, and the time of a proposal.
/// The arguments are any of: the names of problems, time, and seeds=N.
/// </summary>
internal static class FrontBenchmark
{
    private const int OurRuns = 150;
    private const int TheirRuns = 1500;
    private const int TheirSeeds = 11;
    private const double Reference = 1.1;

    // NSGA-II is credited with whichever of these populations serves it best on each problem.
    private static readonly int[] s_populations = [20, 50, 100];

    public static async Task RunAsync(string[] arguments)
    {
        int seeds = Bench.Whole(Bench.Option(arguments, "seeds") ?? "5");
        string[] names = [.. arguments.Where(argument => !argument.Contains('='))];
        bool IsWanted(string name) => names.Length == 0 || names.Contains(name);

        Bench.Header("Problem", "150 runs of ours", "Range", "1,500 of NSGA-II", "Its population", "Own time per run");
        foreach (FrontProblem problem in FrontProblems.All.Where(problem => IsWanted(problem.Name)))
        {
            await CompareAsync(problem, seeds);
        }

        if (IsWanted("time"))
        {
            Bench.Header(
                "Objectives",
                "Parameters",
                "Runs",
                "On the front",
                "First proposal",
                "Median of 20",
                "Slowest"
            );
            TimeProposals(objectives: 4, dimension: 8, runs: 200);
            TimeProposals(objectives: 6, dimension: 8, runs: 200);
        }
    }

    private static double CpuSeconds => Environment.CpuUsage.TotalTime.TotalSeconds;

    private static async Task CompareAsync(FrontProblem problem, int seeds)
    {
        List<double> ours = [];
        StudyResult? result = null;
        double start = CpuSeconds;
        for (int seed = 1; seed <= seeds; seed++)
        {
            result = await Bench.Runner.RunAsync(problem.Study().Budget(OurRuns).Set("seed", seed));
            ours.Add(Score(problem, result.Evaluations));
        }

        double perRun = (CpuSeconds - start) / (seeds * OurRuns);
        (double theirs, int population) = s_populations.Max(size => (TheirScore(problem, result!.Study, size), size));
        string range = $"{ours.Min():0.000} to {ours.Max():0.000}";
        Bench.Row(
            problem.Name,
            $"{Bench.Median(ours):0.000}",
            range,
            $"{theirs:0.000}",
            population,
            Bench.Time(perRun)
        );
    }

    private static double TheirScore(FrontProblem problem, Study study, int population)
    {
        Evaluation Evaluate(double[] point) => study.Derive(study.Space.FromUnit(point), []);
        double ScoreOf(int seed) =>
            Score(problem, new Nsga2(Evaluate, study.Space.Dimension, population, new Random(seed)).Run(TheirRuns));
        return Bench.Median(Enumerable.Range(1, TheirSeeds).Select(ScoreOf));
    }

    // The hypervolume of all feasible runs, with the true front laid over [0, 1], as a share of the cube up to 1.1.
    private static double Score(FrontProblem problem, IEnumerable<Evaluation> runs)
    {
        double[] ToUnit(Evaluation run) =>
            [.. run.Costs.Select((cost, k) => (cost - problem.Ideal[k]) / (problem.Nadir[k] - problem.Ideal[k]))];
        double[] reference = [.. problem.Ideal.Select(_ => Reference)];
        double volume = Hypervolume.Of([.. runs.Where(run => run.IsFeasible).Select(ToUnit)], reference).Total;
        return volume / Math.Pow(Reference, reference.Length);
    }

    // The search starts from random runs near the front of DTLZ2, so that most of them are on its own.
    private static void TimeProposals(int objectives, int dimension, int runs)
    {
        const int Proposals = 20;
        using var session = Bench.Runner.Open(FrontProblems.Dtlz2(objectives, dimension).Budget(2 * runs), null);
        using ServiceProvider services = new ServiceCollection().AddPluginSparse().BuildServiceProvider();
        using IServiceScope scope = services.CreateScope();
        PartProvider parts = scope.ServiceProvider.GetRequiredService<PartProvider>();
        parts.Study = session.Study;
        ISearch search = parts.Create<ISearch>("pareto");

        Study study = session.Study.Study;
        Observation Observe(double[] point) => new(point, study.Derive(study.Space.FromUnit(point), []));
        double[] NearFront(double[] point) => [.. point.Select((x, t) => t < objectives - 1 ? x : 0.4 + (0.2 * x))];
        List<Observation> finished =
        [
            .. new Random(1).SpreadPoints(dimension).Take(runs).Select(NearFront).Select(Observe),
        ];
        int onFront = Dominance.Unbeaten(finished, run => run.Run.Costs).Count;
        List<double> times = [];
        while (times.Count < Proposals)
        {
            double start = CpuSeconds;
            IReadOnlyList<Proposal> proposals = search.Propose(State(finished), CancellationToken.None);
            times.Add(CpuSeconds - start);
            finished.AddRange(proposals.Select(proposal => Observe(proposal.Point)));
        }

        Bench.Row(
            objectives,
            dimension,
            runs,
            onFront,
            Bench.Time(times[0]),
            Bench.Time(Bench.Median(times)),
            Bench.Time(times.Max())
        );
    }

    private static SearchState State(List<Observation> finished) =>
        new()
        {
            Finished = finished,
            Pending = [],
            Free = 1,
            Workers = 1,
            Remaining = 1,
            Find = point => finished.Find(run => run.Point.SequenceEqual(point)),
            IsNew = point => !finished.Exists(run => run.Point.SequenceEqual(point)),
        };
}
