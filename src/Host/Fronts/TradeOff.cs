using PluginSparse.Fronts;
using PluginSparse.Grids;

namespace PluginSparse.Host.Fronts;

/// <summary>The answer to a study with several objectives: its front, the knee, and how the front has grown.</summary>
internal sealed class TradeOff
{
    /// <summary>The hypervolume reaches this share of each range beyond the front's worst value, so that its ends count.</summary>
    public const double Margin = 0.1;

    private readonly Dictionary<int, Prediction> _predictions = [];
    private readonly Dictionary<int, double[]> _expectedCosts = [];

    /// <param name="study">The study.</param>
    /// <param name="runs">The data and the study's own runs, in the order in which they were made.</param>
    /// <param name="predictions">With noise, what repeats are expected to give. Runs are then judged by that.</param>
    public TradeOff(Study study, IEnumerable<Evaluation> runs, IReadOnlyList<Prediction> predictions)
    {
        Study = study;
        foreach (Prediction prediction in predictions)
        {
            _expectedCosts[prediction.RunId] =
            [
                .. prediction.Objectives.Select((value, k) => study.Objectives[k].ToCost(value)),
            ];
            _predictions[prediction.RunId] = prediction;
        }

        Succeeded = [.. runs.Where(run => run.Failure is null && study.Space.Contains(run.Point))];

        // The repeats of a design share one prediction, and would each be on the front.
        IEnumerable<Evaluation> feasible = Succeeded.Where(run => run.IsFeasible);
        IEnumerable<Evaluation> designs = IsPredicted
            ? feasible.DistinctBy(run => run.Point, SequenceComparer<double>.Instance)
            : feasible;
        Front = Dominance.Unbeaten(designs, Costs);
        if (Front.Count == 0)
        {
            return;
        }

        Frame = new FrontFrame(study.Objectives, [.. Front.Select(Costs)], [.. Succeeded.Select(Costs)]);
        OfInterest = [.. Front.Where(run => Frame.Holds(Costs(run)))];

        // Equal runs are neighbours on the front.
        Distinct = [.. OfInterest.Where((run, i) => i == 0 || !Costs(run).SequenceEqual(Costs(OfInterest[i - 1])))];
        Shape = new FrontShape([.. Distinct.Select(run => Frame.ToUnit(Costs(run)))]);
        Knee = Distinct[Shape.Knee];
        Growth = new FrontGrowth(Succeeded, Costs, Frame);
    }

    public Study Study { get; }

    /// <summary>Whether runs are judged by predictions, not by what they gave.</summary>
    public bool IsPredicted => _predictions.Count > 0;

    /// <summary>The runs at allowed values that gave a result.</summary>
    public IReadOnlyList<Evaluation> Succeeded { get; }

    /// <summary>The feasible runs that no other beats, from the best in the first objective to the worst.</summary>
    public IReadOnlyList<Evaluation> Front { get; }

    /// <summary>Those within <c>ignore_beyond</c> or, if none is, all.</summary>
    public IReadOnlyList<Evaluation> OfInterest { get; } = [];

    /// <summary>Those, with only the first of runs that are equal in every objective.</summary>
    public IReadOnlyList<Evaluation> Distinct { get; } = [];

    /// <summary>Null, like the members below, if the front is empty.</summary>
    public Evaluation? Knee { get; }

    public FrontFrame? Frame { get; }

    /// <summary>The shape of the <see cref="Distinct"/> runs.</summary>
    public FrontShape? Shape { get; }

    public FrontGrowth? Growth { get; }

    /// <summary>The values of the objectives up to which the hypervolume is measured.</summary>
    public double[] Reference =>
        [.. Frame?.Reference(Margin).Select((unit, k) => Study.Objectives[k].ToCost(Frame.FromUnit(k, unit))) ?? []];

    /// <summary>The objectives by which a run is judged.</summary>
    public double[] Objectives(Evaluation run) => [.. Costs(run).Select((cost, k) => Study.Objectives[k].ToCost(cost))];

    /// <summary>Whether <c>ignore_beyond</c> rules out a run of the front, and leaves another.</summary>
    public bool IsIgnored(Evaluation run) => !Frame!.Holds(Costs(run));

    public Prediction? PredictionOf(Evaluation run) => _predictions.GetValueOrDefault(run.Id);

    private double[] Costs(Evaluation run) => _expectedCosts.GetValueOrDefault(run.Id) ?? run.Costs;
}
