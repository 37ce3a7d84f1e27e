using PluginSparse.Optimization;

namespace PluginSparse.Applications.Optimization;

/// <summary>Runs one optimizer on the simulator itself, from the best known point or the centre.</summary>
internal sealed class DirectSearch(Question question, SearchOptions options, IPartProvider parts) : ISearch
{
    private readonly IOptimizer _optimizer = question.ChooseOptimizer(
        parts,
        null,
        "trust-region",
        "nelder-mead",
        "cma-es",
        "bfgs"
    );

    public async Task<ApplicationResult> RunAsync(IEvaluator evaluator, CancellationToken cancellation)
    {
        var random = new Random(question.Study.Seed);
        Problem From(double[] start) =>
            question.Direct(evaluator, start) with
            {
                DifferenceStep = options.DifferenceStep,
            };

        // Optimizers approach an active constraint from either side, so some runs are held back to step just inside.
        int reserve = question.IsConstrained ? Math.Min(4 * (question.Dimension + 1), question.Budget / 10) : 0;
        double[] first = Question.Best(evaluator.History) is { } known
            ? question.Unit(known)
            : [.. Enumerable.Repeat(0.5, question.Dimension)];

        // Points that were run before are free, and an optimizer could circle among them for ever.
        int calls = (int)Math.Min(20L * question.Budget, int.MaxValue);
        Problem problem = From(first) with
        {
            Remaining = () => Math.Max(evaluator.Remaining - reserve, 0),
            Stop = _ => reserve > 0 && evaluator.Remaining <= reserve,
        };
        Minimum minimum = await Minimizer.RunAsync(_optimizer, problem, calls, random, cancellation);

        Evaluation? best = Question.Best(evaluator.History);
        if (
            evaluator
                .History.Where(run =>
                    run is { Failure: null, Violation: > 0 } && (run.Cost < best!.Cost || !best.IsFeasible)
                )
                .MinBy(run => run.Violation) is
            { } nearest
        )
        {
            await Minimizer.RunAsync(
                new Feasibility(1e-11),
                From(question.Unit(nearest)),
                reserve + 1,
                random,
                cancellation
            );
        }

        var result = new ApplicationResult(
            minimum.Reason switch
            {
                StopReason.Converged => "converged",
                StopReason.Stalled => "the optimizer found no better step",
                _ => evaluator.Remaining <= reserve ? Question.BudgetSpent : "the optimizer found no new point",
            }
        );
        return new Findings(question, evaluator.History)
        {
            HasConverged = minimum.Reason is StopReason.Converged or StopReason.Stalled,
            HasEnded = evaluator.Remaining > reserve,
        }.AddTo(result);
    }
}
