namespace PluginSparse.Surrogates;

/// <summary>
/// Copies any predictor onto an adaptive sparse grid, for a page or a program that can only take splines. The basis is
/// Bungartz' hierarchical polynomials, whose surplus is simply what the coarser points leave over, so it needs no plugin.
/// </summary>
internal sealed class SplineCopy(IPredictor predictor, int mostPoints = 20_000)
{
    private const int DeepestLevel = 16;

    // Refinement runs at each of these shares of an output's range in turn, while the grid stays within its size.
    private static readonly double[] s_thresholds = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8];

    public Interpolant Make(int dimension, IReadOnlyList<string> outputs)
    {
        var basis = new TensorBasis("polynomial", [.. Enumerable.Repeat(new PolynomialBasis(), dimension)]);
        var empty = new Interpolant(new SparseGrid(dimension), basis, outputs, []);
        Interpolant? copy = null;
        foreach (double threshold in s_thresholds)
        {
            (Interpolant refined, bool isComplete) = Refine(empty, threshold);
            if (!isComplete)
            {
                return copy ?? refined;
            }

            copy = refined;
        }

        return copy!;
    }

    // Goes down by the sum of the levels. A point has children if its surplus is above the threshold.
    private (Interpolant Copy, bool IsComplete) Refine(Interpolant empty, double threshold)
    {
        // Two rounds of children are always taken, lest a surplus that is zero by symmetry hide an interaction.
        const int SureRounds = 2;
        int d = empty.Grid.Dimension;
        var grid = new SparseGrid(d);
        List<double>[] surpluses = [.. empty.Outputs.Select(_ => new List<double>())];
        double[] ranges = new double[surpluses.Length];
        var round = new SparseGrid(d, [.. Enumerable.Repeat(Node.Centre, d)]);
        for (int depth = 0; round.Count > 0 && grid.Count + round.Count <= mostPoints; depth++)
        {
            double[][] misses = Misses(empty with { Grid = grid, Surpluses = Arrays(surpluses) }, round);
            for (int output = 0; output < surpluses.Length; output++)
            {
                surpluses[output].AddRange(misses[output]);
                ranges[output] = depth == 0 ? 0 : Math.Max(ranges[output], misses[output].Max(Math.Abs));
            }

            var children = new SparseGrid(d);
            for (int k = 0; k < round.Count; k++)
            {
                grid.Add(round[k]);
                if (
                    depth < SureRounds
                    || misses.Zip(ranges).Any(own => Math.Abs(own.First[k]) > threshold * own.Second)
                )
                {
                    AddChildren(round[k], children);
                }
            }

            round = children;
        }

        return (empty with { Grid = grid, Surpluses = Arrays(surpluses) }, round.Count == 0);
    }

    private static double[][] Arrays(List<double>[] lists) => Array.ConvertAll(lists, list => list.ToArray());

    private double[][] Misses(Interpolant soFar, SparseGrid points)
    {
        double[][] positions = [.. Enumerable.Range(0, points.Count).Select(k => soFar.Basis.Position(points[k]))];
        double[][] wanted = predictor.PredictEach(positions, soFar.Outputs.Count);
        if (soFar.Grid.Count == 0)
        {
            return wanted;
        }

        double[][] reached = new SplinePredictor(soFar).PredictEach(positions, soFar.Outputs.Count);
        return [.. wanted.Zip(reached, (a, b) => Algebra.Vectors.Subtract(a, b))];
    }

    private void AddChildren(ReadOnlySpan<Node> parent, SparseGrid children)
    {
        Node[] child = parent.ToArray();
        for (int t = 0; t < parent.Length && children.Count <= mostPoints; t++)
        {
            if (parent[t].Level < DeepestLevel)
            {
                child[t] = new Node(parent[t].Level + 1, (2 * parent[t].Index) - 1);
                children.Add(child);
                child[t] = new Node(parent[t].Level + 1, (2 * parent[t].Index) + 1);
                children.Add(child);
                child[t] = parent[t];
            }
        }
    }

    /// <summary>On its own cell, each function is the polynomial that is 1 at its point and 0 at its nearest ancestors.</summary>
    private sealed class PolynomialBasis : IBasis
    {
        public int Degree => 5;

        public BasisProperties Properties => BasisProperties.Fundamental;

        public PiecewisePolynomial Function(Node node)
        {
            double point = Math.ScaleB(node.Index, -node.Level);
            double halfWidth = Math.ScaleB(1, -node.Level);
            IEnumerable<double> zeros = Enumerable
                .Range(1, node.Level - 1)
                .Select(up => Math.ScaleB((node.Index >> up) | 1, up - node.Level))
                .OrderBy(ancestor => Math.Abs(ancestor - point))
                .Take(Degree);

            // Multiplies out the factors (x - zero) / (point - zero), with x = left + u * width.
            double[] coefficients = [1];
            foreach (double zero in zeros)
            {
                double constant = (point - halfWidth - zero) / (point - zero);
                double slope = 2 * halfWidth / (point - zero);
                coefficients = Algebra.Vectors.Add(
                    [.. coefficients.Select(c => c * constant), 0],
                    slope,
                    [0, .. coefficients]
                );
            }

            return new PiecewisePolynomial([point - halfWidth, point + halfWidth], coefficients);
        }
    }
}
