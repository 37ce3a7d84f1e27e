using MathNet.Numerics.Interpolation;

namespace PluginSparse.Searches.Auto.Steps;

/// <summary>The samples on a line along one axis, and what they say about the dips on it.</summary>
internal sealed class AxisLine
{
    // The spline takes one sample from each of so many equal parts of the line, and is searched in so many steps for each.
    private const int Parts = 2000;
    private const int StepsPerSample = 100;

    private readonly SearchSpace _space;
    private readonly double[] _through;
    private readonly int _axis;
    private readonly List<Sample> _samples;

    public AxisLine(SearchSpace space, Sample through, int axis)
    {
        _space = space;
        _through = through.Point;
        _axis = axis;
        _samples = [.. space.Known.Where(sample => IsOnLine(sample.Point) && space.IsCandidate(sample))];
    }

    public IReadOnlyList<Sample> Samples => _samples;

    public Sample Best => _samples.MinBy(_space.Merit)!;

    public Sample Worst => _samples.MaxBy(_space.Merit)!;

    /// <summary>How far the line goes down again after it has gone up, as a share of its range.</summary>
    public double HighestHill
    {
        get
        {
            double[] merits = [.. _samples.OrderBy(Position).Select(_space.Merit)];
            double Height(int k) => merits[k] - Math.Max(merits[..(k + 1)].Min(), merits[k..].Min());
            double highest = Enumerable.Range(0, merits.Length).Max(Height);
            return highest > 0 ? highest / (merits.Max() - merits.Min()) : 0;
        }
    }

    public static double[] Moved(double[] point, int axis, double position) =>
        [.. point[..axis], position, .. point[(axis + 1)..]];

    /// <summary>Runs those positions that are more than some way from every sample.</summary>
    public async ValueTask AddAsync(IEnumerable<double> positions, double apart)
    {
        IEnumerable<double[]> points = positions
            .Where(x => _samples.TrueForAll(sample => Math.Abs(Position(sample) - x) > apart))
            .Select(x => Moved(_through, _axis, x));
        _samples.AddRange((await _space.TryAsync(points)).Where(sample => !sample.Failed));
    }

    /// <summary>The local minima of a spline through the line, lowest first.</summary>
    public IEnumerable<double> Dips()
    {
        IEnumerable<Sample> distinct = _samples
            .OrderBy(_space.Merit)
            .DistinctBy(own => Math.Round(Position(own) * Parts));
        Sample[] sorted = [.. distinct.OrderBy(Position)];
        if (sorted.Length < 3)
        {
            return [];
        }

        var spline = CubicSpline.InterpolateNaturalSorted(
            Array.ConvertAll(sorted, Position),
            Array.ConvertAll(sorted, _space.Merit)
        );
        int steps = StepsPerSample * sorted.Length;
        double[] values = [.. Enumerable.Range(0, steps + 1).Select(k => spline.Interpolate((double)k / steps))];
        bool IsDip(int k) => (k == 0 || values[k] < values[k - 1]) && (k == steps || values[k] <= values[k + 1]);
        return Enumerable.Range(0, steps + 1).Where(IsDip).OrderBy(k => values[k]).Select(k => (double)k / steps);
    }

    private double Position(Sample sample) => sample.Point[_axis];

    private bool IsOnLine(double[] point) =>
        point.AsSpan(0, _axis).SequenceEqual(_through.AsSpan(0, _axis))
        && point.AsSpan(_axis + 1).SequenceEqual(_through.AsSpan(_axis + 1));
}
