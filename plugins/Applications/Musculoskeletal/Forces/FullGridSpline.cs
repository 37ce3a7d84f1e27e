using PluginSparse.Algebra;
using PluginSparse.Kernel;
using PluginSparse.Surrogates;
using Polynomial = MathNet.Numerics.Polynomial;

namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>
/// The tensor-product spline through a full table with any spacing, like the thesis' reference solution (section
/// 7.3.2). It takes the form of a sparse grid's interpolant, so that it is evaluated, saved and exported like one.
/// </summary>
internal static class FullGridSpline
{
    public const string Name = "full-grid-spline";

    /// <summary>Each axis is solved as a dense system.</summary>
    public const int MostLines = 2000;

    // Higher degrees only amplify the noise of a simulation.
    private const int HighestDegree = 7;

    /// <summary>
    /// Interpolates the rows at these of the table's angles and activations, with the degrees of a basis.
    /// </summary>
    public static Fit Through(
        ForceTable table,
        double[] angles,
        double[] activations,
        ParameterSpace space,
        TensorBasis degrees
    )
    {
        var across = new Axis([.. angles.Select(space.Free[0].ToUnit)], degrees.Factors[0].Degree);
        var along = new Axis([.. activations.Select(space.Free[1].ToUnit)], degrees.Factors[1].Degree);
        double[] Weights(int muscle)
        {
            double[][] lines =
            [
                .. angles.Select(angle =>
                    along.Solve([.. activations.Select(activation => table.Find(angle, activation)!.Outputs[muscle])])
                ),
            ];
            return [.. activations.SelectMany((_, j) => across.Solve([.. lines.Select(line => line[j])]))];
        }

        var grid = new SparseGrid(
            2,
            [.. along.Nodes.SelectMany(activation => across.Nodes.SelectMany(angle => new[] { angle, activation }))]
        );
        var interpolant = new Interpolant(
            grid,
            new TensorBasis(Name, [across, along]),
            table.Muscles,
            [.. table.Muscles.Select((_, muscle) => Weights(muscle))]
        );
        return new Fit(interpolant, new SplineSum(grid, interpolant.Basis, interpolant.Surpluses), 0);
    }

    /// <summary>
    /// The not-a-knot B-splines of some points. The first nodes of the hierarchy, from left to right, number them.
    /// </summary>
    private sealed class Axis : IBasis
    {
        private readonly double[] _points;
        private readonly double[] _knots;
        private readonly PiecewisePolynomial[] _splines;
        private readonly DenseLu _collocation;

        public Axis(double[] points, int degree)
        {
            Degree = Math.Min(Math.Min(degree, HighestDegree), points.Length - 1);
            int order = Degree + 1;
            _points = points;
            _knots =
            [
                .. Enumerable.Repeat(0.0, order),
                .. points.Skip(order / 2).Take(points.Length - order),
                .. Enumerable.Repeat(1.0, order),
            ];
            Nodes =
            [
                .. Enumerable
                    .Range(Node.Centre.Rank, points.Length)
                    .Select(Node.FromRank)
                    .OrderBy(node => Math.ScaleB(node.Index, -node.Level)),
            ];
            _splines = [.. Enumerable.Range(0, points.Length).Select(Spline)];
            _collocation = new DenseLu([
                .. points.Select(x => Array.ConvertAll(_splines, spline => spline.Evaluate(x))),
            ]);
        }

        public Node[] Nodes { get; }

        public int Degree { get; }

        public BasisProperties Properties => BasisProperties.None;

        public double Point(Node node) => _points[Array.IndexOf(Nodes, node)];

        public PiecewisePolynomial Function(Node node) => _splines[Array.IndexOf(Nodes, node)];

        public double[] Solve(double[] values) => _collocation.Solve(values);

        private PiecewisePolynomial Spline(int first)
        {
            int order = Degree + 1;
            int[] cells = [.. Enumerable.Range(first, order).Where(cell => _knots[cell] < _knots[cell + 1])];
            double[] coefficients = new double[cells.Length * order];
            foreach ((int k, int cell) in cells.Index())
            {
                double[] piece = [.. Piece(first, Degree, cell).Coefficients.Take(order)];
                piece.CopyTo(coefficients, k * order);
            }

            double[] breaks = [.. cells.Select(cell => _knots[cell]), _knots[cells[^1] + 1]];
            return new PiecewisePolynomial(breaks, coefficients);
        }

        // The recursion of Cox and de Boor, in a cell's local coordinate.
        private Polynomial Piece(int first, int degree, int cell)
        {
            if (degree == 0)
            {
                return new Polynomial(1.0);
            }

            var piece = new Polynomial(0.0);
            if (cell < first + degree)
            {
                piece += Ramp(first, first + degree, cell) * Piece(first, degree - 1, cell);
            }

            if (cell > first)
            {
                piece += Ramp(first + degree + 1, first + 1, cell) * Piece(first + 1, degree - 1, cell);
            }

            return piece;
        }

        // The line that is 0 at one knot and 1 at another.
        private Polynomial Ramp(int zero, int one, int cell) =>
            new Polynomial(_knots[cell] - _knots[zero], _knots[cell + 1] - _knots[cell]) / (_knots[one] - _knots[zero]);
    }
}
