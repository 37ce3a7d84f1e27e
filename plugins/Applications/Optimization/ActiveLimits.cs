using PluginSparse.Files;
using PluginSparse.Searches;

namespace PluginSparse.Applications.Optimization;

/// <summary>The constraints and bounds that a run lies on, and that thus hold it back.</summary>
internal static class ActiveLimits
{
    // A constraint is active within this share of its typical size, and a bound within this share of its range.
    private const double Active = 1e-4;

    public static string[] Constraints(StudyProblem problem, IReadOnlyList<Evaluation> history, Evaluation run)
    {
        bool IsActive(Constraint constraint, int k)
        {
            IEnumerable<Evaluation> successes = history.Where(own => own.Failure is null);
            double size = Typical.Large(successes.Select(own => Math.Abs(own.Constraints[k])));
            return constraint.IsEquality || run.Constraints[k] >= -Active * size;
        }

        return [.. problem.Study.Constraints.Where(IsActive).Select(constraint => constraint.Text)];
    }

    public static string[] Bounds(StudyProblem problem, Evaluation run)
    {
        List<string> bounds = [];
        foreach ((Parameter parameter, double unit) in problem.Study.Space.Free.Zip(problem.PointOf(run)))
        {
            if (parameter.HasLabels)
            {
                continue;
            }

            if (unit <= parameter.ToUnit(parameter.Lower) + Active)
            {
                bounds.Add($"{parameter.Name} >= {Numbers.Exact(parameter.Lower)}");
            }
            else if (unit >= parameter.ToUnit(parameter.Upper) - Active)
            {
                bounds.Add($"{parameter.Name} <= {Numbers.Exact(parameter.Upper)}");
            }
        }

        return [.. bounds];
    }
}
