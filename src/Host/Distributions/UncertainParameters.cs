using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Distributions;

/// <summary>Gives an uncertain parameter the range that holds all its values.</summary>
internal static class UncertainParameters
{
    public const string DistributionKey = "distribution";
    public const string ScatterKey = "scatter";

    // A positive parameter is laid out by ratios if its largest value is this many times its median, and its median as
    // many times its smallest. On a linear scale its likely values would crowd into a corner.
    private const double WideRatio = 10;

    // A narrower range, as a share of the values, would drown in their rounding.
    private const double NarrowestRange = 1e-11;
    private const double Largest = 1e300;

    /// <summary>Whether any entry of <c>[parameters]</c> is uncertain.</summary>
    public static bool AreIn(Setting table) =>
        table.Entries.Values.Any(entry =>
            entry.IsTable && (entry.Find(DistributionKey) ?? entry.Find(ScatterKey)) is not null
        );

    public static (Parameter Range, UncertainInput Input) Drawn(string name, Setting setting)
    {
        Distribution distribution = DistributionReader.Read(setting);
        double lower = distribution.FromStandard(-IDistribution.Reach);
        double median = distribution.FromStandard(0);
        double upper = distribution.FromStandard(IDistribution.Reach);
        CheckRange(setting, lower, upper);

        bool isWide = lower > 0 && median > WideRatio * lower && upper > WideRatio * median;
        bool isLogNormal = OptionsBinder.Bind<DistributionKeys>(setting).Distribution == DistributionKind.Lognormal;
        bool isVeryWide = upper > Math.Pow(WideRatio, 3) * median && lower > 0 && double.IsFinite(upper / lower);
        Scale scale = (isLogNormal && isWide) || isVeryWide ? Scale.Log : Scale.Linear;
        return (new Parameter(name, lower, upper) { Scale = scale }, new UncertainInput(null, distribution));
    }

    public static (Parameter Range, UncertainInput Input) Chosen(Parameter chosen, Setting? scatter)
    {
        if (scatter is null)
        {
            return (chosen, new UncertainInput(chosen, null));
        }

        double sd = OptionsBinder.Convert<double>(scatter);
        if (sd <= 0)
        {
            throw scatter.Error("is a standard deviation, and must be above 0. Remove it if the value is met exactly.");
        }

        if (chosen.HasLabels)
        {
            throw scatter.Error("labels are not numbers, and cannot scatter. Remove this key.");
        }

        double lower = chosen.Lower - (IDistribution.Reach * sd);
        double upper = chosen.Upper + (IDistribution.Reach * sd);
        CheckRange(scatter, lower, upper);
        var range = new Parameter(chosen.Name, lower, upper) { Scale = lower > 0 ? chosen.Scale : Scale.Linear };
        return (range, new UncertainInput(chosen, new Distribution(Law.OfNormal(0, sd))));
    }

    private static void CheckRange(Setting setting, double lower, double upper)
    {
        double size = Math.Max(-lower, upper);
        if (!(size <= Largest))
        {
            throw setting.Error("its values would exceed 1e300. Check the spread, or choose other units.");
        }

        if (upper - lower <= NarrowestRange * size)
        {
            throw setting.Error("its spread is lost in rounding. Hold it fixed, with equal lower and upper alone.");
        }
    }
}
