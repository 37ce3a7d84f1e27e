namespace PluginSparse.Searches.Auto.Steps;

/// <summary>
/// Looks along each axis through the best point, which finds the deepest basin quickly where parameters act more or less
/// on their own. Then it changes two at once, since in a product two changes for the worse can make one for the better.
/// </summary>
internal sealed class AxisScans(SearchSpace space, Basins basins, Random random)
{
    /// <summary>The samples on each line of the first scan.</summary>
    public const int FirstSamples = 7;

    // A scan that gains is followed by one with a few more samples, any other by one with half as many again.
    private const int FewMoreSamples = 2;
    private const int MostSamples = 100;

    private const int MostDips = 2;
    private const int MostPairs = 30;

    // This many lines without a hill end a scan, unless so many times the reserve for polish is left.
    private const int PlainLines = 2;
    private const int PlentyOfReserves = 10;

    // The right basin matters more than the last digits, so among hills a scan leaves only this share of the reserve.
    private const double HillyReserve = 0.4;

    // In spacings of the samples: their random shift, and how far from known samples the even ones, the dips and the
    // last dip have to be. A dip within half a spacing of the best point is its own basin.
    private const double Jitter = 0.3;
    private const double EvenApart = 0.3;
    private const double DipApart = 0.05;
    private const double LastDipApart = 0.02;

    // A rise below this share of a line's range is no hill.
    private const double Ripple = 1e-3;

    private int _samples = FirstSamples;

    /// <summary>Whether any line so far has shown more than one basin.</summary>
    public bool HasSeenHills => HighestHill > Ripple;

    /// <summary>The height of the highest hill so far, as a share of its line's range.</summary>
    public double HighestHill { get; private set; }

    public async ValueTask RunAsync()
    {
        Sample best = space.Lowest!;
        double record = space.Merit(best);
        int reserve = basins.Reserve;
        int[] axes = [.. Enumerable.Range(0, space.Dimension).Where(t => !space.Parameters[t].HasLabels)];
        random.Shuffle(axes);
        List<Change> changes = [];
        foreach (int axis in axes.TakeWhile((_, line) => IsWorthIt(line, reserve)))
        {
            AxisLine line = await ScanAsync(best, axis);
            best = line.Best;
            changes.Add(new Change(axis, line.Worst.Point[axis], space.Merit(line.Worst) - space.Merit(best)));
        }

        await TryPairsAsync(best, [.. changes.OrderByDescending(change => change.Loss)], reserve);
        _samples += basins.HasBeaten(record) ? FewMoreSamples : (_samples / 2) + 1;
        _samples = Math.Min(_samples, MostSamples);
    }

    private bool IsWorthIt(int line, int reserve)
    {
        if (HasSeenHills)
        {
            return space.Remaining >= (HillyReserve * reserve) + _samples;
        }

        return space.Remaining >= (line < PlainLines ? reserve : PlentyOfReserves * reserve) + _samples;
    }

    private async ValueTask<AxisLine> ScanAsync(Sample through, int axis)
    {
        // The samples fall evenly round the one that is known.
        double spacing = 1.0 / (_samples + 1);
        double phase = (through.Point[axis] + (Jitter * spacing * (random.NextDouble() - 0.5))) % spacing;
        IEnumerable<double> even = Enumerable
            .Range(0, _samples + 1)
            .Select(k => Math.Clamp(phase + (k * spacing), 0, 1));
        var line = new AxisLine(space, through, axis);
        await line.AddAsync(even, EvenApart * spacing);

        HighestHill = Math.Max(HighestHill, line.HighestHill);
        if (HasSeenHills)
        {
            bool IsElsewhere(double x) => Math.Abs(x - through.Point[axis]) > spacing / 2;
            await line.AddAsync([.. line.Dips().Where(IsElsewhere).Take(MostDips)], DipApart * spacing);
            await line.AddAsync([.. line.Dips().Take(1).Where(IsElsewhere)], LastDipApart * spacing);
        }

        return line;
    }

    private async ValueTask TryPairsAsync(Sample origin, Change[] changes, int reserve)
    {
        HashSet<int> changedAxes = [];
        foreach ((int tried, (Change first, Change second)) in Pairs(changes).Take(MostPairs).Index())
        {
            if (space.Remaining <= HillyReserve * reserve)
            {
                return;
            }

            if (changedAxes.Contains(first.Axis) || changedAxes.Contains(second.Axis))
            {
                continue;
            }

            Sample[] both = await space.TryAsync([second.Apply(first.Apply(origin.Point))]);
            double loss = both.Length > 0 ? space.Merit(both[0]) - space.Merit(origin) : double.PositiveInfinity;

            // If the two largest losses more or less add up, no other pair will cancel.
            if (tried == 0 && loss >= second.Loss / 2)
            {
                return;
            }

            if (loss < 0)
            {
                origin = both[0];
                changedAxes.UnionWith([first.Axis, second.Axis]);
            }
        }
    }

    private static IEnumerable<(Change First, Change Second)> Pairs(Change[] changes) =>
        changes.SelectMany((second, place) => changes.Take(place).Select(first => (first, second)));

    /// <summary>The worst position on the line along an axis, and by how much it is worse than the best.</summary>
    private readonly record struct Change(int Axis, double Position, double Loss)
    {
        public double[] Apply(double[] point) => AxisLine.Moved(point, Axis, Position);
    }
}
