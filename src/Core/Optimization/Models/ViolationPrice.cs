using PluginSparse.Algebra;

namespace PluginSparse.Optimization.Models;

/// <summary>What a descent charges for missed constraints, so that one number says which of two samples is better.</summary>
internal sealed class ViolationPrice(int constraints)
{
    // The price is this many times what would just make a step towards feasibility count as a gain.
    private const double Safety = 2;

    // With each step the price falls to this share, since what was needed far away holds back steps along a curved limit.
    private const double Decay = 0.4;

    // A smaller fall of the violation, as a distance in the cube, is rounding.
    private const double LeastRelief = 1e-14;

    // The price where the objective is zero and flat, so that any will do.
    private const double Token = 1e-100;

    // The slope of each constraint, which turns a miss into a distance; 0 until it is known.
    private readonly double[] _slopes = new double[constraints];
    private double _price;

    /// <summary>Whether a step has shown yet what the constraints are worth.</summary>
    public bool IsSet => _price > 0;

    public double Merit(Sample sample)
    {
        if (sample.Failed)
        {
            return double.PositiveInfinity;
        }

        return IsSet ? sample.Value + (_price * Miss(sample)) : sample.Value;
    }

    /// <summary>Keeps the price high enough for a step towards feasibility to count as a gain.</summary>
    /// <param name="centre">Where the step starts.</param>
    /// <param name="predicted">What the model expects at its end.</param>
    /// <param name="nearest">Some samples next to the centre.</param>
    public void Raise(Sample centre, Sample predicted, IEnumerable<Sample> nearest)
    {
        if (constraints == 0 || predicted.Failed)
        {
            return;
        }

        MeasureSlopes(centre, nearest);
        _price *= Decay;
        double relief = Miss(centre) - Miss(predicted);
        double loss = predicted.Value - centre.Value;
        if (relief > LeastRelief && loss > 0)
        {
            _price = Math.Max(_price, Safety * loss / relief);
        }
        else if (relief > LeastRelief && loss == 0 && !IsSet)
        {
            _price = Math.Max(Math.Abs(centre.Value), Token);
        }
    }

    private static double Constraint(Sample sample, int k) =>
        k < sample.Inequalities.Length ? sample.Inequalities[k] : sample.Equalities[k - sample.Inequalities.Length];

    private void MeasureSlopes(Sample centre, IEnumerable<Sample> nearest)
    {
        foreach (int k in Enumerable.Range(0, constraints).Where(k => _slopes[k] == 0))
        {
            foreach (Sample sample in nearest)
            {
                double change = Math.Abs(Constraint(sample, k) - Constraint(centre, k));
                _slopes[k] = Math.Max(_slopes[k], change / Vectors.Distance(sample.Point, centre.Point));
            }
        }
    }

    private double Miss(Sample sample)
    {
        double[] misses = new double[constraints];
        for (int k = 0; k < constraints; k++)
        {
            double value = Constraint(sample, k);
            double miss = k < sample.Inequalities.Length ? Math.Max(value, 0) : value;
            misses[k] = _slopes[k] > 0 ? miss / _slopes[k] : miss;
        }

        return Vectors.Norm(misses);
    }
}
