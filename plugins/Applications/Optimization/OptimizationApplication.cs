using PluginSparse.Searches;

namespace PluginSparse.Applications.Optimization;

/// <summary>Checks the study, hands its search to the host's loop, and presents what was found.</summary>
[ExportPart(
    typeof(IApplication),
    "optimization",
    "Finds the best design within a budget of runs. The default with an objective."
)]
[DefaultPart(DefaultCase.WithObjective)]
internal sealed class OptimizationApplication : IApplication
{
    private readonly StudyProblem _problem;
    private readonly ISearchRunner _runner;
    private readonly ISearch _search;
    private readonly StandIn _standIn;

    public OptimizationApplication(Study study, ISearchRunner runner, IPartProvider parts, IStudyContext context)
    {
        Check(study);
        _problem = new StudyProblem(study);
        _runner = runner;
        _search = SearchChoice.Create(study, parts);
        _standIn = new StandIn(_problem, parts, context);
    }

    public bool HandlesSeveralObjectives => true;

    public async Task<ApplicationResult> RunAsync(IEvaluator evaluator, CancellationToken cancellation)
    {
        if (_problem.Dimension == 0)
        {
            await evaluator.EvaluateAsync([_problem.Study.Space.FromUnit([])]);
            return new ApplicationResult("every parameter is fixed");
        }

        SearchOutcome outcome = await _runner.RunAsync(_search);
        if (outcome.End == SearchEnd.Suspended)
        {
            return new ApplicationResult(outcome.Reason);
        }

        SearchFindings findings = _search.Conclude(outcome.State, cancellation);
        findings = _standIn.AddTo(findings, outcome.State.Finished, cancellation);
        string? ownReason = outcome.End == SearchEnd.StopRule ? null : findings.StopReason;
        var result = new ApplicationResult(ownReason ?? outcome.Reason)
        {
            Surrogate = findings.Surrogate,
            Fitted = findings.Fitted,
            Errors = findings.Errors,
            Predictions = findings.Predictions,
            Noise = findings.Noise,
            Warnings = findings.Warnings,
        };

        // The host describes a front; the findings are about one best design.
        if (_problem.Study.Objectives.Count > 1)
        {
            return result;
        }

        bool hasEnded = outcome.End == SearchEnd.Exhausted && !findings.WouldUseMoreBudget;
        return new Findings(_problem, evaluator.History, findings, hasEnded).AddTo(result);
    }

    private static void Check(Study study)
    {
        if (study.Objective is null)
        {
            throw new InputException(
                "An optimization needs an objective. Add minimize = \"FORMULA\" or maximize at the top.",
                "minimize"
            );
        }

        if (study.Budget is null)
        {
            throw new InputException(
                "An optimization needs a budget. Add budget = 200, or as many runs as you can afford, at the top.",
                "budget"
            );
        }

        if (study.Tolerance is not null)
        {
            throw new InputException(
                "Only an approximation stops at a tolerance. Remove it, or use constraint_tolerance for constraints.",
                "tolerance"
            );
        }
    }
}
