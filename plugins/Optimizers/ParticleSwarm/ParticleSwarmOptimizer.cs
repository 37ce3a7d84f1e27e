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

    public OptimizerTraits Traits { get; } = new() { IsGlobal = true };

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        int d = run.Start.Count,
            size = options.Population ?? (10 + (int)(2 * Math.Sqrt(d)));
        Sample[] swarm =

            [
                await run.EvaluateAsync([.. run.Start]),
                .. await run.EvaluateAsync([.. run.Random.SpreadPoints(d).Take(size - 1)]),
            ],
            bests = swarm;
        double[][] velocities = Array.ConvertAll(swarm, particle =>
            Vectors.Scale(0.5, Vectors.Subtract(run.Random.NextPoint(d), particle.Point))
        );
        while (
            bests.MinBy(best => best.Value)!.Point is var leader
            && bests.Any(best => Vectors.Distance(best.Point, leader) > options.Tolerance)
        )
        {
            double[][] targets = new double[size][];
            for (int k = 0; k < size; k++)
            {
                double[] x = swarm[k].Point,
                    own = bests[k].Point;
                velocities[k] =
                [
                    .. velocities[k]
                        .Select(
                            (v, t) =>
                                (Inertia * v)
                                + (
                                    Attraction
                                    * (
                                        (run.Random.NextDouble() * (own[t] - x[t]))
                                        + (run.Random.NextDouble() * (leader[t] - x[t]))
                                    )
                                )
                        ),
                ];
                targets[k] = Vectors.Add(x, 1, velocities[k]);

                // A particle that hits a wall stops there and bounces back at half its speed.
                velocities[k] = [.. velocities[k].Zip(targets[k], (v, target) => target is < 0 or > 1 ? -v / 2 : v)];
            }

            swarm = await run.EvaluateAsync(targets);
            bests = [.. bests.Zip(swarm, (best, now) => now.Value <= best.Value ? now : best)];
        }

        return StopReason.Converged;
    }
}
