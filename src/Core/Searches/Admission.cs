using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Searches;

/// <summary>
/// Keeps points of the unit cube to the allowed values of the parameters, and to the constraints on parameters alone,
/// which cost nothing to check.
/// </summary>
/// <param name="problem">The study.</param>
public sealed class Admission(StudyProblem problem)
{
    // A projection aims this far inside the inequalities, as a distance in the cube, and takes at most so many steps.
    private const double Margin = 1e-11;
    private const int MostSteps = 30;

    // An equality that is missed by more than this share of its tolerance is projected onto.
    private const double AllowedSlack = 1e-4;

    // Free constraints are formulas, exact to rounding, so their differences can be short.
    private const double DifferenceStep = 1e-6;

    // A space of discrete parameters can be listed up to this size.
    private const double MostListed = 200_000;

    private static readonly Feasibility s_projection = new(Margin);

    private readonly ParameterSpace _space = problem.Study.Space;
    private readonly int[] _inequalities = [.. problem.Inequalities.Where(k => problem.Study.Constraints[k].IsFree)];
    private readonly int[] _equalities = [.. problem.Equalities.Where(k => problem.Study.Constraints[k].IsFree)];

    /// <summary>Whether a run at a point would meet the free constraints.</summary>
    public bool Allows(double[] point)
    {
        if (_inequalities.Length + _equalities.Length == 0)
        {
            return true;
        }

        Evaluation free = problem.DeriveRounded(point);
        return _inequalities.All(k => free.Constraints[k] <= free.Tolerances[k])
            && _equalities.All(k => Math.Abs(free.Constraints[k]) <= free.Tolerances[k]);
    }

    /// <summary>The nearest allowed point that a few steps find, or null.</summary>
    public double[]? Admit(double[] point)
    {
        double[] nearest = Nearest(point);
        return Allows(nearest) ? nearest : null;
    }

    /// <summary>Of some points, each moved towards the free constraints, the one that then misses them least.</summary>
    public double[] LeastViolating(IEnumerable<double[]> points) =>
        points.Select(Nearest).MinBy(point => ToSample(problem.DeriveRounded(point), point).Violation())!;

    /// <summary>Every allowed point, if all parameters are discrete and the points are not too many; else none.</summary>
    public IEnumerable<double[]> ListAll()
    {
        IReadOnlyList<Parameter> free = _space.Free;
        double size = free.Aggregate(1.0, (product, parameter) => product * parameter.AllowedCount);
        if (size is 0 or > MostListed)
        {
            return [];
        }

        double[] PointAt(int[] places) => [.. places.Select((place, t) => free[t].ToUnit(free[t].AllowedValue(place)))];
        int[] lastPlaces = [.. free.Select(parameter => (int)parameter.AllowedCount - 1)];
        return Grids.Subspaces.Below(lastPlaces, 0).Select(PointAt).Where(Allows);
    }

    private double[] Nearest(double[] point)
    {
        // Discrete parameters move freely at first. Then they are rounded, and the others make up for that.
        point = Vectors.IntoCube(point);
        if (_space.HasDiscrete && !Allows(point))
        {
            point = Project(point, parameter => parameter.HasLabels);
        }

        if (!Allows(point) || UsesSlack(point))
        {
            point = Project(point, parameter => parameter.IsDiscrete);
        }

        return Round(point);
    }

    // A search would gain from missing an equality by its whole tolerance, and report a better optimum than there is.
    private bool UsesSlack(double[] point)
    {
        if (_equalities.Length == 0)
        {
            return false;
        }

        Evaluation free = problem.DeriveRounded(point);
        return _equalities.Any(k => Math.Abs(free.Constraints[k]) > AllowedSlack * free.Tolerances[k]);
    }

    private double[] Round(double[] point) => _space.ToUnit(_space.FromUnit(point));

    private double[] Project(double[] start, Predicate<Parameter> isHeld)
    {
        double[] rounded = Round(start);
        double[] Hold(double[] point) => [.. point.Select((x, t) => isHeld(_space.Free[t]) ? rounded[t] : x)];
        Problem violation = Problem.Of(start, (point, _) => ToSample(problem.Derive(Hold(point)), point)) with
        {
            DifferenceStep = DifferenceStep,
            FeasibilityTolerance = 0,
        };
        int evaluations = MostSteps * ((2 * start.Length) + 2);

        // The problem answers at once, so this does not wait.
        Task<Minimum> found = Minimizer.RunAsync(s_projection, violation, evaluations, new Random(0)).AsTask();
        return Hold(found.GetAwaiter().GetResult().Best?.Point ?? start);
    }

    private Sample ToSample(Evaluation free, double[] point) =>
        new(point, 0)
        {
            Inequalities = Array.ConvertAll(_inequalities, k => free.Constraints[k]),
            Equalities = Array.ConvertAll(_equalities, k => free.Constraints[k]),
        };
}
