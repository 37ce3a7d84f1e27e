using MathNet.Numerics.LinearAlgebra;
using PluginSparse.Algebra;

namespace PluginSparse.Optimization.Models;

/// <summary>A quadratic for each response round a centre, and the minimum of the problem that they stand for.</summary>
internal sealed class LocalModel
{
    private readonly IModelledFunction _function;
    private readonly Neighbourhood _near;
    private readonly double[] _values;
    private readonly (double[] Gradient, double[] Hessian)[] _quadratics;

    /// <summary>Fits the quadratics. The Hessians, in the cube's coordinates, are the models' memory and are updated.</summary>
    public LocalModel(
        IModelledFunction function,
        Sample centre,
        Neighbourhood near,
        Stencil stencil,
        double[][] hessians
    )
    {
        (_function, _near, _values) = (function, near, function.Responses(centre));
        int d = near.Axes.Length,
            all = centre.Point.Length;
        double[][] responses = [.. near.Samples.Select(function.Responses)];
        int Place(int k) => (near.Axes[k / d] * all) + near.Axes[k % d];
        double Unit(int k) => near.Units[k / d] * near.Units[k % d];
        _quadratics =
        [
            .. _values.Select(
                (value, r) =>
                {
                    (double[] gradient, double[] hessian) = stencil.Fit(
                        Array.ConvertAll(responses, own => own[r] - value),
                        [.. Enumerable.Range(0, d * d).Select(k => hessians[r][Place(k)] * Unit(k))]
                    );
                    (gradient, hessian) = double.IsFinite(Vectors.MaxNorm(hessian) + Vectors.MaxNorm(gradient))
                        ? (gradient, hessian)
                        : (new double[d], new double[d * d]);
                    for (int k = 0; k < hessian.Length; k++)
                    {
                        hessians[r][Place(k)] = hessian[k] / Unit(k);
                    }

                    return (gradient, hessian);
                }
            ),
        ];
    }

    public Sample Predict(double[] offset)
    {
        double[] responses = new double[_values.Length];
        for (int r = 0; r < responses.Length; r++)
        {
            responses[r] =
                _values[r]
                + Vectors.Dot(
                    offset,
                    Vectors.Add(_quadratics[r].Gradient, 0.5, Vectors.Multiply(_quadratics[r].Hessian, offset))
                );
        }

        return _function.Compose(_near.ToCube(offset), responses);
    }

    /// <summary>The offset in a box at which the modelled problem is best.</summary>
    /// <param name="room">The box.</param>
    /// <param name="margin">How far inside the inequalities to aim, in local units.</param>
    /// <param name="solvers">For problems that are more than one quadratic: each takes over where the last one stalled.</param>
    /// <param name="random">For those solvers.</param>
    public async ValueTask<double[]> MinimizeAsync(
        Box room,
        double margin,
        IReadOnlyList<IOptimizer> solvers,
        Random random
    )
    {
        int d = room.Lower.Length;
        Sample centre = Predict(new double[d]);
        double[] fence = _near.Fence is var (_, bound) ? [-bound] : [];
        if (!_function.IsComposite && centre.Inequalities.Length + centre.Equalities.Length == 0)
        {
            var plain = new Sample([], 0)
            {
                Gradient = _quadratics[0].Gradient,
                Inequalities = fence,
                InequalityGradients = _near.Fence is var (normal, _) ? [normal] : [],
            };
            return Vectors.MaxNorm(plain.Gradient) == 0
                ? new double[d]
                : QuadraticStep.Solve(Convex(_quadratics[0].Hessian, d), plain, room).Direction;
        }

        // Each constraint is measured by how much it changes over the region, so that one tolerance fits all.
        double[] widths = Vectors.Subtract(room.Upper, room.Lower);
        double[] Offset(double[] unit) => [.. unit.Select((u, k) => room.Lower[k] + (u * widths[k]))];
        double[] scales = ConstraintScales(centre, d);
        Sample Evaluate(double[] unit, Derivatives _)
        {
            double[] offset = Offset(unit);
            Sample sample = Predict(offset);
            return sample.Failed
                ? new Sample(unit, double.PositiveInfinity)
                : new Sample(unit, sample.Value - centre.Value)
                {
                    Inequalities =
                    [
                        .. sample.Inequalities.Select((g, k) => (g / scales[k]) + margin),
                        .. fence.Select(value => value + Vectors.Dot(_near.Fence!.Value.Normal, offset)),
                    ],
                    Equalities = [.. sample.Equalities.Select((h, k) => h / scales[sample.Inequalities.Length + k])],
                };
        }

        Sample? best = null;
        double tolerance = Math.Max(margin / 2, 1e-9);
        foreach (
            IOptimizer solver in solvers.Where(solver =>
                solver.Traits.HandlesEqualities || scales.Length + fence.Length == 0
            )
        )
        {
            double[] start = best?.Point
                ?? [.. widths.Select((width, k) => width > 0 ? Math.Clamp(-room.Lower[k] / width, 0, 1) : 0)];
            Minimum found = await Minimizer.RunAsync(
                solver,
                Problem.Of(start, Evaluate) with
                {
                    FeasibilityTolerance = tolerance,
                    InitialStep = 0.3,
                },
                80 * (d + 2),
                random
            );
            best = found.Best is not null && Minimizer.IsBetter(found.Best, best, tolerance) ? found.Best : best;
            if (found.Reason == StopReason.Converged)
            {
                break;
            }
        }

        return best is null ? new double[d] : Offset(best.Point);
    }

    // Along a direction of negative curvature, a step should go to the edge of the region, as it does without curvature.
    private static double[] Convex(double[] hessian, int d)
    {
        if (Cholesky.Of(hessian) is not null || Vectors.MaxNorm(hessian) is not (> 0 and double size))
        {
            return hessian;
        }

        var decomposition = Matrix<double>
            .Build.Dense(d, d, (row, column) =>
                (hessian[(row * d) + column] + hessian[(column * d) + row]) / (2 * size)
            )
            .Evd(Symmetricity.Symmetric);
        double[] convex = new double[d * d];
        for (int k = 0; k < d; k++)
        {
            Vectors.AddOuter(
                convex,
                size * Math.Max(decomposition.EigenValues[k].Real, 0),
                decomposition.EigenVectors.Column(k).ToArray()
            );
        }

        return convex;
    }

    private double[] ConstraintScales(Sample centre, int d)
    {
        double[] values = [.. centre.Inequalities, .. centre.Equalities],
            scales = new double[values.Length];
        for (int k = 0; k < d && values.Length > 0; k++)
        {
            double[] offset = new double[d];
            offset[k] = _near.Room.Upper[k] > -_near.Room.Lower[k] ? _near.Room.Upper[k] : _near.Room.Lower[k];
            if (Predict(offset) is { Failed: false } edge)
            {
                scales =
                [
                    .. edge
                        .Inequalities.Concat(edge.Equalities)
                        .Select((value, j) => double.Hypot(scales[j], value - values[j])),
                ];
            }
        }

        return [.. scales.Zip(values, (scale, value) => scale > 0 ? scale
                : value != 0 ? Math.Abs(value)
                : 1)];
    }
}
