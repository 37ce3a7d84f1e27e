using PluginSparse.Grids;
using PluginSparse.Kernel;

namespace PluginSparse.Surrogates;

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
    public Interpolator(TensorBasis basis, IPartProvider parts, IStudyContext? context = null)
    {
        _parts = parts;
        _name = parts.ChosenName<IHierarchizer>() ?? parts.DefaultName<IHierarchizer>();
        _cache = new SolveCache(context, basis);
        Basis = basis;
        Hierarchizer = parts.CreateChosen<IHierarchizer>(_name);
    }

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
        if (suitability.Refusal is { } refusal)
        {
            string cure = IsDefault ? "" : " Leave it out to get one that fits.";
            throw new InputException(
                $"The hierarchizer '{_name}' cannot be used: {refusal}.{cure}",
                "hierarchizer.name"
            );
        }

        return suitability;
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
        List<int> failed = FailedPoints(grid, values);
        if (failed.Count == grid.Count)
        {
            throw new HierarchizationException("no run on the grid succeeded");
        }

        if (failed.Count > MostBridgedPoints)
        {
            IEnumerable<int> dropped = failed.OrderBy(grid.LevelSum).Skip(MostBridgedPoints);
            int[] kept = [.. Enumerable.Range(0, grid.Count).Except(dropped)];
            double[][] keptValues = [.. values.Select(output => Array.ConvertAll(kept, k => output[k]))];
            return Fit(grid.Subset(kept), names, keptValues, isPlanned: false);
        }

        IHierarchizer hierarchizer =
            isPlanned || IsDefault ? Hierarchizer : _parts.Create<IHierarchizer>(_parts.DefaultName<IHierarchizer>());
        return Solve(hierarchizer, grid.Take(grid.Count), names, values, failed);
    }

    /// <summary>As <see cref="Fit"/>, but only the surpluses: one for each point of this grid, 0 where a point left it.</summary>
    public IReadOnlyList<double[]> Surpluses(SparseGrid grid, IReadOnlyList<double[]> values, bool isPlanned = true)
    {
        if (FailedPoints(grid, values).Count == grid.Count)
        {
            return [.. values.Select(_ => new double[grid.Count])];
        }

        Interpolant fitted = Fit(grid, [.. values.Select(_ => "")], values, isPlanned).Interpolant;
        if (fitted.Grid.Count == grid.Count)
        {
            return fitted.Surpluses;
        }

        int[] places = [.. Enumerable.Range(0, grid.Count).Select(k => fitted.Grid.IndexOf(grid[k]))];
        return [.. fitted.Surpluses.Select(output => Array.ConvertAll(places, place => place < 0 ? 0 : output[place]))];
    }

    private static List<int> FailedPoints(SparseGrid grid, IReadOnlyList<double[]> values)
    {
        List<int> failed = [];
        for (int k = 0; k < grid.Count; k++)
        {
            for (int output = 0; output < values.Count; output++)
            {
                if (!double.IsFinite(values[output][k]))
                {
                    failed.Add(k);
                    break;
                }
            }
        }

        return failed;
    }

    private Fit Solve(
        IHierarchizer hierarchizer,
        SparseGrid grid,
        IReadOnlyList<string> names,
        IReadOnlyList<double[]> values,
        List<int> failed
    )
    {
        var matrix = new Lazy<InterpolationMatrix>(() => new InterpolationMatrix(grid, Basis));
        if (GridWork.IsWorthSharing(grid.Count))
        {
            // The kernel does not depend on the surpluses, so another core builds it during the solve.
            _ = Task.Run(() => matrix.Value);
        }

        int count = Math.Min(grid.Count, MostCheckedPoints);
        int[] checkedPoints = [.. Enumerable.Range(0, count).Select(k => (int)((long)k * grid.Count / count))];
        double Residual(double[][] surpluses, IReadOnlyList<double[]> sides) =>
            matrix.Value.RelativeResidual(surpluses, sides, checkedPoints);
        double[][] Hierarchize(IReadOnlyList<double[]> sides) =>
            _cache.Solve(
                grid,
                sides,
                () => hierarchizer.Hierarchize(grid, Basis, sides),
                stored => Residual(stored, sides) <= Surrogates.Fit.SoundResidual
            );

        (double[][] solved, IReadOnlyList<double[]> filled) =
            failed.Count == 0 ? (Hierarchize(values), values) : Bridging.Solve(Hierarchize, grid, values, failed);
        if (!solved.All(output => Array.TrueForAll(output, double.IsFinite)))
        {
            throw new HierarchizationException("the surpluses overflow");
        }

        return new Fit(new Interpolant(grid, Basis, names, solved), matrix.Value.Sum(solved), Residual(solved, filled));
    }
}
