using PluginSparse.Algebra;
using PluginSparse.Grids;
using static PluginSparse.Conformance.Trial;

namespace PluginSparse.Conformance;

internal static class RefinementChecks
{
    private static readonly int[] s_maxLevels = [4, 2];

    public static async Task RunAsync(Trial trial)
    {
        void GrowBoth()
        {
            Grow(trial, hasBoundary: false);
            Grow(trial, hasBoundary: true);
        }

        if (!await trial.CheckAsync("propose new points within the allowed levels", GrowBoth))
        {
            return;
        }

        await trial.CheckAsync("cope with failed runs, whose values are NaN", () => Grow(trial, hasFailures: true));
        await trial.CheckAsync("choose the same points each time", () =>
            Expect(Grow(trial).SequenceEqual(Grow(trial)), $"two instances differ; a study could not resume")
        );
    }

    // Refines until the criterion has no more to propose, and returns the nodes in their order.
    private static List<Node> Grow(Trial trial, bool hasBoundary = false, bool hasFailures = false)
    {
        IRefinement refinement = trial.Create<IRefinement>();
        var basis = new TensorBasis("hat", [new Hats(hasBoundary), new Hats(hasBoundary)]);
        int? boundary = hasBoundary ? 1 : null;
        SparseGrid grid =
            refinement.Shape == GridShape.Full
                ? RegularGrids.Full([1, 1], hasBoundary)
                : RegularGrids.Sparse(2, 2, boundary);
        int first = grid.Count;
        int before = 0;
        while (before < grid.Count)
        {
            before = grid.Count;
            IReadOnlyList<Node[]>[] groups = [.. refinement.Propose(State(grid, basis, hasFailures)).Take(2)];
            Expect(grid.Count == before, $"it changed the grid itself");
            foreach (Node[] point in groups.SelectMany(group => group))
            {
                string text = string.Join(" ", point);
                Expect(
                    point.Length == 2 && point.Zip(s_maxLevels).All(pair => pair.First.Level <= pair.Second),
                    $"it proposed {text} where the deepest levels are {string.Join(" and ", s_maxLevels)}"
                );
                Expect(
                    hasBoundary || point.All(node => node.Level > 0),
                    $"it proposed {text}, on the boundary, for a basis without boundary points"
                );
                Expect(grid.Add(point), $"it proposed {text}, which the grid or an earlier group has");
            }

            Expect(groups.All(group => group.Count > 0), $"it proposed an empty group");
            Expect(
                LevelSet.ShapeOf(grid) <= refinement.Shape,
                $"the grid became {LevelSet.ShapeOf(grid)} although its Shape is {refinement.Shape}"
            );
        }

        Expect(grid.Count > first, $"it proposed nothing for a coarse grid");
        return [.. Enumerable.Range(0, grid.Count).SelectMany(k => grid[k].ToArray())];
    }

    private static RefinementState State(SparseGrid grid, TensorBasis basis, bool hasFailures)
    {
        double[][] points = [.. Enumerable.Range(0, grid.Count).Select(k => basis.Position(grid[k]))];
        double[] values = Array.ConvertAll(points, x =>
            Math.Exp(x[0] * x[1]) + Math.Pow(x[0] - 0.3, 2) + Math.Cos(4 * x[1])
        );
        double[] Row(double[] x) =>
            [
                .. points.Select(
                    (_, k) =>
                        basis.Function(0, grid[k][0]).Evaluate(x[0]) * basis.Function(1, grid[k][1]).Evaluate(x[1])
                ),
            ];
        return new RefinementState
        {
            Grid = grid,
            Basis = basis,
            Values =
            [
                [.. values.Select((value, k) => hasFailures && points[k][0] > 0.6 ? double.NaN : value)],
            ],
            Surpluses = new(() => [new DenseLu(Array.ConvertAll(points, Row)).Solve(values)]),
            MaxLevels = s_maxLevels,
            Regions = [new Box([0, 0], [1, 1]), new Box([0.2, 0.3], [0.6, 0.8])],
        };
    }

    private sealed class Hats(bool hasBoundary) : IBasis
    {
        public int Degree => 1;

        public BasisProperties Properties =>
            BasisProperties.Fundamental | (hasBoundary ? BasisProperties.BoundaryPoints : BasisProperties.None);

        public PiecewisePolynomial Function(Node node) =>
            node.Level == 0
                ? new([0, 1], [1 - node.Index, (2 * node.Index) - 1])
                : new(
                    [.. ((int[])[-1, 0, 1]).Select(step => Math.ScaleB(node.Index + step, -node.Level))],
                    [0, 1, 1, -1]
                );
    }
}
