using PluginSparse.Algebra;

namespace PluginSparse.Optimization.Models;

/// <summary>The samples that one descent looks at. Their number is limited, so a step's cost does not grow with a study.</summary>
internal sealed class NearbySamples(IModelledFunction function)
{
    // When there are twice as many, the nearest are kept. It is several times what a model takes.
    private const int Kept = 700;

    private List<Sample> _samples = [];
    private int _seen;

    public IReadOnlyList<Sample> Around(double[] centre)
    {
        IReadOnlyList<Sample> known = function.Known;
        for (; _seen < known.Count; _seen++)
        {
            _samples.Add(known[_seen]);
        }

        if (_samples.Count > 2 * Kept)
        {
            _samples = [.. _samples.OrderBy(sample => Vectors.Distance(sample.Point, centre)).Take(Kept)];
        }

        return _samples;
    }
}
