namespace PluginSparse.Surrogates.Kriging;

/// <summary>
/// A family of Gaussian processes, with the bounds and the prior of its hyperparameters. These are kept in one vector:
/// the logarithms of the lengths, the logits of the weights, the warps, the logarithm of the nugget, and the bend.
/// </summary>
internal sealed class Hypothesis
{
    private const double ShortestLength = 0.005;
    private const double LongestLength = 1000;
    private const double LeastLogit = -25;
    private const double GreatestLogit = 9;
    private const double GreatestWarp = 9;
    private const double GreatestBend = 20;
    private const double GreatestNugget = 100;

    // Runs that repeat exactly get no more of a nugget than a stable factorization may need.
    private const double GreatestExactNugget = 1e-8;

    // The lengths scatter by the first factor, as a logarithm, about a common one, which scatters by the second.
    private const double LengthScatter = 1.0;
    private const double CommonLengthScatter = 1.0;
    private const double UsualLength = 0.7;
    private const double LogitScatter = 2.0;
    private const double CommonLogitScatter = 2;
    private const double UsualNugget = 1e-8;
    private const double NuggetScatter = 8;

    // Warps and the bend have a Student prior: they stay near their centres unless the runs insist.
    private const double WarpFirmness = 3;
    private const double WarpScatter = 1;

    private readonly IReadOnlyList<Parameter> _parameters;
    private readonly double[] _centre;

    /// <param name="shape">The kernel's smoothness.</param>
    /// <param name="isRadial">Whether the kernel is radial, and so has no weights.</param>
    /// <param name="isLogarithmic">Whether the prior expects logarithms of all that keeps its sign.</param>
    /// <param name="runs">The runs, which set the bounds of the nugget and the bend.</param>
    public Hypothesis(KernelShape shape, bool isRadial, bool isLogarithmic, Observations runs)
    {
        Shape = shape;
        IsRadial = isRadial;
        IsLogarithmic = isLogarithmic;
        _parameters = runs.Space.Free;
        Dimension = _parameters.Count;
        _centre = new double[Count];
        Lower = new double[Count];
        Upper = new double[Count];
        for (int t = 0; t < Dimension; t++)
        {
            BoundAxis(t);
        }

        // Each correlation is rounded, and the errors of a row add up as a random walk does.
        double leastNugget = 2e-15 * Math.Sqrt(runs.Count + 10);
        bool isExact = runs.Noise == 0 && runs.Sites.All(site => site.Values.Length == 1);
        double greatestNugget = isExact ? GreatestExactNugget : GreatestNugget;
        Bound(Nugget, Math.Log(leastNugget), Math.Log(UsualNugget), Math.Log(greatestNugget));

        // Noise of a given size would have another size at each run on a bent scale.
        if (runs.Noise is null or 0)
        {
            double[] values = [.. runs.Sites.SelectMany(site => site.Values).Order()];
            double downwards = BendLimit([.. values.Reverse().Select(value => 1 - value)]);
            double centre = isLogarithmic ? Warps.Logarithmic(runs.Lowest, runs.Highest) : 0;
            Bound(Bend, -downwards, centre, BendLimit(values));
        }
    }

    public KernelShape Shape { get; }

    public bool IsRadial { get; }

    public bool IsLogarithmic { get; }

    public int Dimension { get; }

    /// <summary>The number of hyperparameters. One whose bounds are equal is not in use.</summary>
    public int Count => (3 * Dimension) + 2;

    public int Nugget => 3 * Dimension;

    public int Bend => Nugget + 1;

    public double[] Lower { get; }

    public double[] Upper { get; }

    public int Weight(int axis) => Dimension + axis;

    public int Warp(int axis) => (2 * Dimension) + axis;

    /// <summary>The centre of the prior, with this nugget.</summary>
    public double[] Start(double nugget)
    {
        double[] start = [.. _centre];
        start[Nugget] = Math.Log(nugget);
        return Clamp(start);
    }

    /// <summary>The hyperparameters that come nearest to a kernel, a nugget and a bend.</summary>
    public double[] Nearest(Correlation correlation, double nugget, double bend)
    {
        double[] settings = new double[Count];
        for (int t = 0; t < Dimension; t++)
        {
            KernelAxis axis = correlation.Axes[t];
            settings[t] = Math.Log(axis.Length);
            settings[Weight(t)] = Math.Log(axis.Weight / (1 - axis.Weight));
            settings[Warp(t)] = axis.Warp;
        }

        settings[Nugget] = Math.Log(nugget);
        settings[Bend] = bend;
        return Clamp(settings);
    }

    public double[] Clamp(double[] settings) =>
        [.. settings.Select((setting, k) => Math.Clamp(setting, Lower[k], Upper[k]))];

    public Correlation CorrelationAt(double[] settings)
    {
        var axes = new KernelAxis[Dimension];
        for (int t = 0; t < Dimension; t++)
        {
            double weight = IsRadial ? 1 : 1 / (1 + Math.Exp(-settings[Weight(t)]));
            double warp = Warps.Effective(settings[Warp(t)]);
            axes[t] = new KernelAxis(Math.Exp(settings[t]), weight, warp, _parameters[t].Labels.Count);
        }

        return new Correlation(Shape, IsRadial, axes);
    }

    /// <summary>
    /// The negative logarithm of the prior, but for a constant. Its gradient and a positive definite stand-in for its
    /// Hessian are added to the arrays, if those are given.
    /// </summary>
    public double Penalty(double[] settings, double[]? gradient = null, double[]? hessian = null)
    {
        var prior = new PriorTerms(settings, _centre, gradient, hessian);
        int[] lengths = InUse(0, Dimension);
        double penalty = prior.Normal(lengths, IsRadial ? 1.5 * LengthScatter : LengthScatter, CommonLengthScatter);
        penalty += prior.Normal(InUse(Weight(0), Dimension), LogitScatter, CommonLogitScatter);
        penalty += prior.Normal([Nugget], NuggetScatter, 0);
        foreach (int warp in InUse(Warp(0), Dimension).Concat(InUse(Bend, 1)))
        {
            penalty += prior.Student(warp, WarpScatter, WarpFirmness);
        }

        return penalty;
    }

    // The likelihood grows without bound as the pole of the logarithm nears the lowest value, and the faster the more
    // runs share that value. So the pole keeps a distance that goes by the gap to the next one.
    private static double BendLimit(double[] ascending)
    {
        const double PoleToGap = 0.1;
        int ties = ascending.Count(value => value == ascending[0]);
        bool isPlateau = ties > Math.Max(2, ascending.Length / 20);
        if (isPlateau || ties == ascending.Length)
        {
            return 0;
        }

        return Math.Min(-Math.Log(PoleToGap * (ascending[ties] - ascending[0])), GreatestBend);
    }

    private int[] InUse(int first, int count) => [.. Enumerable.Range(first, count).Where(k => Lower[k] < Upper[k])];

    private void BoundAxis(int t)
    {
        Parameter parameter = _parameters[t];

        // In a product, the weight alone says how alike two labels, or the only two values, are.
        bool hasOneDistance = parameter.HasLabels || parameter.AllowedCount == 2;
        if (hasOneDistance && !IsRadial)
        {
            Bound(t, Math.Log(ShortestLength), Math.Log(ShortestLength), Math.Log(ShortestLength));
        }
        else
        {
            // Distances grow with the root of the dimension, and so must the lengths (Hvarfner et al., 2024).
            double usual = IsRadial ? UsualLength * Math.Sqrt(Dimension) : UsualLength;
            Bound(t, Math.Log(ShortestLength), Math.Log(usual), Math.Log(LongestLength));
        }

        if (!IsRadial)
        {
            Bound(Weight(t), LeastLogit, 0, GreatestLogit);
        }

        if (!hasOneDistance)
        {
            bool takesLogarithm = IsLogarithmic && parameter.Scale == Scale.Linear;
            double centre = takesLogarithm ? Warps.Logarithmic(parameter.Lower, parameter.Upper) : 0;
            Bound(Warp(t), -GreatestWarp, centre, GreatestWarp);
        }
    }

    private void Bound(int index, double lower, double centre, double upper)
    {
        Lower[index] = lower;
        Upper[index] = upper;
        _centre[index] = Math.Clamp(centre, lower, upper);
    }
}
