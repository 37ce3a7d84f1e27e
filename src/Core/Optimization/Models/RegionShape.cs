using MathNet.Numerics.LinearAlgebra;

namespace PluginSparse.Optimization.Models;

/// <summary>
/// The shape of a trust region: an ellipsoid that slowly takes on the shape of the objective's contours. A round region
/// has to shrink to a valley's width. In this one's coordinates the valley is a bowl, and steps along it stay long.
/// </summary>
internal sealed class RegionShape(int dimension)
{
    // One model says little about curvatures below this share of its largest.
    private const double Flattest = 0.02;

    // A curvature counts for little while the slope along the step is this many times as large.
    private const double SlopeShare = 0.2;

    // This share of the mean squared axis is added to each, which keeps their ratio within a million.
    private const double Ridge = 1e-12;

    // The ellipsoid is the set of x with xᵀ C⁻¹ x ≤ 1. Adapting keeps its volume.
    private readonly Matrix<double> _covariance = Matrix<double>.Build.DenseIdentity(dimension);

    /// <summary>The root mean square of the lengths of its axes.</summary>
    public double Size { get; private set; } = 1;

    /// <summary>The lower triangular map from the unit ball to the ellipsoid's section along some coordinates.</summary>
    /// <param name="axes">The coordinates that may change.</param>
    /// <param name="widening">For each of them, a length by which to widen the section along it.</param>
    public Matrix<double> Root(int[] axes, double[] widening)
    {
        // With the held coordinates first, the last block of Cholesky's factor is that of the section.
        int[] order = [.. Enumerable.Range(0, dimension).Except(axes), .. axes];
        int held = dimension - axes.Length;
        var ordered = Matrix<double>.Build.Dense(dimension, dimension, (i, j) => _covariance[order[i], order[j]]);
        for (int k = 0; k < axes.Length; k++)
        {
            ordered[held + k, held + k] += widening[k] * widening[k];
        }

        return ordered.Cholesky().Factor.SubMatrix(held, axes.Length, held, axes.Length);
    }

    /// <summary>Moves the shape a share of the way to the one in which a Hessian is a multiple of the identity.</summary>
    /// <param name="axes">The coordinates that the Hessian is about.</param>
    /// <param name="hessian">The Hessian in the cube's coordinates, times the square of the radius.</param>
    /// <param name="slope">What the model promised for a step of one radius.</param>
    /// <param name="share">From 0 to 1.</param>
    public void Adapt(int[] axes, Matrix<double> hessian, double slope, double share)
    {
        Matrix<double> root = Root(axes, new double[axes.Length]);
        if (Spectrum.Of(root.TransposeThisAndMultiply(hessian * root).ToRowMajorArray()) is not { } local)
        {
            return;
        }

        double floor = Math.Max(Flattest * local.Values.Max(Math.Abs), SlopeShare * slope);
        double[] logs = Array.ConvertAll(local.Values, curvature => Math.Log(Math.Abs(curvature) + floor));
        double mean = logs.Average();
        if (!double.IsFinite(mean))
        {
            return;
        }

        var stretched = Matrix<double>.Build.Dense(axes.Length, axes.Length, (t, k) =>
            local.Vectors[k][t] * Math.Exp(share * (mean - logs[k]) / 2)
        );
        Matrix<double> newRoot = root * stretched;
        Replace(axes, newRoot.TransposeAndMultiply(newRoot));
    }

    private void Replace(int[] axes, Matrix<double> section)
    {
        double meanSquare = section.Trace() / axes.Length;
        Size = Math.Sqrt(meanSquare);
        foreach (int t in axes)
        {
            _covariance.ClearRow(t);
            _covariance.ClearColumn(t);
        }

        for (int i = 0; i < axes.Length; i++)
        {
            for (int j = 0; j < axes.Length; j++)
            {
                _covariance[axes[i], axes[j]] = section[i, j];
            }

            _covariance[axes[i], axes[i]] += Ridge * meanSquare;
        }
    }
}
