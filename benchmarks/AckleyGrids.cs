using PluginSparse.Grids;
using PluginSparse.Surrogates;

namespace PluginSparse.Benchmarks;

/// <summary>Ackley's function on [1.5, 6.5]^d, sampled on grids of cubic splines.</summary>
internal static class AckleyGrids
{
    public const string DefaultBasis = "not-a-knot-modified";

    // Novak–Ritter refinement starts and ends on the levels that SG++ takes.
    private const int FirstLevel = 3;
    private const int DeepestLevel = 20;

    public static TensorBasis Basis(int dimension, string name = DefaultBasis) =>
        new(name, [.. Enumerable.Repeat(Bench.Parts.Create<IBasis>(name), dimension)]);

    public static double[] Values(SparseGrid grid, TensorBasis basis) =>
        [.. Enumerable.Range(0, grid.Count).Select(k => Ackley(basis.Position(grid[k])))];

    public static Fit Fit(SparseGrid grid, TensorBasis basis) =>
        new Interpolator(basis, Bench.Parts).Fit(grid, ["f"], [Values(grid, basis)]);

    public static Surrogate Surrogate(Interpolant interpolant)
    {
        IEnumerable<int> axes = Enumerable.Range(1, interpolant.Grid.Dimension);
        return new Surrogate(new ParameterSpace(axes.Select(t => new Parameter($"x{t}", 0, 1))), interpolant);
    }

    /// <summary>Points in the unit cube, one after the other, and the same ones each time.</summary>
    public static double[] RandomPoints(int count, int dimension)
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, count * dimension).Select(_ => random.NextDouble())];
    }

    public static string Name(string kind, int dimension, int size) =>
        kind switch
        {
            "regular" => $"Level {size}, d = {dimension}",
            "adaptive" => $"Novak–Ritter, d = {dimension}",
            _ => $"By {kind}, d = {dimension}",
        };

    /// <summary>The regular grid of a level, or the grid of at most so many points that a refinement makes.</summary>
    /// <param name="kind">"regular", "surplus", or "adaptive" for Novak–Ritter.</param>
    /// <param name="basis">The basis.</param>
    /// <param name="size">The level or the points.</param>
    public static SparseGrid Grid(string kind, TensorBasis basis, int size) =>
        kind switch
        {
            "regular" => Regular(basis, size),

            // Up to 10,000 points that is one refinement at a time, as in SG++.
            "adaptive" => Refine(basis, "novak-ritter", size, growthPerRound: 1.0 / 2000),
            _ => Refine(basis, kind, size, growthPerRound: 0.25),
        };

    private static SparseGrid Regular(TensorBasis basis, int level) =>
        RegularGrids.Sparse(basis.Factors.Count, level, basis.Has(BasisProperties.BoundaryPoints) ? 1 : null);

    private static SparseGrid Refine(TensorBasis basis, string name, int size, double growthPerRound)
    {
        SparseGrid grid = Regular(basis, FirstLevel);
        IRefinement refinement = Bench.Parts.Create<IRefinement>(name);
        IHierarchizer hierarchizer = Bench.Parts.Create<IHierarchizer>("auto");
        List<double> values = [.. Values(grid, basis)];
        int fullSize = size - (2 * grid.Dimension);
        while (grid.Count <= fullSize)
        {
            double[][] known = [values.ToArray()];
            var state = new RefinementState
            {
                Grid = grid,
                Basis = basis,
                Values = known,
                Surpluses = new(() => hierarchizer.Hierarchize(grid, basis, known)),
                MaxLevels = [.. Enumerable.Repeat(DeepestLevel, grid.Dimension)],
            };
            double wanted = Math.Min(growthPerRound * grid.Count, fullSize - grid.Count);
            foreach (Node[] point in TakeGroups(refinement.Propose(state), wanted))
            {
                grid.Add(point);
                values.Add(Ackley(basis.Position(point)));
            }
        }

        return grid;
    }

    private static List<Node[]> TakeGroups(IEnumerable<IReadOnlyList<Node[]>> groups, double wanted)
    {
        List<Node[]> points = [];
        foreach (IReadOnlyList<Node[]> group in groups)
        {
            points.AddRange(group);
            if (points.Count >= wanted)
            {
                break;
            }
        }

        return points;
    }

    private static double Ackley(double[] unit) => Problems.Ackley(Array.ConvertAll(unit, u => 1.5 + (5 * u)));
}
