using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Optimizers.DifferentialEvolution;

internal sealed record DifferentialEvolutionOptions : PartOptions
{
    [Description("The size of the population; 10 per parameter by default, and less if the budget is small.")]
    [Range(4, 100_000)]
    public int? Population { get; init; }

    [Description("The chance that a coordinate comes from the mutant.")]
    [Range(0.0, 1.0)]
    public double Crossover { get; init; } = 0.9;

    [Description("Stop when the population is narrower than this share of the box.")]
    [Range(1e-15, 0.1)]
    public double Tolerance { get; init; } = 1e-10;
}

/// <summary>Storn and Price's DE/rand/1/bin (1997), with the weight drawn anew for each mutant.</summary>
[ExportPart(
    typeof(IOptimizer),
    "differential-evolution",
    "A population that mutates by its own differences; global, without derivatives."
)]
internal sealed class DifferentialEvolutionOptimizer(DifferentialEvolutionOptions options) : IOptimizer
{
    private const double LeastWeight = 0.4;
    private const double MostWeight = 0.9;

    // The default population has this many members per parameter, as far as the budget lasts for so many generations.
    private const int MembersPerParameter = 10;
    private const int LeastGenerations = 40;

    // It never has fewer than one per parameter and these.
    private const int SpareMembers = 10;

    public OptimizerTraits Traits { get; } = new() { IsGlobal = true };

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        int d = run.Start.Count;
        int affordable = Math.Min(MembersPerParameter * d, run.Remaining / LeastGenerations);
        int size = options.Population ?? Math.Max(affordable, SpareMembers + d);
        Sample[] population =
        [
            await run.EvaluateAsync([.. run.Start]),
            .. await run.EvaluateAsync([.. run.Random.SpreadPoints(d).Take(size - 1)]),
        ];
        while (population.Any(member => Vectors.Distance(member.Point, population[0].Point) > options.Tolerance))
        {
            double[][] children = [.. Enumerable.Range(0, size).Select(k => Breed(population, k, run.Random))];
            Sample[] trials = await run.EvaluateAsync(children);
            population = [.. population.Zip(trials, (parent, trial) => trial.Value <= parent.Value ? trial : parent)];
        }

        return StopReason.Converged;
    }

    private double[] Breed(Sample[] population, int target, Random random)
    {
        double[][] others =
        [
            .. Enumerable
                .InfiniteSequence(0, 1)
                .Select(_ => random.Next(population.Length))
                .Where(k => k != target)
                .Distinct()
                .Take(3)
                .Select(k => population[k].Point),
        ];
        double weight = LeastWeight + ((MostWeight - LeastWeight) * random.NextDouble());
        double[] mutant = Vectors.Add(others[0], weight, Vectors.Subtract(others[1], others[2]));
        int certain = random.Next(mutant.Length);
        return
        [
            .. mutant.Select(
                (x, t) => t == certain || random.NextDouble() < options.Crossover ? x : population[target].Point[t]
            ),
        ];
    }
}
