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

    private Minimizer(Problem problem, int budget, Random random, CancellationToken cancellation)
    {
        _problem = problem;
        _budget = budget;
        _random = random;
        _cancellation = cancellation;
    }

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
            await run.StartAsync(optimizer.Traits.Needs);
            reason = await optimizer.MinimizeAsync(run);
        }
        catch (EndOfRun end) when (end.Run == run)
        {
            reason = run._stopped ? StopReason.Stopped : StopReason.BudgetSpent;
        }

        return new Minimum(run._best, reason, run._count);
    }

    /// <summary>Whether a sample is better than another: feasible before infeasible, then by value or by violation.</summary>
    /// <param name="sample">The sample; one that failed is never better.</param>
    /// <param name="other">The best so far, or null.</param>
    /// <param name="tolerance">The violation up to which a sample counts as feasible.</param>
    public static bool IsBetter(Sample sample, Sample? other, double tolerance)
    {
        if (sample.Failed || other is null)
        {
            return !sample.Failed;
        }

        double own = Math.Max(sample.Violation(), tolerance);
        double others = Math.Max(other.Violation(), tolerance);
        return own < others || (own == others && sample.Value < other.Value);
    }

    async ValueTask<Sample> IOptimizationRun.EvaluateAsync(double[] point, Derivatives derivatives)
    {
        // The start has been paid for. It is free only once, so that an optimizer that stands still runs out of budget.
        bool isStart = !_startServed && point.AsSpan().SequenceEqual(_start!.Point);
        _startServed |= isStart;
        Sample sample = isStart ? _start! : await SampleAsync(point, Offered(derivatives));
        return await DifferentiateAsync(sample, derivatives);
    }

    ValueTask<Sample[]> IOptimizationRun.EvaluateAsync(IReadOnlyList<double[]> points) =>
        SampleAsync(points, Derivatives.None);

    ValueTask<Sample> IOptimizationRun.DifferentiateAsync(Sample sample, Derivatives derivatives) =>
        DifferentiateAsync(sample, derivatives);

    private async ValueTask StartAsync(Derivatives needed)
    {
        _start = await SampleAsync(_problem.Start, Offered(needed));
        while (_start.Failed)
        {
            _start = await SampleAsync(_random.NextPoint(_problem.Start.Length), Offered(needed));
        }
    }

    private async ValueTask<Sample> DifferentiateAsync(Sample sample, Derivatives derivatives)
    {
        Derivatives offered = Offered(derivatives);
        if (!sample.Failed && Known(sample) < offered)
        {
            sample = await SampleAsync(sample.Point, offered);
        }

        if (sample.Failed || Known(sample) >= derivatives)
        {
            return sample;
        }

        ValueTask<Sample[]> EvaluateAsync(IReadOnlyList<double[]> points) => SampleAsync(points, offered);
        return offered == Derivatives.Gradient
            ? await Differences.FromGradientsAsync(sample, _problem.DifferenceStep, EvaluateAsync)
            : await Differences.FromValuesAsync(sample, derivatives, _problem.DifferenceStep, EvaluateAsync);
    }

    private Derivatives Offered(Derivatives wanted) => wanted < _problem.Offers ? wanted : _problem.Offers;

    private static Derivatives Known(Sample sample) =>
        sample switch
        {
            { Hessian.Length: > 0 } => Derivatives.Hessian,
            { Gradient.Length: > 0 } => Derivatives.Gradient,
            _ => Derivatives.None,
        };

    private async ValueTask<Sample> SampleAsync(double[] point, Derivatives derivatives)
    {
        Sample[] samples = await SampleAsync([point], derivatives);
        return samples[0];
    }

    // Evaluates as many of the points as the budget allows, and ends the run unless those are all.
    private async ValueTask<Sample[]> SampleAsync(IReadOnlyList<double[]> points, Derivatives derivatives)
    {
        _cancellation.ThrowIfCancellationRequested();
        int affordable = _stopped ? 0 : Math.Clamp(_budget - _count, 0, points.Count);
        double[][] allowed = new double[affordable][];
        for (int k = 0; k < allowed.Length; k++)
        {
            allowed[k] = Vectors.IntoCube(points[k]);
        }

        Sample[] samples = [];
        if (allowed.Length > 0)
        {
            samples = await _problem.Evaluate(allowed, derivatives);
        }

        for (int k = 0; k < samples.Length; k++)
        {
            samples[k] = Observe(samples[k]);
        }

        _count += samples.Length;
        if (samples.Length != points.Count)
        {
            throw new EndOfRun(this);
        }

        return samples;
    }

    private Sample Observe(Sample sample)
    {
        // A constraint that is no number makes the sample a failed one.
        if (!double.IsFinite(sample.Violation()))
        {
            sample = sample with { Value = double.PositiveInfinity };
        }

        if (IsBetter(sample, _best, _problem.FeasibilityTolerance))
        {
            _best = sample;
        }

        _stopped |= _problem.Stop?.Invoke(sample) == true;
        return sample;
    }

    // Names its run, so that it passes through runs that are nested inside.
    private sealed class EndOfRun(Minimizer run) : Exception
    {
        public Minimizer Run => run;
    }
}
