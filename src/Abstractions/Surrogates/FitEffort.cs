namespace PluginSparse;

/// <summary>How much work a fit is worth. A search that fits again after every run asks for less.</summary>
public enum FitEffort
{
    /// <summary>The best predictor that the surrogate can make, with its errors.</summary>
    Thorough,

    /// <summary>A good predictor without errors, from a short search that starts at <see cref="RunTable.Earlier"/>.</summary>
    Quick,

    /// <summary>
    /// All that <see cref="RunTable.Earlier"/> found out is kept, and only the runs are new: for a few more, real or
    /// imagined. Without an earlier predictor this is <see cref="Quick"/>.
    /// </summary>
    Least,

    /// <summary>A good predictor with its errors, from a short search: for a surrogate that is only a by-product.</summary>
    Brief,
}
