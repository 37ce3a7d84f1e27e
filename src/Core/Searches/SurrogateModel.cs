using PluginSparse.Algebra;
using PluginSparse.Kernel;
using PluginSparse.Optimization;
using PluginSparse.Surrogates;

namespace PluginSparse.Searches;

/// <summary>
/// The study's problem with splines in place of the objective and of the constraints that cost a run. Constraints on
/// parameters alone stay exact.
/// </summary>
internal sealed class SurrogateModel
{
    // Minima aim this far inside each inequality, as a distance in the unit cube, so that they are truly feasible.
    private const double Margin = 1e-10;

    // After a run has missed an inequality, the model aims this share of the miss further inside.
    private const double Overshoot = 0.05;

    // Free constraints are formulas, exact to rounding, so their differences can be short.
    private const double DifferenceStep = 1e-6;

    private readonly StudyProblem _problem;

    // Its outputs are the cost, the modelled constraints and the residuals, in this order.
    private readonly SplineSum _sum;
    private readonly int[] _modelled;
    private readonly int _residuals;
    private readonly double[] _shifts;
    private readonly double[] _scales;

    public SurrogateModel(StudyProblem problem, SampledGrid grid, bool withResiduals)
    {
        IReadOnlyList<Constraint> constraints = problem.Study.Constraints;
        _problem = problem;
        _shifts = new double[constraints.Count];
        _modelled = [.. Enumerable.Range(0, constraints.Count).Where(k => !constraints[k].IsFree)];
        _residuals = withResiduals ? grid.Runs.Max(run => run.Residuals.Length) : 0;
        _scales = new double[constraints.Count];
        for (int k = 0; k < _scales.Length; k++)
        {
            _scales[k] = 1 / Merit.Spread(grid.Values(run => run.Constraints[k]).Where(double.IsFinite));
        }

        List<(string, Func<Evaluation, double>)> outputs = [("", run => run.Cost)];
        foreach (int k in _modelled)
        {
            outputs.Add(("", run => run.Constraints[k]));
        }

        foreach (int k in Enumerable.Range(0, _residuals))
        {
            outputs.Add(("", run => run.Residuals[k]));
        }

        _sum = grid.Fit(outputs).Sum;
    }

    public Problem From(double[] start) =>
        Problem.Of(start, Evaluate, _residuals > 0 ? Derivatives.Gradient : Derivatives.Hessian) with
        {
            FeasibilityTolerance = Margin / 2,
        };

    /// <summary>Shifts the modelled constraints so that they agree with a run.</summary>
    public void Correct(Evaluation run)
    {
        double[] values = new double[_sum.Outputs];
        _sum.Evaluate(_problem.PointOf(run), values);
        foreach ((int place, int k) in _modelled.Index())
        {
            double miss = _problem.Study.Constraints[k].IsEquality ? 0 : Math.Max(run.Constraints[k], 0);
            _shifts[k] = run.Constraints[k] - values[1 + place] + (Overshoot * miss);
        }
    }

    private Sample Evaluate(double[] point, Derivatives derivatives)
    {
        int d = point.Length;
        bool hasGradients = derivatives != Derivatives.None;
        double[] values = new double[_sum.Outputs];
        double[] flatGradients = new double[hasGradients ? values.Length * d : 0];
        double[] hessians = new double[derivatives == Derivatives.Hessian ? values.Length * d * d : 0];
        _sum.Evaluate(point, values, flatGradients, hessians);
        double[][] gradients = [.. flatGradients.Chunk(d)];

        (double[] constraints, double[][] normals) = FreeConstraints(point, hasGradients);
        foreach ((int place, int k) in _modelled.Index())
        {
            constraints[k] = values[1 + place] + _shifts[k];
            normals[k] = hasGradients ? gradients[1 + place] : [];
        }

        double[][] Normals(int[] places) =>
            hasGradients ? Array.ConvertAll(places, k => Vectors.Scale(_scales[k], normals[k])) : [];
        var sample = new Sample(point, values[0])
        {
            Gradient = hasGradients ? gradients[0] : [],
            Hessian = hessians.Length == 0 ? [] : hessians[..(d * d)],
            Inequalities = Array.ConvertAll(_problem.Inequalities, k => (_scales[k] * constraints[k]) + Margin),
            Equalities = Array.ConvertAll(_problem.Equalities, k => _scales[k] * constraints[k]),
            InequalityGradients = Normals(_problem.Inequalities),
            EqualityGradients = Normals(_problem.Equalities),
        };
        if (_residuals == 0)
        {
            return sample;
        }

        return AsSumOfSquares(sample, values[^_residuals..], hasGradients ? gradients[^_residuals..] : []);
    }

    private static Sample AsSumOfSquares(Sample sample, double[] residuals, double[][] gradients)
    {
        double[] gradient = new double[sample.Gradient.Length];
        for (int k = 0; k < gradients.Length; k++)
        {
            Vectors.AddTo(gradient, 2 * residuals[k], gradients[k]);
        }

        return sample with
        {
            Value = Vectors.Dot(residuals, residuals),
            Gradient = gradient,
            Residuals = residuals,
            ResidualGradients = gradients,
        };
    }

    private (double[] Values, double[][] Normals) FreeConstraints(double[] point, bool withGradients)
    {
        double[][] normals = [.. _shifts.Select(_ => new double[point.Length])];
        if (_modelled.Length == _shifts.Length)
        {
            return (new double[_shifts.Length], normals);
        }

        for (int t = 0; withGradients && t < point.Length; t++)
        {
            double[] below = [.. point];
            double[] above = [.. point];
            below[t] = Math.Max(point[t] - DifferenceStep, 0);
            above[t] = Math.Min(point[t] + DifferenceStep, 1);
            double[] changes = Vectors.Subtract(_problem.Derive(above).Constraints, _problem.Derive(below).Constraints);
            foreach ((int k, double change) in changes.Index())
            {
                normals[k][t] = double.IsFinite(change) ? change / (above[t] - below[t]) : 0;
            }
        }

        return (_problem.Derive(point).Constraints, normals);
    }
}
