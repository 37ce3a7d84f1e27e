namespace PluginSparse.Searches.Auto;

/// <summary>
/// The order of the default search: a small grid, a descent, scans along the axes, polish. After that several moves take
/// turns by their shares of the runs, and one that finds a better basin gets its runs back. docs/optimization.md has the reasons.
/// </summary>
internal sealed class Campaign(
    SearchSpace space,
    Exploration exploration,
    Descents descents,
    IOptimizer optimizer,
    Random random,
    CancellationToken cancellation
)
{
    // A descent starts wide where nothing is known, and narrow from a point that was picked for lying in a basin.
    private const double FirstRadius = 0.2;
    private const double BasinRadius = 0.03;

    // Runs per parameter without a gain, after which the best basin is taken to be the one to polish.
    private const int Patience = 15;

    private const int FirstScanSamples = 7;
    private const int MostScanSamples = 100;

    // A gain below this share of the spread of the first runs is not a better basin.
    private const double Significant = 1e-5;

    private readonly AxisScans _scans = new(space, random);
    private readonly Starts _starts = new(space, descents, random);
    private readonly bool _hasIntegers = Enumerable.Range(0, space.Dimension).Any(t => space.Spacing(t, 0) > 0);
    private int _scanSamples = FirstScanSamples;

    /// <summary>Searches until the budget is spent, which halts it, or until no allowed point is left.</summary>
    public async ValueTask RunAsync(int firstRuns)
    {
        if (!await BeginAsync(firstRuns))
        {
            return;
        }

        await ScanAsync();
        Move doubt = new(descents.DoubtAsync, 0.3) { Spent = 3 * space.Dimension },
            grow = new(GrowAsync, 1.5);
        Move[] moves =
        [
            new(RestartAsync, 4),
            new(HopAsync, 2),
            new(TrendAsync, 1),
            new(ScanAsync, 1.5) { Spent = FirstScanSamples * space.Dimension },
            doubt,
            grow,
        ];
        for (int lastGain = space.Known.Count, idle = 0; space.Remaining > 0; )
        {
            // Among hills, polish waits while gains keep coming, since the basin may yet be left, but not until the runs are too few.
            if (
                !_scans.HasSeenHills
                || space.Remaining <= descents.Reserve + (4 * space.Dimension)
                || space.Known.Count - lastGain >= Patience * space.Dimension
            )
            {
                await descents.PolishAsync();
            }

            // The longer the optimum stands, the more goes into the grid, so that the user also gets a good surrogate.
            doubt.Boost = descents.IsOnKink ? 10 : 1;
            grow.Boost = 1 + Math.Max((space.Known.Count - lastGain - 300.0 - (100 * space.Dimension)) / 100, 0);
            Move move = moves.MinBy(candidate => candidate.Spent / (candidate.Share * candidate.Boost))!;
            (int before, double record) = (space.Known.Count, space.Merit(descents.Best!));
            await move.Make();
            await FollowUpAsync();
            bool hasGained = space.Merit(descents.Best!) < record - (Significant * descents.Scale);
            move.Spent = hasGained
                ? move.Spent / 2
                : move.Spent + Math.Max(space.Known.Count - before, 2 * space.Dimension);
            (lastGain, idle) = (hasGained ? space.Known.Count : lastGain, space.Known.Count > before ? 0 : idle + 1);
            if (idle > moves.Length && !await exploration.SpreadAsync(space.Parallel))
            {
                return;
            }
        }
    }

    private async ValueTask<bool> BeginAsync(int firstRuns)
    {
        await exploration.StartAsync(firstRuns);
        await exploration.CheckSurrogateAsync(optimizer, cancellation);
        while (space.Best is null)
        {
            if (!await exploration.SpreadAsync(space.Dimension))
            {
                await space.EvaluateAsync(space.Known.Count == 0 ? [exploration.LeastViolating()] : []);
                return false;
            }
        }

        space.Rescore(space.Known);
        descents.Scale = Searches.Merit.Spread(
            space.Known.Where(sample => !sample.Failed).Take(Math.Max(firstRuns, 2)).Select(sample => sample.Value)
        );
        await descents.DescendAsync(Lowest(), FirstRadius);
        await FollowUpAsync();
        return true;
    }

    private Sample Lowest() => space.Known.MinBy(space.Merit)!;

    // Whatever found a point below the best basin, a descent goes on from there. Whole numbers are then varied one by one.
    private async ValueTask FollowUpAsync()
    {
        while (true)
        {
            Sample lowest = Lowest(),
                best = descents.Best!;
            if (space.Merit(lowest) < space.Merit(best) && !descents.Visited.Contains(lowest))
            {
                await descents.DescendAsync(lowest, BasinRadius);
            }
            else if (_hasIntegers && _starts.IsUntried(best))
            {
                await VaryIntegersAsync(best);
            }
            else
            {
                return;
            }
        }
    }

    private async ValueTask VaryIntegersAsync(Sample best)
    {
        bool IsBeaten() => space.Merit(Lowest()) < space.Merit(best) - (Significant * descents.Scale);
        Sample[] neighbours = await space.TryAsync(_starts.Neighbours(best, pairs: false));
        if (Enumerable.Range(0, space.Dimension).All(t => space.Spacing(t, 0) > 0))
        {
            await space.TryAsync(
                IsBeaten()
                    ? []
                    : _starts
                        .Neighbours(best, pairs: true)
                        .OrderBy(_ => random.Next())
                        .Take(Math.Max(space.Remaining / 3, 4))
            );
            return;
        }

        // A neighbour may win only once the continuous parameters have adapted to it.
        foreach (
            Sample neighbour in neighbours
                .OrderBy(space.Merit)
                .TakeWhile(_ => !IsBeaten() && space.Remaining > descents.Reserve)
                .Where(sample => !sample.Failed && !descents.Visited.Contains(sample))
        )
        {
            await descents.DescendAsync(neighbour, 0.05, holdDiscrete: true);
        }
    }

    private async ValueTask ScanAsync()
    {
        double record = space.Merit(descents.Best!);
        await _scans.ScanAsync(descents.Best!, _scanSamples, descents.Reserve);
        await FollowUpAsync();
        _scanSamples = Math.Min(
            space.Merit(descents.Best!) < record - (Significant * descents.Scale)
                ? _scanSamples + 2
                : (_scanSamples * 3 / 2) + 1,
            MostScanSamples
        );
    }

    private async ValueTask RestartAsync()
    {
        await exploration.SpreadAsync((2 * space.Dimension) + 2);
        space.Rescore([.. space.Known.Where(sample => !descents.Visited.Contains(sample))]);
        if (_starts.Isolated() is var (start, distance))
        {
            await descents.DescendAsync(
                start,
                Math.Clamp(0.4 * distance / Math.Sqrt(space.Dimension), 0.005, FirstRadius)
            );
        }
    }

    private async ValueTask HopAsync()
    {
        (double[] point, double distance) = _starts.Hop(descents.Best!);
        await DescendFromAsync(point, 0.3 * distance);
    }

    private async ValueTask TrendAsync()
    {
        if (
            _starts.Trend() is { } point
            && descents.Minima.All(minimum => Algebra.Vectors.Distance(minimum.Point, point) > 0.02)
        )
        {
            await DescendFromAsync(point, BasinRadius);
        }
    }

    private async ValueTask GrowAsync()
    {
        await exploration.GrowAsync(
            Math.Min(Math.Max(4 * space.Dimension, space.Known.Count / 20), space.Remaining - descents.Reserve)
        );
        await exploration.CheckSurrogateAsync(optimizer, cancellation);
    }

    private async ValueTask DescendFromAsync(double[] point, double radius)
    {
        if (await space.TryAsync([point]) is [{ Failed: false } start] && !descents.Visited.Contains(start))
        {
            await descents.DescendAsync(start, radius);
        }
    }

    private sealed class Move(Func<ValueTask> make, double share)
    {
        public Func<ValueTask> Make => make;

        public double Share => share;

        public double Boost { get; set; } = 1;

        public double Spent { get; set; }
    }
}
