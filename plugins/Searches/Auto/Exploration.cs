using PluginSparse.Optimization;

namespace PluginSparse.Searches.Auto;

/// <summary>The runs that look at the whole box: the sparse grid, its surrogate's minimum, and evenly spread points.</summary>
internal sealed class Exploration
{
    // The surrogate is minimized along the way only while fitting it is quick.
    private const int MostModelledPoints = 1000;

    // Idle workers get grid points until these have taken this share of the budget.
    private const double PaddingShare = 0.3;

    private readonly StudyProblem _problem;
    private readonly SearchSpace _space;
    private readonly SearchGrid _grid;
    private readonly GridEvaluator _evaluator;
    private readonly IEnumerator<double[]> _spread;
    private readonly List<Evaluation> _spreadRuns = [];
    private readonly Random _random;
    private int _padded;

    public Exploration(StudyProblem problem, SearchSpace space, SearchGrid grid, Strand evaluator, Random random)
    {
        (_problem, _space, _grid, _evaluator) = (
            problem,
            space,
            grid,
            new GridEvaluator(evaluator, problem, space.Admission)
        );
        _random = random;
        _spread = random.SpreadPoints(problem.Dimension).GetEnumerator();
        space.Padding =
            evaluator.Parallel == 1
                ? null
                : async batch =>
                {
                    int idle =
                        (
                            evaluator.Parallel
                            - (batch.Count(point => evaluator.Find(point) is null) % evaluator.Parallel)
                        ) % evaluator.Parallel;
                    if (
                        idle > 0
                        && CanGrow
                        && _padded + idle <= PaddingShare * problem.Budget
                        && evaluator.Remaining > 4 * evaluator.Parallel
                    )
                    {
                        (_padded, _evaluator.Riders) = (_padded + idle, batch);
                        await _grid.RefineAsync(_evaluator, idle, idle);
                    }

                    return await evaluator.EvaluateAsync(batch);
                };
    }

    /// <summary>The spread runs that are fair samples of where the surrogate is meant to hold.</summary>
    public IReadOnlyList<Evaluation> SpreadRuns => _spreadRuns;

    // Where hardly any grid point may be run, or all fall on the same few whole numbers, the grid would only grow in vain.
    private bool CanGrow =>
        _grid.Sampled.Runs.Count > 0 && _grid.Sampled.Runs.Count < 200 + (3 * _evaluator.History.Count);

    /// <summary>Runs the first grid and grows it to a number of runs; spread points make up for those that were not allowed.</summary>
    public async ValueTask StartAsync(int runs)
    {
        await _grid.Sampled.StartAsync(_evaluator, Math.Max(runs, _space.Remaining / 2));
        _grid.Sampled.Adopt(_evaluator.History.Select(observation => observation.Run));
        await GrowAsync(runs - _space.Known.Count);
        await SpreadAsync(runs - _space.Known.Count);
    }

    public async ValueTask GrowAsync(int runs)
    {
        int stop = Math.Max(_space.Remaining - runs, 0);
        while (_space.Remaining > stop && CanGrow)
        {
            int wanted = Math.Max(_space.Parallel, _grid.Sampled.Runs.Count / 200);
            if (
                !await _grid.RefineAsync(
                    _evaluator,
                    wanted,
                    _space.Parallel > 1
                        ? Math.Min(Whole(Math.Max(wanted, 2 * _space.Dimension)), _space.Remaining)
                        : _space.Remaining
                )
            )
            {
                break;
            }
        }
    }

    /// <summary>Runs new points from all over the box, and says whether there were any.</summary>
    public async ValueTask<bool> SpreadAsync(int runs)
    {
        List<double[]> batch = [],
            fair = [];
        for (
            int tries = 0;
            batch.Count < Math.Min(Whole(runs), _space.Remaining) && tries < 100 + (10 * runs) && _spread.MoveNext();
            tries++
        )
        {
            if (
                _space.Admit(_spread.Current) is { } point
                && !_space.IsKnown(point)
                && !batch.Exists(other => other.AsSpan().SequenceEqual(point))
            )
            {
                batch.Add(point);
                fair.AddRange(_space.Admission.Allows(_spread.Current) ? [point] : []);
            }
        }

        Sample[] samples = await _space.EvaluateAsync(
            batch.Count > 0 || runs <= 0 ? batch : [.. Unvisited().Take(runs)]
        );
        _spreadRuns.AddRange(
            samples.Zip(batch).Where(pair => fair.Contains(pair.Second)).Select(pair => _space.Run(pair.First))
        );
        return samples.Length > 0;
    }

    /// <summary>Runs the minimum of the surrogate next to the best grid point.</summary>
    public async ValueTask CheckSurrogateAsync(IOptimizer optimizer, CancellationToken cancellation)
    {
        if (!_grid.HasValues || _grid.Sampled.Runs.Count is > MostModelledPoints or < 3)
        {
            return;
        }

        try
        {
            Evaluation best = _grid.Sampled.Runs.MinBy(new Merit(_problem.Study, _grid.Sampled.Runs).Of)!;
            var minima = new SurrogateMinima(_problem, _grid.Sampled, optimizer, _random);
            Sample? found = await minima.FromAsync(_problem.PointOf(best), 0.05, cancellation);
            await _space.TryAsync(found is null ? [] : [found.Point]);
        }
        catch (HierarchizationException)
        {
            // The search does not depend on this hint. If the final surrogate fails too, the result says so.
        }
    }

    /// <summary>The point that misses the free constraints least, for a study in which none meets them.</summary>
    public double[] LeastViolating() =>
        _space.Admission.LeastViolating(Enumerable.Range(0, 50).Select(_ => _spread.MoveNext() ? _spread.Current : []));

    private int Whole(int runs) => (runs + _space.Parallel - 1) / _space.Parallel * _space.Parallel;

    private IEnumerable<double[]> Unvisited() => _space.Admission.ListAll().Where(point => !_space.IsKnown(point));
}
