using PluginSparse.Algebra;
using PluginSparse.Kernel;
using PluginSparse.Optimization;

namespace PluginSparse.Applications.Fuzzy;

/// <summary>Finds a surrogate's minimum or maximum in each of a series of nested boxes.</summary>
internal sealed class CutExtrema(SplineSum sum, IOptimizer optimizer, Random random, CancellationToken cancellation)
{
    // Each box is probed at this many points per dimension, and descents start from the best few.
    private const int Probes = 300;
    private const int Starts = 6;

    /// <summary>The lowest point of sign · surrogate in each box. The boxes come widest first.</summary>
    public async ValueTask<Sample[]> FindAsync(IReadOnlyList<Box> boxes, int sign)
    {
        int d = sum.Dimension;
        var found = new Sample[boxes.Count];
        for (int k = 0; k < boxes.Count; k++)
        {
            // Extrema often lie on a face or in a corner, so a third of the coordinates are pushed onto the boundary.
            double[][] probes =
            [
                .. Enumerable
                    .Range(0, Probes * d)
                    .Select(_ =>
                        InBox(boxes[k], Vectors.IntoCube([.. random.NextPoint(d).Select(u => (1.5 * u) - 0.25)]))
                    ),
            ];
            double[] values = new double[probes.Length];
            sum.EvaluateBatch([.. probes.SelectMany(point => point)], values);
            foreach (
                double[] start in probes
                    .Zip(values)
                    .OrderBy(probe => sign * probe.Second)
                    .Take(Starts)
                    .Select(probe => probe.First)
                    .Concat(k > 0 ? [found[k - 1].Point] : [])
            )
            {
                found[k] = Lower(found[k], await DescendAsync(boxes[k], start, sign));
            }
        }

        // What was found in an inner box lies in the outer ones too, which keeps the cuts nested.
        for (int k = boxes.Count - 2; k >= 0; k--)
        {
            found[k] = Lower(Lower(found[k], found[k + 1]), await DescendAsync(boxes[k], found[k + 1].Point, sign));
        }

        return found;
    }

    public double Value(double[] point) => Surrogates.SurrogateErrors.Values(sum, point)[0][0];

    /// <summary>The local minimum of sign · surrogate in a box, with a correction if one is given.</summary>
    public async ValueTask<Sample> DescendAsync(Box box, double[] start, int sign, Correction? correction = null)
    {
        correction ??= new Correction(start, 0, new double[start.Length]);
        double[] widths = Vectors.Subtract(box.Upper, box.Lower);
        Sample Evaluate(double[] unit, Derivatives derivatives)
        {
            double[] point = InBox(box, unit),
                value = [0],
                gradient = new double[derivatives == Derivatives.None ? 0 : unit.Length];
            sum.Evaluate(point, value, gradient);
            return new Sample(
                unit,
                sign
                    * (
                        value[0]
                        + correction.Offset
                        + Vectors.Dot(correction.Slopes, Vectors.Subtract(point, correction.Centre))
                    )
            )
            {
                Gradient = [.. gradient.Select((slope, t) => sign * (slope + correction.Slopes[t]) * widths[t])],
            };
        }

        double[] first = [.. start.Select((x, t) => widths[t] > 0 ? (x - box.Lower[t]) / widths[t] : 0.5)];
        Minimum minimum = await Minimizer.RunAsync(
            optimizer,
            Problem.Of(first, Evaluate, Derivatives.Gradient) with
            {
                InitialStep = 0.05,
            },
            200 * (start.Length + 1),
            random,
            cancellation
        );
        return minimum.Best! with { Point = InBox(box, minimum.Best.Point) };
    }

    private static Sample Lower(Sample? known, Sample other) =>
        known is null || other.Value < known.Value ? other : known;

    private static double[] InBox(Box box, double[] unit) =>
        [.. unit.Select((u, t) => Math.Clamp(double.Lerp(box.Lower[t], box.Upper[t], u), box.Lower[t], box.Upper[t]))];
}
