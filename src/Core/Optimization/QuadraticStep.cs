using PluginSparse.Algebra;

namespace PluginSparse.Optimization;

/// <summary>The step that minimizes a quadratic model within a box and under a sample's linearized constraints.</summary>
public sealed class QuadraticStep
{
    // The first shift keeps the free minimum within a million widths of the room, or rounding would swamp the
    // constraints. It is also above the Hessian's own rounding.
    private const double ShiftPerSlope = 1e-6;
    private const double Rounding = 1e-15;

    // A shift that does not suffice grows by this factor, and at once to this share of the Hessian.
    private const double ShiftGrowth = 4;
    private const double LeastLaterShift = 1e-8;

    // Among the steps that violate least, this weight on the length picks the shortest.
    private const double StepWeight = 1e-6;

    private QuadraticStep(double[] direction, double[] multipliers, bool relaxed)
    {
        Direction = direction;
        Multipliers = multipliers;
        Relaxed = relaxed;
    }

    /// <summary>The step.</summary>
    public double[] Direction { get; }

    /// <summary>The Lagrange multipliers of the inequalities, then those of the equalities.</summary>
    public double[] Multipliers { get; }

    /// <summary>Whether the linearized constraints could not be met, so that the step only lessens the miss.</summary>
    public bool Relaxed { get; }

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
        if (Convex(hessian, at.Gradient, room) is not { } factor)
        {
            return new QuadraticStep(new double[at.Gradient.Length], new double[values.Length], relaxed: true);
        }

        if (Under(values, relaxed: false) is { } exact)
        {
            return exact;
        }

        // Demand of each constraint only what the least violating step achieves.
        double[] closest = LeastViolation(values, normals, at.Inequalities.Length, room);
        double[] reachable = new double[values.Length];
        for (int k = 0; k < values.Length; k++)
        {
            double achieved = -Vectors.Dot(normals[k], closest);
            reachable[k] = k < at.Inequalities.Length ? Math.Min(values[k], achieved) : achieved;
        }

        return Under(reachable, relaxed: true) ?? new QuadraticStep(closest, new double[values.Length], relaxed: true);

        QuadraticStep? Under(double[] constants, bool relaxed)
        {
            var program = new QuadraticProgram(factor, at.Gradient);
            for (int k = 0; k < constants.Length; k++)
            {
                program.Add(normals[k], -constants[k], isEquality: k >= at.Inequalities.Length);
            }

            program.AddBox(room);
            if (program.Solve() is not { } solved)
            {
                return null;
            }

            double[] step = [.. solved.Solution.Select((s, t) => Math.Clamp(s, room.Lower[t], room.Upper[t]))];
            return new QuadraticStep(step, solved.Multipliers[..constants.Length], relaxed);
        }
    }

    // The factor of the Hessian with twice a shift that makes it positive definite; null if it is no number.
    private static Cholesky? Convex(double[] hessian, double[] gradient, Box room)
    {
        double width = Vectors.MaxNorm(Vectors.Subtract(room.Upper, room.Lower));
        double size = Vectors.MaxNorm(hessian);
        double shift = Math.Max(ShiftPerSlope * Vectors.MaxNorm(gradient) / width, Rounding * size);
        if (shift == 0)
        {
            shift = 1;
        }

        while (double.IsFinite(shift))
        {
            if (Cholesky.Of(hessian, shift / 2) is not null)
            {
                return Cholesky.Of(hessian, shift);
            }

            shift = Math.Max(ShiftGrowth * shift, LeastLaterShift * size);
        }

        return null;
    }

    // Least squares of the distances to the linearized constraints, with one slack variable for each.
    private static double[] LeastViolation(double[] values, double[][] normals, int inequalities, Box room)
    {
        int d = room.Lower.Length;
        int variables = d + values.Length;
        double[] hessian = Vectors.Identity(variables);
        for (int t = 0; t < d; t++)
        {
            hessian[(t * variables) + t] = StepWeight;
        }

        var program = new QuadraticProgram(Cholesky.Of(hessian)!, new double[variables]);
        for (int k = 0; k < values.Length; k++)
        {
            double[] row = [.. normals[k], .. new double[values.Length]];
            row[d + k] = -Vectors.NormOrOne(normals[k]);
            program.Add(row, -values[k], isEquality: k >= inequalities);
        }

        program.AddBox(room);
        return program.Solve()?.Solution[..d] ?? new double[d];
    }
}
