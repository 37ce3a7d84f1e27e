using System.Globalization;
using PluginSparse.Grids;
using PluginSparse.Kernel;
using PluginSparse.Optimization;
using PluginSparse.Surrogates;

namespace PluginSparse.Tests.Plugins;

public class BasisTests
{
    public static TheoryData<string, int> Bases => Installed.Bases(1, 3, 5, 7);

    [SkippableFact]
    public async Task Every_reference_interpolant_is_met()
    {
        string path = Path.Combine(Installed.Repository, "..", "shared", "reference", "interpolants.csv");
        Skip.IfNot(File.Exists(path), "The reference data is not beside the repository.");
        List<string> misses = [];
        foreach (
            var rows in File.ReadLines(path)
                .Skip(1)
                .Select(line => line.Split(','))
                .GroupBy(row => (Basis: row[0], Degree: row[1]))
        )
        {
            Surrogate surrogate = await Installed
                .Cube(2)
                .SurrogateAsync(
                    "sin(2*x1 + 3*x2) / (1 + x1^2 + x2^2/2)",
                    $"basis.name={rows.Key.Basis}",
                    $"basis.degree={rows.Key.Degree}",
                    "grid.level=5"
                );
            foreach (
                double[] row in rows.Select(cells =>
                    cells[2..8].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()
                )
            )
            {
                double[] found = new double[3];
                surrogate.Evaluate(row.AsSpan(1, 2), found.AsSpan(0, 1), found.AsSpan(1));
                double miss = found.Zip(row[3..], (a, b) => Math.Abs(a - b)).Max();
                misses.AddRange(
                    miss < 1e-7 && row[0] == surrogate.Interpolant.Grid.Count ? [] : [$"{rows.Key} at {row[1]}: {miss}"]
                );
            }
        }

        Assert.True(misses.Count == 0, string.Join('\n', misses));
    }

    [Theory]
    [MemberData(nameof(Bases))]
    public void Functions_are_linearly_independent_smooth_and_have_their_declared_properties(string name, int degree)
    {
        TensorBasis basis = Installed.Basis(name, degree, 1);
        SparseGrid grid = TestGrids.Regular(basis, 6);
        double[] values = new Random(1).NextNormal(grid.Count),
            surpluses = Installed.Parts.Create<IHierarchizer>("linear-system").Hierarchize(grid, basis, [values])[0];
        Assert.Equal(values, new InterpolationMatrix(grid, basis).Multiply(surpluses), (a, b) =>
            Math.Abs(a - b) < 1e-6
        );

        Node[] nodes = [.. Enumerable.Range(0, grid.Count).Select(k => grid[k][0])];
        foreach (Node node in nodes)
        {
            PiecewisePolynomial function = basis.Function(0, node);
            foreach (
                Node other in nodes.Where(other =>
                    basis.Has(
                        other.Level < node.Level ? BasisProperties.WeaklyFundamental : BasisProperties.Fundamental
                    )
                    && other.Level <= node.Level
                )
            )
            {
                Assert.Equal(other == node ? 1 : 0, function.Evaluate(basis.Factors[0].Point(other)), 1e-10);
            }

            foreach (
                (double x, int order) in function
                    .Breaks.ToArray()
                    .Where(x => x is > 0 and < 1)
                    .SelectMany(x => Enumerable.Range(0, Math.Min(degree, 3)).Select(order => (x, order)))
            )
            {
                double jump =
                    function.Evaluate(Math.BitDecrement(x), order) - function.Evaluate(Math.BitIncrement(x), order);
                Assert.Equal(
                    0,
                    jump * Math.Pow(basis.Factors[0].Point(new Node(Math.Max(node.Level, 1), 1)), order),
                    1e-8
                );
            }
        }
    }

    [Theory]
    [MemberData(nameof(Bases))]
    public void The_deepest_level_has_finite_functions_that_are_not_zero_at_their_points(string name, int degree)
    {
        IBasis basis = Installed.Basis(name, degree, 1).Factors[0];
        int last = (1 << basis.MaxLevel) - 1;
        Assert.All(
            new[] { 1, 3, 77, (last / 3) | 1, last - 2, last }.Select(index => new Node(basis.MaxLevel, index)),
            node => Assert.InRange(Math.Abs(basis.Function(node).Evaluate(basis.Point(node))), 1e-4, 10)
        );
    }

    [Theory]
    [InlineData("not-a-knot")]
    [InlineData("clenshaw-curtis-not-a-knot")]
    [InlineData("fundamental-not-a-knot")]
    [InlineData("weakly-fundamental-not-a-knot")]
    public void Not_a_knot_splines_reproduce_polynomials_of_their_degree(string name)
    {
        foreach (int degree in (int[])[1, 3, 5, 7])
        {
            double Polynomial(double[] x) => (Math.Pow(x[0] - 0.3, degree) * Math.Pow(x[1] + 0.2, degree)) + x[0];
            TensorBasis basis = Installed.Basis(name, degree, 2);
            SplineSum sum = TestGrids.Interpolate(
                TestGrids.Regular(basis, (2 * (int)Math.Ceiling(Math.Log2(degree + 1))) - 1),
                basis,
                Polynomial
            );
            Assert.All(new Random(1).SpreadPoints(2).Take(50), x => Assert.Equal(Polynomial(x), sum.At(x), 1e-11));
        }
    }

    [Theory]
    [InlineData("not-a-knot", 1, 2)]
    [InlineData("not-a-knot", 3, 4)]
    [InlineData("not-a-knot", 5, 6)]
    [InlineData("fundamental-not-a-knot", 3, 4)]
    [InlineData("weakly-fundamental-not-a-knot", 5, 6)]
    [InlineData("natural", 3, 2)]
    [InlineData("not-a-knot-modified", 3, 2)]
    public void The_largest_error_falls_with_order_p_plus_1_only_for_not_a_knot_splines(
        string name,
        int degree,
        int order
    ) => Assert.Equal(order, Order(name, degree, isLow: order == 2), 0.2);

    [Theory]
    [InlineData(3)]
    [InlineData(5)]
    public void Uniform_splines_do_not_get_past_order_2_whatever_their_degree(int degree) =>
        Assert.InRange(Order("bspline", degree, isLow: true), 0, 2.2);

    private static double Order(string name, int degree, bool isLow)
    {
        TensorBasis basis = Installed.Basis(name, degree, 1);
        double Error(int level)
        {
            SplineSum sum = TestGrids.Interpolate(TestGrids.Regular(basis, level), basis, x => Math.Exp(2 * x[0]));
            return Enumerable
                .Range(0, 40_001)
                .Select(k => k / 40_000.0)
                .Max(x => Math.Abs(sum.At(x) - Math.Exp(2 * x)));
        }

        // A low order shows only on fine levels, on which a high one is already down to rounding.
        int coarse = isLow ? 9 : 5;
        return Math.Log2(Error(coarse) / Error(coarse + 2)) / 2;
    }

    [Theory]
    [InlineData(3, 3.732)]
    [InlineData(5, 2.322)]
    [InlineData(7, 1.868)]
    [InlineData(15, 1.363)]
    public void Fundamental_splines_decay_at_the_rates_of_the_thesis(int degree, double rate)
    {
        PiecewisePolynomial function = Installed.Basis("fundamental", degree, 1).Function(0, new Node(10, 511));
        Assert.Equal(rate, -function.Evaluate(526.5 / 1024) / function.Evaluate(527.5 / 1024), 1e-3);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(5)]
    [InlineData(7)]
    public void Natural_splines_have_no_higher_derivatives_at_the_ends(int degree)
    {
        TensorBasis basis = Installed.Basis("natural", degree, 1);
        foreach (
            (int rank, int order, double end) in from rank in Enumerable.Range(0, 17)
            from order in Enumerable.Range(2, (degree - 1) / 2)
            from end in new[] { 0.0, 1 }
            select (rank, order, end)
        )
        {
            Assert.Equal(0, basis.Function(0, Node.FromRank(rank)).Evaluate(end, order), 1e-7);
        }
    }

    [Fact]
    public void The_cubic_B_spline_has_its_textbook_values()
    {
        PiecewisePolynomial function = Installed.Basis("bspline", 3, 1).Function(0, new Node(3, 3));
        Assert.Equal(
            [0, 1.0 / 6, 2.0 / 3, 1.0 / 6, 0],
            Enumerable.Range(1, 5).Select(k => function.Evaluate(k / 8.0)),
            (a, b) => Math.Abs(a - b) < 1e-15
        );
    }

    [Theory]
    [InlineData("not-a-knot", 15)]
    [InlineData("not-a-knot-modified", 21)]
    [InlineData("fundamental", 31)]
    public void High_degrees_still_interpolate(string name, int degree)
    {
        TensorBasis basis = Installed.Basis(name, degree, 1);
        Assert.Equal(
            Math.Sin(3 * 0.40625),
            TestGrids
                .Interpolate(RegularGrids.Full([6], basis.Has(BasisProperties.BoundaryPoints)), basis, x =>
                    Math.Sin(3 * x[0])
                )
                .At(0.40625),
            1e-8
        );
    }
}
