using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace PluginSparse.Grids;

/// <summary>The table <c>[grid]</c>: the grid of an approximation, or the one that refinement starts from.</summary>
[StudyTable("grid")]
public sealed record GridOptions : PartOptions
{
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
    public double Count(TensorBasis basis, int level) =>
        Full
            ? Math.Pow(Math.ScaleB(1, level) + (HasBoundary(basis) ? 1 : -1), basis.Factors.Count)
            : RegularGrids.Count(basis.Factors.Count, level, HasBoundary(basis) ? Boundary : null);

    /// <summary>The stated level or else the deepest, up to a limit, with at most this many points; at least 1.</summary>
    public int LevelWithin(TensorBasis basis, double points, int deepest) =>
        Level ?? Enumerable.Range(1, deepest).LastOrDefault(level => Count(basis, level) <= points, 1);

    /// <summary>The grid that these options give on a level.</summary>
    /// <exception cref="InputException">It is too large, or too deep for the basis.</exception>
    public SparseGrid Create(TensorBasis basis, int level)
    {
        int d = basis.Factors.Count,
            deepest = basis.Factors.Min(factor => factor.MaxLevel);
        double count = Count(basis, level);
        if (count > SparseGrid.MaxPoints || count * d > 20.0 * SparseGrid.MaxPoints)
        {
            string points = count < 1e18 ? Invariant($"{count:N0}") : Invariant($"{count:0.###e0}");
            string cure =
                level > 1
                    ? "Lower the level, or set a budget and let refinement choose the points"
                    : "Choose a modified basis, which needs no boundary points";
            throw new InputException(
                Invariant(
                    $"A grid of level {level} in {d} dimensions needs {points} points; the limit is {Math.Min(SparseGrid.MaxPoints, 20 * SparseGrid.MaxPoints / d):N0}. {cure}."
                ),
                "grid.level"
            );
        }

        if (level + (HasBoundary(basis) && Boundary == 0 && !Full ? d - 1 : 0) > deepest)
        {
            throw new InputException(
                $"The basis '{basis.Name}' ends at level {deepest}. Lower the level.",
                "grid.level"
            );
        }

        return Full
            ? RegularGrids.Full([.. Enumerable.Repeat(level, d)], HasBoundary(basis))
            : RegularGrids.Sparse(d, level, HasBoundary(basis) ? Boundary : null);
    }

    private bool HasBoundary(TensorBasis basis) => !Interior && basis.Has(BasisProperties.BoundaryPoints);
}
