using PluginSparse.Grids;
using PluginSparse.Kernel;
using static PluginSparse.Conformance.Trial;

namespace PluginSparse.Conformance;

internal static class HierarchizerChecks
{
    private const int MostPoints = 3000;
    private const double Tolerance = 1e-7;

    // The adaptive grid grows by a child of one of its latest points, so many times and down to this level.
    private const int Refinements = 25;
    private const int LatestPoints = 5;
    private const int DeepestLevel = 6;

    public static async Task RunAsync(Trial trial)
    {
        int solved = 0;
        bool isRight = await trial.CheckAsync("interpolate wherever it says that it is correct", () =>
        {
            IPartProvider parts = trial.Parts();
            IHierarchizer hierarchizer = trial.Create<IHierarchizer>();
            Expect(
                parts.Names<IBasis>().Count > 0,
                $"no basis is installed to try it with; add the package PluginSparse"
            );
            foreach (string name in parts.Names<IBasis>())
            {
                var basis = new TensorBasis(name, [.. Enumerable.Repeat(parts.Create<IBasis>(name), 2)]);
                solved += Grids(basis).Count(grid => Solves(hierarchizer, grid, basis));
            }
        });
        if (isRight && solved == 0)
        {
            trial.Notes.Add("it refused every installed basis and grid, so no surpluses were checked.");
        }
    }

    private static IEnumerable<SparseGrid> Grids(TensorBasis basis)
    {
        bool hasBoundary = basis.Has(BasisProperties.BoundaryPoints);
        yield return RegularGrids.Full([3, 2], hasBoundary);
        yield return RegularGrids.Sparse(2, 4, hasBoundary ? 1 : null);

        // Children are added without their other ancestors, as refinement may do.
        SparseGrid adaptive = RegularGrids.Sparse(2, 2, hasBoundary ? 1 : null);
        var random = new Random(1);
        for (int step = 0; step < Refinements; step++)
        {
            Node[] parent = [.. adaptive[adaptive.Count - 1 - random.Next(LatestPoints)]];
            Node[][] children = [.. Hierarchy.Children(parent, [DeepestLevel, DeepestLevel])];
            if (children.Length > 0)
            {
                adaptive.Add(random.GetItems(children, 1)[0]);
            }
        }

        yield return adaptive;
    }

    private static bool Solves(IHierarchizer hierarchizer, SparseGrid grid, TensorBasis basis)
    {
        GridShape shape = LevelSet.ShapeOf(grid);
        Suitability answer = hierarchizer.Assess(shape, grid.Count, basis);
        if (answer.Refusal is not null || (answer.AddsPoints && !hierarchizer.TryComplete(grid, basis, 0, MostPoints)))
        {
            return false;
        }

        string where = Invariant($"for '{basis.Name}' on a grid of shape {shape} with {grid.Count} points");
        double[][] Values() =>
            [
                .. ((int[])[1, 2]).Select(k =>
                    Enumerable
                        .Range(0, grid.Count)
                        .Select(point => basis.Position(grid[point]))
                        .Select(x => Math.Sin((3 * k * x[0]) + 1) * Math.Exp(x[0] * x[1]))
                        .ToArray()
                ),
            ];
        double[][] values = Values();
        double[][] surpluses;
        int count = grid.Count;
        try
        {
            surpluses = hierarchizer.Hierarchize(grid, basis, values);
        }
        catch (HierarchizationException) when (double.IsInfinity(answer.Cost))
        {
            // It had said that success is uncertain.
            return false;
        }

        Expect(
            grid.Count == count && values.Zip(Values()).All(pair => pair.First.SequenceEqual(pair.Second)),
            $"it changed the grid or the values that it was given"
        );
        Expect(
            surpluses.Length == 2 && surpluses.All(output => output.Length == count),
            $"{where} it did not give a surplus per output and point"
        );
        double miss = new InterpolationMatrix(grid, basis).RelativeResidual(
            surpluses,
            values,
            [.. Enumerable.Range(0, count)]
        );
        Expect(miss <= Tolerance, $"{where} its surrogate misses the values by {miss:g2} of the largest");
        return true;
    }
}
