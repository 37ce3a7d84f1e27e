using PluginSparse.Algebra;
using PluginSparse.Grids;
using PluginSparse.Slicing;
using PluginSparse.Splines;

namespace PluginSparse.Integrals;

/// <summary>The means and the sparse mass matrix of the functions that a grid has in one dimension.</summary>
internal sealed class AxisIntegrals
{
    private readonly PiecewisePolynomial[] _functions;
    private readonly IReadOnlyList<Node> _nodes;

    public AxisIntegrals(TensorBasis basis, int dimension, GridAxis axis)
    {
        _nodes = axis.Nodes;
        _functions = [.. axis.Nodes.Select(node => basis.Function(dimension, node))];
        Constant = Array.FindIndex(_functions, Polynomials.IsOne);
        Means = [.. _functions.Select(Mean)];
        Masses = FindMasses();
    }

    /// <summary>The place of the function that is constantly 1, or -1.</summary>
    public int Constant { get; }

    public double[] Means { get; }

    /// <summary>
    /// For each function, the integrals of its products with itself and with those before it that it overlaps. The
    /// constant is left out: it adds nothing to a variance, and could only swamp the rest in rounding.
    /// </summary>
    public AxisEntry[][] Masses { get; }

    /// <summary>The places of the functions that add up to the constant 1: the centre, the two ends, or none.</summary>
    public int[] PartitionOfUnity()
    {
        const int Samples = 32;
        const double Rounding = 1e-15;
        if (Constant >= 0)
        {
            return [Constant];
        }

        bool AddUpToOne(double x) => Math.Abs(_functions[0].Evaluate(x) + _functions[1].Evaluate(x) - 1) < Rounding;
        bool hasBothEnds = _nodes is [{ Rank: 0 }, { Rank: 1 }, ..];
        if (hasBothEnds && Enumerable.Range(0, Samples + 1).All(k => AddUpToOne((double)k / Samples)))
        {
            return [0, 1];
        }

        return [];
    }

    /// <summary>The integral of each function over a parameter's range.</summary>
    public double[] InUserUnits(Parameter parameter)
    {
        if (parameter.Scale != Scale.Log)
        {
            return Vectors.Scale(parameter.Upper - parameter.Lower, Means);
        }

        double rate = Math.Log(parameter.Upper / parameter.Lower);
        return [.. _functions.Select(function => parameter.Upper * rate * Quadrature.Exponential(function, rate))];
    }

    /// <summary>The integral of the product of two functions, of which neither is the constant.</summary>
    public double Mass(int place, int other)
    {
        foreach (AxisEntry entry in Masses[Math.Max(place, other)])
        {
            if (entry.Place == Math.Min(place, other))
            {
                return entry.Value;
            }
        }

        return 0;
    }

    /// <summary>The variance of a sum of these functions.</summary>
    public double Variance(double[] weights)
    {
        double meanSquare = 0;
        double mean = 0;
        for (int place = 0; place < weights.Length; place++)
        {
            mean += place == Constant ? 0 : weights[place] * Means[place];
            foreach ((int other, double mass) in Masses[place])
            {
                meanSquare += (other == place ? 1 : 2) * mass * weights[place] * weights[other];
            }
        }

        return meanSquare - (mean * mean);
    }

    private static double Mean(PiecewisePolynomial function) =>
        Polynomials.IsOne(function) ? 1 : Quadrature.Product(function, PiecewisePolynomial.One);

    // From left to right, each function meets those that begin within its support.
    private AxisEntry[][] FindMasses()
    {
        IEnumerable<int> places = Enumerable.Range(0, _functions.Length).Where(place => place != Constant);
        int[] order = [.. places.OrderBy(place => _functions[place].Breaks[0])];
        List<AxisEntry>[] masses = [.. _functions.Select(_ => new List<AxisEntry>())];
        for (int k = 0; k < order.Length; k++)
        {
            PiecewisePolynomial function = _functions[order[k]];
            foreach (int other in order.AsSpan(k))
            {
                if (_functions[other].Breaks[0] >= function.Breaks[^1])
                {
                    break;
                }

                double mass = Quadrature.Product(function, _functions[other]);
                masses[Math.Max(order[k], other)].Add(new AxisEntry(Math.Min(order[k], other), mass));
            }
        }

        return [.. masses.Select(row => row.ToArray())];
    }
}
