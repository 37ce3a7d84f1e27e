using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Surrogates.SparseGrids;

/// <summary>
/// Runs off the grid, which no surrogate is fitted to. Half are spread evenly. The error of a peaked function sits in a
/// small part of the box, which those would miss, so the other half go where the last refinements changed the surrogate
/// most. Weighting each run by one over the density of both halves together keeps the estimate fair.
/// </summary>
internal sealed class Validation(
    Study study,
    IReadOnlyList<(string Name, Func<Evaluation, double> Part)> outputs,
    int planned
)
{
    private const int Candidates = 1 << 15;

    // By default a tenth of the budget is set aside, within these limits; a smaller budget cannot spare any.
    private const int SmallestBudget = 20;
    private const int MostRuns = 200;

    private readonly Random _random = new(study.Seed);
    private readonly List<Evaluation> _runs = [];
    private double[]? _weights;

    public int Count => _runs.Count;

    /// <summary>The runs that are held back for the end.</summary>
    public int Reserved => planned / 2;

    public static int UsualCount(int? budget) =>
        budget >= SmallestBudget ? Math.Clamp(budget.Value / 10, SurrogateErrors.FewestRuns, MostRuns) : 0;

    public async ValueTask RunSpreadAsync(IEvaluator evaluator) =>
        _runs.AddRange(await RunAsync(evaluator, _random.SpreadPoints(study.Space.Dimension).Take(planned - Reserved)));

    public async ValueTask RunTargetedAsync(IEvaluator evaluator, Fit fit, Func<Fit?> coarser)
    {
        if (Reserved == 0 || coarser() is not { } earlier)
        {
            return;
        }

        int spread = _runs.Count;
        double[][] points =
        [
            .. _runs.Select(run => study.Space.ToUnit(run.Point)),
            .. _random.SpreadPoints(study.Space.Dimension).Take(Math.Max(Candidates, 4 * Reserved)),
        ];
        double[] density = DensityOfChange(fit, earlier, points, spread);
        List<int> picks = Pick(density, spread);
        IReadOnlyList<Evaluation> targeted = await RunAsync(evaluator, picks.Select(k => points[k]));
        _runs.AddRange(targeted);
        IEnumerable<int> used = Enumerable.Range(0, spread).Concat(picks.Take(targeted.Count));
        _weights = [.. used.Select(k => 1 / (spread + (targeted.Count * density[k])))];
    }

    /// <summary>Where it has too few runs of its own, takes those that were made off the grid for another reason.</summary>
    public void AdoptIfShort(IEnumerable<Evaluation> history, IEnumerable<Evaluation> onGrid)
    {
        if (Count < SurrogateErrors.FewestRuns)
        {
            Evaluation[] others = [.. history.ExceptBy(onGrid.Concat(_runs).Select(run => run.Id), run => run.Id)];
            _runs.AddRange(others);
            _weights = others.Length > 0 ? null : _weights;
        }
    }

    public ErrorEstimate[] Errors(Fit fit) => SurrogateErrors.FromRuns(fit, study.Space, _runs, outputs, _weights);

    public UnseenRuns[] Unseen(Fit fit)
    {
        Evaluation[] good = [.. _runs.Where(run => run.Failure is null)];
        double[][] predicted = SurrogateErrors.Values(
            fit.Sum,
            [.. good.SelectMany(run => study.Space.ToUnit(run.Point))]
        );
        return [.. outputs.Select((output, k) => new UnseenRuns([.. good.Select(output.Part)], predicted[k]))];
    }

    // The squared change at each point, scaled to a mean of 1 over the candidates, which follow the spread runs.
    private double[] DensityOfChange(Fit fit, Fit earlier, double[][] points, int spread)
    {
        double[] flat = [.. points.SelectMany(point => point)];
        double[][] now = SurrogateErrors.Values(fit.Sum, flat);
        double[][] before = SurrogateErrors.Values(earlier.Sum, flat);
        double[] density = new double[points.Length];
        for (int output = 0; output < outputs.Count; output++)
        {
            double[] change = Vectors.Subtract(now[output], before[output]);
            double norm = Vectors.Norm(change.AsSpan(spread)) / Math.Sqrt(points.Length - spread);
            double[] own = Array.ConvertAll(change, value => norm > 0 ? Math.Pow(value / norm, 2) : 1);
            Vectors.AddTo(density, 1.0 / outputs.Count, own);
        }

        return density;
    }

    // Systematic sampling: equal steps along the running sum of the density.
    private List<int> Pick(double[] density, int spread)
    {
        List<int> picks = [];
        double step = (double)(density.Length - spread) / Reserved;
        double ahead = step * _random.NextDouble();
        for (int k = spread; k < density.Length; k++)
        {
            ahead -= density[k];
            while (ahead < 0 && picks.Count < Reserved)
            {
                picks.Add(k);
                ahead += step;
            }
        }

        return picks;
    }

    private ValueTask<IReadOnlyList<Evaluation>> RunAsync(IEvaluator evaluator, IEnumerable<double[]> points) =>
        evaluator.EvaluateAsync([.. points.Select(point => study.Space.FromUnit(point))]);
}
