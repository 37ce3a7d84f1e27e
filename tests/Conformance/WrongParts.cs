namespace PluginSparse.Tests.Conformance;

/// <summary>Parts that each break their contract.</summary>
internal static class WrongParts
{
    [ExportPart(typeof(IBasis), "boastful", "")]
    public sealed class Boastful : IBasis
    {
        public int Degree => 1;

        public BasisProperties Properties => BasisProperties.Fundamental;

        public PiecewisePolynomial Function(Node node) => PiecewisePolynomial.One;
    }

    [ExportPart(typeof(IHierarchizer), "lazy", "")]
    public sealed class Lazy : IHierarchizer
    {
        public Suitability Assess(GridShape shape, int points, TensorBasis basis) => Suitability.Correct(0);

        public double[][] Hierarchize(SparseGrid grid, TensorBasis basis, IReadOnlyList<double[]> values) =>
            [.. values];
    }

    [ExportPart(typeof(IRefinement), "repetitive", "")]
    public sealed class Repetitive : IRefinement
    {
        public GridShape Shape => GridShape.SpatiallyAdaptive;

        public IEnumerable<IReadOnlyList<Node[]>> Propose(RefinementState state) =>
            [
                [state.Grid[0].ToArray()],
            ];
    }

    [ExportPart(typeof(IOptimizer), "deaf", "")]
    public sealed class Deaf : IOptimizer
    {
        public OptimizerTraits Traits => new();

        public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
        {
            while (true)
            {
                await Record.ExceptionAsync(async () => await run.EvaluateAsync([.. run.Start]));
            }
        }
    }

    [ExportPart(typeof(IOptimizer), "idle", "")]
    public sealed class Idle : IOptimizer
    {
        public OptimizerTraits Traits => new();

        public ValueTask<StopReason> MinimizeAsync(IOptimizationRun run) => new(StopReason.Converged);
    }

    [ExportPart(typeof(ISearch), "unseeded", "")]
    public sealed class Unseeded : ISearch
    {
        public SearchTraits Traits { get; } = new();

        public IReadOnlyList<Proposal> Propose(SearchState state, CancellationToken cancellation) =>
            [new([Random.Shared.NextDouble(), Random.Shared.NextDouble()])];
    }

    [ExportPart(typeof(IExecutor), "inventive", "")]
    public sealed class Inventive : IExecutor
    {
        public Task ExecuteAsync(
            IReadOnlyList<RunRequest> runs,
            Action<RunOutcome> report,
            CancellationToken cancellation
        )
        {
            runs.ToList().ForEach(run => report(RunOutcome.Success(run.Id, run.Point)));
            return Task.CompletedTask;
        }
    }

    [ExportPart(typeof(ISurrogate), "forgetful", "")]
    public sealed class Forgetful : ISurrogate
    {
        private readonly MyPlugin.RadialSurrogate _sound = new();

        public IPredictor Fit(RunTable runs, CancellationToken cancellation) => _sound.Fit(runs, cancellation);

        public IPredictor Restore(System.Text.Json.Nodes.JsonNode stored)
        {
            stored[0]!["Mean"] = 0;
            return _sound.Restore(stored);
        }
    }

    [ExportPart(typeof(IApplication), "fickle", "")]
    public sealed class Fickle : IApplication
    {
        public async Task<ApplicationResult> RunAsync(IEvaluator evaluator, CancellationToken cancellation)
        {
            await evaluator.EvaluateAsync([
                [Random.Shared.NextDouble(), 0.5],
            ]);
            return new ApplicationResult("done");
        }
    }
}
