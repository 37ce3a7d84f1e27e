using System.Runtime.CompilerServices;

namespace PluginSparse.Applications.Topology.Structures;

/// <summary>
/// Averages each parameter over the elements nearby, with weights that fall linearly to zero at a radius (Bourdin, 2001).
/// It keeps the optimizer from checkerboards, which these elements make too stiff.
/// </summary>
internal sealed class DensityFilter
{
    private readonly Mesh _mesh;
    private readonly (int[] Shift, double Weight)[] _stencil;
    private readonly double[] _totals;

    public DensityFilter(Mesh mesh, double radius)
    {
        int[] reach = [.. mesh.Counts.Select(count => Math.Min((int)radius, count - 1))];
        _mesh = mesh;
        _stencil =
        [
            .. Mesh.Block([.. reach.Select(layers => -layers)], reach)
                .Select(shift => (shift, Weight: radius - Math.Sqrt(shift.Sum(layers => layers * layers))))
                .Where(entry => entry.Weight > 0),
        ];
        _totals = Convolve([.. Enumerable.Repeat(1.0, mesh.Count)]);
    }

    /// <summary>Filters values, of which each element has the same number.</summary>
    public double[] Apply(double[] values) => Normalize(Convolve(values));

    /// <summary>The gradient by the values before the filter, from that by the values after it.</summary>
    public double[] PullBack(double[] gradient) => Convolve(Normalize([.. gradient]));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Normalize(double[] values)
    {
        for (int k = 0, width = values.Length / _mesh.Count; k < values.Length; k++)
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

                for (int k = 0, other = _mesh.Find(position); other >= 0 && k < width; k++)
                {
                    sums[(element * width) + k] += weight * values[(other * width) + k];
                }
            }
        }

        return sums;
    }
}
