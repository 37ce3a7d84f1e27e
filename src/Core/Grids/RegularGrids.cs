namespace PluginSparse.Grids;

/// <summary>Regular sparse grids and full grids. Level 1 is the centre point; the thesis' n is level + d - 1.</summary>
public static class RegularGrids
{
    /// <summary>The size of a regular sparse grid, by the closed forms of the thesis' section 2.4.</summary>
    /// <param name="dimension">The dimension.</param>
    /// <param name="level">The level.</param>
    /// <param name="boundary">The thesis' b, or null for a grid without boundary points.</param>
    public static double Count(int dimension, int level, int? boundary)
    {
        int n = level + dimension - 1;
        double count = Interior(n, dimension);
        for (int q = 1; boundary is int b && q <= dimension; q++)
        {
            count += Math.ScaleB(Binomial(dimension, q), q) * Interior(b == 0 ? n : n - q - b + 1, dimension - q);
        }

        return count;
    }

    /// <summary>A regular sparse grid, coarse points first.</summary>
    /// <inheritdoc cref="Count"/>
    public static SparseGrid Sparse(int dimension, int level, int? boundary)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(
            Count(dimension, level, boundary),
            SparseGrid.MaxPoints,
            nameof(level)
        );
        var found = new List<int[]>();
        int[] levels = new int[dimension];
        int n = level + dimension - 1,
            least = boundary == 0 ? 0 : 1;
        Extend(0, 0, false, true);
        return CoarseFirst(dimension, found);

        // Level 0 weighs as much as level 1 unless b = 0, and a vector that has it must stay b - 1 lower.
        void Extend(int t, int weight, bool onBoundary, bool corner)
        {
            if (t == dimension)
            {
                found.Add([.. levels]);
                return;
            }

            for (int l = boundary is null ? 1 : 0; l <= n; l++)
            {
                int sum = weight + Math.Max(l, least),
                    room = n - (least * (dimension - t - 1));
                bool touches = onBoundary || l == 0;
                if (sum <= room - (touches ? Math.Max(boundary.GetValueOrDefault() - 1, 0) : 0) || (corner && l == 0))
                {
                    levels[t] = l;
                    Extend(t + 1, sum, touches, corner && l == 0);
                }
                else if (l > 0)
                {
                    break;
                }
            }
        }
    }

    /// <summary>The full grid up to a level in each dimension, coarse points first.</summary>
    public static SparseGrid Full(int[] levels, bool boundaryPoints) =>
        CoarseFirst(levels.Length, Subspaces.Below(levels, boundaryPoints ? 0 : 1));

    private static SparseGrid CoarseFirst(int dimension, IEnumerable<int[]> levels) =>
        Subspaces.Grid(dimension, [.. levels.OrderBy(vector => vector.Sum(level => Math.Max(level, 1)))]);

    private static double Interior(int n, int d) =>
        d == 0 ? 1 : Enumerable.Range(0, Math.Max(n - d + 1, 0)).Sum(q => Math.ScaleB(Binomial(d - 1 + q, q), q));

    private static double Binomial(int n, int k) =>
        Enumerable.Range(1, k).Aggregate(1.0, (product, j) => product * (n - k + j) / j);
}
