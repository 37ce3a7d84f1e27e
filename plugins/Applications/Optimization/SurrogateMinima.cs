using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Applications.Optimization;

/// <summary>Minimizes a surrogate as in the thesis' section 5.2.2: from the best grid point, and from random points.</summary>
internal sealed class SurrogateMinima(Question question, IOptimizer optimizer, Random random)
{
    // Minima that are closer than this are the same one.
    private const double SameMinimum = 1e-4;

    public bool NeedsResiduals => optimizer.Traits.NeedsResiduals;

    /// <summary>The minimum that the optimizer reaches from a point.</summary>
    public async ValueTask<Sample?> FromAsync(
        SurrogateModel model,
        double[] start,
        double step,
        CancellationToken cancellation
    )
    {
        int budget =
            (optimizer.Traits.Needs == Derivatives.None ? 300 : 100)
            * (question.Dimension + 1)
            * (optimizer.Traits.IsGlobal ? 3 : 1);
        return (
            await Minimizer.RunAsync(
                optimizer,
                model.From(start) with
                {
                    InitialStep = step,
                },
                budget,
                random,
                cancellation
            )
        ).Best;
    }

    /// <summary>The minimum next to the given point, and then the other distinct ones, best first.</summary>
    public async ValueTask<List<Sample>> AllAsync(SurrogateModel model, double[] best, CancellationToken cancellation)
    {
        List<Sample?> found = [await FromAsync(model, best, 0.02, cancellation)];
        foreach (
            double[] start in random
                .SpreadPoints(question.Dimension)
                .Take(optimizer.Traits.IsGlobal ? 3 : Math.Min(10 * question.Dimension, 100))
        )
        {
            found.Add(await FromAsync(model, start, 0.2, cancellation));
        }

        List<Sample> minima = [];
        foreach (
            Sample sample in found
                .Take(1)
                .Concat(
                    found
                        .Skip(1)
                        .OrderBy(other => Math.Max(other?.Violation() ?? 0, 1e-8))
                        .ThenBy(other => other?.Value)
                )
                .OfType<Sample>()
        )
        {
            if (minima.All(other => Vectors.Distance(other.Point, sample.Point) > SameMinimum))
            {
                minima.Add(sample);
            }
        }

        return minima;
    }
}
