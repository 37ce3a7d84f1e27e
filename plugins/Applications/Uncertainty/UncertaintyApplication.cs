using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>Learns a surrogate where the probability is, and samples that in place of the simulator.</summary>
[DefaultPart(DefaultCase.WithUncertainty)]
[ExportPart(
    typeof(IApplication),
    "uncertainty",
    "Finds spreads, probabilities of failure and robust designs. The default with an uncertain parameter."
)]
[SampleStudy(
    """
        budget = 12
        outputs.f = "x^2 + y"
        uncertainty.events = ["f > 9"]
        parameters.x = { distribution = "normal", mean = 1, sd = 0.5 }
        parameters.y = { distribution = "uniform", lower = 0, upper = 2 }
        """
)]
internal sealed class UncertaintyApplication : IApplication
{
    private const string DefaultOptimizer = "sqp";

    private readonly Question _question;
    private readonly ISearchRunner _runner;
    private readonly IStudyContext _context;
    private readonly StudySurrogate _surrogate;
    private readonly Learner _learner;

    // Null without an objective.
    private readonly Designer? _designer;

    // Null unless the surrogate's runs follow a plan of its own, as a grid's do.
    private readonly IApplication? _ownRuns;

    public UncertaintyApplication(
        Study study,
        UncertaintyOptions options,
        ISearchRunner runner,
        IPartProvider parts,
        IStudyContext context
    )
    {
        _question = new Question(study, options);
        _runner = runner;
        _context = context;
        if (parts.ChosenName<ISearch>() is not null)
        {
            throw new InputException(
                "With uncertain parameters no search places the runs. Remove the table.",
                "search"
            );
        }

        _surrogate = new StudySurrogate(study, parts, context)
        {
            Outputs = [.. _question.Formulas.Measured.Select(k => (study.Outputs[k], OutputPart(k)))],
        };
        _learner = new Learner(study, _question.Inputs, _surrogate);
        if (_question.Formulas.Goal is { } goal)
        {
            _designer = new Designer(_question, goal, parts.CreateChosen<IOptimizer>(DefaultOptimizer));
        }

        if (_question.NeedsRuns && study.Budget > 0)
        {
            _ownRuns = _surrogate.Part.Plan(new ApproximationRequest(_surrogate.Name, _surrogate.Outputs));
        }
    }

    public bool HandlesUncertainty => true;

    private Study Study => _question.Study;

    public async Task<ApplicationResult> RunAsync(IEvaluator evaluator, CancellationToken cancellation)
    {
        if (!_question.NeedsRuns)
        {
            var formulasAlone = new StandIn(Study, _question.Inputs, _learner.Table([]), null)
            {
                Cancellation = cancellation,
            };
            return Conclude(new ApplicationResult("the formulas need no runs"), formulasAlone);
        }

        if (_ownRuns is not null)
        {
            ApplicationResult planned = await _ownRuns.RunAsync(evaluator, cancellation);
            return planned is { Failed: false, Fitted: { } grid }
                ? Conclude(planned, _learner.Adopt(grid, _learner.Table(evaluator.History), cancellation))
                : planned;
        }

        IPlan plan = _designer is null
            ? new SpreadPlan(_question)
            : new RobustPlan(_question, _designer.Goal, _designer);
        SearchOutcome outcome = await _runner.RunAsync(new LearningSearch(Study, _learner, plan));
        var result = new ApplicationResult(Study.Budget == 0 ? "answered from the data" : outcome.Reason);
        if (outcome.End == SearchEnd.Suspended)
        {
            return result;
        }

        _context.Report("fitting the surrogate", 0);
        RunTable table = _learner.Table(evaluator.History);
        StandIn standIn = _learner.Fit(table, cancellation);
        var fitted = new FittedSurrogate(_surrogate.Name, standIn.Predictor!, table.Outputs)
        {
            Runs = standIn.Map.Successes,
            Covered = Around(table.Points),
            Unseen = _learner.Unseen(table, standIn.Predictor!, cancellation),
        };
        return Conclude(result with { Fitted = fitted }, standIn);
    }

    private static Func<Evaluation, double> OutputPart(int output) => run => run.Outputs[output];

    // The box reaches far into the tails, where 'eval' should warn that no run is near.
    private static Box Around(IReadOnlyList<double[]> points) =>
        new(
            [.. points[0].Select((_, t) => points.Min(point => point[t]))],
            [.. points[0].Select((_, t) => points.Max(point => point[t]))]
        );

    private ApplicationResult Conclude(ApplicationResult result, StandIn standIn)
    {
        _context.Report("sampling the surrogate", 0.5);
        if (_designer is not null)
        {
            var findings = new Findings(_question, _designer.Conclude(standIn));
            return new ChosenDesign(_designer.Goal, findings, _designer.Scoring).AddTo(findings.AddTo(result));
        }

        var sampler = new Sampler(
            standIn,
            _question.Inputs.Choices.FromUnit([]),
            _question.Draws,
            new Random(Study.Seed)
        );
        return new Findings(_question, sampler).AddTo(result);
    }
}
