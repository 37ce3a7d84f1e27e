using System.Text.Json.Nodes;
using PluginSparse.Grids;

namespace PluginSparse.Surrogates.SparseGrids;

/// <summary>The thesis' surrogate: B-splines through exact runs at the points of a sparse grid.</summary>
[DefaultPart(DefaultCase.WithGrid)]
[ExportPart(
    typeof(ISurrogate),
    "sparse-grid",
    "Interpolates exact runs on a sparse grid, which it refines. The default where a study names a basis or a grid."
)]
internal sealed class SparseGridSurrogate(Study study, GridOptions grid, Interpolator interpolator, IPartProvider parts)
    : ISurrogate
{
    /// <summary>Each round adds this share of the grid: few solves, and batches that a lab or a cluster can run at once.</summary>
    public const double Growth = 0.15;

    private const string DefaultRefinement = "surplus";

    public IApplication Plan(ApproximationRequest request) =>
        new GridApproximation(study, request, grid, interpolator, study.Budget is null ? null : NewRefinement());

    public IPredictor Fit(RunTable runs, CancellationToken cancellation)
    {
        var found = new GridAmongRuns(runs, interpolator, FirstGrid());
        Interpolant interpolant = DiscreteAxes.AtAllowedValues(found.Interpolate(), runs.Space);
        double[][] leftOut = new SplinePredictor(interpolant).PredictEach(runs.Points, runs.Outputs.Count);

        // The runs off the grid are unseen as they are; leaving out one on it would leave a hole.
        foreach (int run in Enumerable.Range(0, runs.Points.Count).Where(found.IsOnGrid))
        {
            Array.ForEach(leftOut, predictions => predictions[run] = double.NaN);
        }

        return new SplinePredictor(interpolant) { LeftOut = leftOut };
    }

    public IPredictor Restore(JsonNode stored) => SplinePredictor.Restore(stored);

    public IReadOnlyList<double[]> Propose(RunTable runs, int count, CancellationToken cancellation)
    {
        SparseGrid first = FirstGrid();
        var found = new GridAmongRuns(runs, interpolator, first);

        // Refinement from the centre alone would never look at what vanishes along the axes.
        SparseGrid regular = grid.Create(
            interpolator.Basis,
            GridApproximation.FirstLevel(grid, interpolator, runs.Points.Count + count)
        );
        List<double[]> points = found.Unrun(
            Enumerable.Range(0, regular.Count).Select(k => regular[k].ToArray()),
            count
        );
        if (points.Count > 0)
        {
            return points;
        }

        int wanted = Math.Min(Math.Max((int)(Growth * found.Count), 2 * runs.Space.Dimension), count);
        return found.Unrun(NewRefinement().Propose(found.State()).SelectMany(group => group), wanted);
    }

    private SparseGrid FirstGrid() => grid.Create(interpolator.Basis, grid.Level ?? 1);

    private IRefinement NewRefinement() => parts.CreateChosen<IRefinement>(DefaultRefinement);
}
