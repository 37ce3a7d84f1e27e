using PluginSparse.Searches;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Optimization;

/// <summary>
/// The surrogate that an optimization leaves behind. It is a by-product, so it gets little time unless the study asks
/// for one or brings data, and a search that found its optimum does not fail for want of it.
/// </summary>
internal sealed class StandIn
{
    private const string OnGrid = "sparse-grid";
    private const string OffGrid = "spline-regression";

    // A brief fit learns from at most the first of these, and from fewer where the outputs are many.
    private const int MostSettings = 400;
    private const int SettingsOfAllOutputs = 800;
    private const int FewestSettings = 60;

    // Relative errors below this are all equally good.
    private const double Rounding = 1e-9;

    private readonly StudySurrogate? _surrogate;
    private readonly bool _isAskedFor;
    private readonly bool _prefersGrid;

    /// <exception cref="InputException">The table <c>[surrogate]</c> is wrong.</exception>
    public StandIn(StudyProblem problem, IPartProvider parts, IStudyContext context)
    {
        Study study = problem.Study;
        _isAskedFor = parts.ChosenName<ISurrogate>() is not null || parts.ChosenOptions<ISurrogate>().Length > 0;
        try
        {
            _prefersGrid = (parts.ChosenName<ISurrogate>() ?? parts.DefaultName<ISurrogate>()) == OnGrid;

            // Where the search leaves no grid, the study's basis can still be fitted to its runs.
            _surrogate = new StudySurrogate(study, parts, context, _prefersGrid ? OffGrid : null)
            {
                Outputs = problem.SavedOutputs,
                Effort = _isAskedFor || study.Data.Count > 0 ? FitEffort.Thorough : FitEffort.Brief,
            };
        }
        catch (InputException) when (!_isAskedFor)
        {
            // Removing the surrogates' plugins must not remove optimization.
        }
    }

    /// <summary>The findings with a fit to the runs, unless the search's own surrogate is the one to keep.</summary>
    public SearchFindings AddTo(
        SearchFindings findings,
        IReadOnlyList<Observation> runs,
        CancellationToken cancellation
    )
    {
        bool isWanted = _isAskedFor || (findings.RunsSuitSurrogate && findings.Fitted is null);
        bool keepsGrid = _prefersGrid && findings.Surrogate is not null;
        bool isNeeded = isWanted && !keepsGrid;
        if (_surrogate is null || !isNeeded || runs.All(own => own.Run.Failure is not null))
        {
            return findings;
        }

        try
        {
            bool isNoisy = findings.Predictions.Count > 0;
            FittedSurrogate fitted = _surrogate.Fit(
                TellingRuns.Of(runs, SettingsFor(_surrogate), isNoisy),
                cancellation
            );
            return !_isAskedFor && Beats(findings.Errors, fitted.Errors)
                ? findings
                : findings with
                {
                    Surrogate = null,
                    Fitted = fitted,
                    Errors = fitted.Errors,
                };
        }
        catch (HierarchizationException error)
        {
            return findings with { Warnings = [.. findings.Warnings, $"No surrogate fits all runs: {error.Message}."] };
        }
    }

    private static int SettingsFor(StudySurrogate surrogate) =>
        surrogate.Effort == FitEffort.Thorough
            ? int.MaxValue
            : Math.Clamp(SettingsOfAllOutputs / surrogate.Outputs.Count, FewestSettings, MostSettings);

    // By the geometric mean over the outputs. An estimate that rests on too few runs does not count.
    private static bool Beats(IReadOnlyList<ErrorEstimate> errors, IReadOnlyList<ErrorEstimate> rivals) =>
        errors.Count > 0 && errors.All(error => error.Trusted) && errors.Sum(LogError) <= rivals.Sum(LogError);

    private static double LogError(ErrorEstimate error) => Math.Log(Math.Max(error.Relative, Rounding));
}
