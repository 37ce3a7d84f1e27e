namespace PluginSparse.Surrogates.SplineRegression;

/// <summary>
/// The functions of a growing sparse grid, each as the product of its factors that are not constant. Each is scaled by
/// the size that its surplus is expected to have, so that one penalty suits all their weights.
/// </summary>
internal sealed class GridFunctions(TensorBasis basis, ParameterSpace space)
{
    // A surplus shrinks by about this factor with each level (Bungartz and Griebel, 2004).
    private const double Decay = 3;

    private readonly Dictionary<(int Axis, Node Node), int> _numbers = [];

    public TensorBasis Basis => basis;

    public ParameterSpace Space => space;

    public SparseGrid Grid { get; } = new(space.Dimension);

    public int Count => Grid.Count;

    /// <summary>The one-dimensional functions in use.</summary>
    public List<(int Axis, PiecewisePolynomial Function)> Factors { get; } = [];

    /// <summary>For each function, the numbers of its factors and its scale.</summary>
    public List<(int[] Factors, double Size)> Terms { get; } = [];

    public static bool IsOne(PiecewisePolynomial function) =>
        function.Breaks is [0, 1] && function.Coefficients[0] == 1 && !function.Coefficients[1..].ContainsAnyExcept(0);

    /// <summary>Adds the function of a grid point, unless it is there.</summary>
    public void Add(ReadOnlySpan<Node> point)
    {
        if (!Grid.Add(point))
        {
            return;
        }

        List<int> factors = [];
        int depth = 0;
        for (int t = 0; t < point.Length; t++)
        {
            // Labels have no order, so those on a fine level differ from their neighbours no less than any others.
            int own = Math.Max(point[t].Level - 1, 0);
            depth += space.Free[t].HasLabels ? Math.Min(own, 1) : own;
            int number = NumberOf(t, point[t]);
            if (number >= 0)
            {
                factors.Add(number);
            }
        }

        Terms.Add(([.. factors], Math.Pow(Decay, -depth)));
    }

    // The constant has no number.
    private int NumberOf(int axis, Node node)
    {
        if (_numbers.TryGetValue((axis, node), out int number))
        {
            return number;
        }

        PiecewisePolynomial function = basis.Function(axis, node);
        number = IsOne(function) ? -1 : Factors.Count;
        if (number >= 0)
        {
            Factors.Add((axis, function));
        }

        _numbers[(axis, node)] = number;
        return number;
    }
}
