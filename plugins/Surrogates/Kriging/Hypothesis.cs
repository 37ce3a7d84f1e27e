namespace PluginSparse.Surrogates.Kriging;

/// <summary>What is chosen about a kernel, as opposed to fitted.</summary>
/// <param name="Shape">Its smoothness.</param>
/// <param name="IsRadial">Whether it is radial, and so has no weights.</param>
/// <param name="IsLogarithmic">Whether the prior expects logarithms of all that keeps its sign.</param>
/// <param name="HasDetail">Whether a second, radial kernel is added for what is small and fine.</param>
internal sealed record KernelKind(
    KernelShape Shape,
    bool IsRadial = false,
    bool IsLogarithmic = false,
    bool HasDetail = false
);

/// <summary>
/// A family of Gaussian processes, with the bounds and the prior of its hyperparameters. These are kept in one vector:
/// the logarithms of the lengths, the logits of the weights, the warps, the logarithm of the nugget, and the bend; and
/// with a detail, the logarithms of its lengths and the logit of its share.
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
    private const double Rounding = 2.5e-15;

    // Runs that repeat exactly get no more of a nugget than a stable factorization may need.
    private const double GreatestExactNugget = 1e-8;

    // Logarithms of lengths and logits of weights scatter about a common value, which scatters about the usual one. A
    // radial kernel has only its lengths to switch a parameter off, so they scatter more.
    private const double LengthScatter = 0.75;
    private const double RadialLengthScatter = 1.125;
    private const double CommonLengthScatter = 1.0;
    private const double UsualLength = 0.7;
    private const double UsualLogit = 1;
    private const double LogitScatter = 2.0;
    private const double CommonLogitScatter = 2;
    private const double UsualNugget = 1e-8;
    private const double NuggetScatter = 8;

    // A detail is finer and smaller than the rest, and has to raise the log-likelihood by its cost to be believed.
    private const double UsualDetailLength = 0.2;
    private const double DetailLengthScatter = 1.5;
    private const double UsualDetailShare = 1e-4;
    private const double LeastDetailShare = 1e-14;
    private const double DetailCost = 3;

    // Warps and the bend have a Student prior: they stay near their centres unless the runs insist.
    private const double WarpFirmness = 5;
    private const double WarpScatter = 1;

    private readonly IReadOnlyList<Parameter> _parameters;
    private readonly double[] _centre;

    /// <param name="kind">The kind of kernel.</param>
    /// <param name="runs">The runs, which set the bounds of the nugget and the bend.</param>
    public Hypothesis(KernelKind kind, Observations runs)
    {
        Kind = kind;
        _parameters = runs.Space.Free;
        Dimension = _parameters.Count;
        _centre = new double[Count];
        Lower = new double[Count];
        Upper = new double[Count];
        for (int t = 0; t < Dimension; t++)
        {
            BoundAxis(t);
        }

        if (kind.HasDetail)
        {
            BoundDetail();
        }

        // Each correlation is rounded, and the errors of a row add up as a random walk does.
        double leastNugget = Rounding * Math.Sqrt(runs.Count);
        bool isExact = runs.Noise == 0 && runs.Sites.All(site => site.Values.Length == 1);
        double greatestNugget = isExact ? GreatestExactNugget : GreatestNugget;
        Bound(Nugget, Math.Log(leastNugget), Math.Log(UsualNugget), Math.Log(greatestNugget));

        // Noise of a given size would have another size at each run on a bent scale.
        if (runs.Noise is null or 0)
        {
            double[] values = [.. runs.Sites.SelectMany(site => site.Values).Order()];
            double downwards = BendLimit([.. values.Reverse().Select(value => 1 - value)]);
            double centre = kind.IsLogarithmic ? Warps.Logarithmic(runs.Lowest, runs.Highest) : 0;
            Bound(Bend, -downwards, centre, BendLimit(values));
        }
    }

    public KernelKind Kind { get; }

    public int Dimension { get; }

    /// <summary>The number of hyperparameters. One whose bounds are equal is not in use.</summary>
    public int Count => Kind.HasDetail ? DetailShare + 1 : Bend + 1;

    public int Nugget => 3 * Dimension;

    public int Bend => Nugget + 1;

    public int DetailShare => DetailLength(Dimension);

    public double[] Lower { get; }

    public double[] Upper { get; }

    public int Weight(int axis) => Dimension + axis;

    public int Warp(int axis) => (2 * Dimension) + axis;

    public int DetailLength(int axis) => Bend + 1 + axis;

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
            settings[Weight(t)] = Logit(axis.Weight);
            settings[Warp(t)] = axis.Warp;
        }

        if (Kind.HasDetail)
        {
            for (int t = 0; t < Dimension; t++)
            {
                settings[DetailLength(t)] = Math.Log(correlation.Detail!.Axes[t].Length);
            }

            settings[DetailShare] = Logit(correlation.DetailShare);
        }

        settings[Nugget] = Math.Log(nugget);
        settings[Bend] = bend;
        return Clamp(settings);
    }

    /// <summary>Those of some consecutive hyperparameters that are not fixed.</summary>
    public int[] InUse(int first, int count) => [.. Enumerable.Range(first, count).Where(k => Lower[k] < Upper[k])];

    public double[] Clamp(double[] settings) =>
        [.. settings.Select((setting, k) => Math.Clamp(setting, Lower[k], Upper[k]))];

    public Correlation CorrelationAt(double[] settings)
    {
        var axes = new KernelAxis[Dimension];
        for (int t = 0; t < Dimension; t++)
        {
            double weight = Kind.IsRadial ? 1 : Logistic(settings[Weight(t)]);
            double warp = Warps.Effective(settings[Warp(t)]);
            axes[t] = new KernelAxis(Math.Exp(settings[t]), weight, warp, _parameters[t].Labels.Count);
        }

        var correlation = new Correlation(Kind.Shape, Kind.IsRadial, axes);
        if (!Kind.HasDetail)
        {
            return correlation;
        }

        KernelAxis[] detail =
        [
            .. axes.Select((axis, t) => new KernelAxis(Math.Exp(settings[DetailLength(t)]), Labels: axis.Labels)),
        ];
        return correlation with
        {
            Detail = new Correlation(KernelShape.Matern52, IsRadial: true, detail),
            DetailShare = Logistic(settings[DetailShare]),
        };
    }

    /// <summary>
    /// The negative logarithm of the prior, but for a constant. Its gradient and a positive definite stand-in for its
    /// Hessian are added to the arrays, if those are given.
    /// </summary>
    public double Penalty(double[] settings, double[]? gradient = null, double[]? hessian = null)
    {
        var prior = new PriorTerms(settings, _centre, gradient, hessian);
        int[] lengths = InUse(0, Dimension);
        double penalty = prior.Normal(
            lengths,
            Kind.IsRadial ? RadialLengthScatter : LengthScatter,
            CommonLengthScatter
        );
        penalty += prior.Normal(InUse(Weight(0), Dimension), LogitScatter, CommonLogitScatter);
        penalty += prior.Normal([Nugget], NuggetScatter, 0);
        foreach (int warp in InUse(Warp(0), Dimension).Concat(InUse(Bend, 1)))
        {
            penalty += prior.Student(warp, WarpScatter, WarpFirmness);
        }

        if (Kind.HasDetail)
        {
            penalty +=
                DetailCost + prior.Normal(InUse(DetailLength(0), Dimension), DetailLengthScatter, CommonLengthScatter);
            penalty += prior.Normal([DetailShare], NuggetScatter, 0);
        }

        return penalty;
    }

    private static double Logit(double share) => Math.Log(share / (1 - share));

    private static double Logistic(double logit) => 1 / (1 + Math.Exp(-logit));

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

    private void BoundAxis(int t)
    {
        Parameter parameter = _parameters[t];

        // In a product, the weight alone says how alike two labels, or the only two values, are.
        bool hasOneDistance = parameter.HasLabels || parameter.AllowedCount == 2;
        if (hasOneDistance && !Kind.IsRadial)
        {
            Bound(t, Math.Log(ShortestLength), Math.Log(ShortestLength), Math.Log(ShortestLength));
        }
        else
        {
            // Distances grow with the root of the dimension, and so must the lengths (Hvarfner et al., 2024).
            double usual = Kind.IsRadial ? UsualLength * Math.Sqrt(Dimension) : UsualLength;
            Bound(t, Math.Log(ShortestLength), Math.Log(usual), Math.Log(LongestLength));
        }

        if (!Kind.IsRadial)
        {
            Bound(Weight(t), LeastLogit, UsualLogit, GreatestLogit);
        }

        if (!hasOneDistance)
        {
            bool takesLogarithm = Kind.IsLogarithmic && parameter.Scale == Scale.Linear;
            double centre = takesLogarithm ? Warps.Logarithmic(parameter.Lower, parameter.Upper) : 0;
            Bound(Warp(t), -GreatestWarp, centre, GreatestWarp);
        }
    }

    private void BoundDetail()
    {
        for (int t = 0; t < Dimension; t++)
        {
            Bound(
                DetailLength(t),
                Math.Log(ShortestLength),
                Math.Log(UsualDetailLength * Math.Sqrt(Dimension)),
                Math.Log(LongestLength)
            );
        }

        Bound(DetailShare, Logit(LeastDetailShare), Logit(UsualDetailShare), 0);
    }

    private void Bound(int index, double lower, double centre, double upper)
    {
        Lower[index] = lower;
        Upper[index] = upper;
        _centre[index] = Math.Clamp(centre, lower, upper);
    }
}
