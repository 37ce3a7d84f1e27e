using System.Runtime.CompilerServices;

namespace PluginSparse.Applications.Topology.Structures;

/// <summary>
/// Averages each parameter over the elements nearby, with weights that fall linearly to zero at a radius (Bourdin,
/// 2001). It keeps the optimizer from checkerboards, which these elements make too stiff.
/// </summary>
internal sealed class DensityFilter
{
    private readonly Mesh _mesh;
    private readonly DesignRules? _rules;
    private readonly (int[] Shift, double Weight)[] _stencil;
    private readonly double[] _totals;

    /// <param name="mesh">The elements.</param>
    /// <param name="radius">In elements.</param>
    /// <param name="rules">What the averaged design is then made to obey.</param>
    public DensityFilter(Mesh mesh, double radius, DesignRules? rules = null)
    {
        _mesh = mesh;
        _rules = rules;
        int[] reach = [.. mesh.Counts.Select(count => Math.Min((int)radius, count - 1))];
        IEnumerable<int[]> shifts = Mesh.Block([.. reach.Select(layers => -layers)], reach);
        double Weight(int[] shift) => radius - Math.Sqrt(shift.Sum(layers => layers * layers));
        _stencil = [.. shifts.Where(shift => Weight(shift) > 0).Select(shift => (shift, Weight(shift)))];
        _totals = Convolve([.. Enumerable.Repeat(1.0, mesh.Count)]);
    }

    /// <summary>Filters values, of which each element has the same number.</summary>
    public double[] Apply(double[] values)
    {
        double[] averaged = Normalize(Convolve(values));
        return _rules?.Apply(averaged) ?? averaged;
    }

    /// <summary>The gradient by the values before the filter, from that by the values after it.</summary>
    public double[] PullBack(double[] gradient)
    {
        double[] copy = [.. gradient];
        return Convolve(Normalize(_rules?.PullBack(copy) ?? copy));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Normalize(double[] values)
    {
        int width = values.Length / _mesh.Count;
        for (int k = 0; k < values.Length; k++)
        {
            values[k] /= _totals[k / width];
        }

        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Convolve(double[] values)
    {
        int width = values.Length / _mesh.Count;
        double[] sums = new double[values.Length];
        Span<int> position = stackalloc int[_mesh.Dimension];
        for (int element = 0; element < _mesh.Count; element++)
        {
            foreach ((int[] shift, double weight) in _stencil)
            {
                for (int t = 0; t < shift.Length; t++)
                {
                    position[t] = _mesh.Positions[element][t] + shift[t];
                }

                int other = _mesh.Find(position);
                if (other < 0)
                {
                    continue;
                }

                for (int k = 0; k < width; k++)
                {
                    sums[(element * width) + k] += weight * values[(other * width) + k];
                }
            }
        }

        return sums;
    }
}
