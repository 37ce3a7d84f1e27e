namespace PluginSparse.Applications.Uncertainty;

/// <summary>All that the final surrogate says at one design.</summary>
internal sealed class Findings
{
    /// <summary>A surrogate is trusted if its error is below this share of its output's standard deviation.</summary>
    public const double TrustedShare = 0.1;

    public Findings(Question question, Sampler sampler)
    {
        Question = question;
        Sampler = sampler;
        Outputs = OutputSpread.Of(question, sampler);
        IEnumerable<StudyFormula> ofGoal = (question.Formulas.Goal?.Statistics ?? [])
            .Where(statistic => statistic.Kind == StatisticKind.Probability)
            .Select(statistic => statistic.Of)
            .ExceptBy(question.Events.Select(margin => margin.Text), margin => margin.Text);
        Events = [.. question.Events.Concat(ofGoal).Select(margin => EventFinding.Of(sampler, margin))];
        bool[] fails = sampler.StandIn.MayFail(sampler.Points(sampler.Draws.First(SampleSizes.Event)));
        FailingShare = Events
            .Select(found => found.Unknown)
            .DefaultIfEmpty((double)fails.Count(own => own) / fails.Length)
            .Max();
    }

    public Question Question { get; }

    public Sampler Sampler { get; }

    public OutputSpread[] Outputs { get; }

    /// <summary>The study's events, and then those in its objective and constraints.</summary>
    public EventFinding[] Events { get; }

    /// <summary>The probability of the inputs at which runs may fail.</summary>
    public double FailingShare { get; }

    /// <summary>Whether there are enough runs for the surrogate's own doubt to mean something.</summary>
    public bool HasEnoughRuns =>
        !Question.NeedsRuns || Sampler.StandIn.Map.Successes >= (2 * Question.Study.Space.Dimension) + 3;

    public ApplicationResult AddTo(ApplicationResult result)
    {
        ErrorEstimate[] errors = [.. Question.Formulas.Measured.Select(k => ErrorOf(Outputs[k]))];
        return result with
        {
            Fitted = result.Fitted is { } fitted ? fitted with { Errors = errors } : null,
            Surrogate = null,
            Errors = errors,
            Details = FindingsJson.Of(this),
            Summary = [.. FindingsText.Lines(this)],
            Confidence = [.. FindingsText.Confidence(this)],
            Advice = [.. FindingsText.Advice(this)],
            Figures = [.. Figures.Of(this)],
            Warnings = [.. result.Warnings, .. FindingsWarnings.Of(this)],
        };
    }

    private ErrorEstimate ErrorOf(OutputSpread output) =>
        new(
            output.Name,
            output.Error,
            output.RelativeError,
            HasEnoughRuns && output.RelativeError <= TrustedShare,
            "its doubt at the likely inputs"
        );
}
