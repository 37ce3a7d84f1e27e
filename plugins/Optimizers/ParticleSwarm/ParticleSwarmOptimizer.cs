using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Optimizers.ParticleSwarm;

internal sealed record ParticleSwarmOptions : PartOptions
{
    [Description("The number of particles; 10 + 2√d by default.")]
    [Range(2, 100_000)]
    public int? Population { get; init; }

    [Description("Stop when the particles' best points are within this share of the box of each other.")]
    [Range(1e-15, 0.1)]
    public double Tolerance { get; init; } = 1e-10;
}

/// <summary>Kennedy and Eberhart's swarm (1995) with Clerc and Kennedy's constriction (2002). Each particle knows the best of all.</summary>
[ExportPart(
    typeof(IOptimizer),
    "particle-swarm",
    "Particles that are drawn to their own and the swarm's best point; global, without derivatives."
)]
internal sealed class ParticleSwarmOptimizer(ParticleSwarmOptions options) : IOptimizer
{
    private const double Inertia = 0.7298;
    private const double Attraction = 1.49618;
    private const int LeastParticles = 10;

    public OptimizerTraits Traits { get; } = new() { IsGlobal = true };

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        int d = run.Start.Count;
        int size = options.Population ?? (LeastParticles + (int)(2 * Math.Sqrt(d)));
        Sample[] swarm =
        [
            await run.EvaluateAsync([.. run.Start]),
            .. await run.EvaluateAsync([.. run.Random.SpreadPoints(d).Take(size - 1)]),
        ];
        Sample[] bests = swarm;
        double[][] velocities = Array.ConvertAll(swarm, particle =>
            Vectors.Scale(0.5, Vectors.Subtract(run.Random.NextPoint(d), particle.Point))
        );
        while (true)
        {
            double[] leader = bests.MinBy(best => best.Value)!.Point;
            if (bests.All(best => Vectors.Distance(best.Point, leader) <= options.Tolerance))
            {
                return StopReason.Converged;
            }

            double[][] targets = new double[size][];
            for (int k = 0; k < size; k++)
            {
                targets[k] = Fly(swarm[k].Point, velocities[k], bests[k].Point, leader, run.Random);
            }

            swarm = await run.EvaluateAsync(targets);
            bests = [.. bests.Zip(swarm, (best, now) => now.Value <= best.Value ? now : best)];
        }
    }

    // Changes a particle's velocity, and returns where that takes it.
    private static double[] Fly(double[] x, double[] velocity, double[] ownBest, double[] leader, Random random)
    {
        double[] target = new double[x.Length];
        for (int t = 0; t < x.Length; t++)
        {
            double toOwnBest = random.NextDouble() * (ownBest[t] - x[t]);
            double toLeader = random.NextDouble() * (leader[t] - x[t]);
            velocity[t] = (Inertia * velocity[t]) + (Attraction * (toOwnBest + toLeader));
            target[t] = x[t] + velocity[t];

            // A particle that hits a wall stops there and bounces back at half its speed.
            if (target[t] is < 0 or > 1)
            {
                velocity[t] /= -2;
            }
        }

        return target;
    }
}
