namespace PluginSparse;

/// <summary>How an uncertain number is distributed. It never changes, and is safe across threads.</summary>
public interface IDistribution
{
    /// <summary>
    /// A distribution ends at the values of these standard normal numbers, this and its negative. Each tail that is cut
    /// off has a probability of 1.3e-12.
    /// </summary>
    const double Reach = 7;

    /// <summary>The value that is as likely to be undershot as <paramref name="z"/> is by a standard normal number.</summary>
    double FromStandard(double z);
}
