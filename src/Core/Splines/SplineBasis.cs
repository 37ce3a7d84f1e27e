using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace PluginSparse.Splines;

/// <summary>The options of a spline basis.</summary>
public sealed record SplineOptions : PartOptions, IValidatableObject
{
    /// <summary>The degree of the splines.</summary>
    [Description("The degree of the splines: an odd number, or a table of them by parameter.")]
    [Range(1, 31)]
    public int Degree { get; init; } = 3;

    IEnumerable<ValidationResult> IValidatableObject.Validate(ValidationContext validationContext) =>
        int.IsOddInteger(Degree)
            ? []
            :
            [
                new ValidationResult(
                    $"must be odd, so that the knots lie on grid points; use {Degree - 1} or {Degree + 1}",
                    [nameof(Degree)]
                ),
            ];
}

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
    ) =>
        node.Level == 1 ? PiecewisePolynomial.One
        : node.Index == 1 ? leftmost(node.Level)
        : node.Index == (1 << node.Level) - 1 ? Mirror(leftmost(node.Level))
        : inner(node);

    private static PiecewisePolynomial Mirror(PiecewisePolynomial function)
    {
        int order = function.Degree + 1,
            pieces = function.Breaks.Length - 1;
        double[] coefficients = new double[pieces * order];
        for (int piece = 0; piece < pieces; piece++)
        {
            // Horner's rule in 1 - u.
            Span<double> target = coefficients.AsSpan((pieces - 1 - piece) * order, order);
            for (int power = order - 1; power >= 0; power--)
            {
                NodalSplines.MultiplyByLine(target, 1, -1);
                target[0] += function.Coefficients[(piece * order) + power];
            }
        }

        return new PiecewisePolynomial([.. function.Breaks.ToArray().Reverse().Select(x => 1 - x)], coefficients);
    }
}
