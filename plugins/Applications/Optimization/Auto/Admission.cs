using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Applications.Optimization.Auto;

/// <summary>Keeps runs to whole numbers and to the constraints on parameters, which cost nothing to check.</summary>
internal sealed class Admission(Question question)
{
    private static readonly Feasibility s_projection = new(1e-11);

    private readonly ParameterSpace _space = question.Study.Space;
    private readonly int[] _inequalities = [.. question.Inequalities.Where(k => question.Study.Constraints[k].IsFree)];
    private readonly int[] _equalities = [.. question.Equalities.Where(k => question.Study.Constraints[k].IsFree)];

    public bool HasConstraints => _inequalities.Length + _equalities.Length > 0;

    public bool Allows(double[] userPoint)
    {
        Evaluation? free = HasConstraints ? question.WithoutRun(userPoint) : null;
        return free is null
            || (
                _inequalities.All(k => free.Constraints[k] <= free.Tolerances[k])
                && _equalities.All(k => Math.Abs(free.Constraints[k]) <= free.Tolerances[k])
            );
    }

    /// <summary>The nearest allowed point that a few steps find, or null.</summary>
    public double[]? Admit(double[] point) =>
        Nearest(point) is var nearest && Allows(_space.FromUnit(nearest)) ? nearest : null;

    /// <summary>The point moved as far towards the constraints as it can be.</summary>
    public double[] Nearest(double[] point)
    {
        // Whole numbers move freely at first. Then they are rounded, and the others make up for that.
        point = Vectors.IntoCube(point);
        foreach (
            bool holdIntegers in _space.Free.Any(parameter => parameter.IsInteger) ? [false, true] : (bool[])[true]
        )
        {
            point = Allows(_space.FromUnit(point)) ? point : Project(point, holdIntegers);
        }

        return _space.ToUnit(_space.FromUnit(point));
    }

    /// <summary>By how much a point misses the constraints.</summary>
    public double Violation(double[] point) => Constraints(point, _space.FromUnit(point)).Violation();

    private double[] Project(double[] start, bool holdIntegers)
    {
        double[] rounded = _space.ToUnit(_space.FromUnit(start));
        double[] Held(double[] point) =>
            [.. point.Select((x, t) => holdIntegers && _space.Free[t].IsInteger ? rounded[t] : x)];
        Problem problem = Problem.Of(start, (point, _) => Constraints(point, question.Unrounded(Held(point)))) with
        {
            DifferenceStep = 1e-6,
            FeasibilityTolerance = 0,
        };

        // The problem answers at once, so this does not wait.
        return Held(
            Minimizer
                .RunAsync(s_projection, problem, 30 * ((2 * start.Length) + 2), new Random(0))
                .AsTask()
                .GetAwaiter()
                .GetResult()
                .Best?.Point
                ?? start
        );
    }

    private Sample Constraints(double[] point, double[] userPoint)
    {
        double[] values = question.WithoutRun(userPoint).Constraints;
        return new Sample(point, 0)
        {
            Inequalities = Array.ConvertAll(_inequalities, k => values[k]),
            Equalities = Array.ConvertAll(_equalities, k => values[k]),
        };
    }
}
