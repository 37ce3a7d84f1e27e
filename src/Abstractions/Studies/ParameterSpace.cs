namespace PluginSparse;

/// <summary>
/// The map between the user's points, which have a value for every parameter, and the unit cube, which has a dimension
/// for each parameter that is not fixed.
/// </summary>
public sealed class ParameterSpace
{
    private readonly Parameter[] _parameters;

    /// <summary>The space of these parameters.</summary>
    public ParameterSpace(IEnumerable<Parameter> parameters)
    {
        _parameters = [.. parameters];
        Free = [.. _parameters.Where(parameter => !parameter.IsFixed)];
    }

    /// <summary>All parameters, in the order of the user's points.</summary>
    public IReadOnlyList<Parameter> Parameters => _parameters;

    /// <summary>The parameter of each dimension of the unit cube.</summary>
    public IReadOnlyList<Parameter> Free { get; }

    /// <summary>The dimension of the unit cube.</summary>
    public int Dimension => Free.Count;

    /// <summary>Whether a parameter that is not fixed has labels.</summary>
    public bool HasLabels => Free.Any(parameter => parameter.HasLabels);

    /// <summary>Whether a parameter that is not fixed is discrete.</summary>
    public bool HasDiscrete => Free.Any(parameter => parameter.IsDiscrete);

    /// <summary>The user's point for a point of the unit cube, with each value one that is allowed.</summary>
    public double[] FromUnit(ReadOnlySpan<double> unit) => FromUnit(unit, (parameter, x) => parameter.FromUnit(x));

    /// <summary>The user's point as if all numbers in the ranges were allowed. Labels, having none between them, snap.</summary>
    public double[] FromUnitUnrounded(ReadOnlySpan<double> unit) =>
        FromUnit(unit, (parameter, x) => parameter.HasLabels ? parameter.FromUnit(x) : parameter.FromUnitUnrounded(x));

    /// <summary>A point of the unit cube, with each discrete coordinate moved to that of its allowed value.</summary>
    public double[] Snap(ReadOnlySpan<double> unit)
    {
        double[] snapped = new double[Dimension];
        for (int t = 0; t < snapped.Length; t++)
        {
            snapped[t] = Free[t].Snap(unit[t]);
        }

        return snapped;
    }

    /// <summary>The point of the unit cube for a user's point.</summary>
    public double[] ToUnit(ReadOnlySpan<double> point)
    {
        double[] unit = new double[Dimension];
        for (int j = 0, t = 0; j < _parameters.Length; j++)
        {
            if (!_parameters[j].IsFixed)
            {
                unit[t++] = _parameters[j].ToUnit(point[j]);
            }
        }

        return unit;
    }

    /// <summary>Whether each value of a user's point is one that its parameter allows.</summary>
    public bool Contains(ReadOnlySpan<double> point)
    {
        for (int j = 0; j < _parameters.Length; j++)
        {
            if (!_parameters[j].Allows(point[j]))
            {
                return false;
            }
        }

        return true;
    }

    private double[] FromUnit(ReadOnlySpan<double> unit, Func<Parameter, double, double> convert)
    {
        double[] point = new double[_parameters.Length];
        int dimension = 0;
        for (int j = 0; j < point.Length; j++)
        {
            Parameter parameter = _parameters[j];
            point[j] = parameter.IsFixed ? parameter.Lower : convert(parameter, unit[dimension++]);
        }

        return point;
    }
}
