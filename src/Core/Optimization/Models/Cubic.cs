using PluginSparse.Algebra;

namespace PluginSparse.Optimization.Models;

/// <summary>The polynomial g · s + sᵀHs / 2 + Σ wᵢ (pᵢ · s)³ of an offset s.</summary>
/// <param name="Gradient">g.</param>
/// <param name="Hessian">H, row by row.</param>
/// <param name="Directions">The pᵢ.</param>
/// <param name="Weights">The wᵢ.</param>
internal sealed record Cubic(double[] Gradient, double[] Hessian, IReadOnlyList<double[]> Directions, double[] Weights)
{
    public bool IsFinite =>
        double.IsFinite(Vectors.MaxNorm(Gradient) + Vectors.MaxNorm(Hessian) + Vectors.MaxNorm(Weights));

    public static Cubic Zero(int dimension) => new(new double[dimension], new double[dimension * dimension], [], []);

    public double Value(double[] offset)
    {
        double value = Vectors.Dot(offset, Vectors.Add(Gradient, 0.5, Vectors.Multiply(Hessian, offset)));
        for (int i = 0; i < Weights.Length; i++)
        {
            double along = Vectors.Dot(Directions[i], offset);
            value += Weights[i] * along * along * along;
        }

        return value;
    }

    /// <summary>The quadratic that agrees with this to second order at an offset: its gradient at 0, and its Hessian.</summary>
    public (double[] Gradient, double[] Hessian) QuadraticAt(double[] offset)
    {
        double[] gradient = [.. Gradient];
        double[] hessian = [.. Hessian];
        for (int i = 0; i < Weights.Length; i++)
        {
            double along = Vectors.Dot(Directions[i], offset);
            if (along != 0)
            {
                Vectors.AddTo(gradient, -3 * Weights[i] * along * along, Directions[i]);
                Vectors.AddOuter(hessian, 6 * Weights[i] * along, Directions[i]);
            }
        }

        return (gradient, hessian);
    }
}
