using PluginSparse.Algebra;

namespace PluginSparse.Optimization.Models;

/// <summary>Minimizes a polynomial within a ball and some walls: the step of a problem without constraints.</summary>
internal static class BallStep
{
    // Newton's method starts from the minimum of the quadratic part. It ends when it moves by this share of the step.
    private const int NewtonSteps = 3;
    private const double Settled = 0.02;
    private const int MostHalvings = 4;

    private const int Bisections = 30;

    // The least damping, as shares of the slope and of the largest curvature. Rounding would swamp the walls below it.
    private const double SlopeDamping = 1e-6;
    private const double CurvatureDamping = 1e-13;

    // A wall shortens a step. The damping is then lowered a few times, until the length is this near to the radius.
    private const int MostRelaxations = 5;
    private const double Near = 0.1;

    public static double[] Minimize(Cubic cubic, double radius, IReadOnlyList<Wall> walls)
    {
        double[] step = new double[cubic.Gradient.Length];
        for (int k = 0; k < NewtonSteps; k++)
        {
            (double[] gradient, double[] hessian) = cubic.QuadraticAt(step);
            double[] move = Vectors.Subtract(MinimizeQuadratic(gradient, hessian, radius, walls), step);

            // The first move is always made in full, since the walls may exclude the centre.
            double share = k == 0 ? 1 : Backtrack(cubic, step, move);
            Vectors.AddTo(step, share, move);
            if (share * Vectors.Norm(move) <= Settled * Vectors.Norm(step))
            {
                break;
            }
        }

        return step;
    }

    /// <summary>The step -(H + damping · I)⁻¹ g with the least damping that keeps it in the ball, bent by the walls.</summary>
    public static double[] MinimizeQuadratic(
        double[] gradient,
        double[] hessian,
        double radius,
        IReadOnlyList<Wall> walls
    )
    {
        double slope = Vectors.Norm(gradient);
        if (!double.IsNormal(slope) || Spectrum.Of(hessian) is not { } spectrum)
        {
            return new double[gradient.Length];
        }

        // Dividing by the slope makes the rest independent of the objective's scale.
        double[] curvatures = Vectors.Scale(1 / slope, spectrum.Values);
        double[] slopes = Array.ConvertAll(spectrum.Vectors, vector => Vectors.Dot(vector, gradient) / slope);
        double least = Math.Max(0, -curvatures.Min()) + SlopeDamping + (CurvatureDamping * Vectors.MaxNorm(curvatures));
        double damping = DampingFor(slopes, curvatures, least, radius);
        double[] step = new double[gradient.Length];
        for (int k = 0; k < step.Length; k++)
        {
            Vectors.AddTo(step, -slopes[k] / (curvatures[k] + damping), spectrum.Vectors[k]);
        }

        if (walls.All(wall => wall.Allows(step)))
        {
            return step;
        }

        gradient = Vectors.Scale(1 / slope, gradient);
        hessian = Vectors.Scale(1 / slope, hessian);
        step = WithinWalls(gradient, hessian, damping, walls) ?? new double[gradient.Length];
        for (int k = 0; k < MostRelaxations && damping > least && Vectors.Norm(step) < (1 - Near) * radius; k++)
        {
            damping = least + ((damping - least) * Math.Max(Vectors.Norm(step) / radius, Near));
            double[]? longer = WithinWalls(gradient, hessian, damping, walls);
            if (longer is null || Vectors.Norm(longer) > (1 + Near) * radius)
            {
                break;
            }

            step = longer;
        }

        return step;
    }

    private static double Backtrack(Cubic cubic, double[] step, double[] move)
    {
        double value = cubic.Value(step);
        double share = 1;
        for (int k = 0; k <= MostHalvings; k++)
        {
            if (cubic.Value(Vectors.Add(step, share, move)) < value)
            {
                return share;
            }

            share /= 2;
        }

        return 0;
    }

    private static double DampingFor(double[] slopes, double[] curvatures, double least, double radius)
    {
        bool IsTooLong(double damping)
        {
            double square = 0;
            for (int k = 0; k < slopes.Length; k++)
            {
                double along = slopes[k] / (curvatures[k] + damping);
                square += along * along;
            }

            return square > radius * radius;
        }

        if (!IsTooLong(least))
        {
            return least;
        }

        double low = least;
        double high = least + (1 / radius);
        for (int k = 0; k < Bisections; k++)
        {
            double middle = (low + high) / 2;
            if (IsTooLong(middle))
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return high;
    }

    private static double[]? WithinWalls(double[] gradient, double[] hessian, double damping, IReadOnlyList<Wall> walls)
    {
        if (Cholesky.Of(hessian, damping) is not { } factor)
        {
            return null;
        }

        var program = new QuadraticProgram(factor, gradient);
        foreach (Wall wall in walls)
        {
            program.Add(wall.Normal, wall.Bound);
        }

        return program.Solve()?.Solution;
    }
}
