using PluginSparse.Algebra;
using PluginSparse.Fronts;
using PluginSparse.Optimization;

namespace PluginSparse.Searches.Pareto;

/// <summary>A design that is on the front, or is believed to be once its run is over.</summary>
internal sealed record Member(double[] Point, double[] Costs);

/// <summary>
/// The choice of some points from one fit of the models. Each point that is pending or chosen is believed to give what
/// the models predict, so that the next goes elsewhere.
/// </summary>
internal sealed class Round
{
    // A local model is trusted this share of the way to the farthest of its runs.
    private const double TrustedShare = 0.5;

    // One step in so many probes, if the models expect less than this gain, on the frame's scale.
    private const int StepsPerProbe = 8;
    private const double SmallGain = 2e-3;
    private const int ProbeStarts = 6;

    private const int RandomStarts = 80;
    private const int NearbyStarts = 240;
    private const int AnchorsWithoutFront = 5;

    private readonly Study _study;
    private readonly Modelling _modelling;
    private readonly Random _random;
    private readonly Moves _moves;
    private readonly List<double[]> _pending = [];
    private List<Member> _front;

    public Round(Study study, Modelling modelling, Random random)
    {
        _study = study;
        _modelling = modelling;
        _random = random;
        _moves = new Moves(study.Space, random);
        _front = modelling.Front;
    }

    /// <summary>Takes in points whose runs are not over yet.</summary>
    public void Expect(IReadOnlyList<double[]> points)
    {
        _pending.AddRange(points);
        int m = _study.Objectives.Count;
        foreach ((double[] point, double[] values) in points.Zip(_modelling.Fitted.Values(points)))
        {
            bool seemsFeasible = _study
                .Constraints.Index()
                .All(k => k.Item.IsEquality || k.Item.IsFree || values[m + k.Index] <= 0);
            if (seemsFeasible && values.All(double.IsFinite))
            {
                _front = Dominance.Unbeaten(_front.Append(new Member(point, values[..m])), member => member.Costs);
            }
        }
    }

    /// <summary>The next point, or null if the models know of no new one that is allowed.</summary>
    /// <param name="step">The number of runs before it, which decides the kind of step.</param>
    /// <param name="isNew">Whether a point would make a run.</param>
    /// <param name="cancellation">Ends the fits.</param>
    public double[]? Next(int step, Func<double[], bool> isNew, CancellationToken cancellation)
    {
        double[][] anchors = Anchors();
        List<double[]> starts =
        [
            .. Enumerable.Range(0, RandomStarts).Select(_ => _random.NextPoint(_study.Space.Dimension)),
            .. Enumerable.Range(0, NearbyStarts).Select(_ => _moves.Near(anchors)),
        ];
        Beliefs beliefs = _modelling.Believing(_pending, cancellation);
        var aims = new Aims(_modelling, _front, _random);
        if (aims.End(beliefs, step) is (Promise endGain, double least))
        {
            Candidate end = Climb(beliefs, endGain, starts, isNew);
            if (end.Promise > least)
            {
                return end.Point;
            }
        }

        Candidate best = Climb(beliefs, aims.Usual(beliefs, step), starts, isNew);
        bool isLocalStep = int.IsOddInteger(step) && _front.Count > 0;
        if (isLocalStep)
        {
            best = Sharpen(best, local => aims.Usual(local, step), isNew, cancellation) ?? best;
        }
        else if (step % StepsPerProbe == 2 && _front.Count > 1 && best.Promise < Math.Log(SmallGain))
        {
            best = Probe(beliefs, isNew) ?? best;
        }

        return best.Promise > Promise.Forbidden ? best.Point : null;
    }

    // Models that expect little may be too sure of themselves, and a front in pieces goes on where they see nothing. So
    // this step asks them only about the constraints, and goes along the front's designs to where no run has been.
    private Candidate? Probe(Beliefs beliefs, Func<double[], bool> isNew)
    {
        double[][] designs = [.. _front.Select(member => member.Point)];
        double[][] visited = [.. _modelling.Runs.Select(run => run.Point), .. _pending];
        double Room(double[] point) => visited.Min(other => Vectors.Distance(other, point));

        var projection = new Projection(beliefs);
        double[][] points =
        [
            .. Enumerable.Range(0, ProbeStarts).Select(_ => projection.Apply(_moves.Along(designs))).Where(isNew),
        ];
        return points
            .Zip(new Promise(beliefs, _modelling.Runs).Of(points), (point, chance) =>
                new Candidate(point, chance + Math.Log(Room(point)))
            )
            .Where(candidate => candidate.Promise > Promise.Forbidden)
            .MaxBy(candidate => candidate.Promise);
    }

    // Models of the whole box are shaped by runs far from the front. Those of one neighbourhood see finer detail.
    private Candidate? Sharpen(
        Candidate rough,
        Func<Beliefs, Promise> aim,
        Func<double[], bool> isNew,
        CancellationToken cancellation
    )
    {
        double[] centre = _front.MinBy(member => Vectors.Distance(member.Point, rough.Point))!.Point;
        if (_modelling.Nearby(centre, _pending, cancellation) is not (Beliefs beliefs, double reach))
        {
            return null;
        }

        double radius = TrustedShare * reach;
        bool IsWithin(double[] point) => Vectors.Distance(point, centre) <= radius;
        double[][] anchors = [.. _front.Select(member => member.Point).Where(IsWithin)];
        List<double[]> starts =
        [
            rough.Point,
            .. Enumerable.Range(0, NearbyStarts / 2).Select(_ => _moves.Near(anchors)),
        ];
        Candidate sharp = Climb(beliefs, aim(beliefs), starts, point => IsWithin(point) && isNew(point));
        return sharp.Promise > Promise.Forbidden ? sharp : null;
    }

    private Candidate Climb(Beliefs beliefs, Promise promise, List<double[]> starts, Func<double[], bool> isOpen)
    {
        var projection = new Projection(beliefs);
        Candidate[] Rate(IEnumerable<double[]> tries)
        {
            double[][] points = [.. tries.Select(projection.Apply)];
            return
            [
                .. points.Zip(promise.Of(points), (point, value) =>
                    new Candidate(point, isOpen(point) ? value : double.NegativeInfinity)
                ),
            ];
        }

        return new Ascent(_study.Space, _moves, Rate).From(starts);
    }

    private double[][] Anchors()
    {
        if (_front.Count > 0)
        {
            return [.. _front.Select(member => member.Point), _modelling.Runs[^1].Point];
        }

        return
        [
            .. _modelling.Runs.OrderBy(run => run.Run.Violation).Take(AnchorsWithoutFront).Select(run => run.Point),
        ];
    }
}
