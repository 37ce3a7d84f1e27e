using PluginSparse.Algebra;

namespace PluginSparse.Optimization;

/// <summary>Measures violations as distances in the unit cube, by the constraints' slopes at one sample.</summary>
/// <param name="at">A sample with gradients.</param>
public sealed class ConstraintDistances(Sample at)
{
    /// <summary>The length of the gradient of each inequality and then of each equality; 1 where it has none.</summary>
    internal double[] Slopes { get; } =
    [.. at.InequalityGradients.Concat(at.EqualityGradients).Select(gradient => Vectors.NormOrOne(gradient))];

    /// <summary>How far a sample is from meeting each inequality and then each equality.</summary>
    public double[] Of(Sample sample)
    {
        IEnumerable<double> inequalities = sample.Inequalities.Select(g => Math.Max(g, 0));
        IEnumerable<double> misses = inequalities.Concat(sample.Equalities.Select(Math.Abs));
        return [.. misses.Zip(Slopes, (miss, slope) => miss / slope)];
    }

    /// <summary>The Euclidean norm of a sample's distances.</summary>
    public double Total(Sample sample) => Vectors.Norm(Of(sample));
}
