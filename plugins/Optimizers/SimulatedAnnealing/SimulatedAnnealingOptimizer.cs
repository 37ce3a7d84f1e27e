using PluginSparse.Optimization;

namespace PluginSparse.Optimizers.SimulatedAnnealing;

internal sealed record SimulatedAnnealingOptions : PartOptions
{
    [Description("The last temperature as a share of the first.")]
    [Range(1e-300, 1.0)]
    public double FinalTemperature { get; init; } = 1e-11;

    [Description("The moves per parameter over which to cool down, or the whole budget if that is less.")]
    [Range(1, 100_000_000)]
    public int Moves { get; init; } = 2000;
}

/// <summary>
/// Metropolis moves at a falling temperature (Kirkpatrick, Gelatt and Vecchi, 1983). As in Corana et al. (1987), they
/// change one parameter at a time, by a step that adapts so that about half are accepted.
/// </summary>
[ExportPart(
    typeof(IOptimizer),
    "simulated-annealing",
    "A random walk that accepts ever fewer uphill moves; global, without derivatives."
)]
internal sealed class SimulatedAnnealingOptimizer(SimulatedAnnealingOptions options) : IOptimizer
{
    private const double StepChange = 1.3;
    private const double FirstStep = 0.5;

    // The first temperature comes from one probe per parameter and these.
    private const int SpareProbes = 6;

    public OptimizerTraits Traits { get; } = new() { IsGlobal = true };

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        // The first temperature is a typical difference between values, so that the objective's scale does not matter.
        int d = run.Start.Count;
        Sample[] probes =
        [
            await run.EvaluateAsync([.. run.Start]),
            .. await run.EvaluateAsync([.. run.Random.SpreadPoints(d).Take(SpareProbes + d)]),
        ];
        Sample here = probes.MinBy(probe => probe.Value)!;
        double[] rises = [.. probes.Where(probe => !probe.Failed).Select(probe => probe.Value - here.Value).Order()];
        double[] steps = [.. run.Start.Select(_ => FirstStep)];
        long moves = Math.Min(run.Remaining, (long)options.Moves * d);
        for (long move = 0; move < moves; move++)
        {
            int t = (int)(move % d);
            double temperature = rises[rises.Length / 2] * Math.Pow(options.FinalTemperature, (double)move / moves);
            double[] point = [.. here.Point];
            point[t] += steps[t] * ((2 * run.Random.NextDouble()) - 1);
            Sample trial = await run.EvaluateAsync(point);
            double allowedRise = -temperature * Math.Log(1 - run.Random.NextDouble());
            if (trial.Value - here.Value <= allowedRise)
            {
                here = trial;
                steps[t] = Math.Min(steps[t] * StepChange, 1);
            }
            else
            {
                steps[t] /= StepChange;
            }
        }

        return run.Remaining == 0 ? StopReason.BudgetSpent : StopReason.Converged;
    }
}
