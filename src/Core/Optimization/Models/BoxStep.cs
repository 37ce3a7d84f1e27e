using PluginSparse.Algebra;

namespace PluginSparse.Optimization.Models;

/// <summary>
/// Minimizes a modelled problem within a box and some walls: the step where there are constraints, or where the
/// objective is a formula of the responses.
/// </summary>
internal sealed class BoxStep
{
    private const int EvaluationsPerParameter = 80;
    private const double FirstStep = 0.3;
    private const double LeastTolerance = 1e-9;

    private readonly LocalModel _model;
    private readonly double[] _lower;
    private readonly double[] _upper;
    private readonly List<Wall> _slanted = [];
    private readonly double _margin;
    private readonly Sample _centre;

    // Each constraint is measured by how much it changes over the box, so that one tolerance fits all.
    private readonly double[] _scales;

    /// <param name="model">The modelled problem.</param>
    /// <param name="dimension">That of its offsets.</param>
    /// <param name="radius">Half the width of the box.</param>
    /// <param name="walls">Further limits.</param>
    /// <param name="margin">How far inside the inequalities to aim, as the length of an offset.</param>
    public BoxStep(LocalModel model, int dimension, double radius, IReadOnlyList<Wall> walls, double margin)
    {
        _model = model;
        _lower = [.. Enumerable.Repeat(-radius, dimension)];
        _upper = [.. Enumerable.Repeat(radius, dimension)];
        _margin = margin;
        _centre = model.Predict(new double[dimension]);
        foreach (Wall wall in walls)
        {
            Add(wall);
        }

        _scales = ConstraintScales();
    }

    /// <summary>The best offset that the solvers find. Each takes over where the last one stalled.</summary>
    public double[] Minimize(IReadOnlyList<IOptimizer> solvers, Random random)
    {
        bool isConstrained = _scales.Length + _slanted.Count > 0;
        double tolerance = Math.Max(_margin / 2, LeastTolerance);
        double[] centre = [.. _lower.Zip(_upper, (low, high) => high > low ? Math.Clamp(low / (low - high), 0, 1) : 0)];
        Sample? best = null;
        foreach (IOptimizer solver in solvers.Where(solver => solver.Traits.HandlesEqualities || !isConstrained))
        {
            Problem problem = Problem.Of(best?.Point ?? centre, Evaluate) with
            {
                FeasibilityTolerance = tolerance,
                InitialStep = FirstStep,
            };

            // The problem answers at once, so this does not wait.
            int budget = EvaluationsPerParameter * (centre.Length + 2);
            Minimum found = Minimizer.RunAsync(solver, problem, budget, random).AsTask().GetAwaiter().GetResult();
            best = found.Best is not null && Minimizer.IsBetter(found.Best, best, tolerance) ? found.Best : best;
            if (found.Reason == StopReason.Converged)
            {
                break;
            }
        }

        return best is null ? new double[centre.Length] : ToOffset(best.Point);
    }

    // A wall across one coordinate narrows the box, which any solver can keep to.
    private void Add(Wall wall)
    {
        int k = Array.FindIndex(wall.Normal, entry => entry != 0);
        if (k != Array.FindLastIndex(wall.Normal, entry => entry != 0))
        {
            _slanted.Add(wall);
        }
        else if (wall.Normal[k] > 0)
        {
            _upper[k] = Math.Min(_upper[k], wall.Bound / wall.Normal[k]);
            _lower[k] = Math.Min(_lower[k], _upper[k]);
        }
        else
        {
            _lower[k] = Math.Max(_lower[k], wall.Bound / wall.Normal[k]);
            _upper[k] = Math.Max(_lower[k], _upper[k]);
        }
    }

    private double[] ToOffset(double[] unit) => [.. unit.Select((u, k) => _lower[k] + (u * (_upper[k] - _lower[k])))];

    private Sample Evaluate(double[] unit, Derivatives derivatives)
    {
        double[] offset = ToOffset(unit);
        Sample sample = _model.Predict(offset);
        if (sample.Failed)
        {
            return new Sample(unit, double.PositiveInfinity);
        }

        return new Sample(unit, sample.Value - _centre.Value)
        {
            Inequalities =
            [
                .. sample.Inequalities.Select((g, k) => (g / _scales[k]) + _margin),
                .. _slanted.Select(wall => Vectors.Dot(wall.Normal, offset) - wall.Bound),
            ],
            Equalities = [.. sample.Equalities.Select((h, k) => h / _scales[sample.Inequalities.Length + k])],
        };
    }

    private double[] ConstraintScales()
    {
        double[] values = [.. _centre.Inequalities, .. _centre.Equalities];
        double[] scales = new double[values.Length];
        for (int k = 0; k < _lower.Length && values.Length > 0; k++)
        {
            double[] offset = new double[_lower.Length];
            offset[k] = _upper[k] > -_lower[k] ? _upper[k] : _lower[k];
            if (_model.Predict(offset) is { Failed: false } edge)
            {
                foreach ((int j, double value) in edge.Inequalities.Concat(edge.Equalities).Index())
                {
                    scales[j] = double.Hypot(scales[j], value - values[j]);
                }
            }
        }

        // A constraint that does not change here is measured by its size.
        for (int j = 0; j < scales.Length; j++)
        {
            if (scales[j] == 0)
            {
                scales[j] = values[j] == 0 ? 1 : Math.Abs(values[j]);
            }
        }

        return scales;
    }
}
