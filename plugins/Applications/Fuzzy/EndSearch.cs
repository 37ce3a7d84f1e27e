using PluginSparse.Algebra;
using PluginSparse.Grids;

namespace PluginSparse.Applications.Fuzzy;

/// <summary>
/// Moves a surrogate's extrema onto the simulator's. Runs beside each extremum show the slope of the surrogate's error
/// there, and the surrogate with that correction is minimized again. All cuts share each batch.
/// </summary>
internal sealed class EndSearch(CutRuns runs, CutExtrema extrema)
{
    // The step of the differences, and how far a correction is believed, in the unit cube. Shorter steps follow the
    // surrogate's ripples.
    private const double Difference = 3e-3;
    private const double Reach = 0.05;

    // A few rounds settle an end, unless it creeps along a ridge.
    private const int MostRounds = 20;

    // The first scouting leaves half of the runs for the steps after it.
    private const double FirstScoutingShare = 0.5;

    // An end whose last step gained over this share of the widest cut has not come to rest.
    private const double RestlessGain = 0.01;

    // A step is lengthened by at most this factor.
    private const double MostStretch = 6;

    // A step is not run for less than this share of the widest cut.
    private const double LeastGain = 1e-6;

    private readonly Scouting _scouting = new(runs);
    private readonly Dictionary<CutEnd, double> _lastGains = [];
    private double _width;

    /// <summary>How many ends were still moving when the search ended.</summary>
    public int Restless => _lastGains.Values.Count(gain => gain > RestlessGain * _width);

    /// <summary>The runs that one round may take.</summary>
    public static int RoundCost(int cuts, int dimension) => 2 * cuts * (dimension + 1);

    /// <summary>The surrogate's largest miss at its own extrema; null if none of those runs succeeded.</summary>
    public double? LargestMiss()
    {
        IEnumerable<double> errors = runs.Ends.Select(end => Error(end.Expected.Point));
        return errors.Where(double.IsFinite).Max(error => (double?)Math.Abs(error));
    }

    /// <summary>Runs better points, as far as the budget allows.</summary>
    public async ValueTask ImproveAsync()
    {
        await TryCornersAsync();
        await StepAsync();
        await _scouting.RunAsync(FirstScoutingShare);
        for (int round = 1; round < MostRounds; round++)
        {
            // Once all ends are at rest, the runs that are left go into other basins.
            bool goesOn = await StepAsync() || await _scouting.RunAsync(1);
            if (!goesOn)
            {
                break;
            }
        }
    }

    private static double Shift(double x) => x + Difference <= 1 ? Difference : -Difference;

    private static IEnumerable<double[]> Beside(double[] point) =>
        point.Select((x, t) => (double[])[.. point[..t], x + Shift(x), .. point[(t + 1)..]]);

    // The part of a box within reach of a point; null if there is none.
    private static Box? Near(Box box, double[] centre)
    {
        double[] lower = [.. box.Lower.Zip(centre, (side, x) => Math.Max(side, x - Reach))];
        double[] upper = [.. box.Upper.Zip(centre, (side, x) => Math.Min(side, x + Reach))];
        return lower.Zip(upper).All(side => side.First <= side.Second) ? new Box(lower, upper) : null;
    }

    // By how much the simulator exceeds the surrogate; NaN where it failed or was not run.
    private double Error(double[] point) => runs.Value(point) - extrema.Value(point);

    // Runs the neighbours of each end's best run, as far as the budget allows.
    private async ValueTask<Aim[]> MeasureSlopesAsync()
    {
        Aim[] starts = [.. Affordable().Select(end => new Aim(end, end.Point))];
        await runs.RunAsync(starts.SelectMany(start => Beside(start.Point)));
        return starts;
    }

    // Most models rise or fall with each parameter. Their ends are the corners that the slopes point to, whatever the
    // surrogate makes of the way there.
    private async ValueTask TryCornersAsync()
    {
        double[] Corner(Aim start)
        {
            Box box = start.End.Box;
            double here = runs.Value(start.Point);
            double[] corner = [.. start.Point];
            foreach ((int t, double[] near) in Beside(start.Point).Index())
            {
                double slope = start.End.Sign * (runs.Value(near) - here) / Shift(start.Point[t]);
                corner[t] = slope switch
                {
                    > 0 => box.Lower[t],
                    < 0 => box.Upper[t],
                    _ => corner[t],
                };
            }

            return corner;
        }

        Aim[] starts = await MeasureSlopesAsync();
        await runs.TryAsync([.. starts.Select(start => start with { Point = Corner(start) })]);
    }

    // False if no end has a step to make.
    private async ValueTask<bool> StepAsync()
    {
        Aim[] starts = await MeasureSlopesAsync();
        Dictionary<CutEnd, Correction> corrections = starts.ToDictionary(start => start.End, Correct);
        Dictionary<CutEnd, double> before = starts.ToDictionary(start => start.End, start => start.End.Score);
        _width = -runs.Ends.Where(end => end.Cut == 0).Sum(end => end.Score);

        List<Step> steps = [];
        foreach (Aim start in starts)
        {
            if (await ProposeAsync(start.End, corrections) is { } step)
            {
                steps.Add(step);
            }
        }

        await runs.CheckAsync(steps.ConvertAll(step => step.To));
        await runs.RunAsync([.. steps.Select(Stretch)]);
        foreach ((CutEnd end, double score) in before)
        {
            _lastGains[end] = score - end.Score;
        }

        return steps.Count > 0;
    }

    // If the budget pays for a part of the round only, points that many cuts share go first, since the membership
    // function jumps there.
    private List<CutEnd> Affordable()
    {
        int left = runs.Remaining;
        IEnumerable<IGrouping<double[], CutEnd>> byPoint = runs
            .Ends.Where(end => end.Run is not null)
            .GroupBy(end => end.Point, SequenceComparer<double>.Instance);
        List<CutEnd> chosen = [];
        foreach (IGrouping<double[], CutEnd> sharing in byPoint.OrderByDescending(ends => ends.Count()))
        {
            left -= runs.Cost(Beside(sharing.Key)) + 1;
            if (left < 0)
            {
                break;
            }

            chosen.AddRange(sharing);
        }

        return chosen;
    }

    // Along an axis whose neighbour failed, the surrogate's own slope has to do.
    private Correction Correct(Aim start)
    {
        double offset = Error(start.Point);
        IEnumerable<double> slopes = Beside(start.Point)
            .Zip(start.Point, (near, x) => (Error(near) - offset) / Shift(x));
        return new Correction(start.Point, offset, [.. slopes.Select(slope => double.IsNaN(slope) ? 0 : slope)]);
    }

    // Cuts nearby may have found a better basin, so their corrections are tried too.
    private async ValueTask<Step?> ProposeAsync(CutEnd end, Dictionary<CutEnd, Correction> corrections)
    {
        Step? best = null;
        double least = end.Score - (LeastGain * _width);
        foreach ((CutEnd other, Correction correction) in corrections)
        {
            bool isNeighbour = other.Sign == end.Sign && Math.Abs(other.Cut - end.Cut) <= _scouting.Spacing + 1;
            if (!isNeighbour || Near(end.Box, correction.Centre) is not { } near)
            {
                continue;
            }

            Sample found = await extrema.DescendAsync(near, correction.Centre, end.Sign, correction);
            if (found.Value < least)
            {
                least = found.Value;
                best = new Step(correction, new Aim(end, found.Point));
            }
        }

        return best;
    }

    // Where the surrogate's curvature is off, a step is too short or too long. The parabola through the runs at its
    // ends tells by how much.
    private double[] Stretch(Step step)
    {
        (Correction from, (CutEnd end, double[] to)) = step;
        double[] way = Vectors.Subtract(to, from.Centre);
        double start = extrema.Value(from.Centre);
        double ownSlope = (extrema.Value(Vectors.Add(from.Centre, Difference, way)) - start) / Difference;
        double slope = end.Sign * (ownSlope + Vectors.Dot(from.Slopes, way));
        double bend = (end.Sign * (runs.Value(to) - start - from.Offset)) - slope;
        double factor = bend > 0 ? Math.Min(-slope / (2 * bend), MostStretch) : MostStretch;
        double gain = -(factor - 1) * (slope + ((factor + 1) * bend));
        bool isWorthRun = slope < 0 && gain > LeastGain * _width;
        return isWorthRun ? CutExtrema.Clamp(end.Box, Vectors.Add(from.Centre, factor, way)) : to;
    }

    private sealed record Step(Correction From, Aim To);
}
