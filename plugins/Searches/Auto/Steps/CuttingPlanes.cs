using PluginSparse.Algebra;
using PluginSparse.Optimization;
using PluginSparse.Optimization.Models;

namespace PluginSparse.Searches.Auto.Steps;

/// <summary>
/// Finds a corner in which flat facets meet, as the worst of several cases has one. Polynomials only creep towards it.
/// Here tiny differences give the plane of each facet that a step lands on, and the next step goes to the lowest point
/// above all planes, within a box (Kelley, 1960; Marsten, Hogan and Blankenship, 1975).
/// </summary>
internal sealed class CuttingPlanes(SearchSpace space, Basins basins, Random random)
{
    // The test for facets goes this far from the minimum, and then this share of that to either side.
    private const double TestDistance = 0.03;
    private const double Aside = 0.003;

    // A facet bends by less than this share of what a cone would.
    private const double Flat = 0.03;

    // Half the width of the box: at first, at least, and the factors after a step that held and one that did not.
    private const double FirstRadius = 0.02;
    private const double LeastRadius = 1e-11;
    private const double Grow = 2;
    private const double Shrink = 0.8;

    // A step has held if it made this share of the promised gain.
    private const double Held = 0.8;

    // As shares of a step's length: its random shift, which keeps it off the edges, and the differences after it.
    private const double Shift = 3e-3;
    private const double Difference = 3e-5;
    private const double LeastDifference = 1e-12;

    // It gives up after so many planes per parameter without a gain.
    private const int Patience = 2;

    /// <summary>Goes on from the best basin if that has facets, and the runs suffice to find those of a corner.</summary>
    public async ValueTask RunAsync()
    {
        Sample start = basins.Leader!.Centre;
        int d = space.Dimension;
        bool isPlain = !space.Problem.IsConstrained && !space.IsComposite && !space.Problem.Study.Space.HasDiscrete;
        if (!isPlain || space.Remaining < (d + 1) * (d + 3) || !await HasFacetsAsync(start))
        {
            return;
        }

        (Sample corner, double lastStep) = await DescendAsync(start);
        if (corner.Value < start.Value)
        {
            basins.Open(corner, Math.Max(lastStep, Polish.Finest));
        }
    }

    private async ValueTask<bool> HasFacetsAsync(Sample centre)
    {
        double[] away = Vectors.Add(centre.Point, TestDistance, Direction(centre.Point));
        double[] aside = Vectors.Scale(Aside * TestDistance, Direction(centre.Point));
        if (Vectors.Norm(aside) == 0)
        {
            return false;
        }

        Sample[] line = await RunAsync([Vectors.Subtract(away, aside), away, Vectors.Add(away, 1, aside)]);
        double bend = line[0].Value - (2 * line[1].Value) + line[2].Value;
        double bendOfCone = Aside * Aside * (line[1].Value - centre.Value);
        return line[0].Value != line[2].Value && Math.Abs(bend) < Flat * bendOfCone;
    }

    // A random unit vector along the axes on which the test has room; zero if there are none.
    private double[] Direction(double[] from)
    {
        double[] direction = random.NextNormal(from.Length);
        for (int t = 0; t < from.Length; t++)
        {
            bool hasRoom = Math.Min(from[t], 1 - from[t]) > (1 + Aside) * TestDistance;
            direction[t] = hasRoom ? direction[t] : 0;
        }

        double length = Vectors.Norm(direction);
        return length > 0 ? Vectors.Scale(1 / length, direction) : direction;
    }

    private async ValueTask<(Sample Best, double LastStep)> DescendAsync(Sample best)
    {
        var planes = new PlaneBundle();
        Sample? unexplained = best;
        double radius = FirstRadius;
        double length = FirstRadius;
        double lastStep = FirstRadius;
        for (int misses = 0; misses <= Patience * space.Dimension && length > LeastRadius; misses++)
        {
            if (unexplained is not null)
            {
                planes.Add(unexplained, await SlopesAsync(unexplained, Math.Max(Difference * length, LeastDifference)));
            }

            if (planes.Step(best, radius) is not var (step, promise))
            {
                break;
            }

            length = Vectors.MaxNorm(step);
            double[] shifted = Vectors.Add(step, Shift * length, Direction(best.Point));
            Sample trial = (await RunAsync([Vectors.Add(best.Point, 1, shifted)]))[0];
            bool hasHeld = best.Value - trial.Value >= Held * promise;
            unexplained = hasHeld ? null : trial;
            if (trial.Value < best.Value)
            {
                best = trial;
                lastStep = length;
                misses = 0;
            }

            radius = hasHeld ? Math.Max(radius, Grow * length) : Shrink * radius;
        }

        return (best, lastStep);
    }

    private async ValueTask<double[]> SlopesAsync(Sample at, double difference)
    {
        double[] Moved(double x, int axis) => AxisLine.Moved(at.Point, axis, x + double.CopySign(difference, 0.5 - x));
        Sample[] moved = await RunAsync(at.Point.Select(Moved));
        return [.. moved.Select((own, t) => (own.Value - at.Value) / (own.Point[t] - at.Point[t]))];
    }

    private async ValueTask<Sample[]> RunAsync(IEnumerable<double[]> points)
    {
        Sample[] samples = await space.EvaluateAsync([.. points.Select(point => Vectors.IntoCube(point))]);
        basins.MarkVisited(samples);
        return samples;
    }
}
