using PluginSparse.Optimization;

namespace PluginSparse.Searches.Pareto;

/// <summary>Allowed points that cover the box evenly from its centre on, for when no model can tell where to go.</summary>
internal sealed class FreshPoints(Study study, Random random)
{
    private const int MostTries = 500;

    private readonly Admission _admission = new(new StudyProblem(study));
    private readonly IEnumerator<double[]> _spread = random
        .SpreadPoints(study.Space.Dimension)
        .Prepend([.. Enumerable.Repeat(0.5, study.Space.Dimension)])
        .GetEnumerator();

    /// <summary>The next new point that meets the constraints that are known without a run; null if none is found.</summary>
    public double[]? Next(Func<double[], bool> isNew) =>
        Spread().Select(_admission.Admit).OfType<double[]>().FirstOrDefault(isNew)
        ?? _admission.ListAll().FirstOrDefault(isNew);

    /// <summary>For a study in which no point meets them, the one that comes closest.</summary>
    public double[] LeastForbidden() => _admission.LeastViolating(Spread());

    private IEnumerable<double[]> Spread()
    {
        for (int count = 0; count < MostTries && _spread.MoveNext(); count++)
        {
            yield return _spread.Current;
        }
    }
}
