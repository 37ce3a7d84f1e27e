namespace PluginSparse.Optimization;

/// <summary>A function on the unit cube, to be minimized by <see cref="Minimizer"/>.</summary>
/// <param name="Start">Where to begin.</param>
/// <param name="Evaluate">
/// Gives a sample for each point, with derivatives up to the requested ones, which never exceed <see cref="Offers"/>.
/// Fewer samples than points mean that its own budget is spent.
/// </param>
public sealed record Problem(double[] Start, Func<IReadOnlyList<double[]>, Derivatives, ValueTask<Sample[]>> Evaluate)
{
    /// <summary>The derivatives that the function has. Higher ones come from differences.</summary>
    public Derivatives Offers { get; init; }

    /// <summary>A good length for the first steps.</summary>
    public double InitialStep { get; init; } = 0.2;

    /// <summary>How many points a batch needs to keep all workers busy.</summary>
    public int Parallel { get; init; } = 1;

    /// <summary>The step of central differences. The default suits outputs that are printed with six digits or more.</summary>
    public double DifferenceStep { get; init; } = 1e-4;

    /// <summary>The violation up to which a sample counts as feasible when the best one is chosen.</summary>
    public double FeasibilityTolerance { get; init; } = 1e-9;

    /// <summary>For a function with a budget of its own, how much of that is left. Optimizers plan by it.</summary>
    public Func<int>? Remaining { get; init; }

    /// <summary>Asked after each sample; true ends the minimization.</summary>
    public Func<Sample, bool>? Stop { get; init; }

    /// <summary>The problem of a function that answers at once.</summary>
    public static Problem Of(
        double[] start,
        Func<double[], Derivatives, Sample> function,
        Derivatives offers = Derivatives.None
    )
    {
        ValueTask<Sample[]> EvaluateAsync(IReadOnlyList<double[]> points, Derivatives derivatives) =>
            ValueTask.FromResult<Sample[]>([.. points.Select(point => function(point, derivatives))]);
        return new Problem(start, EvaluateAsync) { Offers = offers };
    }
}

/// <summary>The outcome of a minimization. Running out of budget is one too.</summary>
/// <param name="Best">The feasible sample with the least value, or else the least violating one; null if all failed.</param>
/// <param name="Reason">Why it ended.</param>
/// <param name="Evaluations">How many points were evaluated.</param>
public sealed record Minimum(Sample? Best, StopReason Reason, int Evaluations);
