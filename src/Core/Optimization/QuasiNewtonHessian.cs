using PluginSparse.Algebra;

namespace PluginSparse.Optimization;

/// <summary>A positive definite estimate of a Hessian, by the rank-two BFGS update with Powell's damping (1978).</summary>
public sealed class QuasiNewtonHessian
{
    // Damping keeps sᵀy ≥ this share of sᵀBs.
    private const double LeastCurvature = 0.2;

    /// <summary>Starts as the multiple of the identity that makes the first step this long.</summary>
    public QuasiNewtonHessian(double[] gradient, double step)
    {
        double slope = Vectors.Norm(gradient);
        Matrix = Vectors.Identity(gradient.Length, slope > 0 ? slope / step : 1);
    }

    /// <summary>The estimate, row by row.</summary>
    public double[] Matrix { get; private set; }

    /// <summary>Whether it has not been updated yet.</summary>
    public bool IsFresh { get; private set; } = true;

    /// <summary>Takes in a step and the change of the gradient over it.</summary>
    public void Update(double[] step, double[] change)
    {
        double curvature = Vectors.Dot(step, change);
        if (IsFresh && curvature > 0)
        {
            Matrix = Vectors.Identity(step.Length, curvature / Vectors.Dot(step, step));
        }

        double[] predicted = Vectors.Multiply(Matrix, step);
        double expected = Vectors.Dot(step, predicted);
        if (curvature < LeastCurvature * expected)
        {
            double share = (1 - LeastCurvature) * expected / (expected - curvature);
            change = Vectors.Add(Vectors.Scale(share, change), 1 - share, predicted);
            curvature = LeastCurvature * expected;
        }

        bool isUsable = expected > 0 && double.IsFinite(curvature) && double.IsFinite(1 / curvature);
        if (isUsable)
        {
            Vectors.AddOuter(Matrix, 1 / curvature, change);
            Vectors.AddOuter(Matrix, -1 / expected, predicted);
            IsFresh = false;
        }
    }
}
