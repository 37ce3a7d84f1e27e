using Moq;
using PluginSparse.Algebra;
using PluginSparse.Applications.Portfolio;
using PluginSparse.Applications.Portfolio.Bellman;
using PluginSparse.Applications.Portfolio.Markets;
using PluginSparse.Grids;
using PluginSparse.Optimization;
using PluginSparse.Surrogates;

namespace PluginSparse.Tests.Plugins.Portfolio;

public class NumericsTests
{
    private static readonly double[] s_limits = [0.3, 0.4];
    private static readonly Economy s_economy = new(new PortfolioOptions { Stocks = 2 }, "");

    [Theory]
    [InlineData(1, 9, 9)]
    [InlineData(2, 4, 29)]
    [InlineData(3, 4, 69)]
    [InlineData(4, 4, 137)]
    [InlineData(5, 4, 241)]
    [InlineData(3, 7, 681)]
    [InlineData(6, 3, 85)]
    public void Both_rules_have_the_normal_moments_up_to_their_degree(int dimension, int level, int smolyakNodes)
    {
        WeightedPoint[] smolyak = [.. GaussHermite.Smolyak(dimension, level)],
            positive = [.. GaussHermite.Positive(dimension, level)];
        Assert.Equal(smolyakNodes, smolyak.Length);
        Assert.All(positive, node => Assert.True(node.Weight > 0));
        Assert.InRange(positive.Length, 1, 2 * GaussHermite.EvenDegrees(dimension, level).Count());
        foreach (int[] powers in MultiIndices.UpTo(dimension, (2 * level) - 1))
        {
            double size = powers.Aggregate(1.0, (product, power) =>
                Enumerable.Range(1, (power + 1) / 2).Aggregate(product, (factorial, k) => factorial * ((2 * k) - 1))
            );
            Assert.All([smolyak, positive], rule =>
                Assert.Equal(
                    powers.All(int.IsEvenInteger) ? 1 : 0,
                    rule.Sum(node =>
                        node.Weight * node.Point.Select((x, t) => Math.Pow(x, powers[t])).Aggregate((a, b) => a * b)
                    ) / size,
                    1e-9
                )
            );
        }
    }

    [Fact]
    public void The_quadrature_has_the_moments_of_log_normal_returns()
    {
        var economy = new Economy(new PortfolioOptions { Stocks = 5 }, "");
        double moment = economy
            .Quadrature.Returns.Chunk(5)
            .Zip(economy.Quadrature.Weights, (returns, weight) => weight * returns[1] * returns[4])
            .Sum();
        Assert.Equal(Math.Exp(0.0638 + 0.0828 + ((0.0324 + 0.0576) / 2) + 0.01296), moment, 1e-6);
    }

    [Theory]
    [InlineData(0, 1.21)]
    [InlineData(1, 1.21 + (0.2 * 0.8))]
    [InlineData(2, 1.21 + (0.2 * 0.8) + (0.2 * 0.2))]
    public void Extrapolation_is_the_Taylor_polynomial_at_the_nearest_point_of_the_box(int degree, double expected)
    {
        double[] value = new double[1];
        Spline(s => 1.06 + (s[0] * s[0]) + (s[0] * s[1]), (Extrapolation)degree)
            .Evaluate([0.5, 0.2], value, new double[2]);
        Assert.Equal(expected, value[0], 1e-12);
    }

    [Theory]
    [InlineData(0, 3.5)]
    [InlineData(1, 3.5)]
    [InlineData(2, 3.5)]
    [InlineData(1, 1)]
    [InlineData(2, 0.5)]
    public void The_gradient_of_an_inner_problem_equals_its_differences_also_beyond_the_box(int degree, double gamma)
    {
        const double Step = 1e-7;
        var economy = new Economy(new PortfolioOptions { Stocks = 2, RiskAversion = gamma }, "");
        var problem = new InnerProblem(
            new BellmanEquation(
                economy,
                3,
                Spline(s => 1 + (0.2 * Math.Sin((3 * s[0]) + 1) * Math.Cos(4 * s[1])), (Extrapolation)degree)
            ),
            [0.2, 0.35]
        );
        double[] point = [0.004, 0.001, 0.002, 0.005, 0.27];
        Assert.All(Vectors.Identity(point.Length).Chunk(point.Length), axis =>
            Assert.Equal(
                (
                    problem.Evaluate(Vectors.Add(point, Step, axis)).Sample.Value
                    - problem.Evaluate(Vectors.Add(point, -Step, axis)).Sample.Value
                ) / (2 * Step),
                Vectors.Dot(problem.Evaluate(point).Sample.Gradient, axis),
                1e-7
            )
        );
    }

    [Fact]
    public void The_Euler_error_is_the_share_by_which_consumption_misses_its_rule()
    {
        // With the bond alone and one period left, the rule is c = (β r)^(-1/γ) r b.
        double rule = Math.Pow(0.97 * 1.0408, -1 / 3.5) * 1.0408 * 0.4;
        Assert.Equal(1 - (rule / 0.6), LastButOne().EulerError(new Decision([0, 0], [0, 0], 0.6, 0.4)), 1e-12);
    }

    [Fact]
    public void Proportional_cropping_leaves_just_the_minimum_consumption()
    {
        (double[] state, double wealth) = VirtualSales.IntoSimplex(s_economy, [0.9, 0.6]);
        Assert.Equal(1 - (0.01 * (1.5 - state.Sum())), wealth, 1e-15);
        Assert.Equal(0.001, wealth * (1 - state.Sum()), 1e-15);
        Assert.Equal(1.5, state[0] / state[1], 1e-15);
        Assert.Equal(1, VirtualSales.IntoSimplex(s_economy, [0.5, 0.4]).Wealth);
    }

    [Fact]
    public async Task Selling_down_to_a_box_round_the_no_trade_region_loses_nothing()
    {
        double[] state = [0.2995, 0.7];
        (double[] inside, double wealth) = VirtualSales.IntoBox(s_economy, state, s_limits);
        Optimum[] optima = await SolveAsync(
            new InnerSolver(Installed.Parts.Create<IOptimizer>("sqp"), 1, default),
            state,
            inside
        );
        Assert.Equal(s_limits, inside);
        Assert.Equal(optima[0].Value, wealth * optima[1].Value, 1e-11);
        Assert.InRange(
            Vectors.Distance(optima[0].Decision.Trades, optima[1].Decision.From(state, wealth).Trades),
            0,
            1e-4
        );
    }

    [Theory]
    [InlineData("sqp", 1, 0)]
    [InlineData("augmented-lagrangian", 1, 0)]
    [InlineData("sqp", int.MaxValue, 1)]
    public async Task A_problem_that_stalls_is_tried_from_elsewhere_and_counted(
        string name,
        int stalls,
        int unconverged
    )
    {
        IOptimizer real = Installed.Parts.Create<IOptimizer>(name);
        List<double> starts = [];
        var flaky = new Mock<IOptimizer>();
        flaky.SetupGet(optimizer => optimizer.Traits).Returns(real.Traits);
        flaky
            .Setup(optimizer => optimizer.MinimizeAsync(It.IsAny<IOptimizationRun>()))
            .Returns(
                (IOptimizationRun run) =>
                {
                    starts.Add(run.Start.Sum());
                    return starts.Count <= stalls
                        ? ValueTask.FromResult(StopReason.Converged)
                        : real.MinimizeAsync(run);
                }
            );
        var solver = new InnerSolver(flaky.Object, 1, default);
        Optimum found = (await SolveAsync(solver, [0.5, 0.0]))[0],
            best = (await SolveAsync(new InnerSolver(real, 1, default), [0.5, 0.0]))[0];
        Assert.Equal((1, 1, unconverged), (solver.Effort.Problems, solver.Effort.Retried, solver.Effort.Unconverged));
        Assert.Distinct(starts);
        Assert.Equal(unconverged == 0, Math.Abs(found.Value - best.Value) < 1e-7);
    }

    [Fact]
    public void Any_wish_becomes_a_decision_within_the_budget()
    {
        var random = new Random(1);
        Assert.All(StateTable.Spread(random, 2, 500), state =>
        {
            var decision = Decision.Feasible(s_economy, state, random.NextNormal(2), (2 * random.NextDouble()) - 0.5);
            Assert.True(decision.Holdings.Min() >= 0 && decision.Bond >= 0 && decision.Consumption >= 0.001 - 1e-9);
            Assert.Equal(
                1,
                decision.Holdings.Sum() + decision.Bond + decision.Consumption + (0.01 * decision.Trades.Sum(Math.Abs)),
                1e-14
            );
        });
    }

    [Fact]
    public void Sampled_states_are_uniform_on_the_simplex()
    {
        double[][] states = StateTable.Spread(new Random(1), 4, 2000);
        Assert.All(Enumerable.Range(0, 4), stock => Assert.Equal(0.2, states.Average(state => state[stock]), 2e-3));
        Assert.Equal(1.0 / 15, states.Average(state => Math.Pow(1 - state.Sum(), 2)), 2e-3);
    }

    private static BellmanEquation LastButOne() => new(s_economy, 1, new TerminalValue(s_economy));

    private static Task<Optimum[]> SolveAsync(InnerSolver solver, params double[][] states) =>
        solver.SolveAsync(LastButOne(), states.Length, k => Decision.Feasible(s_economy, states[k], [0, 0], 0.3));

    private static SplineValue Spline(Func<double[], double> function, Extrapolation extrapolation)
    {
        TensorBasis basis = Installed.Basis("not-a-knot", 3, 2);
        SparseGrid grid = RegularGrids.Sparse(2, 3, 1);
        double[] values =
        [
            .. Enumerable
                .Range(0, grid.Count)
                .Select(k => function([.. basis.Position(grid[k]).Zip(s_limits, (unit, limit) => unit * limit)])),
        ];
        return new SplineValue(
            new Interpolator(basis, Installed.Parts).Fit(grid, [""], [values]).Interpolant,
            s_limits,
            extrapolation
        );
    }
}
