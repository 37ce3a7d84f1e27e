using PluginSparse.Optimization;

namespace PluginSparse.Searches.Direct;

internal sealed record DirectOptions : PartOptions
{
    [Description(
        "The step of differences when the optimizer needs a gradient, as a share of each range. "
            + "Raise it for a simulator that prints few digits."
    )]
    [Range(1e-10, 0.1)]
    public double DifferenceStep { get; init; } = 1e-4;
}

/// <summary>Runs one optimizer on the simulator itself, from the best known point or the centre.</summary>
[ExportPart(typeof(ISearch), "direct", "Runs [optimizer] on the simulator itself, with gradients by differences.")]
internal sealed class DirectSearch : ScriptedSearch
{
    // Points that were run before are free, and an optimizer could circle among them for ever.
    private const long CallsPerRun = 20;

    // Optimizers approach an active constraint from either side. This many gradients' worth of runs, but at most one
    // run in so many, are held back to step a little way inside.
    private const int ReservedGradients = 4;
    private const int RunsPerReservedRun = 10;
    private const double Inside = 1e-11;

    private readonly StudyProblem _problem;
    private readonly DirectOptions _options;
    private readonly IOptimizer _optimizer;
    private readonly Random _random;
    private readonly int _reserve;
    private StopReason _end = StopReason.BudgetSpent;

    public DirectSearch(Study study, DirectOptions options, IPartProvider parts)
    {
        _problem = new StudyProblem(study);
        _options = options;
        _optimizer = StudyOptimizer.Choose(_problem, parts, null, "trust-region", "nelder-mead", "cma-es", "bfgs");
        _random = new Random(study.Seed);
        if (_problem.IsConstrained)
        {
            _reserve = Math.Min(ReservedGradients * (_problem.Dimension + 1), _problem.Budget / RunsPerReservedRun);
        }
    }

    public override SearchTraits Traits { get; } = new() { HandlesConstraints = true };

    protected override async Task RunAsync(Strand strand, CancellationToken cancellation)
    {
        Evaluation? known = StudyProblem.Best(strand.History.Select(observation => observation.Run));
        double[] start = known is null ? [.. Enumerable.Repeat(0.5, _problem.Dimension)] : _problem.PointOf(known);
        Problem problem = From(strand, start) with
        {
            Remaining = () => Math.Max(strand.Remaining - _reserve, 0),
            Stop = _ => _reserve > 0 && strand.Remaining <= _reserve,
        };
        int calls = (int)Math.Min(CallsPerRun * _problem.Budget, int.MaxValue);
        _end = (await Minimizer.RunAsync(_optimizer, problem, calls, _random, cancellation)).Reason;
        await StepInsideAsync(strand, cancellation);
    }

    protected override SearchFindings Summarize(SearchState state, CancellationToken cancellation)
    {
        bool isOutOfRuns = state.Remaining <= _reserve;
        return new SearchFindings
        {
            StopReason = _end switch
            {
                StopReason.Converged => "converged",
                StopReason.Stalled => "the optimizer found no better step",
                _ => isOutOfRuns ? "budget spent" : "the optimizer found no new point",
            },
            WouldUseMoreBudget = isOutOfRuns,
            HasConverged = _end is StopReason.Converged or StopReason.Stalled,
        };
    }

    // Starts from the least violating of the runs that would be the answer if they were feasible.
    private async ValueTask StepInsideAsync(Strand strand, CancellationToken cancellation)
    {
        Evaluation[] runs = [.. strand.History.Select(observation => observation.Run)];
        Evaluation? best = StudyProblem.Best(runs);
        double record = best is { IsFeasible: true } ? best.Cost : double.PositiveInfinity;
        Evaluation? nearest = runs.Where(run => run.Violation > 0 && run.Cost < record).MinBy(run => run.Violation);
        if (nearest is not null)
        {
            Problem problem = From(strand, _problem.PointOf(nearest));
            await Minimizer.RunAsync(new Feasibility(Inside), problem, _reserve + 1, _random, cancellation);
        }
    }

    private Problem From(Strand strand, double[] start) =>
        _problem.OnSimulator(strand, start) with
        {
            DifferenceStep = _options.DifferenceStep,
        };
}
