using PluginSparse.Algebra;
using PluginSparse.Kernel;
using PluginSparse.Optimization;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Optimization;

/// <summary>
/// The study's problem with splines in place of the objective and of the constraints that cost a run. Constraints on
/// parameters alone stay exact.
/// </summary>
internal sealed class SurrogateModel
{
    // Minima aim this far inside each inequality, as a distance in the unit cube, so that they are truly feasible.
    private const double Margin = 1e-10;

    // Free constraints are formulas, exact to rounding, so their differences can be short.
    private const double DifferenceStep = 1e-6;

    private readonly Question _question;
    private readonly SplineSum _sum;
    private readonly int[] _modelled;
    private readonly int _residuals;
    private readonly double[] _shifts;
    private readonly double[] _scales;

    public SurrogateModel(Question question, SampledGrid grid, bool withResiduals)
    {
        IReadOnlyList<Constraint> constraints = question.Study.Constraints;
        (_question, _shifts) = (question, new double[constraints.Count]);
        _modelled = [.. Enumerable.Range(0, constraints.Count).Where(k => !constraints[k].IsFree)];
        _residuals = withResiduals ? grid.Runs.Max(run => run.Residuals.Length) : 0;
        _scales =
        [
            .. constraints.Select(
                (_, k) => 1 / Question.Spread(grid.Values(run => run.Constraints[k]).Where(double.IsFinite))
            ),
        ];
        _sum = grid.Fit([
            ("", run => run.Cost),
            .. _modelled.Select((string, Func<Evaluation, double>) (k) => ("", run => run.Constraints[k])),
            .. Enumerable
                .Range(0, _residuals)
                .Select((string, Func<Evaluation, double>) (k) => ("", run => run.Residuals[k])),
        ]).Sum;
    }

    public bool HasModelledConstraints => _modelled.Length > 0;

    public Problem From(double[] start) =>
        Problem.Of(start, Evaluate, _residuals > 0 ? Derivatives.Gradient : Derivatives.Hessian) with
        {
            FeasibilityTolerance = Margin / 2,
        };

    /// <summary>Shifts the modelled constraints so that they agree with a run. Each round then misses them by much less.</summary>
    public void Correct(Evaluation run)
    {
        double[] values = new double[_sum.Outputs];
        _sum.Evaluate(_question.Unit(run), values);
        foreach ((int place, int k) in _modelled.Index())
        {
            double shift = run.Constraints[k] - values[1 + place];
            _shifts[k] =
                shift + (_question.Study.Constraints[k].IsEquality ? 0 : 0.05 * Math.Max(run.Constraints[k], 0));
        }
    }

    private Sample Evaluate(double[] point, Derivatives derivatives)
    {
        int d = point.Length,
            outputs = _sum.Outputs;
        double[] values = new double[outputs],
            gradients = new double[derivatives == Derivatives.None ? 0 : outputs * d];
        double[] hessians = new double[derivatives == Derivatives.Hessian ? outputs * d * d : 0];
        _sum.Evaluate(point, values, gradients, hessians);
        double[] Gradient(int output) => gradients.Length == 0 ? [] : gradients[(output * d)..((output + 1) * d)];

        (double[] constraints, double[][] normals) = FreeConstraints(point, derivatives);
        foreach ((int place, int k) in _modelled.Index())
        {
            (constraints[k], normals[k]) = (values[1 + place] + _shifts[k], Gradient(1 + place));
        }

        double[][] Normals(int[] numbers) =>
            gradients.Length == 0 ? [] : Array.ConvertAll(numbers, k => Vectors.Scale(_scales[k], normals[k]));
        var sample = new Sample(point, values[0])
        {
            Gradient = Gradient(0),
            Hessian = hessians.Length == 0 ? [] : hessians[..(d * d)],
            Inequalities = Array.ConvertAll(_question.Inequalities, k => (_scales[k] * constraints[k]) + Margin),
            Equalities = Array.ConvertAll(_question.Equalities, k => _scales[k] * constraints[k]),
            InequalityGradients = Normals(_question.Inequalities),
            EqualityGradients = Normals(_question.Equalities),
        };
        if (_residuals == 0)
        {
            return sample;
        }

        double[] residuals = values[^_residuals..];
        double[][] rows =
            gradients.Length == 0 ? [] : [.. Enumerable.Range(outputs - _residuals, _residuals).Select(Gradient)];
        double[] gradient = rows.Zip(residuals)
            .Aggregate(new double[gradients.Length == 0 ? 0 : d], (sum, term) =>
                Vectors.Add(sum, 2 * term.Second, term.First)
            );
        return sample with
        {
            Value = Vectors.Dot(residuals, residuals),
            Gradient = gradient,
            Residuals = residuals,
            ResidualGradients = rows,
        };
    }

    private (double[] Values, double[][] Normals) FreeConstraints(double[] point, Derivatives derivatives)
    {
        double[] At(double[] unit) => _question.WithoutRun(_question.Unrounded(unit)).Constraints;
        bool any = _modelled.Length < _shifts.Length;
        double[][] normals = [.. _shifts.Select(_ => new double[point.Length])];
        for (int t = 0; any && derivatives != Derivatives.None && t < point.Length; t++)
        {
            double[] below = [.. point],
                above = [.. point];
            (below[t], above[t]) = (Math.Max(point[t] - DifferenceStep, 0), Math.Min(point[t] + DifferenceStep, 1));
            foreach ((int k, double change) in Vectors.Subtract(At(above), At(below)).Index())
            {
                normals[k][t] = double.IsFinite(change) ? change / (above[t] - below[t]) : 0;
            }
        }

        return (any ? At(point) : new double[_shifts.Length], normals);
    }
}
