using MathNet.Numerics;

namespace PluginSparse.Applications.Portfolio.Markets;

internal enum QuadratureRule
{
    /// <summary>A subset of the tensor product's nodes, with positive weights.</summary>
    Positive,

    /// <summary>
    /// The thesis' rule. Its negative weights amplify the errors of the value function from period to period.
    /// </summary>
    Smolyak,
}

/// <summary>
/// Expectations over one period's returns by a sparse Gauss–Hermite rule. Level n is exact for polynomials of total
/// degree 2n - 1 in the log returns.
/// </summary>
internal sealed class ReturnQuadrature
{
    // Building either rule takes seconds at these sizes.
    private const int MostCandidates = 20_000;
    private const int MostMoments = 1000;

    public ReturnQuadrature(Market market, QuadratureRule rule, int? chosenLevel)
    {
        int d = market.Stocks;
        int level = chosenLevel ?? DefaultLevel(rule, d);
        bool fits =
            rule == QuadratureRule.Smolyak
                ? Combinatorics.Combinations(level - 1 + (2 * d), 2 * d) <= MostCandidates
                : Math.Pow(level, d) <= MostCandidates && GaussHermite.EvenDegrees(d, level).Count() <= MostMoments;
        if (!fits)
        {
            throw new InputException(
                Invariant(
                    $"For {d} stocks this rule would have thousands of nodes, which is over the limit. Lower the level."
                ),
                "portfolio.quadrature_level"
            );
        }

        // In lexicographic order, neighbours share their first returns, and so the kernel's vector lanes share their
        // factors.
        IEnumerable<WeightedPoint> unordered =
            rule == QuadratureRule.Smolyak ? GaussHermite.Smolyak(d, level) : GaussHermite.Positive(d, level);
        WeightedPoint[] nodes = [.. unordered.OrderBy(node => node.Point, GaussHermite.Lexicographic)];
        Identity = Invariant($"{rule} {level}");
        Returns = [.. nodes.SelectMany(node => market.Returns(node.Point))];
        Weights = [.. nodes.Select(node => node.Weight)];
    }

    public string Identity { get; }

    /// <summary>The gross return of each stock, node after node.</summary>
    public double[] Returns { get; }

    public double[] Weights { get; }

    // The thesis has 9 nodes for one stock and level 4 for more.
    private static int DefaultLevel(QuadratureRule rule, int stocks) =>
        (rule, stocks) switch
        {
            (_, 1) => 9,
            (QuadratureRule.Smolyak, _) => 4,
            (_, 2) => 6,
            (_, <= 5) => 4,
            _ => 3,
        };
}
