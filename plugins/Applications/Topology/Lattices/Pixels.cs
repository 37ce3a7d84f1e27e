using System.Runtime.CompilerServices;

namespace PluginSparse.Applications.Topology.Lattices;

/// <summary>
/// A plane domain in small squares, with the operations on their densities. Arrays follow the raster.
/// </summary>
internal sealed class Pixels
{
    // The filter's radius in pixels, unless the thinnest bar asks for more. A smaller one lets checkerboards through.
    private const double LeastRadius = 1.8;
    private const double RadiusPerWidth = 1.1;

    // A pixel's share of material is counted at this many points along each axis.
    private const int Samples = 3;

    private readonly int[] _mirrors;

    // The filter's weights by rows: where each pixel's entries begin, and the neighbour and weight of each entry.
    private readonly List<int> _starts = [0];
    private readonly List<int> _neighbours = [];
    private readonly List<double> _weights = [];

    public Pixels(Blueprint blueprint, Raster raster, Footprints footprints, CancellationToken cancellation)
    {
        Raster = raster;
        _mirrors = blueprint.Structure.Part.Mirrors;
        IsInside = raster.Sample(point => blueprint.Structure.Part.Depth(point) > 0, false, cancellation);
        IsSolid = raster.Sample(point => footprints.Depth(point) > 0, false, cancellation);
        Inside = [.. raster.Points.Where(pixel => IsInside[pixel])];
        Projected = raster.Sample(point => Coverage(blueprint, point), 0, cancellation);
        BarWidth = blueprint.Plan.MinBarWidth / raster.Steps.Min();
        Radius = Math.Max(LeastRadius, RadiusPerWidth * BarWidth);
        Array.ForEach(Inside, AddWeights);
    }

    public Raster Raster { get; }

    public bool[] IsInside { get; }

    /// <summary>The pixels whose centres lie in the part.</summary>
    public int[] Inside { get; }

    /// <summary>Whether a pixel belongs to the <see cref="Footprints"/>.</summary>
    public bool[] IsSolid { get; }

    /// <summary>The share of each pixel that the blueprint fills.</summary>
    public double[] Projected { get; }

    /// <summary>The least width of a bar, in pixels.</summary>
    public double BarWidth { get; }

    /// <summary>The filter's radius, in pixels.</summary>
    public double Radius { get; }

    /// <summary>Averages over the pixels nearby, with weights that fall linearly to zero at the radius.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Filter(double[] values)
    {
        double[] averages = new double[values.Length];
        for (int k = 0; k < Inside.Length; k++)
        {
            double sum = 0;
            for (int entry = _starts[k]; entry < _starts[k + 1]; entry++)
            {
                sum += _weights[entry] * values[_neighbours[entry]];
            }

            averages[Inside[k]] = sum;
        }

        return averages;
    }

    /// <summary>The gradient before the filter from that after it, averaged with its mirror images.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] PullBack(double[] gradient)
    {
        double[] pulled = new double[gradient.Length];
        for (int k = 0; k < Inside.Length; k++)
        {
            for (int entry = _starts[k]; entry < _starts[k + 1]; entry++)
            {
                pulled[_neighbours[entry]] += _weights[entry] * gradient[Inside[k]];
            }
        }

        foreach (int axis in _mirrors)
        {
            double[] before = [.. pulled];
            foreach (int pixel in Inside)
            {
                pulled[pixel] = (before[pixel] + before[Raster.Mirrored(pixel, axis)]) / 2;
            }
        }

        return pulled;
    }

    /// <summary>
    /// The bilinear interpolant between the centres of the pixels that lie in the part; 0 far from them.
    /// </summary>
    public double Interpolate(double[] values, double[] point)
    {
        double x = (point[0] - Raster.First[0]) / Raster.Steps[0];
        double y = (point[1] - Raster.First[1]) / Raster.Steps[1];
        int column = (int)Math.Floor(x);
        int row = (int)Math.Floor(y);
        double sum = 0;
        double total = 0;
        for (int corner = 0; corner < 4; corner++)
        {
            (int up, int right) = Math.DivRem(corner, 2);
            int pixel = Raster.Index(column + right, row + up);

            // A point on the centre of a pixel outside still gets the values of those beside it.
            double weight = 1e-9 + ((1 - Math.Abs(x - column - right)) * (1 - Math.Abs(y - row - up)));
            if (IsInside[pixel])
            {
                sum += weight * values[pixel];
                total += weight;
            }
        }

        return total > 0 ? sum / total : 0;
    }

    private double Coverage(Blueprint blueprint, double[] centre)
    {
        int filled = 0;
        for (int k = 0; k < Samples * Samples; k++)
        {
            (int row, int column) = Math.DivRem(k, Samples);
            double x = centre[0] + ((((column + 0.5) / Samples) - 0.5) * Raster.Steps[0]);
            double y = centre[1] + ((((row + 0.5) / Samples) - 0.5) * Raster.Steps[1]);
            filled += blueprint.Contains([x, y]) ? 1 : 0;
        }

        return (double)filled / (Samples * Samples);
    }

    private void AddWeights(int pixel)
    {
        int column = Raster.Layer(pixel, 0);
        int row = Raster.Layer(pixel, 1);
        int reach = (int)Radius;
        double total = 0;
        for (int y = Math.Max(row - reach, 0); y <= Math.Min(row + reach, Raster.Counts[1] - 1); y++)
        {
            for (int x = Math.Max(column - reach, 0); x <= Math.Min(column + reach, Raster.Counts[0] - 1); x++)
            {
                double weight = Radius - double.Hypot(x - column, y - row);
                if (weight > 0 && IsInside[Raster.Index(x, y)])
                {
                    _neighbours.Add(Raster.Index(x, y));
                    _weights.Add(weight);
                    total += weight;
                }
            }
        }

        for (int entry = _starts[^1]; entry < _weights.Count; entry++)
        {
            _weights[entry] /= total;
        }

        _starts.Add(_weights.Count);
    }
}
