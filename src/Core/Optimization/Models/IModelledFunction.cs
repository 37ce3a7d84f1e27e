namespace PluginSparse.Optimization.Models;

/// <summary>
/// A costly function on the unit cube, as a <see cref="TrustRegion"/> sees it. The numbers that are modelled need not be
/// the objective and the constraints: where those are known formulas of a simulator's outputs, the outputs are smoother.
/// </summary>
public interface IModelledFunction
{
    /// <summary>Every sample so far, failed ones included. Models are built from all that lie near.</summary>
    IReadOnlyList<Sample> Known { get; }

    /// <summary>How many points a batch needs to keep all workers busy.</summary>
    int Parallel { get; }

    /// <summary>Whether <see cref="Compose"/> does more than hand on the objective and the constraints.</summary>
    bool IsComposite => false;

    /// <summary>Evaluates points and adds them to <see cref="Known"/>. It throws when the budget is spent.</summary>
    ValueTask<Sample[]> EvaluateAsync(IReadOnlyList<double[]> points);

    /// <summary>The numbers to model.</summary>
    double[] Responses(Sample sample) => [sample.Value, .. sample.Inequalities, .. sample.Equalities];

    /// <summary>The objective and the constraints that predicted responses give.</summary>
    Sample Compose(double[] point, double[] responses);

    /// <summary>A point that may be evaluated, as near as can be to this one; null if there is none.</summary>
    double[]? Admit(double[] point) => point;

    /// <summary>The distance between the allowed values of a coordinate near this one; 0 if it is continuous.</summary>
    double Spacing(int dimension, double coordinate) => 0;
}
