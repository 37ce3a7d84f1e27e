namespace PluginSparse.Applications.Uncertainty;

/// <summary>Quantiles of a formula, however far out in a tail.</summary>
internal static class Quantiles
{
    /// <summary>Plain draws are too few beyond a quantile that is nearer to an end than this.</summary>
    public const double Tail = 0.01;

    private const int Rounds = 2;

    /// <summary>The quantile of equally likely values in ascending order.</summary>
    public static double OfSorted(double[] sorted, double level)
    {
        if (sorted.Length == 0)
        {
            return double.NaN;
        }

        double place = Math.Clamp((level * sorted.Length) - 0.5, 0, sorted.Length - 1);
        int below = (int)place;
        return double.Lerp(sorted[below], sorted[Math.Min(below + 1, sorted.Length - 1)], place - below);
    }

    /// <summary>The quantile of weighted values, counted from the nearer end.</summary>
    public static double Of(Cloud cloud, double[] values, double level)
    {
        IEnumerable<int> known = Enumerable.Range(0, values.Length).Where(k => !double.IsNaN(values[k]));
        double left = Math.Min(level, 1 - level);
        double quantile = double.NaN;
        foreach (int k in known.OrderBy(k => Inward(level) * values[k]))
        {
            quantile = values[k];
            left -= cloud.Weights[k];
            if (left <= 0)
            {
                break;
            }
        }

        return quantile;
    }

    /// <summary>A first guess at a quantile, and a mixture that covers the tail beyond it.</summary>
    public static (double Guess, Mixture Cover) Locate(Sampler sampler, StudyFormula formula, double level)
    {
        Mixture mixture = Mixture.Wide(sampler.Draws.Dimension);
        double guess = double.NaN;
        for (int round = 0; round < Rounds; round++)
        {
            guess = Sample(sampler, formula, level, mixture, sampler.Finder.RoundSize);
            mixture = sampler.Cover(Beyond(formula, level, guess));
        }

        return (guess, mixture);
    }

    public static double Sample(Sampler sampler, StudyFormula formula, double level, Mixture mixture, int count)
    {
        Cloud cloud = mixture.Spread(sampler.Draws.First(count));
        return Of(cloud, sampler.Values(formula, cloud.Draws), level);
    }

    /// <summary>The margin of the event that a formula lies in the tail beyond its quantile.</summary>
    public static StudyFormula Beyond(StudyFormula formula, double level, double quantile) =>
        formula with
        {
            Evaluate = variables => Inward(level) * (formula.Evaluate(variables) - quantile),
        };

    /// <summary>The sign of a step from a quantile towards the median.</summary>
    public static int Inward(double level) => level < 0.5 ? 1 : -1;
}
