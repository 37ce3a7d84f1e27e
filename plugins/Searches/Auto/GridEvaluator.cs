namespace PluginSparse.Searches.Auto;

/// <summary>The way to runs for the grid. Points that miss a free constraint are not run, and look like failures.</summary>
internal sealed class GridEvaluator(Strand strand, SearchSpace space) : ICubeEvaluator
{
    public IReadOnlyList<Observation> History => strand.History;

    public int Remaining => strand.Remaining;

    public int Parallel => strand.Parallel;

    public Observation? Find(double[] point) =>
        strand.Find(point) ?? (space.Admission.Allows(point) ? null : NotRun(point));

    public async ValueTask<IReadOnlyList<Observation>> EvaluateAsync(IReadOnlyList<double[]> points)
    {
        await strand.EvaluateAsync([.. points.Where(point => Find(point) is null)]);
        return [.. points.Select(Find).TakeWhile(run => run is not null).OfType<Observation>()];
    }

    private Observation NotRun(double[] point) =>
        new(point, space.Problem.Derive(point) with { Failure = "not run", Cost = double.PositiveInfinity });
}
