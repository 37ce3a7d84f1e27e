using System.Runtime.CompilerServices;
using PluginSparse.Algebra;
using PluginSparse.Grids;

namespace PluginSparse.Applications.Topology.Surrogates;

/// <summary>
/// Refines where the design lives. A missing point is worth the change of compliance that its surplus would cause: its
/// parents' surpluses times the sensitivities of the elements whose parameters lie near it. Until there is a design,
/// the study's criterion chooses.
/// </summary>
internal sealed class DesignRefinement(IRefinement first, TensorBasis basis) : IRefinement
{
    // Finer levels would resolve the steps that the cell's mesh leaves in the tensor.
    private const int DeepestLevel = 7;

    // The design will move, so each element counts for this far around it, in the dyadic coordinates of the grid.
    private const double Blur = 1.0 / 64;

    // Elements with like parameters, taken together: where they are, and the sum of |∂ compliance / ∂ output|.
    private (double[] Point, double[] Weights)[]? _clusters;

    public GridShape Shape => GridShape.SpatiallyAdaptive;

    /// <summary>Aims the next proposals at a design.</summary>
    /// <param name="points">Each element's parameters in the unit cube.</param>
    /// <param name="sensitivities">For each element, the derivative of the compliance by each output.</param>
    public void Focus(double[] points, double[] sensitivities)
    {
        int d = basis.Factors.Count;
        int outputs = sensitivities.Length / (points.Length / d);
        var sums = new OrderedDictionary<int[], double[]>(SequenceComparer<int>.Instance);
        foreach ((double[] point, double[] slopes) in points.Chunk(d).Zip(sensitivities.Chunk(outputs)))
        {
            int[] steps = [.. point.Select(Dyadic)];
            sums.TryAdd(steps, new double[outputs]);
            Vectors.AddTo(sums[steps], 1, Array.ConvertAll(slopes, Math.Abs));
        }

        _clusters = [.. sums.Select(cluster => (Array.ConvertAll(cluster.Key, step => step * Blur), cluster.Value))];
    }

    public IEnumerable<IReadOnlyList<Node[]>> Propose(RefinementState state) =>
        _clusters is null ? first.Propose(state) : ProposeForDesign(state);

    // A hat over the node's support, widened by the blur. Without boundary points the outermost functions do not fall
    // outwards.
    private static double Nearness(Node node, double coordinate, bool hasBoundary)
    {
        double width = 1.0 / (1 << node.Level);
        double offset = coordinate - (node.Index * width);
        bool isOutside = !hasBoundary && (offset < 0 ? node.Index == 1 : node.Index == (1 << node.Level) - 1);
        return isOutside ? 1 : (width + Blur - Math.Abs(offset)) * width / ((width + Blur) * (width + Blur));
    }

    private static SparseGrid MissingChildren(RefinementState state)
    {
        SparseGrid grid = state.Grid;
        int[] deepest = [.. state.MaxLevels.Select(level => Math.Min(level, DeepestLevel))];
        var missing = new SparseGrid(grid.Dimension);
        for (int k = 0; k < grid.Count; k++)
        {
            foreach (Node[] child in Hierarchy.Children([.. grid[k]], deepest).Where(child => grid.IndexOf(child) < 0))
            {
                missing.Add(child);
            }
        }

        return missing;
    }

    private IEnumerable<IReadOnlyList<Node[]>> ProposeForDesign(RefinementState state)
    {
        SparseGrid grid = state.Grid;
        double[][] surpluses =
        [
            .. HatSurpluses.Of(grid, basis, state.Values).Select(own => Array.ConvertAll(own, Math.Abs)),
        ];
        bool hasBoundary = Enumerable.Range(0, grid.Count).Any(k => grid[k][0].Level == 0);
        SparseGrid candidates = MissingChildren(state);
        double[] worths = new double[candidates.Count];
        Parallel.For(0, candidates.Count, k => worths[k] = Worth([.. candidates[k]], grid, surpluses, hasBoundary));

        SparseGrid planned = grid.Take(grid.Count);
        List<Node[]> WithAncestors(Node[] point)
        {
            if (!planned.Add(point))
            {
                return [];
            }

            return [.. Hierarchy.Parents(point, hasBoundary).SelectMany(WithAncestors), point];
        }

        IEnumerable<int> ranked = Enumerable
            .Range(0, candidates.Count)
            .Where(k => worths[k] > 0)
            .OrderByDescending(k => worths[k]);
        return ranked.Select(k => WithAncestors([.. candidates[k]])).Where(group => group.Count > 0);
    }

    // The geometric mean of its parents' least and greatest effect, shared with the parents that it would bring along.
    private double Worth(Node[] point, SparseGrid grid, double[][] surpluses, bool hasBoundary)
    {
        double[] weights = WeightsNear(point, hasBoundary);
        int[] parents = [.. Hierarchy.Parents(point, hasBoundary).Select(parent => grid.IndexOf(parent))];
        double[] effects =
        [
            .. parents.Where(parent => parent >= 0).Select(parent => Vectors.Dot(weights, surpluses[parent])),
        ];
        if (effects.Length == 0)
        {
            return 0;
        }

        return Math.Sqrt(effects.Min() * effects.Max()) / (1 + parents.Length - effects.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] WeightsNear(ReadOnlySpan<Node> point, bool hasBoundary)
    {
        double[] sum = new double[_clusters![0].Weights.Length];
        foreach ((double[] coordinates, double[] weights) in _clusters)
        {
            double nearness = 1;
            for (int t = 0; t < point.Length && nearness > 0; t++)
            {
                nearness *= Nearness(point[t], coordinates[t], hasBoundary);
            }

            if (nearness > 0)
            {
                Vectors.AddTo(sum, nearness, weights);
            }
        }

        return sum;
    }

    // The multiple of the blur that is nearest to a coordinate, on the scale on which the basis' points are evenly
    // spaced.
    private int Dyadic(double unit, int axis)
    {
        Node node = Node.Centre;
        while (1 << node.Level <= 1 / Blur)
        {
            node = new Node(node.Level + 1, (2 * node.Index) + (unit < basis.Factors[axis].Point(node) ? -1 : 1));
        }

        return (node.Index + (unit < basis.Factors[axis].Point(node) ? -1 : 1)) / 2;
    }
}
