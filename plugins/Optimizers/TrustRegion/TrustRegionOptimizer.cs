using PluginSparse.Grids;
using PluginSparse.Optimization;
using PluginSparse.Optimization.Models;
using Region = PluginSparse.Optimization.Models.TrustRegion;

namespace PluginSparse.Optimizers.TrustRegion;

/// <summary>The descent of the default search, on its own. <see cref="Region"/> has the method.</summary>
[ExportPart(
    typeof(IOptimizer),
    "trust-region",
    "Local models in a trust region, after Powell; the fewest runs on a smooth simulator, also with constraints."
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
        var function = new Function(start);
        var region = new Region(function, start, run.InitialStep, _solvers, run.Random);
        while (region.Radius > options.Tolerance)
        {
            List<double[]> batch = [];
            while (batch.Count < run.Parallel && region.Propose() is { } point)
            {
                batch.Add(point);
                function.Expect(point);
            }

            if (batch.Count > 0)
            {
                function.Add(batch, await run.EvaluateAsync(batch));
                region.Update();
            }
        }

        return StopReason.Converged;
    }

    private sealed class Function(Sample start) : IModelledFunction
    {
        private readonly List<Sample> _known = [start];

        // Null for a point that is being evaluated.
        private readonly Dictionary<double[], Sample?> _samples = new(SequenceComparer<double>.Instance)
        {
            [start.Point] = start,
        };

        public IReadOnlyList<Sample> Known => _known;

        public void Expect(double[] point) => _samples[point] = null;

        public void Add(List<double[]> points, Sample[] samples)
        {
            _known.AddRange(samples);
            foreach ((double[] point, Sample sample) in points.Zip(samples))
            {
                _samples[point] = sample;
            }
        }

        public Sample? Find(double[] point) => _samples.GetValueOrDefault(point);

        public bool IsNew(double[] point) => !_samples.ContainsKey(point);

        public Sample Compose(double[] point, double[] responses) =>
            new(point, responses[0])
            {
                Inequalities = responses[1..^start.Equalities.Length],
                Equalities = responses[^start.Equalities.Length..],
            };
    }
}
