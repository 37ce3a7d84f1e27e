namespace PluginSparse.Files;

/// <summary>Tells from the values of a column whether they were chosen on a log scale.</summary>
internal static class Decades
{
    // Within this ratio a surrogate finds the scale by itself.
    private const double LeastRatio = 1000;

    /// <summary>Whether they span decades, and their mean is nearer the middle of the range on a log scale.</summary>
    public static bool AreSpanned(Parameter parameter, IEnumerable<double> values)
    {
        double ratio = parameter.Upper / parameter.Lower;
        if (parameter.Lower <= 0 || ratio < LeastRatio || !double.IsFinite(ratio))
        {
            return false;
        }

        Parameter logarithmic = parameter with { Scale = Scale.Log };
        double Imbalance(Parameter scaled) => Math.Abs(values.Average(scaled.ToUnit) - 0.5);
        return Imbalance(logarithmic) < Imbalance(parameter);
    }
}
