using System.Numerics.Tensors;
using PluginSparse.Algebra;

namespace PluginSparse.Splines;

/// <summary>The B-splines of one level, numbered like its points, from which the hierarchical bases are combined.</summary>
public sealed class NodalSplines
{
    private readonly Spacing _spacing;
    private readonly int _degree;
    private readonly int _level;
    private readonly bool _notAKnot;

    private NodalSplines(Spacing spacing, int degree, int level, bool notAKnot)
    {
        _spacing = spacing;
        _degree = degree;
        _level = level;
        _notAKnot = notAKnot;
    }

    /// <summary>Whether the level has too few points for not-a-knot splines, so that Lagrange polynomials stand in.</summary>
    public bool IsPolynomial => _notAKnot && Last <= _degree;

    private int Last => 1 << _level;

    /// <summary>B-splines with a knot at every point. They exist for every whole index, also outside [0, 1].</summary>
    public static NodalSplines Plain(Spacing spacing, int degree, int level) => new(spacing, degree, level, false);

    /// <summary>B-splines without knots at the (p - 1) / 2 points next to each end, for the indices 0 to 2^level.</summary>
    public static NodalSplines NotAKnot(Spacing spacing, int degree, int level) => new(spacing, degree, level, true);

    /// <summary>One spline, cut to [0, 1].</summary>
    public PiecewisePolynomial Function(int index) => Combine(index, [1]);

    /// <summary>
    /// The spline of index 1, modified to stand in for a point on the boundary. A plain one takes in those beyond it with
    /// the weights 2 - i, which makes it go on as a line (thesis, section 3.1.3). A not-a-knot one has a single neighbour
    /// there, and takes in so much of it that the second derivative vanishes at 0 (section 3.2.3).
    /// </summary>
    public PiecewisePolynomial ModifiedFirst()
    {
        if (_notAKnot && _degree > 1)
        {
            double neighbour = -Function(1).Evaluate(0, derivative: 2) / Function(0).Evaluate(0, derivative: 2);
            return Combine(0, [neighbour, 1]);
        }

        int reach = (_degree + 1) / 2;
        return Combine(1 - reach, [.. Enumerable.Range(1 - reach, reach + 1).Select(index => 2.0 - index)]);
    }

    /// <summary>The weights of consecutive splines whose sum meets one condition for each of them.</summary>
    /// <param name="first">The index of the first spline.</param>
    /// <param name="conditions">For each, a point by its index, the order of a derivative, and its value there.</param>
    public double[] Solve(int first, IReadOnlyList<(int Point, int Derivative, double Value)> conditions)
    {
        PiecewisePolynomial[] splines = [.. Enumerable.Range(first, conditions.Count).Select(Function)];
        double[][] rows = new double[conditions.Count][];
        for (int row = 0; row < rows.Length; row++)
        {
            (int point, int derivative, _) = conditions[row];
            double x = _spacing.Point(_level, point);
            double perKnot = Math.ScaleB(1, -_level * derivative);
            rows[row] = Array.ConvertAll(splines, spline => perKnot * spline.Evaluate(x, derivative));
        }

        return new DenseLu(rows).Solve([.. conditions.Select(condition => condition.Value)]);
    }

    /// <summary>The sum of consecutive splines with these weights, cut to [0, 1].</summary>
    /// <param name="first">The index of the first spline.</param>
    /// <param name="weights">The weight of each.</param>
    public PiecewisePolynomial Combine(int first, ReadOnlySpan<double> weights) =>
        IsPolynomial ? CombinePolynomials(first, weights) : CombineSplines(first, weights);

    // The polynomial is still cut at every point: high powers over all of [0, 1] would lose digits.
    private PiecewisePolynomial CombinePolynomials(int first, ReadOnlySpan<double> weights)
    {
        int order = _degree + 1;
        double[] points = [.. Enumerable.Range(0, Last + 1).Select(index => _spacing.Point(_level, index))];
        double[] coefficients = new double[Last * order];
        double[] term = new double[order];
        for (int cell = 0; cell < Last; cell++)
        {
            Span<double> piece = coefficients.AsSpan(cell * order, order);
            for (int k = 0; k < weights.Length; k++)
            {
                Lagrange(points, first + k, weights[k], cell, term);
                TensorPrimitives.Add(piece, term, piece);
            }
        }

        return new PiecewisePolynomial(points, coefficients);
    }

    private PiecewisePolynomial CombineSplines(int first, ReadOnlySpan<double> weights)
    {
        // De Boor's algorithm looks at p more knots to either side of the support.
        int order = _degree + 1;
        double[] knots = new double[weights.Length + order + (2 * _degree)];
        for (int k = 0; k < knots.Length; k++)
        {
            knots[k] = FirstKnot(first - _degree + k);
        }

        int from = _degree;
        while (knots[from] < 0)
        {
            from++;
        }

        int to = knots.Length - 1 - _degree;
        while (knots[to] > 1)
        {
            to--;
        }

        double[] coefficients = new double[(to - from) * order];
        double[] work = new double[order * order];
        for (int cell = from; cell < to; cell++)
        {
            DeBoor(knots, cell, weights, work, coefficients.AsSpan((cell - from) * order, order));
        }

        return new PiecewisePolynomial(knots[from..(to + 1)], coefficients);
    }

    // The polynomial that has this value at its own point and is 0 at the others, in a cell's local coordinate.
    private static void Lagrange(double[] points, int own, double value, int cell, Span<double> polynomial)
    {
        polynomial.Clear();
        polynomial[0] = value;
        double width = points[cell + 1] - points[cell];
        for (int other = 0; other < points.Length; other++)
        {
            if (other != own)
            {
                double distance = points[own] - points[other];
                Polynomials.MultiplyByLine(polynomial, (points[cell] - points[other]) / distance, width / distance);
            }
        }
    }

    // De Boor's algorithm with polynomials in the cell's local coordinate in place of numbers.
    private void DeBoor(double[] knots, int cell, ReadOnlySpan<double> weights, double[] work, Span<double> piece)
    {
        int p = _degree;
        int order = p + 1;
        Array.Clear(work);
        for (int j = 0; j <= p; j++)
        {
            int weight = cell - (2 * p) + j;
            work[j * order] = weight >= 0 && weight < weights.Length ? weights[weight] : 0;
        }

        for (int round = 1; round <= p; round++)
        {
            for (int j = p; j >= round; j--)
            {
                double left = knots[cell - p + j];
                double span = knots[cell + 1 + j - round] - left;
                double constant = (knots[cell] - left) / span;
                double slope = (knots[cell + 1] - knots[cell]) / span;
                Span<double> own = work.AsSpan(j * order, order);
                Span<double> before = work.AsSpan((j - 1) * order, order);
                for (int power = round; power >= 0; power--)
                {
                    double lower = power > 0 ? own[power - 1] - before[power - 1] : 0;
                    own[power] = before[power] + (constant * (own[power] - before[power])) + (slope * lower);
                }
            }
        }

        work.AsSpan(p * order, order).CopyTo(piece);
    }

    private double FirstKnot(int index)
    {
        if (_notAKnot && index <= _degree)
        {
            return _spacing.Point(_level, index - _degree);
        }

        if (_notAKnot && index > Last)
        {
            return _spacing.Point(_level, index - 1);
        }

        return _spacing.Point(_level, index - ((_degree + 1) / 2));
    }
}
