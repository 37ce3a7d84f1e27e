namespace PluginSparse;

/// <summary>How a parameter's range is laid over [0, 1].</summary>
public enum Scale
{
    /// <summary>Equal steps are equal differences.</summary>
    Linear,

    /// <summary>Equal steps are equal ratios.</summary>
    Log,
}

/// <summary>An input of the simulator and its range, in the user's units.</summary>
/// <param name="Name">The name in formulas, templates and tables.</param>
/// <param name="Lower">The smallest value.</param>
/// <param name="Upper">The largest value.</param>
public sealed record Parameter(string Name, double Lower, double Upper)
{
    /// <summary>How the range is laid over [0, 1].</summary>
    public Scale Scale { get; init; }

    /// <summary>Whether only whole numbers are allowed.</summary>
    public bool IsInteger { get; init; }

    /// <summary>Whether the range is a single value, which costs no dimension.</summary>
    public bool IsFixed => Lower == Upper;

    /// <summary>The allowed value for a coordinate of the unit cube. The ends give exactly the bounds.</summary>
    public double FromUnit(double unit)
    {
        double value =
            unit <= 0 ? Lower
            : unit >= 1 ? Upper
            : Scale == Scale.Log ? Lower * Math.Exp(unit * Math.Log(Upper / Lower))
            : Lower + (unit * (Upper - Lower));

        // Adding zero turns -0 into 0, which a simulator that reads integers would reject.
        return Math.Clamp(IsInteger ? Math.Floor(value + 0.5) : value, Lower, Upper) + 0.0;
    }

    /// <summary>The coordinate in the unit cube for a value.</summary>
    public double ToUnit(double value) =>
        Scale == Scale.Log ? Math.Log(value / Lower) / Math.Log(Upper / Lower) : (value - Lower) / (Upper - Lower);
}
