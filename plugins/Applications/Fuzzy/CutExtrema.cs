using PluginSparse.Algebra;
using PluginSparse.Kernel;
using PluginSparse.Optimization;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Fuzzy;

/// <summary>A linear function that is added to the surrogate.</summary>
internal sealed record Correction(double[] Centre, double Offset, double[] Slopes)
{
    public double At(double[] point) => Offset + Vectors.Dot(Slopes, Vectors.Subtract(point, Centre));
}

/// <summary>Finds a surrogate's minimum or maximum in each of a series of nested boxes.</summary>
internal sealed class CutExtrema(SplineSum sum, IOptimizer optimizer, Random random, CancellationToken cancellation)
{
    // Each box is probed at this many points per dimension, and descents start from the best few.
    private const int Probes = 300;
    private const int Starts = 6;

    // Extrema often lie on a face or in a corner. Probes are drawn this far beyond each side and pushed back onto it.
    private const double Overhang = 0.25;

    // A descent's first step as a share of its box, and its evaluations per dimension.
    private const double InitialStep = 0.05;
    private const int Evaluations = 200;

    public static double[] Clamp(Box box, double[] point) =>
        [.. point.Select((x, t) => Math.Clamp(x, box.Lower[t], box.Upper[t]))];

    /// <summary>The ends of one side, at the lowest point of sign · surrogate. The boxes come widest first.</summary>
    public async ValueTask<CutEnd[]> FindAsync(IReadOnlyList<Box> boxes, int sign)
    {
        var found = new Sample[boxes.Count];
        for (int k = 0; k < boxes.Count; k++)
        {
            IEnumerable<double[]> probes = BestProbes(boxes[k], sign);
            foreach (double[] start in k > 0 ? probes.Append(found[k - 1].Point) : probes)
            {
                found[k] = Lower(found[k], await DescendAsync(boxes[k], start, sign));
            }
        }

        // What was found in an inner box lies in the outer ones too, which keeps the cuts nested.
        for (int k = boxes.Count - 2; k >= 0; k--)
        {
            Sample inner = found[k + 1];
            found[k] = Lower(Lower(found[k], inner), await DescendAsync(boxes[k], inner.Point, sign));
        }

        return [.. found.Select((sample, k) => new CutEnd(k, sign, boxes[k], sample))];
    }

    public double Value(double[] point) => SurrogateErrors.Values(sum, point)[0][0];

    /// <summary>The local minimum of sign · surrogate in a box, with a correction if one is given.</summary>
    public async ValueTask<Sample> DescendAsync(Box box, double[] start, int sign, Correction? correction = null)
    {
        correction ??= new Correction(start, 0, new double[start.Length]);
        double[] widths = Vectors.Subtract(box.Upper, box.Lower);
        Sample Evaluate(double[] unit, Derivatives derivatives)
        {
            double[] point = InBox(box, unit);
            double[] value = [0];
            double[] gradient = new double[derivatives == Derivatives.None ? 0 : unit.Length];
            sum.Evaluate(point, value, gradient);
            return new Sample(unit, sign * (value[0] + correction.At(point)))
            {
                Gradient = [.. gradient.Select((slope, t) => sign * (slope + correction.Slopes[t]) * widths[t])],
            };
        }

        double[] first = [.. start.Select((x, t) => widths[t] > 0 ? (x - box.Lower[t]) / widths[t] : 0.5)];
        Problem problem = Problem.Of(first, Evaluate, Derivatives.Gradient) with { InitialStep = InitialStep };
        int budget = Evaluations * (start.Length + 1);
        Sample best = (await Minimizer.RunAsync(optimizer, problem, budget, random, cancellation)).Best!;
        return best with { Point = InBox(box, best.Point) };
    }

    private static Sample Lower(Sample? known, Sample other) =>
        known is null || other.Value < known.Value ? other : known;

    private static double[] InBox(Box box, double[] unit) =>
        Clamp(box, [.. unit.Select((u, t) => double.Lerp(box.Lower[t], box.Upper[t], u))]);

    private IEnumerable<double[]> BestProbes(Box box, int sign)
    {
        double[][] probes = new double[Probes * sum.Dimension][];
        for (int k = 0; k < probes.Length; k++)
        {
            double[] draw = random.NextPoint(sum.Dimension);
            probes[k] = InBox(box, Array.ConvertAll(draw, u => double.Lerp(-Overhang, 1 + Overhang, u)));
        }

        double[] values = new double[probes.Length];
        sum.EvaluateBatch([.. probes.SelectMany(point => point)], values);
        return probes.Index().OrderBy(probe => sign * values[probe.Index]).Take(Starts).Select(probe => probe.Item);
    }
}
