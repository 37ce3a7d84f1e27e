using PluginSparse.Grids;

namespace PluginSparse.Surrogates;

/// <summary>What a sparse grid has to mind where a parameter takes only whole numbers, steps, listed values or labels.</summary>
public static class DiscreteAxes
{
    private const double SamePlace = 1e-12;

    // With more values than this, rounding moves a point by too little to matter.
    private const int MostTabulatedValues = 4097;

    /// <summary>For each dimension, the deepest level. Below the spacing of its values, a parameter has no more to show.</summary>
    public static int[] DeepestLevels(ParameterSpace space, TensorBasis basis) =>
        [.. space.Free.Select((parameter, t) => Math.Min(basis.Factors[t].MaxLevel, DeepestLevel(parameter)))];

    /// <summary>
    /// Corrects an interpolant of runs at grid points. Such a run was made at the allowed value nearest to its node, and not
    /// at the node. In the result each value has what the interpolant has at that node, with straight lines between values.
    /// </summary>
    public static Interpolant AtAllowedValues(Interpolant interpolant, ParameterSpace space)
    {
        TensorBasis basis = interpolant.Basis;
        if (!space.Free.Any(IsTabulated))
        {
            return interpolant;
        }

        IBasis[] factors = [.. basis.Factors];
        foreach ((int t, GridAxis axis) in GridAxis.Of(interpolant.Grid).Index())
        {
            Parameter parameter = space.Free[t];
            double[] nodes = [.. axis.Nodes.OrderBy(node => node.Level).Select(factors[t].Point)];
            if (IsTabulated(parameter) && nodes.Any(node => Math.Abs(parameter.Snap(node) - node) > SamePlace))
            {
                double[] places = Places(parameter);
                factors[t] = new JoinedBasis(factors[t], places, Sources(parameter, places, nodes));
            }
        }

        return interpolant with
        {
            Basis = new TensorBasis(basis.Name, factors),
        };
    }

    /// <summary>Whether a parameter has few enough values to go through them one by one.</summary>
    internal static bool IsTabulated(Parameter parameter) => parameter.AllowedCount is > 1 and <= MostTabulatedValues;

    /// <summary>Where in [0, 1] the allowed values lie.</summary>
    internal static double[] Places(Parameter parameter) => [.. parameter.AllowedValues().Select(parameter.ToUnit)];

    private static int DeepestLevel(Parameter parameter)
    {
        if (parameter.AllowedCount < 2)
        {
            return Node.MaxLevel;
        }

        // Only listed values are not closest together at the top.
        long count = parameter.AllowedCount;
        double[] places =
            parameter.Values.Count > 0
                ? Places(parameter)
                :
                [
                    parameter.ToUnit(parameter.AllowedValue(count - 2)),
                    parameter.ToUnit(parameter.AllowedValue(count - 1)),
                ];
        double spacing = places.Zip(places.Skip(1)).Min(pair => pair.Second - pair.First);
        return (int)Math.Min(Math.Ceiling(-Math.Log2(spacing)) + 1, Node.MaxLevel);
    }

    // For each place, the coarsest node that was run there. Places without a node lie in proportion between the others.
    private static double[] Sources(Parameter parameter, double[] places, double[] nodesByLevel)
    {
        SortedList<long, double> known = [];
        foreach (double node in nodesByLevel)
        {
            known.TryAdd(parameter.IndexOf(parameter.FromUnit(node)), node);
        }

        known.TryAdd(0, 0);
        known.TryAdd(places.Length - 1, 1);
        double[] sources = new double[places.Length];
        foreach ((long left, long right) in known.Keys.Zip(known.Keys.Skip(1)))
        {
            for (long k = left; k <= right; k++)
            {
                double share = (places[k] - places[left]) / (places[right] - places[left]);
                sources[k] = double.Lerp(known[left], known[right], share);
            }
        }

        return sources;
    }

    /// <summary>Each function takes, at each place, the value of the original at the place's source.</summary>
    private sealed class JoinedBasis(IBasis original, double[] places, double[] sources) : IBasis
    {
        public int Degree => 1;

        public BasisProperties Properties => original.Properties & BasisProperties.BoundaryPoints;

        public double Point(Node node) => original.Point(node);

        public PiecewisePolynomial Function(Node node)
        {
            PiecewisePolynomial function = original.Function(node);
            if (function is { Breaks: [0, 1], Coefficients: [1] })
            {
                return function;
            }

            double[] values = Array.ConvertAll(sources, source => function.Evaluate(source));
            int first = Math.Max(Array.FindIndex(values, value => value != 0) - 1, 0);
            int last = Math.Clamp(Array.FindLastIndex(values, value => value != 0) + 1, first + 1, values.Length - 1);
            List<double> coefficients = [];
            for (int k = first; k < last; k++)
            {
                coefficients.AddRange([values[k], values[k + 1] - values[k]]);
            }

            return new PiecewisePolynomial(places[first..(last + 1)], [.. coefficients]);
        }
    }
}
