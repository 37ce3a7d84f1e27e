using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace PluginSparse.Grids;

/// <summary>The table <c>[grid]</c>: the grid of an approximation, or the one that refinement starts from.</summary>
[StudyTable("grid")]
public sealed record GridOptions : PartOptions
{
    // All points together may have this many coordinates, which take 800 MB.
    private const int MostCoordinates = 20 * SparseGrid.MaxPoints;

    /// <summary>The level; 1 is the centre point.</summary>
    [Description("The level of the regular grid, or of the grid that refinement starts from. 1 is the centre point.")]
    [Range(1, Node.MaxLevel)]
    public int? Level { get; init; }

    /// <summary>The thesis' b.</summary>
    [Description(
        "For bases with boundary points: 0 makes the boundary finer than the interior, 1 as fine, and each step above that one level coarser."
    )]
    [Range(0, Node.MaxLevel)]
    public int Boundary { get; init; } = 1;

    /// <summary>Whether the grid is full.</summary>
    [Description("Take the full grid of the level in place of the sparse one.")]
    public bool Full { get; init; }

    /// <summary>Whether boundary points are left out.</summary>
    [Description("Leave out the boundary points of a basis that has them, for functions that vanish there.")]
    public bool Interior { get; init; }

    /// <summary>The number of points that these options give on a level.</summary>
    public double Count(TensorBasis basis, int level)
    {
        if (!Full)
        {
            return RegularGrids.Count(basis.Factors.Count, level, BoundaryOf(basis));
        }

        double perAxis = Math.ScaleB(1, level) + (HasBoundary(basis) ? 1 : -1);
        return Math.Pow(perAxis, basis.Factors.Count);
    }

    /// <summary>The stated level or else the deepest, up to a limit, with at most this many points; at least 1.</summary>
    public int LevelWithin(TensorBasis basis, double points, int deepest) =>
        Level ?? Enumerable.Range(1, deepest).LastOrDefault(level => Count(basis, level) <= points, 1);

    /// <summary>The grid that these options give on a level.</summary>
    /// <exception cref="InputException">It is too large, or too deep for the basis.</exception>
    public SparseGrid Create(TensorBasis basis, int level)
    {
        CheckSize(basis, level);
        CheckDepth(basis, level);
        int d = basis.Factors.Count;
        return Full
            ? RegularGrids.Full([.. Enumerable.Repeat(level, d)], HasBoundary(basis))
            : RegularGrids.Sparse(d, level, BoundaryOf(basis));
    }

    private void CheckSize(TensorBasis basis, int level)
    {
        const double MostWrittenOut = 1e18;
        int d = basis.Factors.Count;
        int limit = Math.Min(SparseGrid.MaxPoints, MostCoordinates / d);
        double count = Count(basis, level);
        if (count <= limit)
        {
            return;
        }

        string points = count < MostWrittenOut ? Invariant($"{count:N0}") : Invariant($"{count:0.###e0}");
        string cure =
            level > 1
                ? "Lower the level, or set a budget and let refinement choose the points"
                : "Choose a modified basis, which needs no boundary points";
        string need = $"A grid of level {level} in {d} dimensions needs {points} points";
        throw new InputException(Invariant($"{need}; the limit is {limit:N0}. {cure}."), "grid.level");
    }

    private void CheckDepth(TensorBasis basis, int level)
    {
        // With b = 0, an edge of the cube takes over the levels that the other dimensions leave unused.
        bool hasFinerEdges = !Full && BoundaryOf(basis) == 0;
        int finest = hasFinerEdges ? level + basis.Factors.Count - 1 : level;
        int deepest = basis.Factors.Min(factor => factor.MaxLevel);
        if (finest > deepest)
        {
            throw new InputException(
                $"The basis '{basis.Name}' ends at level {deepest}. Lower the level.",
                "grid.level"
            );
        }
    }

    private bool HasBoundary(TensorBasis basis) => !Interior && basis.Has(BasisProperties.BoundaryPoints);

    private int? BoundaryOf(TensorBasis basis) => HasBoundary(basis) ? Boundary : null;
}
