namespace PluginSparse.Fronts;

/// <summary>
/// The costs below a reference point that no point so far beats or equals, as boxes that do not overlap. A new point
/// adds to the hypervolume what it takes from this region. There is one box for each local upper bound (Lacour,
/// Klamroth and Fonseca, 2017): about 2n for n points in three objectives, and up to n³ in six.
/// </summary>
public sealed class OpenRegion
{
    private readonly int _objectives;
    private List<Corner> _corners;

    /// <summary>The region before any point: all that lies below the reference.</summary>
    public OpenRegion(IReadOnlyList<double> reference)
    {
        _objectives = reference.Count;
        double[] nothing = [.. Enumerable.Repeat(double.NegativeInfinity, _objectives)];
        _corners = [new Corner([.. reference], [.. Enumerable.Repeat(nothing, _objectives)])];
    }

    /// <summary>The number of boxes, those without volume included.</summary>
    public int Count => _corners.Count;

    /// <summary>The boxes that have a volume. A lower end may be negative infinity.</summary>
    public IEnumerable<(double[] Lower, double[] Upper)> Boxes()
    {
        foreach (Corner corner in _corners)
        {
            double[] lower = [.. Enumerable.Range(0, _objectives).Select(corner.Lower)];
            if (lower.Zip(corner.Upper).All(side => side.First < side.Second))
            {
                yield return (lower, corner.Upper);
            }
        }
    }

    /// <summary>Takes away all that a point beats, and gives its volume. The point may not be changed afterwards.</summary>
    public double Add(double[] point)
    {
        if (!_corners.Exists(corner => corner.IsAbove(point)))
        {
            return 0;
        }

        double gain = 0;
        List<Corner> next = new(_corners.Count + _objectives);
        foreach (Corner corner in _corners)
        {
            if (corner.IsAbove(point))
            {
                gain += corner.VolumeAbove(point);
                corner.Split(point, next);
            }
            else
            {
                next.Add(corner);
            }
        }

        _corners = next;
        return gain;
    }

    /// <summary>A largest point that nothing beats in every objective.</summary>
    /// <param name="Upper">Its costs.</param>
    /// <param name="Holders">For each objective, the point that keeps it from being larger there.</param>
    private sealed record Corner(double[] Upper, double[][] Holders)
    {
        public bool IsAbove(double[] point)
        {
            for (int k = 0; k < Upper.Length; k++)
            {
                if (point[k] >= Upper[k])
                {
                    return false;
                }
            }

            return true;
        }

        public double Lower(int objective) => Highest(objective, among: objective);

        public double VolumeAbove(double[] point)
        {
            double volume = 1;
            for (int k = 0; k < Upper.Length; k++)
            {
                volume *= Upper[k] - Math.Max(Lower(k), point[k]);
            }

            return volume;
        }

        // Lowering one cost to the point's gives a new corner if the other holders stay below it. Of two equal costs
        // the later counts as the larger, here and in IsAbove, so ties need no case of their own.
        public void Split(double[] point, List<Corner> corners)
        {
            for (int k = 0; k < Upper.Length; k++)
            {
                if (point[k] >= Highest(k, among: Upper.Length))
                {
                    var lowered = new Corner([.. Upper], [.. Holders]);
                    lowered.Upper[k] = point[k];
                    lowered.Holders[k] = point;
                    corners.Add(lowered);
                }
            }
        }

        // The highest cost in one objective among the first holders, without that objective's own.
        private double Highest(int objective, int among)
        {
            double highest = double.NegativeInfinity;
            for (int k = 0; k < among; k++)
            {
                if (k != objective)
                {
                    highest = Math.Max(highest, Holders[k][objective]);
                }
            }

            return highest;
        }
    }
}
