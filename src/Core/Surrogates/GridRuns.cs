using PluginSparse.Searches;

namespace PluginSparse.Surrogates;

/// <summary>What a <see cref="SampledGrid"/> needs of either kind of evaluator, by points of the unit cube.</summary>
/// <param name="Known">How many runs there are.</param>
/// <param name="IsKnown">Whether a point has a run.</param>
/// <param name="RunAsync">Gives the runs at some points, as far as the budget reaches.</param>
internal sealed record GridRuns(
    int Known,
    Func<double[], bool> IsKnown,
    Func<List<double[]>, ValueTask<IReadOnlyList<Evaluation>>> RunAsync
)
{
    public static GridRuns Of(IEvaluator evaluator, ParameterSpace space) =>
        new(
            evaluator.History.Count,
            point => evaluator.Find(space.FromUnit(point)) is not null,
            points => evaluator.EvaluateAsync(points.ConvertAll(point => space.FromUnit(point)))
        );

    public static GridRuns Of(ICubeEvaluator evaluator) =>
        new(
            evaluator.History.Count,
            point => evaluator.Find(point) is not null,
            async points => [.. (await evaluator.EvaluateAsync(points)).Select(observation => observation.Run)]
        );
}
