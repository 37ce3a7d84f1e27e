namespace PluginSparse.Host.Report;

/// <summary>The failed runs by their causes, the most frequent first.</summary>
internal static class FailuresSection
{
    private const int MostCauses = 50;
    private const int MostRunsPerCause = 12;

    public static void AddTo(Html html, StudyResult result)
    {
        IGrouping<string, Evaluation>[] causes =
        [
            .. result
                .Evaluations.Where(run => run.Failure is not null)
                .GroupBy(run => run.Failure!)
                .OrderByDescending(cause => cause.Count()),
        ];
        html.Section("failures", "Failures", () =>
        {
            if (causes.Length == 0)
            {
                html.Text("p", "No run has failed.");
                return;
            }

            string count = Invariant($"{result.Failed} of {result.Evaluations.Count} runs failed.");
            string cut = causes.Length > MostCauses ? $" These are the {MostCauses} most frequent causes." : "";
            html.Text("p", $"{count} They are not used as data.{cut}");
            html.Table(["count", "cause", "runs"], causes.Take(MostCauses).Select(Row));
        });
    }

    private static string[] Row(IGrouping<string, Evaluation> cause)
    {
        string ids = string.Join(", ", cause.Take(MostRunsPerCause).Select(run => run.Id));
        return [Invariant($"{cause.Count()}"), cause.Key, cause.Count() > MostRunsPerCause ? ids + ", …" : ids];
    }
}
