using System.Numerics;
using System.Runtime.InteropServices;
using PluginSparse.Fronts;

namespace PluginSparse.Searches.Pareto;

/// <summary>
/// The hypervolume that a run is expected to add to a front (Emmerich and others, 2006). With independent objectives,
/// that is a sum over the boxes of the open region, of a product of one integral for each objective.
/// </summary>
internal sealed class HypervolumeGain
{
    // Beyond these, only the part of the front round one of its points is looked at.
    private const int MostBoxes = 3000;
    private const int MostPoints = 200;

    private readonly CostAxis[] _axes;

    // For each box and objective, where the shortfalls of its lower and its upper end stand.
    private readonly int[] _places;
    private readonly int[] _firstPlaces;

    /// <param name="front">The front, on the frame's scale.</param>
    /// <param name="reference">The reference point, on that scale.</param>
    /// <param name="focus">The point of the front to keep near, if the front is too large.</param>
    /// <param name="toScaled">For an objective, from the frame's scale to its model's.</param>
    /// <param name="floors">For each objective, the cost below which nothing is to be gained; none by default.</param>
    public HypervolumeGain(
        IEnumerable<double[]> front,
        double[] reference,
        double[] focus,
        Func<int, double, double> toScaled,
        double[]? floors = null
    )
    {
        List<(double[] Lower, double[] Upper)> boxes = Boxes(front, reference, focus);
        if (floors is not null)
        {
            boxes = boxes.ConvertAll(box => (box.Lower.Zip(floors, Math.Max).ToArray(), box.Upper));
            boxes.RemoveAll(box => box.Lower.Zip(box.Upper).Any(side => side.First >= side.Second));
        }

        _axes = new CostAxis[reference.Length];
        _firstPlaces = new int[reference.Length + 1];
        foreach (int k in Enumerable.Range(0, _axes.Length))
        {
            IEnumerable<double> ends = boxes.SelectMany(box => (double[])[box.Lower[k], box.Upper[k]]);
            _axes[k] = new CostAxis(ends.Where(double.IsFinite), unit => toScaled(k, unit));
            _firstPlaces[k + 1] = _firstPlaces[k] + _axes[k].Places;
        }

        List<int> places = [];
        foreach ((double[] lower, double[] upper) in boxes)
        {
            for (int k = 0; k < _axes.Length; k++)
            {
                places.Add(_firstPlaces[k] + _axes[k].PlaceOf(lower[k]));
                places.Add(_firstPlaces[k] + _axes[k].PlaceOf(upper[k]));
            }
        }

        _places = [.. places];
    }

    /// <summary>The expected gain at each point of the forecasts, whose first ones are those of the objectives.</summary>
    public double[] Of(Forecast[] forecasts)
    {
        // Each lane of a vector holds one point.
        int lanes = Vector<double>.Count;
        double[] gains = new double[forecasts[0].Means.Length];
        double[] shortfalls = new double[_firstPlaces[^1] * lanes];
        for (int first = 0; first < gains.Length; first += lanes)
        {
            int count = Math.Min(lanes, gains.Length - first);
            for (int lane = 0; lane < count; lane++)
            {
                for (int k = 0; k < _axes.Length; k++)
                {
                    Span<double> own = shortfalls.AsSpan((_firstPlaces[k] * lanes) + lane);
                    int point = first + lane;
                    _axes[k].FillShortfalls(forecasts[k].Means[point], forecasts[k].Deviations[point], own, lanes);
                }
            }

            Vector<double> sums = SumOverBoxes(MemoryMarshal.Cast<double, Vector<double>>(shortfalls));
            for (int lane = 0; lane < count; lane++)
            {
                gains[first + lane] = sums[lane];
            }
        }

        return gains;
    }

    // A point matters only if it is below the reference. So the points are added as a reference that moves up from the
    // focus passes them, and the reference stops short of the first for which there is no room.
    private static List<(double[] Lower, double[] Upper)> Boxes(
        IEnumerable<double[]> front,
        double[] reference,
        double[] focus
    )
    {
        double Height(double[] point) => point.Zip(focus, (cost, own) => cost - own).Max();
        var region = new OpenRegion(reference);
        double[] top = reference;
        foreach ((int count, double[] point) in front.OrderBy(Height).Index())
        {
            if (count == MostPoints || region.Count > MostBoxes)
            {
                top = [.. reference.Zip(focus, (limit, own) => Math.Min(limit, own + Height(point)))];
                break;
            }

            region.Add(point);
        }

        return
        [
            .. region
                .Boxes()
                .Where(box => box.Lower.Zip(top).All(pair => pair.First < pair.Second))
                .Select(box => (box.Lower, box.Upper.Zip(top, Math.Min).ToArray())),
        ];
    }

    private Vector<double> SumOverBoxes(ReadOnlySpan<Vector<double>> shortfalls)
    {
        Vector<double> sum = Vector<double>.Zero;
        int perBox = 2 * _axes.Length;
        for (int box = 0; box < _places.Length; box += perBox)
        {
            Vector<double> product = Vector<double>.One;
            for (int side = box; side < box + perBox; side += 2)
            {
                product *= shortfalls[_places[side + 1]] - shortfalls[_places[side]];
            }

            sum += product;
        }

        return sum;
    }
}
