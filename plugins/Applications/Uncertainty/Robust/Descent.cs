using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>Finds the best design near a start, on one model. Discrete parameters end on allowed values.</summary>
internal sealed class Descent(DesignModel model, Scoring scoring, IOptimizer optimizer)
{
    /// <summary>The violation up to which a design counts as feasible, on the scales of <see cref="Scoring"/>.</summary>
    public const double Tolerance = 1e-5;

    private const int EvaluationsPerParameter = 30;
    private const int MostDiscreteMoves = 20;

    private readonly ParameterSpace _choices = model.Sampler.StandIn.Inputs.Choices;

    /// <summary>It stops when its steps are shorter than this share of the ranges.</summary>
    public double Precision { get; init; } = 3e-3;

    public static bool IsBetter(Sample sample, Sample? other) => Minimizer.IsBetter(sample, other, Tolerance);

    /// <param name="start">In the unit cube of the choices.</param>
    public Sample From(double[] start)
    {
        Sample relaxed = Along(start, parameter => !parameter.HasLabels);
        if (!_choices.HasDiscrete)
        {
            return relaxed;
        }

        Sample best = Settle(_choices.Snap(relaxed.Point));
        HashSet<string> tried = [Setting(best.Point)];
        for (int move = 0; move < MostDiscreteMoves; move++)
        {
            Sample before = best;
            foreach (double[] neighbour in Neighbours(before.Point).Where(point => tried.Add(Setting(point))))
            {
                Sample settled = Settle(neighbour);
                best = IsBetter(settled, best) ? settled : best;
            }

            if (ReferenceEquals(best, before))
            {
                break;
            }
        }

        return best;
    }

    private Sample Score(double[] unit) =>
        model.AvoidingFailures(scoring.Score(unit, model.Variables(_choices.FromUnitUnrounded(unit))));

    private Sample Settle(double[] start) => Along(start, parameter => !parameter.IsDiscrete);

    // Optimizes some of the parameters, and holds the others.
    private Sample Along(double[] start, Func<Parameter, bool> mayMove)
    {
        int[] axes = [.. Enumerable.Range(0, start.Length).Where(t => mayMove(_choices.Free[t]))];
        if (axes.Length == 0)
        {
            return Score(start);
        }

        double[] Whole(double[] part) =>
            [.. start.Select((held, t) => axes.Contains(t) ? part[axes.IndexOf(t)] : held)];
        Sample OfPart(double[] part, Derivatives _) => Score(Whole(part)) with { Point = part };
        Problem problem = Problem.Of(Array.ConvertAll(axes, t => start[t]), OfPart) with
        {
            FeasibilityTolerance = Tolerance,
            Stop = AtRest(axes.Length),
        };
        int budget = EvaluationsPerParameter * (axes.Length + 1);
        ValueTask<Minimum> minimizing = Minimizer.RunAsync(optimizer, problem, budget, model.Sampler.Random);

        // The problem answers at once, so nothing is waited for.
        Sample? best = minimizing.AsTask().GetAwaiter().GetResult().Best;
        return best is null ? Score(start) : best with { Point = Whole(best.Point) };
    }

    // An optimizer would go on to many more digits than the sampling has. This ends it after two iterations in one place.
    private Func<Sample, bool> AtRest(int dimension)
    {
        int patience = 2 * ((2 * dimension) + 1);
        double[]? place = null;
        int stay = 0;
        return sample =>
        {
            bool hasMoved = place is null || Vectors.Distance(place, sample.Point) > Precision;
            place = hasMoved ? sample.Point : place;
            stay = hasMoved ? 0 : stay + 1;
            return stay > patience && sample.Violation() <= Tolerance;
        };
    }

    private IEnumerable<double[]> Neighbours(double[] unit)
    {
        foreach ((int t, Parameter parameter) in _choices.Free.Index().Where(axis => axis.Item.IsDiscrete))
        {
            double value = parameter.FromUnit(unit[t]);
            IEnumerable<double> others = parameter.HasLabels
                ? parameter.AllowedValues()
                : [parameter.Neighbour(value, -1), parameter.Neighbour(value, 1)];
            foreach (double other in others)
            {
                yield return [.. unit[..t], parameter.ToUnit(other), .. unit[(t + 1)..]];
            }
        }
    }

    private string Setting(double[] unit) =>
        string.Join(
            ' ',
            _choices.Free.Select(
                (parameter, t) => parameter.IsDiscrete ? parameter.IndexOf(parameter.FromUnit(unit[t])) : 0
            )
        );
}
