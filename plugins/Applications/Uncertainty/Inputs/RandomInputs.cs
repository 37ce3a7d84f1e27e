namespace PluginSparse.Applications.Uncertainty;

/// <summary>
/// Makes a study's points from a design and a <i>draw</i>: one independent standard normal number for each parameter
/// that is left to chance. All sampling is done on draws, where probability falls off alike in every direction.
/// </summary>
internal sealed class RandomInputs
{
    // The likely values of a parameter lie within this many standard deviations.
    private const double Likely = 2;

    private readonly ParameterSpace _space;
    private readonly IReadOnlyList<UncertainInput> _inputs;
    private readonly int[] _random;
    private readonly int[] _chosen;
    private readonly IDistribution[] _distributions;

    public RandomInputs(Study study, object[][] correlations)
    {
        _space = study.Space;
        bool isDesigned = study.Uncertainty!.Goal is not null;
        _inputs = [.. study.Uncertainty.Inputs.Select(input => isDesigned ? input : WithoutChoice(input))];
        int[] all = [.. Enumerable.Range(0, _inputs.Count)];
        _random = Array.FindAll(all, j => _inputs[j].Distribution is not null);
        _chosen = Array.FindAll(all, j => _inputs[j].Chosen is not null);
        _distributions = Array.ConvertAll(_random, j => _inputs[j].Distribution!);
        Names = Array.ConvertAll(_random, j => _space.Parameters[j].Name);
        Choices = new ParameterSpace(_chosen.Select(j => _inputs[j].Chosen!));
        Copula = new Copula(correlations, Names, _distributions);
        Stretches = [.. all.Where(j => !_space.Parameters[j].IsFixed).Select(Stretch)];
    }

    /// <summary>The length of a draw.</summary>
    public int Dimension => _random.Length;

    /// <summary>The parameter behind each number of a draw.</summary>
    public string[] Names { get; }

    /// <summary>The parameters of which a design consists.</summary>
    public ParameterSpace Choices { get; }

    public Copula Copula { get; }

    /// <summary>For each axis of the study's unit cube, the factor that gives its likely values a range of 1.</summary>
    public double[] Stretches { get; }

    /// <summary>The user's point for the values of the <see cref="Choices"/> and a draw.</summary>
    public double[] Point(double[] design, double[] draw)
    {
        double[] point = new double[_inputs.Count];
        for (int k = 0; k < _chosen.Length; k++)
        {
            point[_chosen[k]] = design[k];
        }

        double[] correlated = Copula.Correlate(draw);
        for (int t = 0; t < _random.Length; t++)
        {
            point[_random[t]] += _distributions[t].FromStandard(correlated[t]);
        }

        return point;
    }

    /// <summary>A user's point at one design, moved to another with all that chance has added.</summary>
    public double[] Moved(double[] point, double[] from, double[] to)
    {
        double[] moved = [.. point];
        for (int k = 0; k < _chosen.Length; k++)
        {
            moved[_chosen[k]] = to[k] + (point[_chosen[k]] - from[k]);
        }

        return moved;
    }

    /// <summary>The design within a user's point.</summary>
    public double[] DesignOf(IReadOnlyList<double> point) => Array.ConvertAll(_chosen, j => point[j]);

    /// <summary>Whether a number of a draw leads to values that end on both sides, not far from the likely ones.</summary>
    public bool IsBounded(int t)
    {
        const double LittleWider = 1.5;
        return Range(_distributions[t], IDistribution.Reach) < LittleWider * Range(_distributions[t], Likely);
    }

    private static double Range(IDistribution distribution, double z) =>
        distribution.FromStandard(z) - distribution.FromStandard(-z);

    // Without an objective nothing is chosen, and a plain range stands for a uniform distribution.
    private static UncertainInput WithoutChoice(UncertainInput input)
    {
        if (input.Chosen is not { IsFixed: false } range)
        {
            return input;
        }

        if (input.Distribution is not null)
        {
            throw new InputException(
                "this parameter is chosen from a range, but there is no objective to choose it by. "
                    + "Add minimize or maximize, or give its nominal value as both lower and upper.",
                $"parameters.{range.Name}"
            );
        }

        return new UncertainInput(null, new Even(range));
    }

    private double Stretch(int j)
    {
        Parameter parameter = _space.Parameters[j];
        (Parameter? chosen, IDistribution? chance) = _inputs[j];
        double lowest = (chosen?.Lower ?? 0) + (chance?.FromStandard(-Likely) ?? 0);
        double highest = (chosen?.Upper ?? 0) + (chance?.FromStandard(Likely) ?? 0);
        double range = parameter.ToUnit(highest) - parameter.ToUnit(lowest);
        return range > 0 ? 1 / range : 1;
    }

    private sealed class Even(Parameter range) : IDistribution
    {
        public double FromStandard(double z)
        {
            double share = Gauss.Below(z);
            long count = range.AllowedCount;
            return range.IsDiscrete
                ? range.AllowedValue(Math.Min((long)(share * count), count - 1))
                : range.FromUnit(share);
        }
    }
}
