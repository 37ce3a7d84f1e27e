namespace PluginSparse.Splines;

/// <summary>A start for a basis of splines of odd degree.</summary>
/// <param name="options">The degree.</param>
public abstract class SplineBasis(SplineOptions options) : IBasis
{
    /// <inheritdoc/>
    public int Degree => options.Degree;

    /// <inheritdoc/>
    public abstract BasisProperties Properties { get; }

    /// <inheritdoc/>
    public int MaxLevel => Spacing.MaxLevel;

    /// <summary>Where the points lie.</summary>
    protected virtual Spacing Spacing => Spacing.Uniform;

    /// <summary>(p + 1) / 2: how many knot intervals a B-spline reaches to either side of its point.</summary>
    protected int Reach => (Degree + 1) / 2;

    /// <summary>Fundamental for degree 1, where all these splines are hat functions, and else no property.</summary>
    protected BasisProperties FundamentalIfLinear => Degree == 1 ? BasisProperties.Fundamental : BasisProperties.None;

    /// <inheritdoc/>
    public double Point(Node node) => Spacing.Point(node.Level, node.Index);

    /// <inheritdoc/>
    public abstract PiecewisePolynomial Function(Node node);

    /// <summary>The B-splines of a level with knots at all its points.</summary>
    protected NodalSplines Plain(int level) => NodalSplines.Plain(Spacing, Degree, level);

    /// <summary>The not-a-knot B-splines of a level.</summary>
    protected NodalSplines NotAKnot(int level) => NodalSplines.NotAKnot(Spacing, Degree, level);

    /// <summary>
    /// A function of a basis without boundary points: 1 on level 1, the given leftmost function and its mirror image at
    /// the ends of each deeper level, and the unmodified function between them.
    /// </summary>
    protected static PiecewisePolynomial Modified(
        Node node,
        Func<int, PiecewisePolynomial> leftmost,
        Func<Node, PiecewisePolynomial> inner
    )
    {
        if (node.Level == 1)
        {
            return PiecewisePolynomial.One;
        }

        if (node.Index == 1)
        {
            return leftmost(node.Level);
        }

        bool isRightmost = node.Index == (1 << node.Level) - 1;
        return isRightmost ? Mirror(leftmost(node.Level)) : inner(node);
    }

    private static PiecewisePolynomial Mirror(PiecewisePolynomial function)
    {
        int order = function.Degree + 1;
        int pieces = function.Breaks.Length - 1;
        double[] coefficients = new double[pieces * order];
        for (int piece = 0; piece < pieces; piece++)
        {
            Span<double> mirrored = coefficients.AsSpan((pieces - 1 - piece) * order, order);
            Polynomials.Substitute(Polynomials.Piece(function, piece), 1, -1, mirrored);
        }

        double[] breaks = [.. function.Breaks.ToArray().Reverse().Select(x => 1 - x)];
        return new PiecewisePolynomial(breaks, coefficients);
    }
}
