using PluginSparse.Grids;
using PluginSparse.Slicing;

namespace PluginSparse.Integrals;

/// <summary>Exact integrals and Sobol parts of the sums over one grid. Surpluses come in the order of the grid.</summary>
internal sealed class GridIntegrals
{
    private readonly SparseGrid _grid;
    private readonly AxisIntegrals[] _axes;
    private readonly Suffixes _suffixes;

    public GridIntegrals(SparseGrid grid, TensorBasis basis)
    {
        _grid = grid;
        _suffixes = new Suffixes(grid, GridAxis.Of(grid));
        _axes = [.. _suffixes.Axes.Select((axis, t) => new AxisIntegrals(basis, t, axis))];
    }

    /// <summary>The mean of each point's function over the unit cube.</summary>
    public double[] Means() => Products([.. _axes.Select(axis => axis.Means)]);

    /// <summary>The integral of each point's function over the box of these parameters.</summary>
    public double[] InUserUnits(IReadOnlyList<Parameter> inputs) =>
        Products([.. _axes.Select((axis, t) => axis.InUserUnits(inputs[t]))]);

    /// <summary>A sum's variance, and for each dimension the part that it explains alone and the part that it is in.</summary>
    public (double Variance, double[] FirstOrder, double[] Total) Decompose(double[] surpluses, double mean)
    {
        double[] centred = Centred(surpluses, mean);
        var variances = new Variances(_suffixes, _axes, centred);
        return (variances.Variance, FirstOrder(centred), variances.TotalParts);
    }

    private int Place(int point, int dimension) => _suffixes.Axes[dimension].IndexOf(_grid[point][dimension]);

    private double[] Products(double[][] byPlace)
    {
        double[] products = new double[_grid.Count];
        for (int k = 0; k < products.Length; k++)
        {
            products[k] = 1;
            for (int t = 0; t < byPlace.Length; t++)
            {
                products[k] *= byPlace[t][Place(k, t)];
            }
        }

        return products;
    }

    // Where the grid can represent the mean, taking it out keeps a large offset from swamping the variance.
    private double[] Centred(double[] surpluses, double mean)
    {
        int[][] unity = Array.ConvertAll(_axes, axis => axis.PartitionOfUnity());
        double[] centred = [.. surpluses];
        int found = 0;
        for (int k = 0; k < centred.Length; k++)
        {
            int t = 0;
            while (t < unity.Length && unity[t].Contains(Place(k, t)))
            {
                t++;
            }

            if (t == unity.Length)
            {
                centred[k] -= mean;
                found++;
            }
        }

        double needed = unity.Aggregate(1.0, (count, places) => count * places.Length);
        return found == needed ? centred : surpluses;
    }

    // The variance of the sum's mean over all other dimensions.
    private double[] FirstOrder(double[] surpluses)
    {
        double[][] weights = Array.ConvertAll(_axes, axis => new double[axis.Means.Length]);
        double[] meansBefore = new double[_axes.Length];
        for (int k = 0; k < surpluses.Length; k++)
        {
            double product = surpluses[k];
            for (int t = 0; t < _axes.Length; t++)
            {
                meansBefore[t] = product;
                product *= _axes[t].Means[Place(k, t)];
            }

            double meansAfter = 1;
            for (int t = _axes.Length - 1; t >= 0; t--)
            {
                int place = Place(k, t);
                weights[t][place] += meansBefore[t] * meansAfter;
                meansAfter *= _axes[t].Means[place];
            }
        }

        return [.. _axes.Select((axis, t) => axis.Variance(weights[t]))];
    }
}
