namespace PluginSparse.Applications.Uncertainty;

/// <summary>Where runs have succeeded and where they have failed, in a measure that gives each parameter a like range.</summary>
internal sealed class RunMap
{
    // From these odds on, a run is taken to succeed beyond doubt.
    private const double ClearOdds = 4;

    private readonly double[] _stretches;
    private readonly double[][] _good;
    private readonly double[][] _failed;
    private readonly Lazy<double> _spacing;

    /// <param name="runs">The runs.</param>
    /// <param name="stretches">The factor for each axis of the unit cube.</param>
    public RunMap(RunTable runs, double[] stretches)
    {
        _stretches = stretches;
        ILookup<bool, double[]> bySuccess = runs
            .Points.Index()
            .ToLookup(run => runs.Values.Any(values => double.IsFinite(values[run.Index])), run => Stretched(run.Item));
        _good = [.. bySuccess[true]];
        _failed = [.. bySuccess[false]];
        _spacing = new Lazy<double>(UsualSpacing);
    }

    public int Successes => _good.Length;

    public bool HasFailures => _failed.Length > 0;

    /// <summary>The distance from a point of the unit cube to the nearest run that succeeded.</summary>
    public double ToGood(double[] unit) => Distances.ToNearest(Stretched(unit), _good);

    /// <summary>The distance from a point of the unit cube to the nearest run that failed.</summary>
    public double ToFailed(double[] unit) => Distances.ToNearest(Stretched(unit), _failed);

    /// <summary>The distance to the nearest run, in units of the usual distance between neighbouring runs.</summary>
    public double Remoteness(double[] unit) => ToGood(unit) / _spacing.Value;

    /// <summary>Whether the nearest run has failed, so that one at this point is expected to fail too.</summary>
    public bool Fails(double[] unit) => HasFailures && ToFailed(unit) < ToGood(unit);

    /// <summary>Whether a failed run is not clearly farther away than the nearest that succeeded.</summary>
    public bool MayFail(double[] unit) => HasFailures && Odds(ToFailed(unit), ToGood(unit)) < ClearOdds;

    /// <summary>Above 0 where two failed runs are nearer than any that succeeded. One alone may be a mishap.</summary>
    public double DepthInFailures(double[] unit)
    {
        double[] place = Stretched(unit);
        double second = _failed.Select(run => Distances.Squared(place, run)).Order().ElementAtOrDefault(1);
        return _failed.Length < 2 ? -1 : ToGood(unit) - Math.Sqrt(second);
    }

    /// <summary>For each of some points that may fail, how many of them a run there is expected to put out of doubt.</summary>
    public double[] Reliefs(double[][] units)
    {
        double[][] places = Array.ConvertAll(units, Stretched);
        double[] toFailed = Array.ConvertAll(units, ToFailed);
        double Relief(double[] unit, int k)
        {
            bool IsCleared(int j) => Odds(toFailed[j], Math.Sqrt(Distances.Squared(places[j], places[k]))) >= ClearOdds;
            double chanceOfSuccess = 1 / (1 + Odds(ToGood(unit), toFailed[k]));
            return chanceOfSuccess * Enumerable.Range(0, units.Length).Count(IsCleared);
        }

        return [.. units.Select(Relief)];
    }

    // Distances say less with each further parameter, so the balls that reach two runs are compared by their volumes.
    private double Odds(double toFailed, double toGood) => Math.Pow(toFailed / toGood, _stretches.Length);

    private double[] Stretched(double[] unit)
    {
        double[] stretched = new double[unit.Length];
        for (int t = 0; t < unit.Length; t++)
        {
            stretched[t] = unit[t] * _stretches[t];
        }

        return stretched;
    }

    private double UsualSpacing()
    {
        const int MostJudged = 200;
        double ToNeighbour(double[] run) => Distances.ToNearest(run, _good.Where(other => !other.SequenceEqual(run)));
        double mean = _good.Where((_, k) => k % ((_good.Length / MostJudged) + 1) == 0).Average(ToNeighbour);
        return double.IsFinite(mean) ? mean : 1;
    }
}
