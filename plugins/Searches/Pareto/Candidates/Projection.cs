using PluginSparse.Algebra;

namespace PluginSparse.Searches.Pareto;

/// <summary>
/// Moves a point to allowed values, into the constraints that are known without a run, and onto the models of simulated
/// equalities. It takes the shortest steps that would do so if the constraints were linear.
/// </summary>
internal sealed class Projection
{
    private const int MostSteps = 12;
    private const double DifferenceStep = 1e-6;

    // A step aims this far inside an inequality, and one that is shorter than this has arrived at an equality.
    private const double Inside = 1e-9;
    private const double Arrived = 1e-11;

    // Keeps the step finite where constraints repeat or contradict each other.
    private const double Ridge = 1e-10;

    private readonly Beliefs _beliefs;
    private readonly Study _study;
    private readonly int[] _constraints;

    public Projection(Beliefs beliefs)
    {
        _beliefs = beliefs;
        _study = beliefs.Study;
        _constraints = [.. Enumerable.Range(0, _study.Constraints.Count).Where(CanFollow)];
    }

    public double[] Apply(double[] point)
    {
        double[] here = _study.Space.Snap(Vectors.IntoCube(point));
        if (_constraints.Length == 0)
        {
            return here;
        }

        List<int> movable = [.. Enumerable.Range(0, here.Length).Where(t => !_study.Space.Free[t].IsDiscrete)];

        // A constraint stays active once it was missed, or two of them would hand the point back and forth.
        SortedSet<int> active = [];
        for (int count = 0; count < MostSteps && movable.Count > 0; count++)
        {
            int[] missed = [.. _constraints.Where(IsMissedAt(here))];
            active.UnionWith(missed);
            if (missed.Length == 0 || Step(here, active, movable) is not { } step || Vectors.MaxNorm(step) < Arrived)
            {
                break;
            }

            double[] moved = Vectors.Add(here, 1, step);
            movable.RemoveAll(t => moved[t] is < 0 or > 1);
            here = Vectors.IntoCube(moved);
        }

        return here;
    }

    private bool CanFollow(int k)
    {
        bool hasModel = _beliefs.Models[_study.Objectives.Count + k] is not null;
        return _study.Constraints[k].IsFree || (_study.Constraints[k].IsEquality && hasModel);
    }

    private Func<int, bool> IsMissedAt(double[] point)
    {
        Evaluation[] known = _beliefs.KnownOf([point]);
        return k => _study.Constraints[k].IsEquality || known[0].Constraints[k] > known[0].Tolerances[k];
    }

    // Null if no constraint that is missed depends on what can move.
    private double[]? Step(double[] here, IEnumerable<int> active, List<int> movable)
    {
        List<double[]> probes = [here];
        foreach (int t in movable)
        {
            probes.Add([.. here]);
            probes[^1][t] += here[t] < 0.5 ? DifferenceStep : -DifferenceStep;
        }

        Evaluation[] known = _beliefs.KnownOf(probes);
        List<double[]> normals = [];
        List<double> distances = [];
        foreach (int k in active)
        {
            Forecast forecast = _beliefs.At(_study.Objectives.Count + k, probes, known);
            double[] gradient = new double[here.Length];
            foreach ((int i, int t) in movable.Index())
            {
                gradient[t] = (forecast.Value(i + 1) - forecast.Value(0)) / (probes[i + 1][t] - here[t]);
            }

            double length = Vectors.Norm(gradient);
            if (double.IsNormal(length))
            {
                normals.Add(Vectors.Scale(1 / length, gradient));
                distances.Add((forecast.Value(0) / length) + (_study.Constraints[k].IsEquality ? 0 : Inside));
            }
        }

        return normals.Count == 0 ? null : ShortestStep(normals, distances);
    }

    private static double[]? ShortestStep(List<double[]> normals, List<double> distances)
    {
        double[][] products =
        [
            .. normals.Select(
                (row, i) => normals.Select((other, j) => Vectors.Dot(row, other) + (i == j ? Ridge : 0)).ToArray()
            ),
        ];
        double[] weights = new DenseLu(products).Solve([.. distances]);
        double[] step = new double[normals[0].Length];
        for (int i = 0; i < normals.Count; i++)
        {
            Vectors.AddTo(step, -weights[i], normals[i]);
        }

        return step.All(double.IsFinite) ? step : null;
    }
}
