using PluginSparse.Optimization;
using PluginSparse.Optimization.Models;

namespace PluginSparse.Optimizers.TrustRegion;

/// <summary>The descent of the default search, on its own. <see cref="Optimization.Models.TrustRegion"/> has the method.</summary>
[ExportPart(
    typeof(IOptimizer),
    "trust-region",
    "Quadratic models in a trust region, after Powell; the fewest runs on a smooth simulator, also with constraints."
)]
internal sealed class TrustRegionOptimizer(DescentOptions options, IPartProvider parts) : IOptimizer
{
    private readonly IReadOnlyList<IOptimizer> _solvers = parts.CreateInstalledOptimizers(
        ["sqp", "augmented-lagrangian"],
        ["nelder-mead"]
    );

    public OptimizerTraits Traits =>
        new() { HandlesInequalities = SolvesConstrainedModels, HandlesEqualities = SolvesConstrainedModels };

    private bool SolvesConstrainedModels => _solvers.Any(solver => solver.Traits.HandlesEqualities);

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        Sample start = await run.EvaluateAsync([.. run.Start]);
        var region = new Optimization.Models.TrustRegion(
            new Function(run, start),
            start,
            run.InitialStep,
            _solvers,
            run.Random
        );
        while (region.Radius > options.Tolerance)
        {
            await region.StepAsync();
        }

        return StopReason.Converged;
    }

    private sealed class Function(IOptimizationRun run, Sample start) : IModelledFunction
    {
        private readonly List<Sample> _known = [start];

        public IReadOnlyList<Sample> Known => _known;

        public int Parallel => run.Parallel;

        public async ValueTask<Sample[]> EvaluateAsync(IReadOnlyList<double[]> points)
        {
            Sample[] samples = await run.EvaluateAsync(points);
            _known.AddRange(samples);
            return samples;
        }

        public Sample Compose(double[] point, double[] responses) =>
            new(point, responses[0])
            {
                Inequalities = responses[1..^start.Equalities.Length],
                Equalities = responses[^start.Equalities.Length..],
            };
    }
}
