using System.Runtime.InteropServices;
using PluginSparse.Algebra;
using PluginSparse.Grids;

namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>
/// The muscles' moments at a fixed row of angles. The angle's basis functions are summed once, which leaves one row for
/// each function of the activation. Adding the few that are not zero is far cheaper than an evaluation at each angle.
/// </summary>
internal sealed class MomentScan
{
    private readonly PiecewisePolynomial[] _functions;

    // By muscle, then by function of the activation, then by angle.
    private readonly Tangent[][][] _rows;

    /// <summary>Prepares the rows.</summary>
    /// <param name="forces">The surrogates.</param>
    /// <param name="range">The range of the angle.</param>
    /// <param name="angles">The angles.</param>
    /// <param name="arm">The lever arm of a muscle at an angle.</param>
    public MomentScan(Interpolant forces, Parameter range, double[] angles, Func<int, double, Tangent> arm)
    {
        SparseGrid grid = forces.Grid;
        GridAxis[] axes = GridAxis.Of(grid);
        Tangent[][] scanned = [.. axes[0].Nodes.Select(node => Along(forces.Basis.Function(0, node), range, angles))];
        _functions = [.. axes[1].Nodes.Select(node => forces.Basis.Function(1, node))];
        _rows = new Tangent[forces.Surpluses.Count][][];
        foreach ((int muscle, double[] surpluses) in forces.Surpluses.Index())
        {
            Tangent[][] rows = Array.ConvertAll(_functions, _ => new Tangent[angles.Length]);
            for (int k = 0; k < grid.Count; k++)
            {
                Add(rows[axes[1].IndexOf(grid[k][1])], surpluses[k], scanned[axes[0].IndexOf(grid[k][0])]);
            }

            Tangent[] arms = Array.ConvertAll(angles, angle => arm(muscle, angle));
            _rows[muscle] = Array.ConvertAll(rows, row => row.Zip(arms, (force, length) => force * length).ToArray());
        }
    }

    /// <summary>Adds a multiple of one row to another.</summary>
    public static void Add(Span<Tangent> total, double factor, ReadOnlySpan<Tangent> row) =>
        Vectors.AddTo(MemoryMarshal.Cast<Tangent, double>(total), factor, MemoryMarshal.Cast<Tangent, double>(row));

    /// <summary>Adds a muscle's moments at an activation, which is given as a share of its range.</summary>
    public void AddTo(Span<Tangent> total, int muscle, double unit)
    {
        for (int j = 0; j < _functions.Length; j++)
        {
            double weight = _functions[j].Evaluate(unit);
            if (weight != 0)
            {
                Add(total, weight, _rows[muscle][j]);
            }
        }
    }

    // A basis function and its derivative by the angle, at each angle.
    private static Tangent[] Along(PiecewisePolynomial function, Parameter range, double[] angles)
    {
        double width = range.Upper - range.Lower;
        IEnumerable<double> units = angles.Select(range.ToUnit);
        return [.. units.Select(unit => new Tangent(function.Evaluate(unit), function.Evaluate(unit, 1) / width))];
    }
}
