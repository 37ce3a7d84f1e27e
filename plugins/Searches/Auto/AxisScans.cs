using MathNet.Numerics.Interpolation;

namespace PluginSparse.Searches.Auto;

/// <summary>
/// Looks along each axis through the best point, which finds the deepest basin quickly where parameters act more or less
/// on their own. Then it changes two at once, since in a product two changes for the worse can make one for the better.
/// </summary>
internal sealed class AxisScans(SearchSpace space, Random random)
{
    private const int MostDips = 2;
    private const int MostPairs = 30;

    // When runs are short, this many lines without a hill end a scan.
    private const int PlainLines = 2;

    // The right basin matters more than the last digits, so among hills a scan leaves only this share of the reserve.
    private const double HillyReserve = 0.4;

    /// <summary>Whether any line so far went down again after it had gone up, which shows more than one basin.</summary>
    public bool HasSeenHills { get; private set; }

    /// <summary>Scans with this many samples per axis while more runs than the reserve are left, and returns the best point.</summary>
    public async ValueTask<Sample> ScanAsync(Sample best, int samples, int reserve)
    {
        int[] axes = [.. Enumerable.Range(0, space.Dimension)];
        random.Shuffle(axes);
        List<(int Axis, double Position, double Effect)> extremes = [];
        bool IsWorthIt(int line) =>
            HasSeenHills
                ? space.Remaining >= (HillyReserve * reserve) + samples
                : space.Remaining >= (line < PlainLines ? reserve : 10 * reserve) + samples;
        foreach (int axis in axes.TakeWhile((_, line) => IsWorthIt(line)))
        {
            List<Sample> line = await ScanAxisAsync(best, axis, samples);
            (best, Sample worst) = (line.MinBy(space.Merit)!, line.MaxBy(space.Merit)!);
            extremes.Add((axis, worst.Point[axis], space.Merit(worst) - space.Merit(best)));
        }

        extremes.Sort((a, b) => b.Effect.CompareTo(a.Effect));
        var pairs =
            from second in extremes.Index()
            from first in extremes.Take(second.Index)
            select (First: first, Second: second.Item);
        Sample origin = best;
        foreach (
            (int k, var (first, second)) in pairs.Take(MostPairs).Index().TakeWhile(_ => space.Remaining > reserve)
        )
        {
            Sample? both = (
                await space.TryAsync([
                    Moved(Moved(origin.Point, first.Axis, first.Position), second.Axis, second.Position),
                ])
            ).FirstOrDefault();
            best = both is not null && space.Merit(both) < space.Merit(best) ? both : best;

            // If the two largest effects more or less add up, no other pair will cancel.
            if (k == 0 && !(both is not null && space.Merit(both) - space.Merit(origin) < 0.5 * second.Effect))
            {
                break;
            }
        }

        return best;
    }

    private static double[] Moved(double[] point, int axis, double position) =>
        [.. point[..axis], position, .. point[(axis + 1)..]];

    private async ValueTask<List<Sample>> ScanAxisAsync(Sample through, int axis, int samples)
    {
        // The samples fall evenly round the one that is known.
        double spacing = 1.0 / (samples + 1),
            phase = (through.Point[axis] + (0.3 * spacing * (random.NextDouble() - 0.5))) % spacing;
        List<Sample> line =
        [
            through,
            .. space.Known.Where(sample =>
                !sample.Failed
                && sample != through
                && Moved(sample.Point, axis, through.Point[axis]).AsSpan().SequenceEqual(through.Point)
            ),
        ];
        async ValueTask AddAsync(IEnumerable<double> positions, double apart) =>
            line.AddRange(
                (
                    await space.TryAsync(
                        positions
                            .Where(x => line.TrueForAll(sample => Math.Abs(sample.Point[axis] - x) > apart))
                            .Select(x => Moved(through.Point, axis, x))
                    )
                ).Where(sample => !sample.Failed)
            );

        await AddAsync(
            Enumerable.Range(0, samples + 1).Select(k => Math.Clamp(phase + (k * spacing), 0, 1)),
            0.3 * spacing
        );
        double[] merits = [.. line.OrderBy(sample => sample.Point[axis]).Select(space.Merit)];
        double ripple = 1e-3 * (merits.Max() - merits.Min());
        HasSeenHills |= Enumerable
            .Range(1, Math.Max(merits.Length - 2, 0))
            .Any(k => merits[k] > Math.Max(merits[..k].Min(), merits[(k + 1)..].Min()) + ripple);
        bool IsElsewhere(double x) => Math.Abs(x - through.Point[axis]) > 0.5 * spacing && HasSeenHills;
        await AddAsync([.. Dips(line, axis).Where(IsElsewhere).Take(MostDips)], 0.05 * spacing);
        await AddAsync([.. Dips(line, axis).Take(1).Where(IsElsewhere)], 0.02 * spacing);
        return line;
    }

    // The local minima of a spline through the line, lowest first.
    private IEnumerable<double> Dips(List<Sample> line, int axis)
    {
        Sample[] sorted =
        [
            .. line.OrderBy(space.Merit)
                .DistinctBy(sample => Math.Round(sample.Point[axis] * 2000))
                .OrderBy(sample => sample.Point[axis]),
        ];
        if (sorted.Length < 3)
        {
            return [];
        }

        var spline = CubicSpline.InterpolateNaturalSorted(
            Array.ConvertAll(sorted, sample => sample.Point[axis]),
            Array.ConvertAll(sorted, space.Merit)
        );
        int steps = 100 * sorted.Length;
        double[] values = [.. Enumerable.Range(0, steps + 1).Select(k => spline.Interpolate((double)k / steps))];
        return Enumerable
            .Range(0, steps + 1)
            .Where(k => (k == 0 || values[k] < values[k - 1]) && (k == steps || values[k] <= values[k + 1]))
            .OrderBy(k => values[k])
            .Select(k => (double)k / steps);
    }
}
