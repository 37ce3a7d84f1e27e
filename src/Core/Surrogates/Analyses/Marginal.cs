namespace PluginSparse.Surrogates;

/// <summary>
/// How an analysis draws one parameter. A discrete one has a cell of [0, 1] for each allowed value, whose width is that
/// value's probability. The cells are equal, but for steps on a log scale, which are as likely as the numbers near them.
/// </summary>
internal sealed class Marginal
{
    private readonly double[] _places = [];
    private readonly double[] _edges = [];

    public Marginal(Parameter parameter)
    {
        bool hasEqualCells = parameter.Scale == Scale.Linear || parameter.Values.Count > 0;
        Range = parameter.HasLabels ? new Parameter(parameter.Name, 0, 1) : parameter;
        if (!DiscreteAxes.IsTabulated(parameter))
        {
            return;
        }

        _places = DiscreteAxes.Places(parameter);
        if (hasEqualCells)
        {
            _edges = [.. Enumerable.Range(0, _places.Length + 1).Select(k => (double)k / _places.Length)];
            Range = new Parameter(parameter.Name, Range.Lower, Range.Upper);
        }
        else
        {
            _edges = [0, .. _places.Zip(_places.Skip(1), (left, right) => (left + right) / 2), 1];
        }
    }

    /// <summary>The range and the scale over which the integral is taken.</summary>
    public Parameter Range { get; }

    /// <summary>The coordinate that is drawn for a uniform number.</summary>
    public double Draw(double uniform)
    {
        if (_places.Length == 0)
        {
            return uniform;
        }

        int found = Array.BinarySearch(_edges, uniform);
        return _places[Math.Min(found >= 0 ? found : ~found - 1, _places.Length - 1)];
    }

    /// <summary>How much of the user's range a uniform number stands for, per unit.</summary>
    public double Stretch(double uniform) =>
        Range.Scale == Scale.Log
            ? Range.FromUnitUnrounded(uniform) * Math.Log(Range.Upper / Range.Lower)
            : Range.Upper - Range.Lower;

    /// <summary>The basis as functions of the uniform number, whose plain integrals are then the expected values.</summary>
    public IBasis Drawn(IBasis basis) => _places.Length == 0 ? basis : new SteppedBasis(basis, _places, _edges);

    private sealed class SteppedBasis(IBasis original, double[] places, double[] edges) : IBasis
    {
        public int Degree => 0;

        public BasisProperties Properties => original.Properties & BasisProperties.BoundaryPoints;

        public PiecewisePolynomial Function(Node node)
        {
            PiecewisePolynomial function = original.Function(node);
            if (function is { Breaks: [0, 1], Coefficients: [1] })
            {
                return function;
            }

            double[] values = Array.ConvertAll(places, place => function.Evaluate(place));
            int first = Math.Max(Array.FindIndex(values, value => value != 0), 0);
            int last = Math.Max(Array.FindLastIndex(values, value => value != 0), first);
            return new PiecewisePolynomial(edges[first..(last + 2)], values[first..(last + 1)]);
        }
    }
}
