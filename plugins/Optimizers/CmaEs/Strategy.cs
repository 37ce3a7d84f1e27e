namespace PluginSparse.Optimizers.CmaEs;

/// <summary>The default strategy parameters: table 1 of Hansen's tutorial, whose symbols the comments give.</summary>
internal sealed class Strategy
{
    public Strategy(int dimension, int population)
    {
        double n = dimension;
        double[] raw = [.. Enumerable.Range(1, population).Select(k => Math.Log((population + 1) / 2.0 / k))];
        double[] positive = [.. raw.Where(w => w > 0)];
        double[] negative = [.. raw.Where(w => w < 0)];
        Parents = EffectiveNumber(positive);

        RankOneRate = 2 / (Math.Pow(n + 1.3, 2) + Parents);
        double rankMuRate = 2 * (0.25 + Parents + (1 / Parents) - 2) / (Math.Pow(n + 2, 2) + Parents);
        RankMuRate = Math.Min(1 - RankOneRate, rankMuRate);
        PathRate = (4 + (Parents / n)) / (n + 4 + (2 * Parents / n));
        SigmaRate = (Parents + 2) / (n + Parents + 5);
        Damping = 1 + (2 * Math.Max(0, Math.Sqrt((Parents - 1) / (n + 1)) - 1)) + SigmaRate;
        ExpectedLength = Math.Sqrt(n) * (1 - (1 / (4 * n)) + (1 / (21 * n * n)));
        LongestSteadyPath = 1.4 + (2 / (n + 1));

        // The negative weights add up to the least of three bounds.
        double withoutDecay = 1 + (RankOneRate / RankMuRate);
        double byEffectiveNumber = 1 + (2 * EffectiveNumber(negative) / (Parents + 2));
        double stillDefinite = (1 - RankOneRate - RankMuRate) / (n * RankMuRate);
        double negativeSum = Math.Min(Math.Min(withoutDecay, byEffectiveNumber), stillDefinite);
        double plus = positive.Sum();
        double minus = -negative.Sum();
        Weights = Array.ConvertAll(raw, w => w > 0 ? w / plus : w * negativeSum / minus);
    }

    /// <summary>w: the weight of each step of a generation, the best first. The worse half have negative ones.</summary>
    public double[] Weights { get; }

    /// <summary>μ_eff: the number of equal weights that would average as well as the positive ones do.</summary>
    public double Parents { get; }

    /// <summary>c₁: how fast the covariance learns from the path of the mean.</summary>
    public double RankOneRate { get; }

    /// <summary>c_μ: how fast it learns from the steps of one generation.</summary>
    public double RankMuRate { get; }

    /// <summary>c_c: how fast the covariance's path forgets.</summary>
    public double PathRate { get; }

    /// <summary>c_σ: how fast the step size's path forgets.</summary>
    public double SigmaRate { get; }

    /// <summary>d_σ: slows the change of the step size.</summary>
    public double Damping { get; }

    /// <summary>E‖N(0, I)‖: the length of the step size's path if selection were random.</summary>
    public double ExpectedLength { get; }

    /// <summary>The threshold of h_σ, in such lengths. Beyond it the step size is growing fast.</summary>
    public double LongestSteadyPath { get; }

    private static double EffectiveNumber(double[] weights) => Math.Pow(weights.Sum(), 2) / weights.Sum(w => w * w);
}
