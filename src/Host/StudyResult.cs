using System.Text.Json.Nodes;
using PluginSparse.Host.Fronts;
using PluginSparse.Host.Journaling;
using PluginSparse.Host.Results;
using PluginSparse.Host.Studies;
using PluginSparse.Surrogates;

namespace PluginSparse;

/// <summary>The outcome of a study.</summary>
public sealed class StudyResult
{
    internal StudyResult(
        CheckedStudy study,
        Journal journal,
        StudyStatus status,
        ApplicationResult outcome,
        int newRuns
    )
    {
        Study = study.Study;
        Application = study.Application;
        Outcome = outcome;
        NewEvaluations = newRuns;
        Evaluations = [.. journal.Runs.Finished.Values.OrderBy(run => run.Id)];
        Due =
        [
            .. journal
                .Runs.Due.Where(due => status != StudyStatus.Finished && Study.Space.Contains(due.Value))
                .OrderBy(due => due.Key)
                .Take((Study.Budget ?? int.MaxValue) - Evaluations.Count),
        ];
        TradeOff =
            Study.Objectives.Count > 1
                ? new TradeOff(Study, Study.Data.Concat(Evaluations), outcome.Predictions)
                : null;
        Front =
        [
            .. TradeOff?.Front.Select(run => new Design(Study, run) { Predicted = TradeOff.PredictionOf(run) }) ?? [],
        ];
        BestRun = TradeOff?.Knee ?? Recommended(outcome) ?? BestOf(Study, Study.Data.Concat(Evaluations));
        Warnings = [.. study.DataNotes, .. outcome.Warnings];
        Best = BestRun is null
            ? null
            : new Design(Study, BestRun)
            {
                Predicted = outcome.Predictions.FirstOrDefault(own => own.RunId == BestRun.Id),
            };
        Noise = NoiseByOutput(outcome);
        Surrogate = ResultSurrogate.Of(Study.Space, outcome);
        (Status, StopReason) = Verdict(status, outcome.StopReason, journal.Runs.Successes > 0);
    }

    /// <summary>The name of the application.</summary>
    public string Application { get; }

    /// <summary>How it ended.</summary>
    public StudyStatus Status { get; }

    /// <summary>Why it ended.</summary>
    public string StopReason { get; }

    /// <summary>All runs of the study by their ids, earlier and failed ones included.</summary>
    public IReadOnlyList<Evaluation> Evaluations { get; }

    /// <summary>The runs of the study's <c>data</c> that could be used. Their ids are negative.</summary>
    public IReadOnlyList<Evaluation> Data => Study.Data;

    /// <summary>How many of <see cref="Evaluations"/> this call made.</summary>
    public int NewEvaluations { get; }

    /// <summary>The best point that was really evaluated; null without an objective or a run that succeeded.</summary>
    /// <remarks>With several objectives, it is the knee of the <see cref="Front"/>: the best compromise.</remarks>
    public Design? Best { get; }

    /// <summary>With several objectives, the feasible runs that no other beats, the best in the first objective first.</summary>
    public IReadOnlyList<Design> Front { get; }

    /// <summary>By output of the simulator, the standard deviation of its noise, where that was given or found.</summary>
    public IReadOnlyDictionary<string, double> Noise { get; }

    /// <summary>The surrogate, if the application made one.</summary>
    public Surrogate? Surrogate { get; }

    /// <summary>The application's own part of the result.</summary>
    public JsonObject? Details => Outcome.Details;

    /// <summary>What to know before relying on the result.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The application's own files. They are already in the result folder, if there is one.</summary>
    public IReadOnlyList<ResultFile> Files => Outcome.Files;

    internal Study Study { get; }

    internal ApplicationResult Outcome { get; }

    internal Evaluation? BestRun { get; }

    /// <summary>Null unless the study has several objectives.</summary>
    internal TradeOff? TradeOff { get; }

    internal IReadOnlyList<KeyValuePair<int, double[]>> Due { get; }

    internal bool MakesRuns => Study.Outputs.Count > 0 || Study.Objective is not null;

    /// <summary>Whether the surrogate of earlier runs is the whole answer, as it is for the command <c>fit</c>.</summary>
    internal bool IsFitOfData => Study is { Budget: 0, Objective: null, Uncertainty: null } && Surrogate is not null;

    /// <summary>The analysis of the surrogate's outputs; empty if there is none, or if that would take long.</summary>
    /// <remarks>It takes all values in the box as equally likely, so uncertain parameters get none.</remarks>
    internal IReadOnlyList<Analysis> Sensitivities =>
        field ??= Study.Uncertainty is null ? ResultSurrogate.QuickAnalysis(Surrogate) : [];

    internal int Failed => Evaluations.Count(run => run.Failure is not null);

    /// <summary>The text of <c>result.json</c>.</summary>
    public string ToJson() => ResultJson.Text(ResultJson.Of(this));

    internal static Evaluation? BestOf(Study study, IEnumerable<Evaluation> runs) =>
        study.Objective is null
            ? null
            : runs.Where(run => study.Space.Contains(run.Point))
                .Aggregate((Evaluation?)null, (best, run) => run.IsBetterThan(best) ? run : best);

    // An application that has come to its end may still have no answer.
    private (StudyStatus Status, string Reason) Verdict(StudyStatus status, string reason, bool hasSimulatorAnswered)
    {
        bool hasEnded = status is StudyStatus.Finished or StudyStatus.Failed;
        bool hasOnlyFailures = Study.Data.Count == 0 && Failed == Evaluations.Count;
        if (hasEnded && hasSimulatorAnswered && hasOnlyFailures)
        {
            return (StudyStatus.Failed, $"no run succeeded: {Evaluations[^1].Failure}");
        }

        if (status != StudyStatus.Finished)
        {
            return (status, reason);
        }

        if (Study.Objective is not null && Best is null)
        {
            return (StudyStatus.Failed, "no run inside the bounds succeeded");
        }

        return (Best is { Feasible: false } ? StudyStatus.Infeasible : status, reason);
    }

    // Among noisy runs the best one is merely the luckiest, so the application's choice stands.
    private Evaluation? Recommended(ApplicationResult outcome) =>
        Study.Objectives.Count == 1 && outcome.Predictions is [var first, ..]
            ? Study.Data.Concat(Evaluations).FirstOrDefault(run => run.Id == first.RunId)
            : null;

    private OrderedDictionary<string, double> NoiseByOutput(ApplicationResult outcome)
    {
        OrderedDictionary<string, double> noise = [];
        for (int k = 0; k < Study.SimulatorOutputs; k++)
        {
            if ((Study.Noise.ElementAtOrDefault(k) ?? outcome.Noise.ElementAtOrDefault(k)) is double deviation)
            {
                noise[Study.Outputs[k]] = deviation;
            }
        }

        return noise;
    }
}
