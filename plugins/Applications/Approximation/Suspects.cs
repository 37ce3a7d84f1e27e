using PluginSparse.Algebra;
using PluginSparse.Files;

namespace PluginSparse.Applications.Approximation;

/// <summary>Names a row of the data that spoils a fit all by itself, as a mistyped number does.</summary>
internal static class Suspects
{
    // Among fewer runs, any one may stand out by chance.
    private const int FewestRuns = 20;

    // A suspect has at least this share of all squared misses, and these are at least the second of the spread.
    private const double LeastShare = 0.5;
    private const double NotableError = 0.05;

    public static IEnumerable<string> Of(FittedSurrogate fitted, IReadOnlyList<Evaluation> data)
    {
        foreach ((string output, UnseenRuns runs) in fitted.Outputs.Zip(fitted.Unseen))
        {
            if (runs.Rows.Count < FewestRuns)
            {
                continue;
            }

            double[] misses = Vectors.Subtract([.. runs.Predicted], [.. runs.Observed]);
            int worst = Enumerable.Range(0, misses.Length).MaxBy(k => Math.Abs(misses[k]));
            double share = Math.Pow(misses[worst] / Vectors.Norm(misses), 2);
            double mean = runs.Observed.Average();
            double spread = Vectors.Norm([.. runs.Observed.Select(value => value - mean)]);
            bool spoilsFit = share >= LeastShare && Vectors.Norm(misses) > NotableError * spread;

            // The data are the first rows of the table that was fitted.
            if (spoilsFit && data.ElementAtOrDefault(runs.Rows[worst]) is { } row)
            {
                yield return $"{row.Source}: '{output}' is {Numbers.Rounded(runs.Observed[worst])} here, where the other "
                    + $"rows predict {Numbers.Rounded(runs.Predicted[worst], 3)}. This row alone is "
                    + $"{Numbers.Percent(share)} of the squared error. Check it for a mistake.";
            }
        }
    }
}
