using PluginSparse.Files;

namespace PluginSparse.Applications.Fuzzy;

/// <summary>
/// The parameters with their fuzzy numbers. One with a range and no fuzzy number is an interval: all of it is in every
/// cut.
/// </summary>
internal sealed class FuzzySpace
{
    // A support may exceed its range by this share, which is rounding.
    private const double Slack = 1e-12;

    private readonly List<(Parameter Parameter, FuzzyNumber? Number)> _free = [];

    public FuzzySpace(ParameterSpace space, IReadOnlyList<FuzzyParameter> extras)
    {
        if (space.Dimension == 0 || extras.All(extra => extra.Fuzzy is null))
        {
            throw new InputException(
                "No parameter is fuzzy. Write one as x = { fuzzy = { triangular = [1, 2, 4] } }.",
                "parameters"
            );
        }

        foreach ((Parameter parameter, FuzzyParameter extra) in space.Parameters.Zip(extras))
        {
            if (extra.Fuzzy is { } number)
            {
                CheckSupport(parameter, number);
            }

            if (!parameter.IsFixed)
            {
                _free.Add((parameter, extra.Fuzzy));
            }
        }
    }

    /// <summary>The points of the unit cube whose membership is at least α.</summary>
    public Box Cut(double alpha)
    {
        double[] lowers = new double[_free.Count];
        double[] uppers = new double[_free.Count];
        foreach ((int t, (Parameter parameter, FuzzyNumber? number)) in _free.Index())
        {
            (double lower, double upper) = number?.Cut(alpha) ?? (parameter.Lower, parameter.Upper);
            lowers[t] = Math.Clamp(parameter.ToUnit(Math.Min(lower, upper)), 0, 1);
            uppers[t] = Math.Clamp(parameter.ToUnit(upper), 0, 1);
        }

        return new Box(lowers, uppers);
    }

    private static void CheckSupport(Parameter parameter, FuzzyNumber number)
    {
        (double from, double to) = number.Cut(0);
        double slack = Slack * (parameter.Upper - parameter.Lower);
        bool isInRange = from >= parameter.Lower - slack && to <= parameter.Upper + slack;
        if (!isInRange || parameter.IsDiscrete)
        {
            throw new InputException(
                "A fuzzy parameter is continuous, and its range holds its support, "
                    + $"{Numbers.Rounded(from)} to {Numbers.Rounded(to)}. Leave out lower, upper, integer and step.",
                $"parameters.{parameter.Name}"
            );
        }
    }
}
