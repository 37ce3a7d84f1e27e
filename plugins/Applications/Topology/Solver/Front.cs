using PluginSparse.Algebra;

namespace PluginSparse.Applications.Topology.Solver;

/// <summary>A part of the mesh, and the dense matrix in which the unknowns of it alone are eliminated.</summary>
/// <param name="first">Where its elements begin in the order of the dissection.</param>
/// <param name="end">Where they end.</param>
/// <param name="halves">The two parts that it is cut into, or none.</param>
internal sealed class Front(int first, int end, Front[] halves)
{
    public int First => first;

    public int End => end;

    public Front[] Halves => halves;

    /// <summary>How many unknowns are eliminated here.</summary>
    public int Pivots { get; set; }

    /// <summary>The rank in the order of elimination that its next pivot gets.</summary>
    public int NextRank { get; set; }

    /// <summary>The ranks of its unknowns, increasing: pivots, those shared with other parts, the border.</summary>
    public int[] Ranks { get; set; } = [];

    /// <summary>For each unknown that is left, its row in the parent.</summary>
    public int[] ParentRows { get; set; } = [];

    /// <summary>If it is not cut, the row of each unknown of each of its elements; -1 for one that is fixed.</summary>
    public int[] ElementRows { get; set; } = [];

    /// <summary>Its columns of the last Cholesky factor, if that was kept.</summary>
    public double[]? Factor { get; set; }

    /// <summary>The pivots with the dummies that round their number up.</summary>
    public int PaddedPivots => (Pivots + Tiles.Width - 1) / Tiles.Width * Tiles.Width;

    public int Rows => Row(Ranks.Length);

    /// <summary>The row for an index into <see cref="Ranks"/>.</summary>
    public int Row(int index) => index < Pivots ? index : index + PaddedPivots - Pivots;
}
