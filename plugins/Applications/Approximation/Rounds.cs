using System.Text.Json.Nodes;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Approximation;

/// <summary>Runs what a surrogate proposes, round by round, and then fits it to all runs.</summary>
internal sealed class Rounds : IApplication
{
    // With a tolerance the error is measured after each round. The first has this many runs per parameter, and each
    // further one adds this share.
    private const int FirstRunsPerParameter = 10;
    private const double Growth = 0.5;

    private readonly Study _study;
    private readonly StudySurrogate _surrogate;

    public Rounds(Study study, StudySurrogate surrogate)
    {
        if (study.Budget is null)
        {
            throw new InputException(
                study.Data.Count > 0
                    ? "An approximation needs a size. Add budget = 200 at the top, or budget = 0 to use the data alone."
                    : "An approximation needs a size. Add budget = 200 at the top, or level = 4 below [grid].",
                "budget"
            );
        }

        _study = study;
        _surrogate = surrogate;
    }

    public async Task<ApplicationResult> RunAsync(IEvaluator evaluator, CancellationToken cancellation)
    {
        while (evaluator.Remaining > 0)
        {
            if (FitIfWithinTolerance(evaluator, cancellation) is { } goodEnough)
            {
                return Result("tolerance reached", goodEnough);
            }

            if (!await _surrogate.AddRunsAsync(evaluator, RoundSize(evaluator), cancellation))
            {
                return Result("every allowed setting has been run", _surrogate.Fit(evaluator.History, cancellation));
            }
        }

        string reason = _study.Budget == 0 ? "fitted to the data" : "budget spent";
        return Result(reason, _surrogate.Fit(evaluator.History, cancellation));
    }

    // The fields that count a grid's runs stay, for the programs that read them.
    private static ApplicationResult Result(string reason, FittedSurrogate fitted) =>
        new(reason)
        {
            Fitted = fitted,
            Details = new JsonObject
            {
                ["fitted_runs"] = fitted.Runs,
                ["grid_runs"] = 0,
                ["validation_runs"] = 0,
                ["dropped_points"] = 0,
            },
        };

    private int RoundSize(IEvaluator evaluator)
    {
        if (_study.Tolerance is null)
        {
            return evaluator.Remaining;
        }

        int wanted = Math.Max(FirstRunsPerParameter * _study.Space.Dimension, (int)(Growth * evaluator.History.Count));
        return Math.Min(Math.Max(wanted, evaluator.Parallel), evaluator.Remaining);
    }

    private FittedSurrogate? FitIfWithinTolerance(IEvaluator evaluator, CancellationToken cancellation)
    {
        int fewest = Math.Max(SurrogateErrors.FewestRuns, FirstRunsPerParameter * _study.Space.Dimension / 2);
        if (_study.Tolerance is not double tolerance || evaluator.History.Count(run => run.Failure is null) < fewest)
        {
            return null;
        }

        FittedSurrogate fitted = _surrogate.Fit(evaluator.History, cancellation);
        bool isWithin = fitted.Errors.Count(error => error.Rms <= tolerance) == fitted.Outputs.Count;
        return isWithin ? fitted : null;
    }
}
