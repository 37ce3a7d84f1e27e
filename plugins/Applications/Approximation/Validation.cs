using PluginSparse.Algebra;
using PluginSparse.Optimization;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Approximation;

/// <summary>
/// Runs off the grid, which no surrogate is fitted to. Half are spread evenly. The error of a peaked function sits in a
/// small part of the box, which those would miss, so the other half go where the last refinements changed the surrogate
/// most. Weighting each run by one over the density of both halves together keeps the estimate fair.
/// </summary>
internal sealed class Validation(Study study, (string Name, Func<Evaluation, double> Part)[] outputs, int planned)
{
    private const int Candidates = 1 << 15;

    private readonly Random _random = new(study.Seed);
    private readonly List<Evaluation> _runs = [];
    private double[]? _weights;

    public int Count => _runs.Count;

    /// <summary>The runs that are held back for the end.</summary>
    public int Reserved => planned / 2;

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
        double[] flat = [.. points.SelectMany(point => point)],
            density = new double[points.Length];
        foreach (
            double[] change in SurrogateErrors
                .Values(fit.Sum, flat)
                .Zip(SurrogateErrors.Values(earlier.Sum, flat), (a, b) => Vectors.Subtract(a, b))
        )
        {
            double norm = Vectors.Norm(change.AsSpan(spread)) / Math.Sqrt(points.Length - spread);
            Vectors.AddTo(
                density,
                1.0 / outputs.Length,
                Array.ConvertAll(change, value => norm > 0 ? Math.Pow(value / norm, 2) : 1)
            );
        }

        // Systematic sampling: equal steps along the running sum of the density.
        List<int> picks = [];
        double step = (double)(points.Length - spread) / Reserved,
            ahead = step * _random.NextDouble();
        for (int k = spread; k < points.Length; k++)
        {
            for (ahead -= density[k]; ahead < 0 && picks.Count < Reserved; ahead += step)
            {
                picks.Add(k);
            }
        }

        IReadOnlyList<Evaluation> targeted = await RunAsync(evaluator, picks.Select(k => points[k]));
        _runs.AddRange(targeted);
        _weights =
        [
            .. Enumerable
                .Range(0, spread)
                .Concat(picks.Take(targeted.Count))
                .Select(k => 1 / (spread + (targeted.Count * density[k]))),
        ];
    }

    public ErrorEstimate[] Errors(Fit fit) => SurrogateErrors.FromRuns(fit, study.Space, _runs, outputs, _weights);

    private ValueTask<IReadOnlyList<Evaluation>> RunAsync(IEvaluator evaluator, IEnumerable<double[]> points) =>
        evaluator.EvaluateAsync([.. points.Select(point => study.Space.FromUnit(point))]);
}
