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

    /// <summary>The user's point for a point of the unit cube, with integers rounded.</summary>
    public double[] FromUnit(ReadOnlySpan<double> unit)
    {
        double[] point = new double[_parameters.Length];
        for (int j = 0, t = 0; j < point.Length; j++)
        {
            point[j] = _parameters[j].IsFixed ? _parameters[j].Lower : _parameters[j].FromUnit(unit[t++]);
        }

        return point;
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

    /// <summary>Whether a user's point keeps to the bounds, with whole numbers where they are due.</summary>
    public bool Contains(ReadOnlySpan<double> point)
    {
        for (int j = 0; j < _parameters.Length; j++)
        {
            Parameter parameter = _parameters[j];
            if (
                !(point[j] >= parameter.Lower && point[j] <= parameter.Upper)
                || (parameter.IsInteger && !double.IsInteger(point[j]))
            )
            {
                return false;
            }
        }

        return true;
    }
}
