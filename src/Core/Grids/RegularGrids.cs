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
        if (boundary is not int b)
        {
            return count;
        }

        // A face on which q coordinates are 0 or 1 holds a grid without boundary points in the other dimensions.
        for (int q = 1; q <= dimension; q++)
        {
            double faces = Math.ScaleB(Binomial(dimension, q), q);
            int levelSum = b == 0 ? n : n - q - b + 1;
            count += faces * Interior(levelSum, dimension - q);
        }

        return count;
    }

    /// <summary>A regular sparse grid, coarse points first.</summary>
    /// <inheritdoc cref="Count"/>
    public static SparseGrid Sparse(int dimension, int level, int? boundary)
    {
        double count = Count(dimension, level, boundary);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, SparseGrid.MaxPoints, nameof(level));

        // Level 0 weighs as much as level 1 unless b = 0, and a vector that has it must stay b - 1 lower.
        int n = level + dimension - 1;
        int lowest = boundary is null ? 1 : 0;
        int leastWeight = boundary == 0 ? 0 : 1;
        int boundaryMargin = Math.Max(boundary.GetValueOrDefault() - 1, 0);
        var found = new List<int[]>();
        int[] levels = new int[dimension];
        Extend(0, weight: 0, zeros: 0);
        return CoarseFirst(dimension, found);

        void Extend(int t, int weight, int zeros)
        {
            if (t == dimension)
            {
                found.Add([.. levels]);
                return;
            }

            int room = n - (leastWeight * (dimension - t - 1));
            for (int l = lowest; l <= n; l++)
            {
                int newWeight = weight + Math.Max(l, leastWeight);
                int newZeros = l == 0 ? zeros + 1 : zeros;
                bool fits = newWeight <= room - (newZeros > 0 ? boundaryMargin : 0);
                bool leadsToCorner = newZeros == t + 1;
                if (fits || leadsToCorner)
                {
                    levels[t] = l;
                    Extend(t + 1, newWeight, newZeros);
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

    // The points without a level 0 whose level sum is at most n.
    private static double Interior(int n, int d)
    {
        if (d == 0)
        {
            return 1;
        }

        double count = 0;
        for (int q = 0; q <= n - d; q++)
        {
            count += Math.ScaleB(Binomial(d - 1 + q, q), q);
        }

        return count;
    }

    private static double Binomial(int n, int k)
    {
        double product = 1;
        for (int j = 1; j <= k; j++)
        {
            product = product * (n - k + j) / j;
        }

        return product;
    }
}
