using PluginSparse.Optimization;

namespace PluginSparse.Searches.Pareto;

/// <summary>Points that cover the box evenly, for when no model can tell where to go.</summary>
internal sealed class FreshPoints(Beliefs withoutModels, Random random) : IDisposable
{
    private const int MostTries = 2000;

    // A space with at most this many allowed points is gone through whole before the search gives up.
    private const double MostListed = 1e5;

    private readonly ParameterSpace _space = withoutModels.Study.Space;
    private readonly Projection _projection = new(withoutModels);
    private readonly IEnumerator<double[]> _spread = random
        .SpreadPoints(withoutModels.Study.Space.Dimension)
        .Prepend([.. Enumerable.Repeat(0.5, withoutModels.Study.Space.Dimension)])
        .GetEnumerator();

    /// <summary>The next new point that meets the constraints that are known without a run; null if none is found.</summary>
    public double[]? Next(Func<double[], bool> isNew) =>
        Spread().Concat(AllAllowed()).FirstOrDefault(point => isNew(point) && KnownMiss(point) == 0);

    /// <summary>For a study in which no point meets them, the one that comes closest.</summary>
    public double[] LeastForbidden() => Spread().MinBy(KnownMiss)!;

    public void Dispose() => _spread.Dispose();

    private double KnownMiss(double[] point) =>
        withoutModels.KnownOf([point]) is [Evaluation known] ? Promise.KnownMiss(withoutModels.Study, known) : 0;

    private IEnumerable<double[]> Spread()
    {
        for (int count = 0; count < MostTries && _spread.MoveNext(); count++)
        {
            yield return _projection.Apply(_spread.Current);
        }
    }

    private IEnumerable<double[]> AllAllowed()
    {
        double count = _space.Free.Aggregate(1.0, (product, parameter) =>
            product * (parameter.IsDiscrete ? parameter.AllowedCount : double.PositiveInfinity)
        );
        IEnumerable<double[]> points =
            count <= MostListed
                ?
                [
                    [],
                ]
                : [];
        foreach (Parameter parameter in _space.Free)
        {
            points = points.SelectMany(start =>
                parameter.AllowedValues().Select(value => (double[])[.. start, parameter.ToUnit(value)])
            );
        }

        return points;
    }
}
