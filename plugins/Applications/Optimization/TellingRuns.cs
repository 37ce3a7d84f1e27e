using PluginSparse.Algebra;
using PluginSparse.Searches;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Optimization;

/// <summary>
/// Picks the runs of a search that tell a surrogate most. A search crowds its runs round the optimum, where they say
/// the same, and vouch for each other when one is left out to measure the error.
/// </summary>
internal static class TellingRuns
{
    // Exact runs that are closer than this in the unit cube count as one.
    private const double Apart = 0.01;

    // The choice costs the product of the settings taken and all settings. Beyond this many, all are taken.
    private const int MostChosen = 5000;

    /// <summary>The best setting, then always the one farthest from those taken (Gonzalez, 1985), each with its repeats.</summary>
    /// <param name="runs">All runs.</param>
    /// <param name="most">The most settings to take.</param>
    /// <param name="isNoisy">Whether close runs are worth having, because their noise averages out.</param>
    public static List<Evaluation> Of(IReadOnlyList<Observation> runs, int most, bool isNoisy)
    {
        Observation[] own = [.. runs.Where(observation => observation.Run is { Failure: null, Id: >= 0 })];
        Evaluation? best = StudyProblem.Best(own.Select(observation => observation.Run));
        IGrouping<double[], Evaluation>[] settings =
        [
            .. own.GroupBy(observation => observation.Point, observation => observation.Run, Repeats.SamePoint),
        ];
        double[] distances = Array.ConvertAll(settings, _ => double.PositiveInfinity);
        double closest = isNoisy ? 0 : Apart;
        List<Evaluation> taken = [];
        int next = Array.FindIndex(settings, setting => setting.Any(run => run.Id == best!.Id));
        for (int count = 0; next >= 0 && count < most && distances[next] > closest; count++)
        {
            if (count == MostChosen)
            {
                return [.. own.Select(observation => observation.Run)];
            }

            taken.AddRange(settings[next]);
            next = Farthest(settings, distances, settings[next].Key);
        }

        return [.. taken.OrderBy(run => run.Id)];
    }

    // Brings each setting's distance from those taken up to date with the latest one.
    private static int Farthest(IGrouping<double[], Evaluation>[] settings, double[] distances, double[] latest)
    {
        int farthest = 0;
        for (int k = 0; k < settings.Length; k++)
        {
            distances[k] = Math.Min(distances[k], Vectors.Distance(settings[k].Key, latest));
            farthest = distances[k] > distances[farthest] ? k : farthest;
        }

        return farthest;
    }
}
