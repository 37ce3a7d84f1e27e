using PluginSparse.Files;

namespace PluginSparse.Host.Fronts;

/// <summary>How the terminal and the report head the best design of a study with several objectives.</summary>
internal static class FrontText
{
    private const int LongestHeading = 24;

    /// <summary>What the best design is; null unless there is a front.</summary>
    public static string? Title(StudyResult result) =>
        result.TradeOff?.Distinct.Count switch
        {
            null or 0 => null,
            1 => "Best design",
            _ => "Best compromise, the knee",
        };

    /// <summary>The best design's objectives in one line; null unless there are several, and a best design.</summary>
    public static string? Objectives(StudyResult result)
    {
        if (result is not { TradeOff: { } tradeOff, BestRun: { } best })
        {
            return null;
        }

        IEnumerable<string> headings = result.Study.Objectives.Select(Heading);
        return string.Join(
            ", ",
            headings.Zip(tradeOff.Objectives(best), (name, value) => $"{name} = {Numbers.Rounded(value)}")
        );
    }

    /// <summary>An objective's formula or, if that is long, its number.</summary>
    public static string Heading(Objective objective, int index) =>
        objective.Text.Length <= LongestHeading
            ? Excerpt.Printable(objective.Text)
            : Invariant($"objective {index + 1}");
}
