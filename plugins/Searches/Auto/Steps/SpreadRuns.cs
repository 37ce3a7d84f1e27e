using PluginSparse.Optimization;

namespace PluginSparse.Searches.Auto.Steps;

/// <summary>Runs that are spread evenly over the whole box.</summary>
internal sealed class SpreadRuns(SearchSpace space, Random random)
{
    // After so many points in a row that are known or not allowed, the rest of a discrete space is listed.
    private const int MostTries = 100;

    private const int TriesForLeastViolation = 50;

    private readonly IEnumerator<double[]> _spread = random.SpreadPoints(space.Dimension).GetEnumerator();
    private readonly IEnumerator<double[]> _listed = space.Admission.ListAll().GetEnumerator();
    private readonly List<double[]> _fair = [];

    /// <summary>The runs that no constraint has moved, and so are fair samples of where a surrogate is meant to hold.</summary>
    public IReadOnlyList<Evaluation> Fair =>
        [.. _fair.Select(space.Find).OfType<Sample>().Select(sample => space.Observation(sample).Run).Distinct()];

    /// <summary>Runs at least so many new points if there are that many, and says whether there were any.</summary>
    public async ValueTask<bool> RunAsync(int runs)
    {
        List<double[]> batch = [];
        while (batch.Count < Math.Min(runs, space.Remaining) && Next(batch) is { } point)
        {
            batch.Add(point);
        }

        await space.EvaluateAsync(batch);
        return batch.Count > 0;
    }

    /// <summary>The next allowed point that is new and not among these; null if none can be found.</summary>
    public double[]? Next(List<double[]> taken)
    {
        bool IsFree(double[] point) => space.IsNew(point) && !taken.Exists(other => other.SequenceEqual(point));
        foreach (double[] drawn in Draw(MostTries))
        {
            if (space.Admit(drawn) is { } point && IsFree(point))
            {
                if (space.Admission.Allows(drawn))
                {
                    _fair.Add(point);
                }

                return point;
            }
        }

        while (_listed.MoveNext())
        {
            if (IsFree(_listed.Current))
            {
                return _listed.Current;
            }
        }

        return null;
    }

    /// <summary>The point that misses the free constraints least, for a study in which none meets them.</summary>
    public double[] LeastViolating() => space.Admission.LeastViolating(Draw(TriesForLeastViolation));

    private IEnumerable<double[]> Draw(int count)
    {
        for (int k = 0; k < count && _spread.MoveNext(); k++)
        {
            yield return _spread.Current;
        }
    }
}
