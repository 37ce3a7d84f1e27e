namespace PluginSparse.Host.Report;

/// <summary>The runs that the report draws. Of very many it takes an even sample; evaluations.csv has them all.</summary>
internal static class DrawnRuns
{
    public const int Most = 3000;

    public static Evaluation[] Of(StudyResult result) =>
        [.. Sample(result.Data, result.BestRun), .. Sample(result.Evaluations, result.BestRun)];

    private static IEnumerable<Evaluation> Sample(IReadOnlyList<Evaluation> runs, Evaluation? best)
    {
        int stride = 1 + (runs.Count / (Most + 1));
        return runs.Where((run, k) => k % stride == 0 || run == best);
    }
}
