using PluginSparse.Algebra;

namespace PluginSparse.Optimization;

/// <summary>Runs any optimizer, and does for it the counting, the stopping, the differences and the best point so far.</summary>
public sealed class Minimizer : IOptimizationRun
{
    private readonly Problem _problem;
    private readonly int _budget;
    private readonly Random _random;
    private readonly CancellationToken _cancellation;
    private Sample? _start;
    private Sample? _best;
    private int _count;
    private bool _stopped;
    private bool _startServed;

    private Minimizer(Problem problem, int budget, Random random, CancellationToken cancellation) =>
        (_problem, _budget, _random, _cancellation) = (problem, budget, random, cancellation);

    IReadOnlyList<double> IOptimizationRun.Start => _start!.Point;

    double IOptimizationRun.InitialStep => _problem.InitialStep;

    int IOptimizationRun.Remaining => Math.Min(_budget - _count, _problem.Remaining?.Invoke() ?? int.MaxValue);

    int IOptimizationRun.Parallel => _problem.Parallel;

    Random IOptimizationRun.Random => _random;

    /// <summary>Minimizes with at most this many evaluations. If the start fails, random points are tried until one works.</summary>
    public static async ValueTask<Minimum> RunAsync(
        IOptimizer optimizer,
        Problem problem,
        int budget,
        Random random,
        CancellationToken cancellation = default
    )
    {
        var run = new Minimizer(problem, budget, random, cancellation);
        StopReason reason;
        try
        {
            while (run._start is null || run._start.Failed)
            {
                double[] start = run._start is null ? problem.Start : random.NextPoint(problem.Start.Length);
                run._start = (await run.SampleAsync([start], run.Offered(optimizer.Traits.Needs)))[0];
            }

            reason = await optimizer.MinimizeAsync(run);
        }
        catch (EndOfRun end) when (end.Run == run)
        {
            reason = run._stopped ? StopReason.Stopped : StopReason.BudgetSpent;
        }

        return new Minimum(run._best, reason, run._count);
    }

    /// <summary>Whether a sample is better than another: feasible before infeasible, then by value or by violation.</summary>
    public static bool IsBetter(Sample sample, Sample? other, double tolerance)
    {
        if (sample.Failed || other is null)
        {
            return !sample.Failed;
        }

        double own = Math.Max(sample.Violation(), tolerance),
            others = Math.Max(other.Violation(), tolerance);
        return own < others || (own == others && sample.Value < other.Value);
    }

    async ValueTask<Sample> IOptimizationRun.EvaluateAsync(double[] point, Derivatives derivatives)
    {
        // The start has been paid for. It is free only once, so that an optimizer that stands still runs out of budget.
        bool isStart = !_startServed && point.AsSpan().SequenceEqual(_start!.Point);
        _startServed |= isStart;
        Sample sample = isStart ? _start! : (await SampleAsync([point], Offered(derivatives)))[0];
        return await DifferentiateAsync(sample, derivatives);
    }

    ValueTask<Sample[]> IOptimizationRun.EvaluateAsync(IReadOnlyList<double[]> points) =>
        SampleAsync(points, Derivatives.None);

    ValueTask<Sample> IOptimizationRun.DifferentiateAsync(Sample sample, Derivatives derivatives) =>
        DifferentiateAsync(sample, derivatives);

    private async ValueTask<Sample> DifferentiateAsync(Sample sample, Derivatives derivatives)
    {
        Derivatives offered = Offered(derivatives);
        if (!sample.Failed && Known(sample) < offered)
        {
            sample = (await SampleAsync([sample.Point], offered))[0];
        }

        return sample.Failed || Known(sample) >= derivatives ? sample
            : offered == Derivatives.Gradient
                ? await Differences.FromGradientsAsync(sample, _problem.DifferenceStep, points =>
                    SampleAsync(points, offered)
                )
            : await Differences.FromValuesAsync(sample, derivatives, _problem.DifferenceStep, points =>
                SampleAsync(points, offered)
            );
    }

    private Derivatives Offered(Derivatives wanted) => wanted < _problem.Offers ? wanted : _problem.Offers;

    private static Derivatives Known(Sample sample) =>
        sample.Hessian.Length > 0 ? Derivatives.Hessian
        : sample.Gradient.Length > 0 ? Derivatives.Gradient
        : Derivatives.None;

    private async ValueTask<Sample[]> SampleAsync(IReadOnlyList<double[]> points, Derivatives derivatives)
    {
        _cancellation.ThrowIfCancellationRequested();
        double[][] allowed = new double[_stopped ? 0 : Math.Clamp(_budget - _count, 0, points.Count)][];
        for (int k = 0; k < allowed.Length; k++)
        {
            allowed[k] = Vectors.IntoCube(points[k]);
        }

        Sample[] samples = allowed.Length > 0 ? await _problem.Evaluate(allowed, derivatives) : [];
        for (int k = 0; k < samples.Length; k++)
        {
            Sample sample = samples[k] = double.IsFinite(samples[k].Violation())
                ? samples[k]
                : samples[k] with
                {
                    Value = double.PositiveInfinity,
                };
            _best = IsBetter(sample, _best, _problem.FeasibilityTolerance) ? sample : _best;
            _stopped |= _problem.Stop?.Invoke(sample) == true;
        }

        _count += samples.Length;
        return samples.Length == points.Count ? samples : throw new EndOfRun(this);
    }

    // Names its run, so that it passes through runs that are nested inside.
    private sealed class EndOfRun(Minimizer run) : Exception
    {
        public Minimizer Run => run;
    }
}
