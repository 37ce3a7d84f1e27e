using PluginSparse.Searches;

namespace PluginSparse.Applications.Optimization;

/// <summary>Whether more budget may help. It says no only where the benchmark "advice" finds that right nine times in ten.</summary>
internal sealed record Outlook(bool MayHelp, string Advice)
{
    // A gain below this share of the way from a poor run to the best is polish, not news.
    private const double Significant = 1e-6;

    // For a no, this share of the runs, and so many per parameter, must have brought no news. Hills need far more.
    private const double QuietShare = 0.4;
    private const int QuietRuns = 20;
    private const double QuietShareAmongHills = 0.7;
    private const int QuietRunsAmongHills = 100;

    public static Outlook Ended { get; } = new(false, "More budget would not help: the search ended by itself.");

    public static Outlook Of(
        Evaluation best,
        StudyProblem problem,
        IReadOnlyList<Evaluation> history,
        SearchFindings search
    )
    {
        if (!best.IsFeasible)
        {
            return new(true, "More budget may help if the constraints can be met at all.");
        }

        if (search.Predictions.Count > 0)
        {
            return new(true, "More budget would make the answer surer, and may improve it: the runs are noisy.");
        }

        if (search.HasConverged == false)
        {
            return new(true, "More budget may help: the search had not finished refining the best design.");
        }

        int quiet = RunsSinceNews(best, history);
        bool hasHills = search.HasSeveralBasins != false;
        double share = hasHills ? QuietShareAmongHills : QuietShare;
        int runs = (hasHills ? QuietRunsAmongHills : QuietRuns) * problem.Dimension;
        if (search.HasConverged == true && quiet >= Math.Max(share * history.Count, runs))
        {
            return new(
                false,
                Invariant($"More budget is unlikely to help: the last {quiet} runs found nothing better.")
            );
        }

        return search.HasSeveralBasins == true
            ? new(true, "More budget may help: the objective has several basins, and a better one may be left.")
            : new(true, "More budget may help: too few runs have looked for a better design to rule one out.");
    }

    private static int RunsSinceNews(Evaluation best, IReadOnlyList<Evaluation> history)
    {
        double poor = Typical.Large(history.Where(run => run.IsFeasible).Select(run => run.Cost));
        double asGood = best.Cost + (Significant * (poor - best.Cost));
        return history.SkipWhile(run => !(run.IsFeasible && run.Cost <= asGood)).Skip(1).Count();
    }
}
