using System.Text.Json.Nodes;
using PluginSparse.Host.Fronts;
using PluginSparse.Host.Journaling;
using PluginSparse.Host.Results;
using PluginSparse.Host.Studies;
using PluginSparse.Surrogates;

namespace PluginSparse;

/// <summary>How a call on a study ended.</summary>
public enum StudyStatus
{
    /// <summary>The job is done.</summary>
    Finished,

    /// <summary>Runs are due that the user has to make.</summary>
    Waiting,

    /// <summary>It was stopped; running again resumes it.</summary>
    Interrupted,

    /// <summary>No run met all constraints.</summary>
    Infeasible,

    /// <summary>There is no usable result.</summary>
    Failed,
}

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

/// <summary>A point that was evaluated, with its values by name.</summary>
public sealed class Design
{
    internal Design(Study study, Evaluation run)
    {
        Id = run.Id;
        Objective = run.Objective;
        Feasible = run.IsFeasible;
        Objectives = run.Objectives;
        Parameters = new NamedPoint(study.Space, run.Point);
        Source = run.Source;
        Outputs = study.Outputs.Zip(run.Outputs).ToDictionary();
    }

    /// <summary>The number of its run.</summary>
    public int Id { get; }

    /// <summary>The file and line of a run that came from the study's <c>data</c>; else null.</summary>
    public string? Source { get; }

    /// <summary>The parameters, in the user's units. <see cref="NamedPoints.Label"/> gives the text of a label.</summary>
    public IReadOnlyDictionary<string, double> Parameters { get; }

    /// <summary>The outputs.</summary>
    public IReadOnlyDictionary<string, double> Outputs { get; }

    /// <summary>The objective as the user wrote it; of several, the first.</summary>
    public double Objective { get; }

    /// <summary>All objectives as the user wrote them, those to minimize first.</summary>
    public IReadOnlyList<double> Objectives { get; }

    /// <summary>With noise, what a repeat of its run is expected to give; else null.</summary>
    public Prediction? Predicted { get; internal init; }

    /// <summary>Whether it meets all constraints.</summary>
    public bool Feasible { get; }

    /// <summary>Its run as people know it: by its number, or by its place in a table of data.</summary>
    internal string Origin => Source is null ? Invariant($"run {Id}") : $"from {Source}";
}

/// <summary>How far a study has come.</summary>
public sealed record StudyProgress
{
    /// <summary>The runs that have finished, failed ones included.</summary>
    public int Evaluations { get; init; }

    /// <summary>The runs that have failed.</summary>
    public int Failed { get; init; }

    /// <summary>The budget or, without one, the runs that are known to be needed.</summary>
    public int Planned { get; init; }

    /// <summary>The best point so far; null with several objectives.</summary>
    public Design? Best { get; init; }

    /// <summary>With several objectives, how many different results are on the front so far.</summary>
    public int? FrontSize { get; init; }

    /// <summary>The time for the planned runs at the pace so far.</summary>
    public TimeSpan? TimeLeft { get; init; }

    /// <summary>What the application is computing, if it is not waiting for runs.</summary>
    public string? Stage { get; init; }

    /// <summary>How much is done, from 0 to 1: of the planned runs or, with a <see cref="Stage"/>, of the job.</summary>
    public double Fraction { get; init; }
}
