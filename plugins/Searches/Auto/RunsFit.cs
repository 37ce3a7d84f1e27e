using System.Numerics.Tensors;
using PluginSparse.Algebra;
using PluginSparse.Grids;
using PluginSparse.Kernel;
using PluginSparse.Surrogates;

namespace PluginSparse.Searches.Auto;

/// <summary>
/// A spline from all runs. Most runs of the default search lie off its grid, and interpolating the grid wastes them.
/// This is ridge regression on sparse-grid functions, whose penalty grows with the level as surpluses shrink with it.
/// </summary>
internal sealed class RunsFit
{
    // The cost grows with the cube of these. Larger studies have a grid that is good by itself.
    private const int MostRuns = 600;
    private const int MostFunctions = 300;
    private const int MostCandidates = 2500;
    private const int HighestLevel = 8;

    // Runs that are closer than this in the unit cube tell the same, and would vouch for each other when left out.
    private const double Apart = 4e-3;

    // Relative errors below this are all equally good.
    private const double Rounding = 1e-9;

    // The least share of a run that the fit does not owe to that run itself.
    private const double LeastFreedom = 1e-12;

    // As shares of the largest entry of the normal equations.
    private static readonly double[] s_penalties = [1e-13, 1e-10, 1e-8, 1e-6, 1e-4];

    private readonly StudyProblem _problem;
    private readonly TensorBasis _basis;
    private readonly List<Observation> _data = [];

    public RunsFit(StudyProblem problem, TensorBasis basis, IReadOnlyList<Observation> history)
    {
        _problem = problem;
        _basis = basis;
        Evaluation? best = StudyProblem.Best(history.Select(observation => observation.Run));
        IEnumerable<Observation> bestFirst = history.OrderBy(observation => observation.Run.Id != best?.Id);
        foreach (Observation next in bestFirst.TakeWhile(_ => _data.Count < MostRuns))
        {
            if (
                next.Run.Failure is null
                && _data.TrueForAll(other => Vectors.Distance(other.Point, next.Point) > Apart)
            )
            {
                _data.Add(next);
            }
        }
    }

    /// <summary>The findings with this surrogate in place of their own, if it is better at spread runs that are left out.</summary>
    public SearchFindings Improve(SearchFindings findings, IReadOnlyList<Evaluation> spread)
    {
        HashSet<int> spreadIds = [.. spread.Select(run => run.Id)];
        int[] judges = [.. Enumerable.Range(0, _data.Count).Where(j => spreadIds.Contains(_data[j].Run.Id))];
        bool canBeJudged = findings.Errors.Count > 0 && judges.Length >= SurrogateErrors.FewestRuns;
        bool isAffordable = new GridOptions().Count(_basis, 1) <= MostFunctions;
        if (
            findings.Surrogate is not { } interpolant
            || 2 * interpolant.Grid.Count > MostRuns
            || !canBeJudged
            || !isAffordable
        )
        {
            return findings;
        }

        (SparseGrid grid, double[][] columns) = ChooseFunctions();
        if (Solve(columns) is not { } solutions)
        {
            return findings;
        }

        double[][] surpluses = Array.ConvertAll(solutions, own =>
            own.Weights.Select((weight, k) => weight * Size(grid, k)).ToArray()
        );
        Interpolant regression = interpolant with { Grid = grid, Basis = _basis, Surpluses = surpluses };
        double Rms(int output) =>
            Vectors.Norm(Array.ConvertAll(judges, j => solutions[output].Misses[j])) / Math.Sqrt(judges.Length);
        ErrorEstimate[] errors = SurrogateErrors.Judge(
            new Fit(regression, new SplineSum(grid, _basis, surpluses), 0),
            Rms,
            true,
            $"{judges.Length} spread runs, each left out of the fit in turn"
        );
        bool isBetter = errors.Sum(LogError) < findings.Errors.Sum(LogError);
        bool isFinite = surpluses.All(output => output.All(double.IsFinite));
        return isBetter && isFinite ? findings with { Surrogate = regression, Errors = errors } : findings;
    }

    private static double LogError(ErrorEstimate error) => Math.Log(Math.Max(error.Relative, Rounding));

    // What a surplus is expected to be, against that of the coarsest point.
    private static double Size(SparseGrid grid, int point) => Math.Pow(4, grid.Dimension - grid.LevelSum(point));

    // For each output, the solution under the penalty at which it misses runs that are left out least.
    private Solution[]? Solve(double[][] columns)
    {
        double[][] values =
        [
            .. _problem.SavedOutputs.Select(output => _data.Select(own => output.Part(own.Run)).ToArray()),
        ];
        double[][] rows = [.. _data.Select((_, j) => Array.ConvertAll(columns, column => column[j]))];
        double[] gram = new double[columns.Length * columns.Length];
        Array.ForEach(rows, row => Vectors.AddOuter(gram, 1, row));
        Solution[]? best = null;
        foreach (double penalty in s_penalties)
        {
            if (Cholesky.Of(gram, penalty * Vectors.MaxNorm(gram)) is not { } factor)
            {
                continue;
            }

            double[] leverages = Array.ConvertAll(rows, row => Math.Pow(Vectors.Norm(factor.SolveLower(row)), 2));
            Solution SolveFor(double[] own)
            {
                double[] weights = factor.Solve(Array.ConvertAll(columns, column => Vectors.Dot(column, own)));
                double Miss(double[] row, int j) =>
                    (own[j] - Vectors.Dot(row, weights)) / Math.Max(1 - leverages[j], LeastFreedom);
                return new Solution(weights, [.. rows.Select(Miss)]);
            }

            Solution[] trial = Array.ConvertAll(values, SolveFor);
            best = best is null ? trial : [.. best.Zip(trial, (old, own) => own.Error < old.Error ? own : old)];
        }

        return best;
    }

    // Of a fine regular grid, the functions that can be expected to matter most at the runs.
    private (SparseGrid Grid, double[][] Columns) ChooseFunctions()
    {
        var options = new GridOptions();
        int highest = Math.Min(HighestLevel, _basis.Factors.Min(factor => factor.MaxLevel));
        SparseGrid candidates = options.Create(_basis, options.LevelWithin(_basis, MostCandidates, highest));
        Dictionary<(int, Node), double[]> factors = [];
        double[] Factor(int axis, Node node)
        {
            if (!factors.TryGetValue((axis, node), out double[]? values))
            {
                PiecewisePolynomial function = _basis.Function(axis, node);
                values = [.. _data.Select(own => function.Evaluate(own.Point[axis]))];
                factors[(axis, node)] = values;
            }

            return values;
        }

        double[] Column(int k)
        {
            double[] column = [.. Enumerable.Repeat(Size(candidates, k), _data.Count)];
            for (int t = 0; t < candidates.Dimension; t++)
            {
                TensorPrimitives.Multiply(column, Factor(t, candidates[k][t]), column);
            }

            return column;
        }

        IEnumerable<int> ranked = Enumerable.Range(0, candidates.Count).OrderByDescending(k => Vectors.Norm(Column(k)));
        int[] kept = [.. ranked.Take(Math.Min(_data.Count, MostFunctions)).Order()];
        return (candidates.Subset(kept), Array.ConvertAll(kept, Column));
    }

    /// <summary>The weight of each function, and the miss at each run when that is left out.</summary>
    private sealed record Solution(double[] Weights, double[] Misses)
    {
        public double Error => Vectors.Norm(Misses);
    }
}
