namespace PluginSparse.Applications.Uncertainty;

/// <summary>Draws with weights, such that the weights of those in any region add up to about its probability.</summary>
/// <param name="Draws">The draws.</param>
/// <param name="LogWeights">The logarithm of each weight. Far out, the weights themselves underflow.</param>
internal sealed record Cloud(double[][] Draws, double[] LogWeights)
{
    public double[] Weights { get; } = Array.ConvertAll(LogWeights, Math.Exp);

    public int Count => Draws.Length;

    /// <summary>The probability of the region whose draws pass a test.</summary>
    public double Mass(Func<int, bool> isInside) => Expected(k => isInside(k) ? 1 : 0);

    /// <summary>The mean of a number that each draw has.</summary>
    public double Expected(Func<int, double> value)
    {
        double sum = 0;
        for (int k = 0; k < Count; k++)
        {
            sum += Weights[k] * value(k);
        }

        return sum;
    }

    /// <summary>The standard error of <see cref="Mass"/>, had the draws been random.</summary>
    public double Error(Func<int, bool> isInside)
    {
        double squares = Expected(k => isInside(k) ? Weights[k] : 0);
        return Math.Sqrt(Math.Max(squares - (Math.Pow(Mass(isInside), 2) / Count), 0));
    }

    /// <summary>Up to so many different draws, each taken with a chance that goes by its weight times its appeal.</summary>
    public double[][] Pick(int count, Func<int, double> appeal, Random random)
    {
        // A race of exponential waiting times picks without replacement (Efraimidis and Spirakis, 2006).
        double[] times = new double[Count];
        for (int k = 0; k < Count; k++)
        {
            times[k] = Math.Log(-Math.Log(random.NextDouble())) - LogWeights[k] - Math.Log(appeal(k));
        }

        IEnumerable<int> runners = Enumerable.Range(0, Count).Where(k => double.IsFinite(times[k]));
        return [.. runners.OrderBy(k => times[k]).Take(count).Select(k => Draws[k])];
    }
}
