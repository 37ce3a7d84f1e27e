namespace PluginSparse.Searches.Bayesian;

/// <summary>Chooses among noisy runs by what the surrogate expects of a repeat, and not by their luck.</summary>
internal static class Recommendation
{
    // A site is charged this many of its standard errors, so that of two alike the better known one wins.
    private const double Caution = 0.5;

    // Beyond this chance of meeting the constraints, only the cost counts.
    private const double SafeEnough = 0.9;

    /// <summary>The site round which to search.</summary>
    public static Site? Incumbent(Belief belief, IReadOnlyList<Site> sites) =>
        Best(belief, [.. sites.Where(site => site.IsCandidate)]);

    /// <summary>The run to give as the answer, with what to expect of it; null if no run can be the answer.</summary>
    public static Prediction? Of(Belief belief, IReadOnlyList<Site> sites, Study study)
    {
        Site[] seenFeasible = [.. sites.Where(site => site.IsCandidate && site.Runs.Exists(run => run.IsFeasible))];
        if (Best(belief, seenFeasible) is not { } best)
        {
            return null;
        }

        Forecast forecast = belief.At([best.Point])[0];
        double Cost(double deviations) =>
            belief.Predictor.Unscaled(0, forecast.Mean + (deviations * forecast.Deviation));
        double cost = Cost(0);

        // Of the site's runs, the most typical one stands for it.
        Evaluation run = best.Runs.Where(own => own.IsFeasible).MinBy(own => Math.Abs(own.Cost - cost))!;
        return new Prediction(run.Id, [study.Objective!.Maximize ? -cost : cost], [(Cost(1) - Cost(-1)) / 2]);
    }

    private static Site? Best(Belief belief, Site[] sites) =>
        sites
            .Zip(belief.At(Array.ConvertAll(sites, site => site.Point)), (site, forecast) => (site, forecast))
            .OrderByDescending(own => Math.Min(own.forecast.LogFeasible, Math.Log(SafeEnough)))
            .ThenBy(own => own.forecast.Mean + (Caution * own.forecast.Deviation))
            .Select(own => own.site)
            .FirstOrDefault();
}
