using MathNet.Numerics.LinearAlgebra;
using PluginSparse.Kernel;

namespace PluginSparse.Surrogates;

/// <summary>An interpolant, ready to evaluate.</summary>
/// <param name="Interpolant">Its data.</param>
/// <param name="Sum">Its kernel.</param>
/// <param name="Residual">The largest miss at the checked grid points, over the largest value.</param>
public sealed record Fit(Interpolant Interpolant, SplineSum Sum, double Residual)
{
    /// <summary>A warning if the interpolant misses its own data by more than rounding explains.</summary>
    public IEnumerable<string> Warnings =>
        Residual <= 1e-6
            ? []
            :
            [
                Invariant(
                    $"The surrogate misses its own grid values by {Residual:0.0e0} of their size. Try a lower degree or another basis."
                ),
            ];
}

/// <summary>Fits interpolants with the study's basis and hierarchizer. Applications take it in their constructor.</summary>
public sealed class Interpolator
{
    // Checking a point costs one evaluation, so checking all of a large grid would cost far more than the solve.
    private const int MostCheckedPoints = 512;

    // Each bridged point costs one more solve.
    private const int MostBridgedPoints = 32;

    private readonly IPartProvider _parts;
    private readonly string _name;
    private readonly SolveCache _cache;

    /// <summary>Uses this basis, and the hierarchizer that the study chose. With a context, slow solves are kept for the study's next start.</summary>
    public Interpolator(TensorBasis basis, IPartProvider parts, IStudyContext? context = null) =>
        (Basis, Hierarchizer, _parts, _name, _cache) = (
            basis,
            parts.CreateChosen<IHierarchizer>(parts.DefaultName<IHierarchizer>()),
            parts,
            parts.ChosenName<IHierarchizer>() ?? parts.DefaultName<IHierarchizer>(),
            new SolveCache(context, basis)
        );

    /// <summary>The basis.</summary>
    public TensorBasis Basis { get; }

    /// <summary>The hierarchizer.</summary>
    public IHierarchizer Hierarchizer { get; }

    // The default hierarchizer picks a correct method for any grid.
    private bool IsDefault => _name == _parts.DefaultName<IHierarchizer>();

    /// <summary>Makes sure that the hierarchizer is correct for a grid that is planned.</summary>
    /// <exception cref="InputException">It is not.</exception>
    public Suitability Require(GridShape shape, int points)
    {
        Suitability suitability = Hierarchizer.Assess(shape, points, Basis);
        return suitability.Refusal is null
            ? suitability
            : throw new InputException(
                $"The hierarchizer '{_name}' cannot be used: {suitability.Refusal}.{(IsDefault ? "" : " Leave it out to get one that fits.")}",
                "hierarchizer.name"
            );
    }

    /// <summary>
    /// Interpolates values, of which those of failed runs are NaN. The coarsest failed points keep their functions, with
    /// the surpluses that make the interpolant smoothest through the real values; the others leave the grid.
    /// </summary>
    /// <param name="grid">The points.</param>
    /// <param name="names">The name of each output.</param>
    /// <param name="values">For each output, its value at each point.</param>
    /// <param name="isPlanned">False for a grid that <see cref="Require"/> was not asked about; any correct hierarchizer then serves.</param>
    /// <exception cref="HierarchizationException">No value is real, or the system cannot be solved.</exception>
    public Fit Fit(SparseGrid grid, IReadOnlyList<string> names, IReadOnlyList<double[]> values, bool isPlanned = true)
    {
        List<int> failed = [];
        for (int k = 0; k < grid.Count; k++)
        {
            for (int output = 0; output < values.Count && (failed.Count == 0 || failed[^1] != k); output++)
            {
                if (!double.IsFinite(values[output][k]))
                {
                    failed.Add(k);
                }
            }
        }

        if (failed.Count == grid.Count)
        {
            throw new HierarchizationException("no run on the grid succeeded");
        }

        IHierarchizer hierarchizer =
            (isPlanned && failed.Count <= MostBridgedPoints) || IsDefault
                ? Hierarchizer
                : _parts.Create<IHierarchizer>(_parts.DefaultName<IHierarchizer>());
        if (failed.Count > MostBridgedPoints)
        {
            int[] kept =
            [
                .. Enumerable.Range(0, grid.Count).Except(failed.OrderBy(grid.LevelSum).Skip(MostBridgedPoints)),
            ];
            failed = [.. failed.Select(k => Array.BinarySearch(kept, k)).Where(k => k >= 0)];
            (grid, values) = (grid.Subset(kept), [.. values.Select(output => Array.ConvertAll(kept, k => output[k]))]);
        }

        grid = grid.Take(grid.Count);
        var matrix = new Lazy<InterpolationMatrix>(() => new InterpolationMatrix(grid, Basis));
        int count = Math.Min(grid.Count, MostCheckedPoints);
        int[] checkedPoints = [.. Enumerable.Range(0, count).Select(k => (int)((long)k * grid.Count / count))];
        double[][] Solve(IReadOnlyList<double[]> sides) =>
            _cache.Solve(
                grid,
                sides,
                () => hierarchizer.Hierarchize(grid, Basis, sides),
                stored => matrix.Value.RelativeResidual(stored, sides, checkedPoints) <= 1e-6
            );
        double[][] surpluses = failed.Count == 0 ? Solve(values) : Bridge(Solve, grid, ref values, failed);
        double residual = matrix.Value.RelativeResidual(surpluses, values, checkedPoints);
        return surpluses.All(output => Array.TrueForAll(output, double.IsFinite))
            ? new Fit(new Interpolant(grid, Basis, names, surpluses), matrix.Value.Sum(surpluses), residual)
            : throw new HierarchizationException("the surpluses overflow");
    }

    /// <summary>As <see cref="Fit"/>, but only the surpluses: one for each point of this grid, 0 where a point left it.</summary>
    public IReadOnlyList<double[]> Surpluses(SparseGrid grid, IReadOnlyList<double[]> values, bool isPlanned = true)
    {
        IEnumerable<int> points = Enumerable.Range(0, grid.Count);
        if (points.All(k => values.Any(output => !double.IsFinite(output[k]))))
        {
            return [.. values.Select(_ => new double[grid.Count])];
        }

        Interpolant fitted = Fit(grid, [.. values.Select(_ => "")], values, isPlanned).Interpolant;
        if (fitted.Grid.Count == grid.Count)
        {
            return fitted.Surpluses;
        }

        int[] places = [.. points.Select(k => fitted.Grid.IndexOf(grid[k]))];
        return [.. fitted.Surpluses.Select(output => Array.ConvertAll(places, place => place < 0 ? 0 : output[place]))];
    }

    // Surpluses are linear in the missing values, so the least weighted norm is a small least-squares problem. Those of a
    // smooth function fall by at least 4 per level, hence the weights.
    private static double[][] Bridge(
        Func<IReadOnlyList<double[]>, double[][]> solve,
        SparseGrid grid,
        ref IReadOnlyList<double[]> values,
        List<int> failed
    )
    {
        double[][] filled = [.. values.Select(output => output.ToArray())];
        double[][] units = [.. failed.Select(_ => new double[grid.Count])];
        for (int j = 0; j < failed.Count; j++)
        {
            units[j][failed[j]] = 1;
            Array.ForEach(filled, output => output[failed[j]] = 0);
        }

        double[][] solved = solve([.. filled, .. units]);
        double[] weights =
        [
            .. Enumerable
                .Range(0, grid.Count)
                .Select(k =>
                    Math.ScaleB(1, Math.Min(2 * grid[k].ToArray().Sum(node => Math.Max(node.Level - 1, 0)), 24))
                ),
        ];
        var factors = Matrix<double>
            .Build.Dense(grid.Count, failed.Count, (k, j) => weights[k] * solved[filled.Length + j][k])
            .QR();
        for (int output = 0; output < filled.Length; output++)
        {
            Vector<double> missing = factors.Solve(
                Vector<double>.Build.Dense(grid.Count, k => -weights[k] * solved[output][k])
            );
            for (int j = 0; j < failed.Count; j++)
            {
                filled[output][failed[j]] = missing[j];
                Algebra.Vectors.AddTo(solved[output], missing[j], solved[filled.Length + j]);
            }
        }

        values = filled;
        return solved[..filled.Length];
    }
}
