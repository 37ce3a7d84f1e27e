using PluginSparse.Files;

namespace PluginSparse.Host.Fronts;

/// <summary>Says in plain words what kind of front a study has found, and whether it is still growing.</summary>
internal static class FrontSentences
{
    // The outlook goes by the last fifth of the runs, once that is a few.
    private const int RecentPart = 5;
    private const int LeastRecentRuns = 4;
    private const double NotableGrowth = 0.005;

    public static List<string> Of(TradeOff tradeOff)
    {
        if (tradeOff.Shape is not { } shape)
        {
            string cause = tradeOff.Succeeded.Count == 0 ? "given a result" : "met all constraints";
            return [$"The front is empty: no run has {cause}."];
        }

        string?[] sentences =
        [
            Size(tradeOff),
            Noise(tradeOff),
            Constants(tradeOff),
            Limits(tradeOff),
            Ties(tradeOff),
            Bending(shape),
            Gaps(shape),
            Outlook(tradeOff),
        ];
        return [.. sentences.OfType<string>()];
    }

    private static string Size(TradeOff tradeOff)
    {
        int count = tradeOff.Front.Count;
        double[] first = tradeOff.Objectives(tradeOff.Front[0]);
        if (!first.SequenceEqual(tradeOff.Objectives(tradeOff.Front[^1])))
        {
            return Invariant(
                $"The front has {count} designs: no run improves on one of them without a loss elsewhere."
            );
        }

        return count == 1
            ? "The front is a single point: one design is best in every objective, so there is nothing to trade."
            : Invariant($"The front is a single point: {count} equal runs are best in every objective.");
    }

    private static string? Noise(TradeOff tradeOff) =>
        tradeOff.IsPredicted
            ? "The runs are noisy, so each is judged and shown by what a repeat of it is expected to give."
            : null;

    private static string? Constants(TradeOff tradeOff)
    {
        string[] names =
        [
            .. tradeOff
                .Study.Objectives.Where((_, k) => tradeOff.Frame!.IsConstant(k))
                .Select(objective => Excerpt.Of(objective.Text)),
        ];
        if (names.Length == 0 || tradeOff.Succeeded.Count < 2)
        {
            return null;
        }

        return names.Length == 1
            ? $"The objective {names[0]} is constant over all runs, so it decides nothing."
            : $"The objectives {string.Join(" and ", names)} are constant over all runs, so they decide nothing.";
    }

    private static string? Limits(TradeOff tradeOff)
    {
        if (!tradeOff.Frame!.HeedsLimits)
        {
            return "No design is within the limits of ignore_beyond, so the knee is that of the whole front.";
        }

        int beyond = tradeOff.Front.Count - tradeOff.OfInterest.Count;
        return beyond == 0 ? null : Invariant($"ignore_beyond rules out {beyond} of them; front.csv still lists all.");
    }

    private static string? Ties(TradeOff tradeOff)
    {
        int ties = tradeOff.OfInterest.Count - tradeOff.Distinct.Count;
        return ties == 0 || tradeOff.Distinct.Count == 1
            ? null
            : Invariant($"Some are equal in every objective: there are {tradeOff.Distinct.Count} different results.");
    }

    private static string? Bending(FrontShape shape) =>
        shape.Bend == Bend.Concave
            ? "It is concave: a compromise loses more than it gains, so look at its ends as well as at the knee."
            : null;

    private static string? Gaps(FrontShape shape) =>
        shape.Pieces > 1
            ? Invariant($"It is in {shape.Pieces} pieces: between them, no run was good enough to join it.")
            : null;

    public static string? Outlook(TradeOff tradeOff)
    {
        int last = tradeOff.Succeeded.Max(run => run.Id);
        int recent = last / RecentPart;
        FrontGrowth growth = tradeOff.Growth!;
        if (recent < LeastRecentRuns || tradeOff.Distinct.Count == 1 || growth.Final == 0)
        {
            return null;
        }

        double share = 1 - (growth.After(last - recent) / growth.Final);
        string verdict =
            share >= NotableGrowth
                ? $"{Numbers.Percent(share)} of its hypervolume: it is still growing"
                : $"under {Numbers.Percent(NotableGrowth)} of its hypervolume: it has nearly settled";
        return Invariant($"The last {recent} runs gave {verdict}.");
    }
}
