namespace PluginSparse.Searches.Auto.Steps;

/// <summary>
/// Spends one run on asking whether the effects of the parameters add up. If they do, each parameter is searched by
/// itself, and the work grows with their number and not with the number of basins in the box.
/// </summary>
internal sealed class SeparateAxes(SearchSpace space, Basins basins)
{
    // The effects add up if a run misses their sum by at most this share of their ranges.
    private const double Exact = 1e-9;

    // That is checked again after so many runs per parameter, and then whenever all runs have doubled.
    private const int FirstCheck = 4;

    // A gain is real from this share of a term's range on. Smaller ones are polish, down to this share of the cost.
    private const double RealGain = 1e-3;
    private const double Rounding = 1e-15;

    // In runs per parameter: polish begins after so many without a real gain, or when only so many are left. The step
    // ends after so many without one.
    private const int PolishAfter = 10;
    private const int PolishReserve = 8;
    private const int Patience = 40;

    private readonly List<AxisProfile> _profiles = [];
    private Sample? _centre;
    private int _runsSinceGain;
    private int _turn;

    private double[] Best => [.. _profiles.Select(profile => profile.Best)];

    private bool IsTimeToPolish =>
        _runsSinceGain >= PolishAfter * space.Dimension || space.Remaining <= PolishReserve * space.Dimension;

    /// <summary>Says whether the effects added up.</summary>
    public async ValueTask<bool> RunAsync()
    {
        bool isPossible = space.Dimension > 1 && !space.Problem.IsConstrained && !space.Problem.Study.Space.HasLabels;
        if (!isPossible || !await TestAsync())
        {
            return false;
        }

        int nextCheck = space.Known.Count + (FirstCheck * space.Dimension);
        bool mayGoOn = true;
        while (mayGoOn && _runsSinceGain < Patience * space.Dimension)
        {
            mayGoOn = await RunBatchAsync();
            if (mayGoOn && space.Known.Count >= nextCheck)
            {
                nextCheck = 2 * space.Known.Count;
                mayGoOn = await StillAddUpAsync();
            }
        }

        return true;
    }

    // The first look has varied each parameter alone from the middle of the box. The test varies all at once.
    private async ValueTask<bool> TestAsync()
    {
        double[] middle = space.Admit([.. Enumerable.Repeat(0.5, space.Dimension)])!;
        if (space.Find(middle) is not { Failed: false } centre)
        {
            return false;
        }

        Sample[] changes = new Sample[space.Dimension];
        for (int axis = 0; axis < changes.Length; axis++)
        {
            IReadOnlyList<Sample> line = new AxisLine(space, centre, axis).Samples;
            if (line.Where(sample => sample.Point[axis] != centre.Point[axis]).MinBy(space.Merit) is not { } change)
            {
                return false;
            }

            changes[axis] = change;
            _profiles.Add(Profile(line, centre, axis));
        }

        _centre = centre;
        return await AddUpAsync([.. changes.Select((change, axis) => change.Point[axis])]);
    }

    // Parameters may act together only where the search has gone since. Setting one back to the middle shows that.
    private ValueTask<bool> StillAddUpAsync()
    {
        double[] best = Best;
        int farthest = Enumerable.Range(0, best.Length).MaxBy(axis => Math.Abs(best[axis] - _centre!.Point[axis]));
        return AddUpAsync(AxisLine.Moved(best, farthest, _centre!.Point[farthest]));
    }

    private async ValueTask<bool> AddUpAsync(double[] point)
    {
        Sample sample = (await space.EvaluateAsync([point]))[0];
        double[] effects = [.. _profiles.Select((profile, axis) => profile[point[axis]])];
        double miss = sample.Value - _centre!.Value - effects.Sum();
        return Math.Abs(miss) < Exact * _profiles.Sum(profile => profile.Range);
    }

    private AxisProfile Profile(IEnumerable<Sample> line, Sample centre, int axis)
    {
        var profile = new AxisProfile(space.Parameters[axis].Snap);
        foreach (Sample sample in line)
        {
            profile[sample.Point[axis]] = sample.Value - centre.Value;
        }

        return profile;
    }

    // False if there is nothing left to run, or a run has failed: the descents know how to keep clear of that.
    private async ValueTask<bool> RunBatchAsync()
    {
        double[] best = Best;
        int workers = Math.Max(space.Parallel - (space.IsNew(best) ? 1 : 0), 1);
        (int Axis, double Position)[] changes = [.. Dips().Concat(Gaps()).Distinct().Take(workers)];
        Sample[] samples = await space.EvaluateAsync([
            best,
            .. changes.Select(change => AxisLine.Moved(best, change.Axis, change.Position)),
        ]);
        basins.MarkVisited(samples);
        if (changes.Length == 0 || samples.Any(sample => sample.Failed))
        {
            return false;
        }

        foreach (((int axis, double position), Sample sample) in changes.Zip(samples.Skip(1)))
        {
            AxisProfile profile = _profiles[axis];
            double gain = samples[0].Value - sample.Value;
            profile[position] = profile[best[axis]] - gain;
            _runsSinceGain = gain > RealGain * profile.Range ? 0 : _runsSinceGain + 1;
        }

        return true;
    }

    private IEnumerable<(int Axis, double Position)> Dips()
    {
        double LeastGain(AxisProfile profile) =>
            IsTimeToPolish ? Rounding * Math.Abs(space.Lowest!.Value) : RealGain * profile.Range;
        return _profiles
            .Select((profile, axis) => (Axis: axis, Dip: profile.Dip()))
            .Where(own => own.Dip.Gain > LeastGain(_profiles[own.Axis]))
            .OrderByDescending(own => own.Dip.Gain)
            .Select(own => (own.Axis, own.Dip.Position));
    }

    // The axes take turns.
    private IEnumerable<(int Axis, double Position)> Gaps()
    {
        for (int k = 0; k < space.Parallel * space.Dimension; k++)
        {
            int axis = _turn++ % space.Dimension;
            foreach (double position in _profiles[axis].Gaps().Skip(k / space.Dimension).Take(1))
            {
                yield return (axis, position);
            }
        }
    }
}
