namespace PluginSparse.Applications.Topology.Lattices;

/// <summary>
/// A design in space as struts between the centres of its cells, each of one width. A strut is named by the cell at its
/// lower end and its axis. Those that end in the air are taken away.
/// </summary>
internal sealed class Struts
{
    // The design is sampled at about this many points along a cell.
    private const int Samples = 4;

    // Equal struts would all gain a layer of boxes at once. Widths that differ by up to this share let the volume be
    // met.
    private const double Dither = 0.1;

    private readonly Blueprint _blueprint;
    private readonly Dictionary<Strut, double> _widths = [];

    public Struts(Blueprint blueprint, Footprints footprints, CancellationToken cancellation)
    {
        _blueprint = blueprint;
        var raster = Raster.OfCentres(
            blueprint.Structure.Mesh,
            (int)Math.Ceiling(Samples * blueprint.Plan.CellsPerElement)
        );
        double step = raster.Steps.Max();
        Dictionary<Strut, (double Sum, int Count)> sums = [];
        HashSet<Strut> anchored = [];
        double[] phases = new double[3];
        double[] widths = new double[3];
        foreach (double[] point in raster.Points.Select(index => raster.Point(index)))
        {
            cancellation.ThrowIfCancellationRequested();
            if (blueprint.Structure.Part.Depth(point) < 0 || !blueprint.TryLocate(point, phases, widths))
            {
                continue;
            }

            bool isAnchored =
                footprints.Depth(point) > -step / 2 || footprints.Spread.Exists(site => site.Distance(point) < step);
            for (int axis = 0; axis < 3; axis++)
            {
                var strut = Strut.At(phases, axis);
                (double sum, int count) = sums.GetValueOrDefault(strut);
                sums[strut] = (sum + widths[axis], count + 1);
                if (isAnchored)
                {
                    anchored.Add(strut);
                }
            }
        }

        var random = new Random(0);
        foreach (
            (Strut strut, (double sum, int count)) in sums.Where(entry =>
                entry.Value.Sum >= blueprint.Plan.ThinnestShare * entry.Value.Count
            )
        )
        {
            _widths[strut] = sum / count * (1 + (Dither * (random.NextDouble() - 0.5)));
        }

        RemoveStubs(anchored);
    }

    /// <summary>
    /// The factor on all widths from which on a point is filled; 0 within the least width, and infinite far from all
    /// struts.
    /// </summary>
    /// <param name="point">A user's point.</param>
    /// <param name="leastWidth">As a share of a cell.</param>
    public double FillingFactor(double[] point, double leastWidth)
    {
        Span<double> phases = stackalloc double[3];
        double least = double.PositiveInfinity;
        if (!_blueprint.TryLocate(point, phases, stackalloc double[3]))
        {
            return least;
        }

        for (int axis = 0; axis < 3; axis++)
        {
            double across = Math.Max(Offset(phases[(axis + 1) % 3]), Offset(phases[(axis + 2) % 3]));
            var own = Strut.At(phases, axis);

            // A strut goes on past the centre of a cell by half its width, which closes the corner of a joint.
            Strut beyond = own.Moved(Math.Round(phases[axis]) > phases[axis] ? 1 : -1);
            least = Math.Min(least, Factor(own, across, leastWidth));
            least = Math.Min(least, Factor(beyond, Math.Max(across, Offset(phases[axis])), leastWidth));
        }

        return least;
    }

    private static double Offset(double phase) => Math.Abs(phase - Math.Round(phase));

    private double Factor(Strut strut, double distance, double leastWidth)
    {
        if (!_widths.TryGetValue(strut, out double width))
        {
            return double.PositiveInfinity;
        }

        return 2 * distance < leastWidth ? 0 : 2 * distance / width;
    }

    private void RemoveStubs(HashSet<Strut> anchored)
    {
        var open = new Stack<Strut>(_widths.Keys);
        while (open.TryPop(out Strut strut))
        {
            if (!_widths.ContainsKey(strut) || anchored.Contains(strut))
            {
                continue;
            }

            Strut[] atLower = [.. Meeting(strut).Where(other => other != strut)];
            Strut[] atUpper = [.. Meeting(strut.Moved(1)).Where(other => other != strut)];
            if (atLower.Length == 0 || atUpper.Length == 0)
            {
                _widths.Remove(strut);
                Array.ForEach([.. atLower, .. atUpper], open.Push);
            }
        }
    }

    // The struts that meet at the lower end of one.
    private IEnumerable<Strut> Meeting(Strut strut)
    {
        IEnumerable<Strut> leaving = Enumerable.Range(0, 3).Select(axis => strut with { Axis = axis });
        return leaving.SelectMany(other => new[] { other, other.Moved(-1) }).Where(_widths.ContainsKey);
    }

    private readonly record struct Strut(int X, int Y, int Z, int Axis)
    {
        public static Strut At(ReadOnlySpan<double> phases, int axis)
        {
            Span<int> cell = [(int)Math.Round(phases[0]), (int)Math.Round(phases[1]), (int)Math.Round(phases[2])];
            cell[axis] = (int)Math.Floor(phases[axis]);
            return new Strut(cell[0], cell[1], cell[2], axis);
        }

        /// <summary>The strut that lies so many cells further along the same line.</summary>
        public Strut Moved(int cells) =>
            Axis switch
            {
                0 => this with { X = X + cells },
                1 => this with { Y = Y + cells },
                _ => this with { Z = Z + cells },
            };
    }
}
