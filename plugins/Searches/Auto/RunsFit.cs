using PluginSparse.Algebra;
using PluginSparse.Grids;
using PluginSparse.Kernel;
using PluginSparse.Surrogates;

namespace PluginSparse.Searches.Auto;

/// <summary>
/// A surrogate from all runs. Most runs of the default search lie off its grid, and interpolating the grid wastes them.
/// This is ridge regression on sparse-grid functions, whose penalty grows with the level as surpluses shrink with it.
/// </summary>
internal sealed class RunsFit
{
    // The cost grows with the cube of these. Larger studies have a grid that is good by itself.
    private const int MostRuns = 600;
    private const int MostFunctions = 300;
    private const int MostCandidates = 2500;

    // Runs that are closer than this in the unit cube tell the same, and would vouch for each other when left out.
    private const double Apart = 4e-3;

    private static readonly double[] s_penalties = [1e-13, 1e-10, 1e-8, 1e-6, 1e-4];

    private readonly StudyProblem _problem;
    private readonly TensorBasis _basis;
    private readonly List<(Evaluation Run, double[] Unit)> _data = [];

    public RunsFit(StudyProblem problem, TensorBasis basis, IReadOnlyList<Evaluation> history)
    {
        (_problem, _basis) = (problem, basis);
        foreach (
            Evaluation run in history
                .Prepend(StudyProblem.Best(history))
                .OfType<Evaluation>()
                .Where(run => run.Failure is null)
                .TakeWhile(_ => _data.Count < MostRuns)
        )
        {
            double[] unit = problem.PointOf(run);
            _data.AddRange(_data.TrueForAll(other => Vectors.Distance(other.Unit, unit) > Apart) ? [(run, unit)] : []);
        }
    }

    /// <summary>The result with this surrogate in place of its own, if this one is better at the spread runs when they are left out.</summary>
    public SearchFindings Improve(SearchFindings result, IReadOnlyList<Evaluation> spread)
    {
        HashSet<int> spreadIds = [.. spread.Select(run => run.Id)];
        int[] judges = [.. Enumerable.Range(0, _data.Count).Where(j => spreadIds.Contains(_data[j].Run.Id))];
        if (
            result.Surrogate is not { } interpolant
            || result.Errors.Count == 0
            || judges.Length < SurrogateErrors.FewestRuns
            || 2 * interpolant.Grid.Count > MostRuns
            || new GridOptions().Count(_basis, 1) > MostFunctions
        )
        {
            return result;
        }

        (SparseGrid grid, double[][] columns) = ChooseFunctions();
        double[][] values =
        [
            .. _problem.SavedOutputs.Select(output => _data.Select(entry => output.Part(entry.Run)).ToArray()),
        ];
        (double[] Weights, double[] Misses)[][] trials = [.. Solve(columns, values)];
        if (trials.Length == 0)
        {
            return result;
        }

        (double[] Weights, double[] Misses)[] chosen =
        [
            .. values.Select(
                (_, output) => trials.Select(trial => trial[output]).MinBy(trial => Vectors.Norm(trial.Misses))
            ),
        ];
        double[][] surpluses = Array.ConvertAll(chosen, own =>
            own.Weights.Select((weight, k) => weight * Size(grid, k)).ToArray()
        );
        var fit = new Fit(
            interpolant with
            {
                Grid = grid,
                Surpluses = surpluses,
            },
            new SplineSum(grid, _basis, surpluses),
            0
        );
        ErrorEstimate[] errors = SurrogateErrors.Judge(
            fit,
            output => Vectors.Norm(Array.ConvertAll(judges, j => chosen[output].Misses[j])) / Math.Sqrt(judges.Length),
            true,
            $"{judges.Length} spread runs, each left out of the fit in turn"
        );

        // Errors below rounding are all equally good.
        double gain = errors
            .Zip(result.Errors, (own, other) => Math.Log(Math.Max(other.Relative, 1e-9) / Math.Max(own.Relative, 1e-9)))
            .Sum();
        return gain > 0 && surpluses.All(output => output.All(double.IsFinite))
            ? result with
            {
                Surrogate = fit.Interpolant,
                Errors = errors,
            }
            : result;
    }

    // What a surplus is expected to be, against that of the coarsest point.
    private static double Size(SparseGrid grid, int point) => Math.Pow(4, grid.Dimension - grid.LevelSum(point));

    // For each penalty that works and each output: the weights, and the miss at each run when that is left out.
    private static IEnumerable<(double[], double[])[]> Solve(double[][] columns, double[][] values)
    {
        int m = columns.Length;
        double[][] rows = [.. columns[0].Select((_, j) => Array.ConvertAll(columns, column => column[j]))];
        double[] gram = new double[m * m];
        Array.ForEach(rows, row => Vectors.AddOuter(gram, 1, row));
        foreach (
            Cholesky factor in s_penalties
                .Select(penalty => Cholesky.Of(gram, penalty * Vectors.MaxNorm(gram)))
                .OfType<Cholesky>()
        )
        {
            double[] freedoms = Array.ConvertAll(rows, row =>
                Math.Max(1 - Math.Pow(Vectors.Norm(factor.SolveLower(row)), 2), 1e-12)
            );
            yield return Array.ConvertAll(values, own =>
            {
                double[] weights = factor.Solve(Array.ConvertAll(columns, column => Vectors.Dot(column, own)));
                return (weights, rows.Select((row, j) => (own[j] - Vectors.Dot(row, weights)) / freedoms[j]).ToArray());
            });
        }
    }

    // Of a fine regular grid, the functions that can be expected to matter most at the runs.
    private (SparseGrid Grid, double[][] Columns) ChooseFunctions()
    {
        var options = new GridOptions();
        SparseGrid candidates = options.Create(
            _basis,
            options.LevelWithin(_basis, MostCandidates, Math.Min(8, _basis.Factors.Min(factor => factor.MaxLevel)))
        );
        Dictionary<(int, Node), double[]> factors = [];
        double[] Column(int k)
        {
            double[] column = [.. Enumerable.Repeat(Size(candidates, k), _data.Count)];
            for (int t = 0; t < candidates.Dimension; t++)
            {
                (int axis, Node node) = (t, candidates[k][t]);
                factors[(t, node)] = factors.GetValueOrDefault((t, node))
                    ?? [.. _data.Select(entry => _basis.Function(axis, node).Evaluate(entry.Unit[axis]))];
                System.Numerics.Tensors.TensorPrimitives.Multiply(column, factors[(t, node)], column);
            }

            return column;
        }

        int[] kept =
        [
            .. Enumerable
                .Range(0, candidates.Count)
                .OrderByDescending(k => Vectors.Norm(Column(k)))
                .Take(Math.Min(_data.Count, MostFunctions))
                .Order(),
        ];
        return (candidates.Subset(kept), Array.ConvertAll(kept, Column));
    }
}
