namespace PluginSparse.Splines;

/// <summary>The B-splines of one level, numbered like its points, from which the hierarchical bases are combined.</summary>
public sealed class NodalSplines
{
    private readonly Spacing _spacing;
    private readonly int _degree;
    private readonly int _level;
    private readonly bool _notAKnot;

    private NodalSplines(Spacing spacing, int degree, int level, bool notAKnot) =>
        (_spacing, _degree, _level, _notAKnot) = (spacing, degree, level, notAKnot);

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
        int reach = (_degree + 1) / 2;
        return _notAKnot && _degree > 1
            ? Combine(0, [-Function(1).Evaluate(0, 2) / Function(0).Evaluate(0, 2), 1])
            : Combine(1 - reach, [.. Enumerable.Range(1 - reach, reach + 1).Select(index => 2.0 - index)]);
    }

    /// <summary>The weights of consecutive splines whose sum meets one condition for each of them.</summary>
    /// <param name="first">The index of the first spline.</param>
    /// <param name="conditions">For each, a point by its index, the order of a derivative, and its value there.</param>
    public double[] Solve(int first, IReadOnlyList<(int Point, int Derivative, double Value)> conditions)
    {
        PiecewisePolynomial[] splines = [.. Enumerable.Range(first, conditions.Count).Select(Function)];
        double[][] rows =
        [
            .. conditions.Select(condition =>
                Array.ConvertAll(splines, spline =>
                    Math.ScaleB(
                        spline.Evaluate(_spacing.Point(_level, condition.Point), condition.Derivative),
                        -_level * condition.Derivative
                    )
                )
            ),
        ];
        return new Algebra.DenseLu(rows).Solve([.. conditions.Select(condition => condition.Value)]);
    }

    /// <summary>The sum of consecutive splines with these weights, cut to [0, 1].</summary>
    public PiecewisePolynomial Combine(int first, ReadOnlySpan<double> weights)
    {
        int order = _degree + 1;
        double[] knots = IsPolynomial
            ? [.. Enumerable.Range(0, Last + 1).Select(k => _spacing.Point(_level, k))]
            : new double[weights.Length + order + (2 * _degree)];
        int offset = IsPolynomial ? 0 : _degree;
        for (int k = 0; !IsPolynomial && k < knots.Length; k++)
        {
            knots[k] = Knot(first - offset + k);
        }

        int from = offset,
            to = knots.Length - 1 - offset;
        while (knots[from] < 0)
        {
            from++;
        }

        while (knots[to] > 1)
        {
            to--;
        }

        double[] coefficients = new double[(to - from) * order],
            work = new double[order * order];
        for (int cell = from; cell < to; cell++)
        {
            Span<double> piece = coefficients.AsSpan((cell - from) * order, order);
            if (IsPolynomial)
            {
                Lagrange(knots, cell, first, weights, work.AsSpan(0, order), piece);
            }
            else
            {
                DeBoor(knots, cell, weights, work, piece);
            }
        }

        return new PiecewisePolynomial(knots[from..(to + 1)], coefficients);
    }

    /// <summary>Multiplies a polynomial, whose top coefficient is zero, by constant + slope · u.</summary>
    internal static void MultiplyByLine(Span<double> polynomial, double constant, double slope)
    {
        for (int power = polynomial.Length - 1; power > 0; power--)
        {
            polynomial[power] = (constant * polynomial[power]) + (slope * polynomial[power - 1]);
        }

        polynomial[0] *= constant;
    }

    // The polynomial is still cut at every point: high powers over all of [0, 1] would lose digits.
    private static void Lagrange(
        double[] points,
        int cell,
        int first,
        ReadOnlySpan<double> weights,
        Span<double> term,
        Span<double> piece
    )
    {
        for (int k = 0; k < weights.Length; k++)
        {
            term.Clear();
            term[0] = weights[k];
            for (int other = 0; other < points.Length; other++)
            {
                double distance = points[first + k] - points[other];
                if (distance != 0)
                {
                    MultiplyByLine(
                        term,
                        (points[cell] - points[other]) / distance,
                        (points[cell + 1] - points[cell]) / distance
                    );
                }
            }

            System.Numerics.Tensors.TensorPrimitives.Add(piece, term, piece);
        }
    }

    // De Boor's algorithm with polynomials in the cell's local coordinate in place of numbers.
    private void DeBoor(double[] knots, int cell, ReadOnlySpan<double> weights, double[] work, Span<double> piece)
    {
        int p = _degree,
            order = p + 1;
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
                double left = knots[cell - p + j],
                    span = knots[cell + 1 + j - round] - left;
                double constant = (knots[cell] - left) / span,
                    slope = (knots[cell + 1] - knots[cell]) / span;
                Span<double> own = work.AsSpan(j * order, order),
                    before = work.AsSpan((j - 1) * order, order);
                for (int power = round; power >= 0; power--)
                {
                    double lower = power > 0 ? own[power - 1] - before[power - 1] : 0;
                    own[power] = before[power] + (constant * (own[power] - before[power])) + (slope * lower);
                }
            }
        }

        work.AsSpan(p * order, order).CopyTo(piece);
    }

    // The first knot of the spline with this index.
    private double Knot(int k) =>
        _spacing.Point(
            _level,
            !_notAKnot || (k > _degree && k <= Last) ? k - ((_degree + 1) / 2)
                : k <= _degree ? k - _degree
                : k - 1
        );
}
