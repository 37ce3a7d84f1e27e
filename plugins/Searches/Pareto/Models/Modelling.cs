using PluginSparse.Algebra;
using PluginSparse.Fronts;

namespace PluginSparse.Searches.Pareto;

/// <summary>The models of one moment, fitted to the finished runs, and the front that those runs make.</summary>
internal sealed class Modelling
{
    // The time of a fit grows with the cube of its runs.
    private const int MostRuns = 250;
    private const int MostBelieved = 100;

    // A neighbourhood has this many runs for each parameter, and is worth a model once all runs are this many times more.
    private const int NearbyPerParameter = 5;
    private const double LeastExcess = 1.25;

    // A model's view of the noise counts from this many runs on, and from this share of the front's range.
    private const int LeastRunsForNoise = 20;
    private const double NotableNoise = 0.02;

    private readonly QuantityModel?[] _models;
    private readonly Observation[] _learned;

    public Modelling(
        Beliefs withoutModels,
        QuantityModel?[] models,
        IReadOnlyList<Observation> runs,
        Random random,
        CancellationToken cancellation
    )
    {
        _models = models;
        Runs = runs;
        Costs = [.. runs.Where(run => run.Run.Failure is null).Select(run => run.Run.Costs)];
        ParameterSpace space = withoutModels.Study.Space;
        IEnumerable<Observation> feasible = runs.Where(run => run.Run.IsFeasible && space.Contains(run.Run.Point));
        Front = Dominance.Unbeaten(feasible.Select(run => new Member(run.Point, run.Run.Costs)), member =>
            member.Costs
        );
        _learned = runs.Count <= MostRuns ? [.. runs] : Sample(random);
        Fitted = withoutModels with
        {
            Models =
            [
                .. models.Select(model =>
                    model?.Fit(model.CanFit(_learned) ? _learned : runs, runs.Count, cancellation)
                ),
            ],
        };
        if (models.Any(model => model?.IsNoisy == true))
        {
            Front = ExpectedFront([.. runs.Where(run => run.Run.Failure is null && space.Contains(run.Run.Point))]);
        }
    }

    public IReadOnlyList<Observation> Runs { get; }

    /// <summary>The costs of the runs that succeeded.</summary>
    public IReadOnlyList<double[]> Costs { get; }

    public List<Member> Front { get; }

    public Beliefs Fitted { get; }

    /// <summary>The models without their doubt at pending points, nor at those that failed, which will teach nothing.</summary>
    public Beliefs Believing(IReadOnlyList<double[]> pending, CancellationToken cancellation) =>
        Believing(Fitted, _learned, pending, cancellation);

    /// <summary>Models of the runs nearest to a point, and the distance of the farthest; null if there are too few.</summary>
    public (Beliefs Beliefs, double Reach)? Nearby(
        double[] centre,
        IReadOnlyList<double[]> pending,
        CancellationToken cancellation
    )
    {
        int count = NearbyPerParameter * (centre.Length + 1);
        Observation[] nearest = [.. Nearest(centre).Take(count)];
        // Noise is averaged out by many runs, not by few.
        bool isWorthIt = Runs.Count >= LeastExcess * count && !_models.Any(model => model?.IsNoisy == true);
        if (!isWorthIt || !_models.All(model => model?.CanFit(nearest) ?? true))
        {
            return null;
        }

        Beliefs fitted = Fitted with { Models = [.. _models.Select(model => model?.FitNearby(nearest, cancellation))] };
        return (Believing(fitted, nearest, pending, cancellation), Vectors.Distance(nearest[^1].Point, centre));
    }

    /// <summary>Whether a model finds enough noise to blur the front, where the study states none.</summary>
    public bool SuspectsNoise()
    {
        if (Runs.Count < LeastRunsForNoise || Front.Count == 0)
        {
            return false;
        }

        var frame = new FrontFrame(Fitted.Study.Objectives, [.. Front.Select(member => member.Costs)], Costs);
        bool IsSuspect(int k)
        {
            // A front of few points may have no range to speak of.
            double[] costs = [.. Costs.Select(own => own[k]).Order()];
            double range = Math.Max(frame.FromUnit(k, 1) - frame.FromUnit(k, 0), costs[costs.Length / 2] - costs[0]);
            return _models[k] is { Noise: null } && Fitted.Models[k]!.Noise?[0] > NotableNoise * range;
        }

        return Enumerable.Range(0, Fitted.Study.Objectives.Count).Any(IsSuspect);
    }

    // Lucky runs would make a front that no later run can improve on, so noisy values give way to the models'.
    private List<Member> ExpectedFront(Observation[] runs)
    {
        int m = Fitted.Study.Objectives.Count;
        List<Member> feasible = [];
        foreach ((Observation run, double[] expected) in runs.Zip(Fitted.Values([.. runs.Select(run => run.Point)])))
        {
            double Value(int k) => _models[k]?.IsNoisy == true ? expected[k] : Fitted.Quantities[k].Of(run.Run);
            bool IsMet(Constraint constraint, int k) =>
                (constraint.IsEquality ? Math.Abs(Value(m + k)) : Value(m + k)) <= run.Run.Tolerances[k];
            if (Fitted.Study.Constraints.Select(IsMet).All(isMet => isMet))
            {
                feasible.Add(new Member(run.Point, [.. Enumerable.Range(0, m).Select(Value)]));
            }
        }

        return Dominance.Unbeaten(feasible, member => member.Costs);
    }

    private IEnumerable<Observation> Nearest(double[] centre) =>
        Runs.OrderBy(run => Vectors.Distance(run.Point, centre));

    // Half from round one design of the front, and half from anywhere.
    private Observation[] Sample(Random random)
    {
        double[] centre =
            Front.Count > 0 ? Front[random.Next(Front.Count)].Point : Runs.MinBy(run => run.Run.Violation)!.Point;
        Observation[] byDistance = [.. Nearest(centre)];
        random.Shuffle(byDistance.AsSpan(MostRuns / 2));
        return byDistance[..MostRuns];
    }

    private Beliefs Believing(
        Beliefs fitted,
        Observation[] runs,
        IReadOnlyList<double[]> pending,
        CancellationToken cancellation
    )
    {
        double[][] points =
        [
            .. runs.Where(Promise.HasFailed).Select(run => run.Point).Concat(pending).TakeLast(MostBelieved),
        ];
        if (points.Length == 0)
        {
            return fitted;
        }

        return fitted with
        {
            Models =
            [
                .. _models.Zip(fitted.Models, (model, own) => model?.Believing(own!, runs, points, cancellation)),
            ],
        };
    }
}
