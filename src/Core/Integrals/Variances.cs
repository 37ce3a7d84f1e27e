using System.Runtime.CompilerServices;
using PluginSparse.Slicing;

namespace PluginSparse.Integrals;

/// <summary>
/// The variance of a sum of tensor products and the total Sobol part of each dimension, as quadratic forms in the
/// surpluses. With the masses M, the means m and the covariances C = M - m mᵀ of each dimension, the total part of
/// dimension t has the matrix C_t ∏ M_s over s ≠ t, and the variance Σ_t (∏ m mᵀ over s &lt; t) C_t (∏ M_s over s &gt; t).
/// </summary>
/// <remarks>
/// One recursion over the dimensions gives all of them. It cuts two sums into slices by their nodes, merges the finer
/// slices of each for every slice of the other, and goes on with the remaining dimensions, as <see cref="Recorder"/>
/// does. So no pair of grid points is ever visited.
/// </remarks>
internal sealed class Variances
{
    private readonly AxisIntegrals[] _axes;
    private readonly Stage[] _stages;

    /// <summary>Analyzes the sum with these surpluses, in the order of the grid.</summary>
    public Variances(Suffixes suffixes, AxisIntegrals[] axes, double[] surpluses)
    {
        _axes = axes;
        _stages = [.. axes.Select((_, depth) => new Stage(suffixes, depth))];
        TotalParts = new double[axes.Length];
        Term[] terms = [.. suffixes.Points.Select((point, suffix) => new Term(suffix, 0, surpluses[point]))];
        InnerProduct(0, terms, terms, share: 1, isMarginal: true);
    }

    public double Variance { get; private set; }

    public double[] TotalParts { get; }

    /// <summary>The integral of the product of two sums over the dimensions from this depth on.</summary>
    /// <param name="depth">The first dimension.</param>
    /// <param name="left">One sum.</param>
    /// <param name="right">The other, which may be the same span.</param>
    /// <param name="share">The factor with which this integral enters the mean square of the whole.</param>
    /// <param name="isMarginal">Whether both are the whole sum's mean over the earlier dimensions.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double InnerProduct(
        int depth,
        ReadOnlySpan<Term> left,
        ReadOnlySpan<Term> right,
        double share,
        bool isMarginal = false
    )
    {
        if (left.IsEmpty || right.IsEmpty)
        {
            return 0;
        }

        if (depth == _axes.Length)
        {
            return left[0].Weight * right[0].Weight;
        }

        if (depth == _axes.Length - 1)
        {
            return OnPole(left, right, share, isMarginal);
        }

        Stage stage = _stages[depth];
        Slices leftSlices = stage.Left;
        Slices rightSlices = left == right ? stage.Left : stage.Right;
        leftSlices.Cut(left);
        if (rightSlices != leftSlices)
        {
            rightSlices.Cut(right);
        }

        if (leftSlices.Count == 1 && rightSlices.Count == 1 && !isMarginal)
        {
            return OfSingleSlices(depth, leftSlices, rightSlices, share);
        }

        return OfSlices(depth, leftSlices, rightSlices, share, isMarginal);
    }

    // The integral is the covariance along this dimension plus the product of the means along it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double OfSlices(int depth, Slices left, Slices right, double share, bool isMarginal)
    {
        double varying = WithFiner(depth, left, right, withDiagonal: true, share);
        if (left != right)
        {
            varying += WithFiner(depth, right, left, withDiagonal: false, share);
        }

        int constant = _axes[depth].Constant;
        bool hasConstant = constant >= 0 && (left.At(constant) >= 0 || right.At(constant) >= 0);
        if (hasConstant)
        {
            double covariance = varying - OfMeans(depth, left, right, skipped: constant, -share, isMarginal: false);
            Count(depth, covariance, share, isMarginal);
            return covariance + OfMeans(depth, left, right, skipped: -1, share, isMarginal);
        }

        // The two products of means are the same here, and cancel in the integral.
        if (share != 0 || isMarginal)
        {
            Count(depth, varying - OfMeans(depth, left, right, skipped: -1, 0, isMarginal), share, isMarginal);
        }

        return varying;
    }

    // Both parts are multiples of one integral. Without this, a pair of terms would branch in every dimension.
    private double OfSingleSlices(int depth, Slices left, Slices right, double share)
    {
        AxisIntegrals axis = _axes[depth];
        double means = axis.Means[left.Place(0)] * axis.Means[right.Place(0)];
        bool hasConstant = left.Place(0) == axis.Constant || right.Place(0) == axis.Constant;
        double mass = hasConstant ? means : axis.Mass(left.Place(0), right.Place(0));
        double rest = InnerProduct(depth + 1, left[0], right[0], share * mass);
        Count(depth, (mass - means) * rest, share, isMarginal: false);
        return mass * rest;
    }

    // The products of each coarse slice with the finer ones. In a square, each of those stands for its mirror image too.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double WithFiner(int depth, Slices coarse, Slices fine, bool withDiagonal, double share)
    {
        Stage stage = _stages[depth];
        stage.Links.Find(fine, coarse, _axes[depth].Masses, withDiagonal);
        double sum = 0;
        for (int slice = 0; slice < coarse.Count; slice++)
        {
            stage.Merged.Clear();
            for (int link = stage.Links.First(slice); link >= 0; link = stage.Links[link].Next)
            {
                (int finer, _, double mass) = stage.Links[link];
                bool isMirrored = coarse == fine && finer != slice;
                stage.Merged.Add(isMirrored ? 2 * mass : mass, fine[finer]);
            }

            sum += InnerProduct(depth + 1, coarse[slice], stage.Merged.Terms, share);
        }

        return sum;
    }

    private double OfMeans(int depth, Slices left, Slices right, int skipped, double share, bool isMarginal)
    {
        ReadOnlySpan<Term> leftMean = Mean(depth, left, skipped, _stages[depth].Merged);
        ReadOnlySpan<Term> rightMean = left == right ? leftMean : Mean(depth, right, skipped, _stages[depth].Other);
        return InnerProduct(depth + 1, leftMean, rightMean, share, isMarginal);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<Term> Mean(int depth, Slices slices, int skipped, Union union)
    {
        union.Clear();
        for (int slice = 0; slice < slices.Count; slice++)
        {
            if (slices.Place(slice) != skipped)
            {
                union.Add(_axes[depth].Means[slices.Place(slice)], slices[slice]);
            }
        }

        return union.Terms;
    }

    // In the last dimension a suffix is the place of its node, and the sums are plain ones.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double OnPole(ReadOnlySpan<Term> left, ReadOnlySpan<Term> right, double share, bool isMarginal)
    {
        (double leftConstant, double leftMean) = MeanOnPole(left);
        (double rightConstant, double rightMean) = MeanOnPole(right);
        double varying = MassesOnPole(left, right, withDiagonal: true) + MassesOnPole(right, left, withDiagonal: false);
        double covariance = varying - (leftMean * rightMean);
        Count(_axes.Length - 1, covariance, share, isMarginal);
        return covariance + ((leftConstant + leftMean) * (rightConstant + rightMean));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Constant, double OfTheRest) MeanOnPole(ReadOnlySpan<Term> terms)
    {
        AxisIntegrals axis = _axes[^1];
        double constant = 0;
        double mean = 0;
        foreach (ref readonly Term term in terms)
        {
            if (term.Suffix == axis.Constant)
            {
                constant = term.Weight;
            }
            else
            {
                mean += term.Weight * axis.Means[term.Suffix];
            }
        }

        return (constant, mean);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double MassesOnPole(ReadOnlySpan<Term> coarse, ReadOnlySpan<Term> fine, bool withDiagonal)
    {
        PoleIndex index = _stages[^1].Pole;
        AxisEntry[][] masses = _axes[^1].Masses;
        index.Hold(coarse);
        double sum = 0;
        foreach (ref readonly Term term in fine)
        {
            double row = 0;
            foreach ((int place, double mass) in masses[term.Suffix])
            {
                if ((withDiagonal || place != term.Suffix) && index.Has(place, coarse, out int other))
                {
                    row += mass * coarse[other].Weight;
                }
            }

            sum += term.Weight * row;
        }

        return sum;
    }

    private void Count(int dimension, double covariance, double share, bool isMarginal)
    {
        TotalParts[dimension] += share * covariance;
        if (isMarginal)
        {
            Variance += covariance;
        }
    }

    /// <summary>What the recursion works with at one depth.</summary>
    private sealed class Stage(Suffixes suffixes, int depth)
    {
        public Slices Left { get; } = new(suffixes, depth);

        public Slices Right { get; } = new(suffixes, depth);

        public Links Links { get; } = new(suffixes.Axes[depth].Nodes.Count);

        public Union Merged { get; } = new(suffixes.Count(depth + 1));

        public Union Other { get; } = new(suffixes.Count(depth + 1));

        public PoleIndex Pole { get; } = new(suffixes.Axes[depth].Nodes.Count);
    }
}
