namespace PluginSparse.Surrogates;

/// <summary>
/// The rising map from the scale z on which an output is modelled to its own: offset + factor · (exp(bend · z) - 1) /
/// bend, or offset + factor · z without a bend. With one, z is a logarithm of the output's distance from a constant.
/// </summary>
/// <param name="Offset">The output at z = 0.</param>
/// <param name="Factor">The slope there, above 0.</param>
/// <param name="Bend">Positive where the output has a long tail of high values, and negative for one of low values.</param>
public sealed record OutputScale(double Offset = 0, double Factor = 1, double Bend = 0)
{
    /// <summary>The output for a modelled value.</summary>
    public double ToOutput(double z) => Offset + (Factor * (Bend == 0 ? z : (Math.Exp(Bend * z) - 1) / Bend));

    /// <summary>The derivative of <see cref="ToOutput"/>.</summary>
    public double Slope(double z) => Bend == 0 ? Factor : Factor * Math.Exp(Bend * z);

    /// <summary>The modelled value for an output; infinite for one that the scale never reaches.</summary>
    public double FromOutput(double value)
    {
        double plain = (value - Offset) / Factor;
        return Bend == 0 ? plain : Math.Log(Math.Max(1 + (Bend * plain), 0)) / Bend;
    }
}
