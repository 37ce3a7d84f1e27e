namespace PluginSparse.Conformance;

/// <summary>Stands between an optimizer and its run, and ends the run with a fault when the optimizer breaks a rule.</summary>
internal sealed class WatchedOptimizer(IOptimizer optimizer) : IOptimizer
{
    public OptimizerTraits Traits => optimizer.Traits;

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        var watch = new Watch(run, Traits);
        Task<StopReason> own = Task.Run(() => optimizer.MinimizeAsync(watch).AsTask());
        StopReason reason = await await Task.WhenAny(watch.Fault.Task, own);
        Trial.Expect(!watch.HasEnded, $"it caught the exception that ends its run; let that pass through");
        return reason;
    }

    private sealed class Watch(IOptimizationRun run, OptimizerTraits traits) : IOptimizationRun
    {
        public TaskCompletionSource<StopReason> Fault { get; } =
            new(TaskCreationOptions.RunContinuationsAsynchronously);

        public bool HasEnded { get; private set; }

        public IReadOnlyList<double> Start => run.Start;

        public double InitialStep => run.InitialStep;

        public int Remaining => run.Remaining;

        public int Parallel => run.Parallel;

        public Random Random => run.Random;

        public ValueTask<Sample> EvaluateAsync(double[] point, Derivatives derivatives = Derivatives.None) =>
            PassAsync([point], derivatives, () => run.EvaluateAsync(point, derivatives));

        public ValueTask<Sample[]> EvaluateAsync(IReadOnlyList<double[]> points) =>
            PassAsync(points, Derivatives.None, () => run.EvaluateAsync(points));

        public ValueTask<Sample> DifferentiateAsync(Sample sample, Derivatives derivatives) =>
            PassAsync([sample.Point], derivatives, () => run.DifferentiateAsync(sample, derivatives));

        private string? FaultOf(IReadOnlyList<double[]> points, Derivatives derivatives)
        {
            if (HasEnded)
            {
                return "it caught the exception that ends its run and went on; let that pass through";
            }

            if (points.Any(point => point.Length != Start.Count))
            {
                return "it asked for a point of another dimension than the start";
            }

            if (points.Any(point => !point.All(double.IsFinite)))
            {
                return "it asked for a point that is not finite";
            }

            return derivatives > traits.Needs
                ? $"it asked for the {derivatives} although its traits say that it needs {traits.Needs}"
                : null;
        }

        private async ValueTask<T> PassAsync<T>(
            IReadOnlyList<double[]> points,
            Derivatives derivatives,
            Func<ValueTask<T>> call
        )
        {
            if (FaultOf(points, derivatives) is { } fault)
            {
                // An optimizer that catches everything can only be stopped by never answering.
                Fault.TrySetException(new ConformanceException(fault));
                return await new TaskCompletionSource<T>().Task;
            }

            HasEnded = true;
            T answer = await call();
            HasEnded = false;
            return answer;
        }
    }
}
