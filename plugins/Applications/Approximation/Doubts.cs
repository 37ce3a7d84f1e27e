using PluginSparse.Files;

namespace PluginSparse.Applications.Approximation;

/// <summary>Warns of a surrogate that is not to be trusted, with the cure that suits the cause.</summary>
internal static class Doubts
{
    // The causes are told apart by a factor of this between two errors, or two counts of runs.
    private const double ClearLead = 2;

    /// <param name="fitted">The surrogate.</param>
    /// <param name="offered">How many runs it could have learned from.</param>
    public static IEnumerable<string> Of(FittedSurrogate fitted, int offered)
    {
        foreach (ErrorEstimate error in fitted.Errors.Where(error => !error.Trusted))
        {
            yield return Of(error, skipsRuns: offered > ClearLead * fitted.Runs);
        }

        if (fitted.Errors.Count < fitted.Outputs.Count)
        {
            yield return "There are too few runs to estimate the surrogate's error. Do not trust it.";
        }
    }

    private static string Of(ErrorEstimate error, bool skipsRuns)
    {
        string doubt = $"Do not trust the surrogate of '{error.Output}'";
        string size = $"its error is about {Numbers.Percent(error.Relative)} of its spread";
        if (error.LeftOut is double missed && ClearLead * missed < error.Rms)
        {
            return $"{doubt} far from the runs: over the whole box {size}, but at the runs, each left out, "
                + $"{Numbers.Percent(error.Relative * missed / error.Rms)}. 'eval --sd' gives it for any point.";
        }

        string cure = skipsRuns
            ? "Most runs lie off its grid. Leave out [surrogate], [basis] and [grid] for one that learns from all."
            : "Give it more runs.";
        return $"{doubt}: {size}, judged by {error.Method}. {cure}";
    }
}
