using PluginSparse.Algebra;
using PluginSparse.Searches;

namespace PluginSparse.Applications.Optimization;

/// <summary>Picks the local optima that are worth telling of from those that a search has named.</summary>
internal static class LocalOptima
{
    private const int Most = 5;

    // Each check reads all runs, so only the lowest are checked.
    private const int MostChecked = 50;

    // Optima that are closer than this in the unit cube are one.
    private const double Apart = 0.03;

    /// <summary>Those besides the best run, best first. One counts only if no feasible run next to it is better.</summary>
    public static List<Evaluation> Besides(
        Evaluation best,
        StudyProblem problem,
        IReadOnlyList<Evaluation> history,
        IReadOnlyList<Observation> minima
    )
    {
        List<Evaluation> kept = [best];
        IEnumerable<Observation> successes = minima.Where(minimum => minimum.Run.Failure is null);
        foreach (Observation minimum in successes.OrderBy(own => own.Run.Cost).Take(MostChecked))
        {
            double Distance(Evaluation run) => Vectors.Distance(problem.PointOf(run), minimum.Point);
            Evaluation? lowest = StudyProblem.Best(history.Where(run => Distance(run) < Apart));
            bool isBottom = lowest is { IsFeasible: true } && Distance(lowest) < Apart / 2;
            if (isBottom && kept.TrueForAll(other => Distance(other) > Apart))
            {
                kept.Add(lowest!);
            }
        }

        return [.. kept.Skip(1).OrderBy(run => run.Cost).Take(Most)];
    }
}
