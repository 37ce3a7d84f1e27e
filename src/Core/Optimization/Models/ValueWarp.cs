namespace PluginSparse.Optimization.Models;

/// <summary>
/// A monotone map of the rises above the value at the centre, after Box and Cox, that makes them easier to model. A
/// power below 1 tames steep walls, and the power 2 turns a cone into a bowl. Falls are left as they are.
/// </summary>
/// <param name="Power">1 changes nothing, and 0 stands for the logarithm.</param>
/// <param name="Knee">The rise from which on the power is felt.</param>
internal readonly record struct ValueWarp(double Power, double Knee)
{
    private static readonly double[] s_powers = [0, 0.5, 2];

    // The knees that are tried, as multiples of the median rise.
    private static readonly double[] s_knees = [0.03, 0.1, 0.3, 1];

    public static ValueWarp None => new(1, 1);

    /// <summary>The warps that are worth trying on these rises.</summary>
    public static IEnumerable<ValueWarp> Candidates(double[] rises)
    {
        double median = rises.Order().ElementAtOrDefault(rises.Length / 2);
        return median > 0
            ? s_powers.SelectMany(power => s_knees.Select(knee => new ValueWarp(power, knee * median)))
            : [];
    }

    public double Apply(double rise)
    {
        if (Power == 1 || rise <= 0)
        {
            return rise;
        }

        double ratio = 1 + (rise / Knee);
        return Knee * (Power == 0 ? Math.Log(ratio) : (Math.Pow(ratio, Power) - 1) / Power);
    }

    public double Undo(double warped)
    {
        if (Power == 1 || warped <= 0)
        {
            return warped;
        }

        double ratio = Power == 0 ? Math.Exp(warped / Knee) : Math.Pow(1 + (Power * warped / Knee), 1 / Power);
        return Knee * (ratio - 1);
    }

    /// <summary>The logarithm of the derivative of <see cref="Apply"/>.</summary>
    public double LogSlope(double rise) => Power == 1 || rise <= 0 ? 0 : (Power - 1) * Math.Log(1 + (rise / Knee));
}
