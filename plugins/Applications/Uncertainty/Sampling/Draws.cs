using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>
/// A stock of standard normal draws, of which every stretch is spread more evenly than random ones would be. Means
/// over them are therefore more accurate than Monte Carlo's.
/// </summary>
internal sealed class Draws(int dimension, int seed)
{
    private const int Stock = 1 << 16;

    private readonly IEnumerator<double[]> _spread = new Random(seed).SpreadPoints(dimension).GetEnumerator();
    private readonly List<double[]> _made = [];

    public int Dimension => dimension;

    /// <summary>The first so many draws.</summary>
    public double[][] First(int count) => Stretch(0, count);

    /// <summary>So many draws from anywhere in the first part of the stock.</summary>
    public double[][] Any(int count, Random random) => Stretch(random.Next(Math.Min(4 * count, Stock)), count);

    /// <summary>The first draws and their mirror images, over which the mean of anything linear is exact.</summary>
    public double[][] Mirrored(int count) =>
        [.. First(count / 2).SelectMany(draw => new[] { draw, Vectors.Scale(-1, draw) })];

    private double[][] Stretch(int start, int count)
    {
        while (_made.Count < start + count && _spread.MoveNext())
        {
            _made.Add(Array.ConvertAll(_spread.Current, Gauss.Quantile));
        }

        return [.. _made.GetRange(start, count)];
    }
}
