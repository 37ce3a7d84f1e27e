namespace PluginSparse.Searches.Auto.Steps;

/// <summary>Tries the settings next to the best one: a step up or down in a discrete parameter, or another label.</summary>
internal sealed class DiscreteNeighbours(SearchSpace space, Basins basins, Descents descents, Random random)
{
    // The first radius for the continuous parameters as they adapt to a neighbour. Another label may need more.
    private const double AdaptingRadius = 0.05;

    // Changes of two parameters at once may take one of so many remaining runs, but at least this many.
    private const int RunsPerPair = 3;
    private const int FewestPairs = 4;

    private readonly HashSet<Sample> _tried = new(ReferenceEqualityComparer.Instance);

    /// <summary>Whether a sample has neighbours that have not been tried.</summary>
    public bool AreUntried(Sample sample) => space.Problem.Study.Space.HasDiscrete && !_tried.Contains(sample);

    public async ValueTask TryAsync(Sample best)
    {
        _tried.Add(best);
        double record = space.Merit(best);
        List<(int Axis, double[] Point)> singles = Changes(best.Point, firstAxis: 0);
        Sample[] neighbours = await space.TryAsync(singles.Select(change => change.Point));
        if (space.Parameters.Any(parameter => !parameter.IsDiscrete))
        {
            await AdaptAsync(best, neighbours);
        }
        else if (!basins.HasBeaten(record))
        {
            double[][] pairs =
            [
                .. singles.SelectMany(one => Changes(one.Point, one.Axis + 1)).Select(two => two.Point),
            ];
            random.Shuffle(pairs);
            await space.TryAsync(pairs.Take(Math.Max(space.Remaining / RunsPerPair, FewestPairs)));
        }
    }

    // A neighbour may win only once the continuous parameters have adapted to it.
    private async ValueTask AdaptAsync(Sample best, Sample[] neighbours)
    {
        double record = space.Merit(best);
        foreach (Sample neighbour in neighbours.Where(sample => !sample.Failed).OrderBy(space.Merit))
        {
            if (basins.HasBeaten(record) || space.Remaining <= basins.Reserve)
            {
                return;
            }

            if (!basins.IsVisited(neighbour))
            {
                bool hasOtherLabel = space
                    .Parameters.Index()
                    .Any(own => own.Item.HasLabels && neighbour.Point[own.Index] != best.Point[own.Index]);
                await descents.DescendAsync(
                    neighbour,
                    hasOtherLabel ? Descents.WideRadius : AdaptingRadius,
                    holdsDiscrete: true
                );
            }
        }
    }

    private List<(int Axis, double[] Point)> Changes(double[] point, int firstAxis)
    {
        List<(int, double[])> changes = [];
        foreach ((int t, Parameter parameter) in space.Parameters.Index().Skip(firstAxis))
        {
            if (!parameter.IsDiscrete)
            {
                continue;
            }

            double value = parameter.FromUnit(point[t]);
            IEnumerable<double> others = parameter.HasLabels
                ? parameter.AllowedValues()
                : [parameter.Neighbour(value, -1), parameter.Neighbour(value, 1)];
            foreach (double other in others.Where(other => other != value))
            {
                changes.Add((t, [.. point[..t], parameter.ToUnit(other), .. point[(t + 1)..]]));
            }
        }

        return changes;
    }
}
