using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Applications.Optimization.Auto;

/// <summary>The runs that look at the whole box: the sparse grid, its surrogate's minimum, and evenly spread points.</summary>
internal sealed class Exploration
{
    // The surrogate is minimized along the way only while fitting it is quick.
    private const int MostModelledPoints = 1000;

    // Idle workers get grid points until these have taken this share of the budget.
    private const double PaddingShare = 0.3;

    // A space of whole numbers up to this size is listed in the end, so that none of its points is left out.
    private const double MostListed = 200_000;

    private readonly Question _question;
    private readonly SearchSpace _space;
    private readonly SearchGrid _grid;
    private readonly GridEvaluator _evaluator;
    private readonly IEnumerator<double[]> _spread;
    private readonly List<Evaluation> _spreadRuns = [];
    private int _padded;

    public Exploration(Question question, SearchSpace space, SearchGrid grid, IEvaluator evaluator, Random random)
    {
        (_question, _space, _grid, _evaluator) = (
            question,
            space,
            grid,
            new GridEvaluator(evaluator, question, space.Admission)
        );
        _spread = random.SpreadPoints(question.Dimension).GetEnumerator();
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
                        && _padded + idle <= PaddingShare * question.Budget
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
        _grid.Sampled.Adopt(_evaluator.History);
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
                fair.AddRange(_space.Admission.Allows(_question.Study.Space.FromUnit(_spread.Current)) ? [point] : []);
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
    public async ValueTask CheckSurrogateAsync(SurrogateMinima minima, CancellationToken cancellation)
    {
        if (!_grid.HasValues || _grid.Sampled.Runs.Count is > MostModelledPoints or < 3)
        {
            return;
        }

        try
        {
            Evaluation best = _grid.Sampled.Runs.MinBy(_question.Merit(_grid.Sampled.Runs))!;
            Sample? found = await minima.FromAsync(
                new SurrogateModel(_question, _grid.Sampled, minima.NeedsResiduals),
                _question.Unit(best),
                0.05,
                cancellation
            );
            await _space.TryAsync(found is null ? [] : [found.Point]);
        }
        catch (HierarchizationException)
        {
            // The search does not depend on this hint. If the final surrogate fails too, the result says so.
        }
    }

    /// <summary>The point that misses the free constraints least, for a study in which none meets them.</summary>
    public double[] LeastViolating() =>
        Enumerable
            .Range(0, 50)
            .Select(_ => _spread.MoveNext() ? _space.Admission.Nearest(_spread.Current) : [])
            .MinBy(_space.Admission.Violation)!;

    private int Whole(int runs) => (runs + _space.Parallel - 1) / _space.Parallel * _space.Parallel;

    private IEnumerable<double[]> Unvisited()
    {
        IReadOnlyList<Parameter> free = _question.Study.Space.Free;
        if (
            !free.All(parameter => parameter.IsInteger)
            || free.Aggregate(1.0, (size, parameter) => size * (parameter.Upper - parameter.Lower + 1)) > MostListed
        )
        {
            return [];
        }

        return Grids
            .Subspaces.Below([.. free.Select(parameter => (int)(parameter.Upper - parameter.Lower))], 0)
            .Select(steps => Vectors.IntoCube([.. steps.Select((step, t) => free[t].ToUnit(free[t].Lower + step))]))
            .Where(point => !_space.IsKnown(point) && _space.Admission.Allows(_question.Study.Space.FromUnit(point)));
    }
}
