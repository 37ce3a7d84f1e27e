using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Applications.Portfolio.Bellman;

/// <summary>What some inner problems took.</summary>
/// <param name="Problems">How many there were.</param>
/// <param name="Retried">Those that did not converge from their warm start.</param>
/// <param name="Unconverged">Those that converged from no start; they keep the best decision found.</param>
/// <param name="Evaluations">The evaluations of the objective.</param>
internal sealed record Effort(long Problems, long Retried, long Unconverged, long Evaluations)
{
    public static Effort None { get; } = new(0, 0, 0, 0);

    public static Effort operator +(Effort a, Effort b) =>
        new(
            a.Problems + b.Problems,
            a.Retried + b.Retried,
            a.Unconverged + b.Unconverged,
            a.Evaluations + b.Evaluations
        );
}

/// <summary>No decision in some state has a finite value.</summary>
internal sealed class UnsolvableException(string message) : Exception(message);

/// <summary>
/// Solves inner problems with an optimizer plugin. It judges convergence itself, by the first-order conditions.
/// </summary>
internal sealed class InnerSolver(IOptimizer optimizer, int seed, CancellationToken cancellation)
{
    // A residual of this size moves a trade by about 1e-5 of wealth, and consumption by 3e-7 of itself.
    private const double Goal = 1e-6;

    // An optimizer that ends short of the goal but below this has still converged.
    private const double Acceptable = 1e-4;

    // SQP needs under ten evaluations; penalty methods need hundreds.
    private const int EvaluationsPerVariable = 300;
    private const int MostRetries = 3;

    private readonly Lock _lock = new();

    public Effort Effort { get; private set; } = Effort.None;

    /// <summary>
    /// The optimum in the state of each guess, found on all cores. It does not depend on their number.
    /// </summary>
    public async Task<Optimum[]> SolveAsync(BellmanEquation equation, int count, Func<int, Decision> guess)
    {
        var optima = new Optimum[count];
        await Parallel.ForAsync(0, count, cancellation, async (k, _) =>
            optima[k] = await SolveAsync(equation, guess(k))
        );
        return optima;
    }

    private async ValueTask<Optimum> SolveAsync(BellmanEquation equation, Decision guess)
    {
        var trials = new Trials(new InnerProblem(equation, guess.State));
        var random = new Random(seed);

        // At a kink of the value function, the marginal value of a stock jumps by up to the cost.
        double acceptable = equation.IsSmooth ? Acceptable : Math.Max(Acceptable, equation.Economy.Cost);
        await DescendAsync(trials, guess, random);
        bool needsRetry = !trials.Reached(acceptable);
        for (int retry = 0; retry < MostRetries && !trials.Reached(acceptable); retry++)
        {
            await DescendAsync(trials, Elsewhere(equation, guess.State, random), random);
        }

        lock (_lock)
        {
            Effort += new Effort(1, needsRetry ? 1 : 0, trials.Reached(acceptable) ? 0 : 1, trials.Count);
        }

        if (trials.Best is null)
        {
            string state = string.Join(", ", guess.State.Select(fraction => Files.Numbers.Rounded(fraction, 3)));
            throw new UnsolvableException($"no decision has a finite value at the stock fractions {state}");
        }

        return trials.Problem.Conclude(trials.Best);
    }

    private async ValueTask DescendAsync(Trials trials, Decision guess, Random random)
    {
        InnerProblem.Trial first = trials.Evaluate(trials.Problem.Encode(guess));
        bool canImprove = !first.Sample.Failed && first.Residual > Goal;
        if (!canImprove)
        {
            return;
        }

        double[] start = first.Sample.Point;
        Sample Evaluate(double[] point, Derivatives _) =>
            point.AsSpan().SequenceEqual(start) ? first.Sample : trials.Evaluate(point).Sample;
        Problem descent = Problem.Of(start, Evaluate, Derivatives.Gradient) with
        {
            InitialStep = Vectors.Norm(first.Sample.Gradient) / trials.Problem.Curvature,
            Stop = _ => trials.Reached(Goal),
        };
        await Minimizer.RunAsync(optimizer, descent, EvaluationsPerVariable * start.Length, random, cancellation);
    }

    // Random holdings, which leave at least half of what is saved in the bond.
    private static Decision Elsewhere(BellmanEquation equation, double[] state, Random random)
    {
        double consumption = equation.PresentWeight * equation.Economy.Liquidate(state);
        double most = (equation.Economy.Liquidate(state) - consumption) / (2 * state.Length);
        return Decision.Feasible(
            equation.Economy,
            state,
            Vectors.Subtract(Vectors.Scale(most, random.NextPoint(state.Length)), state),
            consumption
        );
    }

    /// <summary>Counts the evaluations of one inner problem, and keeps the best.</summary>
    private sealed class Trials(InnerProblem problem)
    {
        public InnerProblem Problem => problem;
        public InnerProblem.Trial? Best { get; private set; }

        public int Count { get; private set; }

        public bool Reached(double residual) => Best?.Residual <= residual;

        public InnerProblem.Trial Evaluate(double[] point)
        {
            InnerProblem.Trial trial = problem.Evaluate(point);
            Count++;
            if (trial.Residual <= Goal || Minimizer.IsBetter(trial.Sample, Best?.Sample, Goal))
            {
                Best = trial;
            }

            return trial;
        }
    }
}
