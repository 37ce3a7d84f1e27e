namespace PluginSparse.Optimization.Models;

/// <summary>
/// A costly function on the unit cube, as a <see cref="TrustRegion"/> sees it. The numbers that are modelled need not
/// be the objective and the constraints: where those are formulas of a simulator's outputs, the outputs are smoother.
/// </summary>
public interface IModelledFunction
{
    /// <summary>Every sample so far, failed ones included. The list only grows.</summary>
    IReadOnlyList<Sample> Known { get; }

    /// <summary>Whether <see cref="Compose"/> does more than hand on the objective and the constraints.</summary>
    bool IsComposite => false;

    /// <summary>The sample at a point, or null if it has none yet.</summary>
    Sample? Find(double[] point);

    /// <summary>Whether a point is neither known nor being evaluated.</summary>
    bool IsNew(double[] point);

    /// <summary>The numbers to model. Unless the function is composite, the first is the objective.</summary>
    double[] Responses(Sample sample) => [sample.Value, .. sample.Inequalities, .. sample.Equalities];

    /// <summary>The objective and the constraints that predicted responses give.</summary>
    Sample Compose(double[] point, double[] responses);

    /// <summary>A point that may be evaluated, as near as can be to this one; null if there is none.</summary>
    double[]? Admit(double[] point) => point;

    /// <summary>
    /// The distance between the allowed values of a coordinate near this one: 0 if it is continuous, and infinite if
    /// its values have no order, so that a descent leaves it alone.
    /// </summary>
    double Spacing(int dimension, double coordinate) => 0;
}
