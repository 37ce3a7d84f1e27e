using PluginSparse.Algebra;
using static PluginSparse.Conformance.Trial;

namespace PluginSparse.Conformance;

internal static class BasisChecks
{
    // All nodes are checked down to this level, and a few on the deepest.
    private const int Levels = 6;
    private const double Tolerance = 1e-8;

    // A jump counts from this share of the largest size that a derivative could have.
    private const double LeastJump = 1e-6;

    private static readonly string[] s_derivatives = ["value", "slope", "second derivative"];

    public static async Task RunAsync(Trial trial)
    {
        IBasis? basis = null;
        Node[] nodes = [];
        Node[] deep = [];
        bool isUsable = await trial.CheckAsync("give a function on [0, 1] for each node", () =>
        {
            basis = trial.Create<IBasis>();
            Expect(
                basis.MaxLevel is >= 1 and <= Node.MaxLevel && basis.Degree >= 0,
                $"its MaxLevel is {basis.MaxLevel} and its Degree {basis.Degree}"
            );
            nodes =
            [
                .. Enumerable
                    .Range(0, (1 << Math.Min(Levels, basis.MaxLevel)) + 1)
                    .Skip(basis.Properties.HasFlag(BasisProperties.BoundaryPoints) ? 0 : 2)
                    .Select(Node.FromRank),
            ];
            deep =
            [
                .. ((int[])[1, ((1 << basis.MaxLevel) / 3) | 1, (1 << basis.MaxLevel) - 1]).Select(index => new Node(
                    basis.MaxLevel,
                    index
                )),
            ];
            Array.ForEach([.. nodes, .. deep], node => CheckFunction(basis, node));
        });
        if (isUsable)
        {
            await trial.CheckAsync("have its points in order in [0, 1]", () =>
                CheckPoints(basis!, [.. nodes.Union(deep)])
            );
            await trial.CheckAsync("be as smooth as its degree says", () =>
                Array.ForEach(nodes, node => CheckJoints(basis!, node))
            );
            await trial.CheckAsync("have the properties that it declares", () => CheckProperties(basis!, nodes));
            await trial.CheckAsync("interpolate", () => CheckInterpolation(basis!, nodes));
            await trial.CheckAsync("give the same functions on several threads", () =>
            {
                IBasis shared = trial.Create<IBasis>();
                Expect(
                    nodes
                        .AsParallel()
                        .All(node =>
                            shared.Function(node).Coefficients.SequenceEqual(basis!.Function(node).Coefficients)
                        ),
                    $"they differ from call to call"
                );
            });
        }
    }

    private static void CheckFunction(IBasis basis, Node node)
    {
        PiecewisePolynomial function = basis.Function(node);
        Expect(
            function.Breaks is [>= 0, .., <= 1],
            $"that of the node {node} reaches from {function.Breaks[0]} to {function.Breaks[^1]}"
        );
        Expect(
            function.Coefficients.ToArray().All(double.IsFinite),
            $"that of the node {node} has a coefficient that is not finite"
        );
        Expect(
            function.Degree <= basis.Degree,
            $"that of the node {node} has degree {function.Degree}, above the declared {basis.Degree}"
        );
    }

    private static void CheckPoints(IBasis basis, Node[] nodes)
    {
        double last = double.NegativeInfinity;
        foreach (Node node in nodes.OrderBy(node => Math.ScaleB(node.Index, -node.Level)))
        {
            double point = basis.Point(node);
            bool isInPlace = node.Level == 0 ? point == node.Index : point is >= 0 and <= 1;
            Expect(point > last && isInPlace, $"the node {node} is at {point}, and the one before it at {last}");
            last = point;
        }
    }

    private static void CheckJoints(IBasis basis, Node node)
    {
        PiecewisePolynomial function = basis.Function(node);
        double[] breaks = [.. function.Breaks];
        for (int derivative = 0; derivative < Math.Min(basis.Degree, s_derivatives.Length); derivative++)
        {
            double size =
                breaks.Zip(breaks.Skip(1), (left, right) => Math.Pow(right - left, -derivative)).Max()
                * Vectors.MaxNorm(function.Coefficients);
            foreach (double x in breaks.Where(x => x is > 0 and < 1))
            {
                double jump =
                    function.Evaluate(Math.BitIncrement(x), derivative)
                    - function.Evaluate(Math.BitDecrement(x), derivative);
                Expect(
                    Math.Abs(jump) <= LeastJump * size,
                    $"the {s_derivatives[derivative]} of the node {node} jumps by {jump:g3} at {x}"
                );
            }
        }
    }

    private static void CheckProperties(IBasis basis, Node[] nodes)
    {
        foreach (Node node in basis.Properties.HasFlag(BasisProperties.WeaklyFundamental) ? nodes : [])
        {
            PiecewisePolynomial function = basis.Function(node);
            foreach (
                Node other in nodes.Where(other =>
                    other.Level < node.Level
                    || (other.Level == node.Level && basis.Properties.HasFlag(BasisProperties.Fundamental))
                )
            )
            {
                double value = function.Evaluate(basis.Point(other));
                double wanted = other == node ? 1 : 0;
                Expect(
                    Math.Abs(value - wanted) <= Tolerance,
                    $"it is not {(other.Level < node.Level ? "weakly " : "")}fundamental: the function of {node} is {value:g3} at the point of {other}, not {wanted}"
                );
            }
        }
    }

    private static void CheckInterpolation(IBasis basis, Node[] nodes)
    {
        var random = new Random(1);
        foreach (int level in nodes.Select(node => node.Level).Distinct())
        {
            Node[] own = [.. nodes.Where(node => node.Level <= level)];
            PiecewisePolynomial[] functions = Array.ConvertAll(own, basis.Function);
            double[][] Matrix() =>
                Array.ConvertAll(own, node =>
                    Array.ConvertAll(functions, function => function.Evaluate(basis.Point(node)))
                );
            double[] values = Array.ConvertAll(own, _ => random.NextDouble());
            double[] surpluses = new DenseLu(Matrix()) is { IsSingular: false } factors
                ? factors.Solve(values)
                : new double[own.Length];
            Expect(
                Matrix().Zip(values).All(row => Math.Abs(Vectors.Dot(row.First, surpluses) - row.Second) <= Tolerance),
                $"its functions up to level {level} are not linearly independent on their points"
            );
        }
    }
}
