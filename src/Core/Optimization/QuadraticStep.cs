using PluginSparse.Algebra;

namespace PluginSparse.Optimization;

/// <summary>The step that minimizes a quadratic model within a box and under a sample's linearized constraints.</summary>
/// <param name="Direction">The step.</param>
/// <param name="Multipliers">The Lagrange multipliers of the inequalities, then those of the equalities.</param>
/// <param name="Relaxed">Whether the linearized constraints could not be met, so that the step only lessens their violation.</param>
public sealed record QuadraticStep(double[] Direction, double[] Multipliers, bool Relaxed)
{
    /// <summary>The steps from a point that stay in the unit cube and within a radius in each coordinate.</summary>
    public static Box Room(double[] point, double radius = 1) =>
        new(Array.ConvertAll(point, x => Math.Max(-x, -radius)), Array.ConvertAll(point, x => Math.Min(1 - x, radius)));

    /// <summary>Solves for the step. A Hessian that is not positive definite is shifted until it is.</summary>
    /// <param name="hessian">The model's Hessian, row by row.</param>
    /// <param name="at">The gradient, and the constraints with their gradients.</param>
    /// <param name="room">The allowed steps.</param>
    public static QuadraticStep Solve(double[] hessian, Sample at, Box room)
    {
        double[] values = [.. at.Inequalities, .. at.Equalities];
        double[][] normals = [.. at.InequalityGradients, .. at.EqualityGradients];
        var none = new QuadraticStep(new double[at.Gradient.Length], new double[values.Length], true);
        if (Convex(hessian, at.Gradient, room) is not { } factor)
        {
            return none;
        }

        if (Under(values) is { } exact)
        {
            return exact;
        }

        // Demand of each constraint only what the least violating step achieves.
        double[] closest = LeastViolation(values, normals, at.Inequalities.Length, room);
        double[] reachable =
        [
            .. values.Select(
                (value, k) =>
                    k < at.Inequalities.Length
                        ? Math.Min(value, -Vectors.Dot(normals[k], closest))
                        : -Vectors.Dot(normals[k], closest)
            ),
        ];
        return (Under(reachable) ?? none with { Direction = closest }) with { Relaxed = true };

        QuadraticStep? Under(double[] constants)
        {
            var program = new QuadraticProgram(factor, at.Gradient);
            for (int k = 0; k < constants.Length; k++)
            {
                program.Add(normals[k], -constants[k], k >= at.Inequalities.Length);
            }

            program.AddBox(room);
            return program.Solve() is ({ } step, { } multipliers)
                ? new QuadraticStep(
                    [.. step.Select((s, t) => Math.Clamp(s, room.Lower[t], room.Upper[t]))],
                    multipliers[..constants.Length],
                    false
                )
                : null;
        }
    }

    // The first shift keeps the free minimum within a million widths of the room, or rounding would swamp the constraints.
    private static Cholesky? Convex(double[] hessian, double[] gradient, Box room)
    {
        double width = Vectors.MaxNorm(Vectors.Subtract(room.Upper, room.Lower)),
            size = Vectors.MaxNorm(hessian);
        double shift = Math.Max(1e-6 * Vectors.MaxNorm(gradient) / width, 1e-15 * size);
        for (shift = shift == 0 ? 1 : shift; double.IsFinite(shift); shift = Math.Max(4 * shift, 1e-8 * size))
        {
            if (Cholesky.Of(hessian, shift / 2) is not null)
            {
                return Cholesky.Of(hessian, shift);
            }
        }

        return null;
    }

    // Least squares of the distances to the linearized constraints, with one slack variable for each.
    private static double[] LeastViolation(double[] values, double[][] normals, int inequalities, Box room)
    {
        const double StepWeight = 1e-6;
        int d = room.Lower.Length,
            n = d + values.Length;
        double[] hessian = Vectors.Identity(n);
        for (int t = 0; t < d; t++)
        {
            hessian[t * (n + 1)] = StepWeight;
        }

        var program = new QuadraticProgram(Cholesky.Of(hessian)!, new double[n]);
        for (int k = 0; k < values.Length; k++)
        {
            double[] row = [.. normals[k], .. new double[values.Length]];
            row[d + k] = Vectors.Norm(normals[k]) is > 0 and double length ? -length : -1;
            program.Add(row, -values[k], k >= inequalities);
        }

        program.AddBox(room);
        return program.Solve()?.Solution[..d] ?? new double[d];
    }
}
