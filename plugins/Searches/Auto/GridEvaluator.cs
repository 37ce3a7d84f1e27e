namespace PluginSparse.Searches.Auto;

/// <summary>
/// The evaluator as the grid of the default search gets it. Points that miss a free constraint are not run, and look
/// like failures. Another batch can ride along, so that grid points fill its idle workers.
/// </summary>
internal sealed class GridEvaluator(Strand strand, StudyProblem problem, Admission admission) : ICubeEvaluator
{
    public IReadOnlyList<Observation> History => strand.History;

    public int Remaining => strand.Remaining;

    public int Parallel => strand.Parallel;

    /// <summary>Points that go first in the next batch.</summary>
    public IReadOnlyList<double[]> Riders { get; set; } = [];

    public Observation? Find(double[] point) => strand.Find(point) ?? (admission.Allows(point) ? null : NotRun(point));

    public async ValueTask<IReadOnlyList<Observation>> EvaluateAsync(IReadOnlyList<double[]> points)
    {
        await strand.EvaluateAsync([.. Riders, .. points.Where(point => Find(point) is null)]);
        Riders = [];
        return [.. points.Select(Find).TakeWhile(run => run is not null).OfType<Observation>()];
    }

    private Observation NotRun(double[] point) =>
        new(point, problem.Derive(point) with { Failure = "not run", Cost = double.PositiveInfinity });
}
