using PluginSparse.Algebra;

namespace PluginSparse.Searches.Pareto;

/// <summary>
/// How much a run at a point promises, as a logarithm: its expected gain, times the chances that it meets the
/// constraints and that it does not fail.
/// </summary>
internal sealed class Promise(Beliefs beliefs, IReadOnlyList<Observation> runs)
{
    /// <summary>A point that promises this or less misses a constraint that is known without a run.</summary>
    public const double Forbidden = -1e12;

    // The odds of success are this power of the distance to the nearest failure, over that to the nearest success.
    private const double FailureSharpness = 8;

    private readonly double[][] _failures = [.. runs.Where(HasFailed).Select(run => run.Point)];
    private readonly double[][] _successes = [.. runs.Where(run => !HasFailed(run)).Select(run => run.Point)];

    /// <summary>Null while the aim is any run at all that meets the constraints.</summary>
    public HypervolumeGain? Gain { get; init; }

    /// <summary>Whether the values beyond which an objective is of no interest count as constraints.</summary>
    public bool SeeksLimits { get; init; }

    /// <summary>Whether the doubt about a simulated equality counts. If not, a point on its model is taken to meet it.</summary>
    public bool DoubtsEqualities { get; init; }

    /// <summary>Data that lacks an output has not failed.</summary>
    public static bool HasFailed(Observation run) => run.Run is { Failure: not null, Id: > 0 };

    public double[] Of(IReadOnlyList<double[]> points)
    {
        Evaluation[] known = beliefs.KnownOf(points);
        Forecast[] forecasts = beliefs.At(points, known);
        double[]? gains = Gain?.Of(forecasts);
        double[] promises = new double[points.Count];
        for (int i = 0; i < promises.Length; i++)
        {
            double miss = known.Length == 0 ? 0 : KnownMiss(beliefs.Study, known[i]);
            if (miss > 0 || !forecasts.All(forecast => double.IsFinite(forecast.Means[i])))
            {
                promises[i] = Forbidden * (1 + double.LogP1(miss));
                continue;
            }

            promises[i] = LogChanceOfFeasible(forecasts, i) + LogChanceOfSuccess(points[i]);
            promises[i] += gains is null ? 0 : Math.Log(Math.Max(gains[i], double.Epsilon));
            promises[i] += SeeksLimits ? LogChanceOfInterest(forecasts, i) : 0;
        }

        return promises;
    }

    // By how much a point misses the constraints that are known without a run; 0 if it meets them.
    private static double KnownMiss(Study study, Evaluation known)
    {
        double sum = 0;
        foreach ((int k, Constraint constraint) in study.Constraints.Index())
        {
            double miss = constraint.IsEquality ? Math.Abs(known.Constraints[k]) : known.Constraints[k];
            if (constraint.IsFree && !(miss <= known.Tolerances[k]))
            {
                sum += double.IsNaN(miss) ? double.PositiveInfinity : miss;
            }
        }

        return sum;
    }

    private static double Nearest(double[][] others, double[] point)
    {
        double nearest = double.PositiveInfinity;
        foreach (double[] other in others)
        {
            nearest = Math.Min(nearest, Vectors.Distance(other, point));
        }

        return nearest;
    }

    private double LogChanceOfFeasible(Forecast[] forecasts, int point)
    {
        double sum = 0;
        foreach ((int k, Constraint constraint) in beliefs.Study.Constraints.Index())
        {
            Forecast forecast = forecasts[beliefs.Study.Objectives.Count + k];
            if (!constraint.IsFree)
            {
                sum += constraint.IsEquality ? LogChanceOfZero(forecast, point) : forecast.LogChanceBelow(point, 0);
            }
        }

        return sum;
    }

    // Up to a constant, the logarithm of the density at zero.
    private double LogChanceOfZero(Forecast forecast, int point)
    {
        const double LeastDeviation = 1e-9;
        double deviation = Math.Max(forecast.Deviations[point], LeastDeviation);
        double score = Math.Abs(forecast.Scaled(0) - forecast.Means[point]) / deviation;
        return Forecast.LogChanceBelow(-score) - (DoubtsEqualities ? 2 * Math.Log(deviation) : 0);
    }

    private double LogChanceOfInterest(Forecast[] forecasts, int point) =>
        beliefs
            .Study.Objectives.Select(
                (objective, k) =>
                    objective.IgnoreBeyond is null ? 0 : forecasts[k].LogChanceBelow(point, objective.CostLimit)
            )
            .Sum();

    private double LogChanceOfSuccess(double[] point)
    {
        if (_failures.Length == 0)
        {
            return 0;
        }

        const double LeastDistance = 1e-12;
        double ratio = Nearest(_successes, point) / Math.Max(Nearest(_failures, point), LeastDistance);
        return -double.LogP1(Math.Pow(ratio, FailureSharpness));
    }
}
