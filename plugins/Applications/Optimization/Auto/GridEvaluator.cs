namespace PluginSparse.Applications.Optimization.Auto;

/// <summary>
/// The evaluator as the grid of the default search gets it. Points that miss a free constraint are not run, and look
/// like failures. Another batch can ride along, so that grid points fill its idle workers.
/// </summary>
internal sealed class GridEvaluator(IEvaluator evaluator, Question question, Admission admission) : IEvaluator
{
    public IReadOnlyList<Evaluation> History => evaluator.History;

    public int Remaining => evaluator.Remaining;

    public int Parallel => evaluator.Parallel;

    /// <summary>User's points that go first in the next batch.</summary>
    public IReadOnlyList<double[]> Riders { get; set; } = [];

    public Evaluation? Find(double[] point) =>
        evaluator.Find(point)
        ?? (
            admission.Allows(point)
                ? null
                : question.WithoutRun(point) with
                {
                    Failure = "not run",
                    Cost = double.PositiveInfinity,
                }
        );

    public async ValueTask<IReadOnlyList<Evaluation>> EvaluateAsync(IReadOnlyList<double[]> points)
    {
        await evaluator.EvaluateAsync([.. Riders, .. points.Where(point => Find(point) is null)]);
        Riders = [];
        return [.. points.Select(Find).TakeWhile(run => run is not null).OfType<Evaluation>()];
    }
}
