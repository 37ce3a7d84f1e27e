using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>The force of each muscle over angle and activation.</summary>
/// <param name="Fit">The surrogates, one output per muscle.</param>
/// <param name="Source">Where their data came from, in a few words.</param>
/// <param name="Errors">Their estimated errors; empty if the data are too few.</param>
internal sealed record ForceSurrogates(Fit Fit, string Source, ErrorEstimate[] Errors)
{
    /// <summary>How many points coarsening took away.</summary>
    public int Dropped { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>How to get each muscle's force from a run.</summary>
    public static (string Name, Func<Evaluation, double> Part)[] Outputs(IEnumerable<string> muscles) =>
        [.. muscles.Select((string, Func<Evaluation, double>) (name, m) => (name, run => run.Outputs[m]))];

    /// <summary>
    /// The surrogates of a sparse grid's runs, without the points whose surpluses are below a share of the largest.
    /// </summary>
    public static ForceSurrogates Of(SampledGrid sampled, IEnumerable<string> muscles, double coarsen, string source)
    {
        (string, Func<Evaluation, double>)[] outputs = Outputs(muscles);
        Fit whole = sampled.Fit(outputs);
        Fit fit = coarsen > 0 ? Projection.Onto(sampled.Coarsen(whole, coarsen, outputs), whole) : whole;
        ErrorEstimate[] errors = ErrorsOf(whole, sampled, outputs);
        int dropped = whole.Interpolant.Grid.Count - fit.Interpolant.Grid.Count;
        if (dropped > 0)
        {
            errors = [.. errors.Zip(SurrogateErrors.FromCoarser(whole, fit, null), Larger)];
        }

        List<string> warnings = [.. fit.Warnings];
        int failed = sampled.Runs.Count(run => run.Failure is not null);
        if (failed > 0)
        {
            warnings.Add($"{failed} runs failed. Round their points the forces only continue their neighbours.");
        }

        return new ForceSurrogates(fit, source, errors) { Dropped = dropped, Warnings = warnings };
    }

    private static ErrorEstimate[] ErrorsOf(
        Fit whole,
        SampledGrid sampled,
        (string, Func<Evaluation, double>)[] outputs
    )
    {
        Fit?[] coarser = Array.ConvertAll(CoarserSizes(sampled.Grid), size =>
            size > 0 ? sampled.FitFirst(size, outputs) : null
        );
        return coarser[0] is { } middle ? SurrogateErrors.FromCoarser(whole, middle, coarser[1]) : [];
    }

    private static ErrorEstimate Larger(ErrorEstimate own, ErrorEstimate loss) =>
        loss.Rms > own.Rms ? loss with { Method = "the change by coarsening" } : own;

    // Two beginnings of the grid: the levels below a regular one, and else a half and a quarter.
    private static int[] CoarserSizes(SparseGrid grid)
    {
        int[] depths = [.. Enumerable.Range(0, grid.Count).Select(k => TableMatch.Depth(grid, k))];
        int deepest = depths.Max();
        return Grids.LevelSet.ShapeOf(grid) == GridShape.SpatiallyAdaptive
            ? [grid.Count / 2, grid.Count / 4]
            : [depths.Count(depth => depth < deepest), depths.Count(depth => depth < deepest - 1)];
    }
}
