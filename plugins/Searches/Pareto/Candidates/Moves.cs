using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Searches.Pareto;

/// <summary>Random points near good ones. They may lie outside the unit cube, and between allowed values.</summary>
internal sealed class Moves(ParameterSpace space, Random random)
{
    // The lengths of random steps are spread evenly over the orders of magnitude between these.
    private const double ShortestStep = 0.003;
    private const double LongestStep = 0.4;

    // A step changes about this many parameters: one that changes all of many hardly ever helps.
    private const double ChangedParameters = 3;

    /// <summary>A step from one of some points, or a point on the line through two of them.</summary>
    public double[] Near(IReadOnlyList<double[]> anchors)
    {
        double[] first = anchors[random.Next(anchors.Count)];
        double[] second = anchors[random.Next(anchors.Count)];
        if (ReferenceEquals(first, second) || random.Next(3) > 0)
        {
            return Step(first, ShortestStep * Math.Pow(LongestStep / ShortestStep, random.NextDouble()));
        }

        // Designs on a front tend to lie on a curve, which also goes on beyond its known ends.
        return OnLine(first, second, share: (1.5 * random.NextDouble()) - 0.5);
    }

    /// <summary>A point on the line through two of some points, up to the width of the cube from the first.</summary>
    public double[] Along(IReadOnlyList<double[]> anchors)
    {
        double[] first = anchors[random.Next(anchors.Count)];
        double[] second = anchors[random.Next(anchors.Count)];
        double apart = Vectors.MaxNorm(Vectors.Subtract(second, first));
        return apart < ShortestStep ? first : OnLine(first, second, random.NextDouble() / apart);
    }

    /// <summary>A step of about some length in each of a few parameters. A discrete one moves at least to a neighbour.</summary>
    public double[] Step(double[] point, double length)
    {
        double[] moved = [.. point];
        double[] normal = random.NextNormal(point.Length);
        int surely = random.Next(point.Length);
        for (int t = 0; t < moved.Length; t++)
        {
            Parameter parameter = space.Free[t];
            double chance = (parameter.IsDiscrete ? 0.5 : ChangedParameters) / point.Length;
            if (t != surely && random.NextDouble() > chance)
            {
                continue;
            }

            double least = parameter.IsDiscrete ? parameter.UnitSpacing(point[t]) : 0;
            double step = Math.CopySign(Math.Max(length * Math.Abs(normal[t]), least), normal[t]);
            moved[t] = parameter.HasLabels ? random.NextDouble() : point[t] + step;
        }

        return moved;
    }

    private double[] OnLine(double[] first, double[] second, double share)
    {
        double[] point = Vectors.Add(first, share, Vectors.Subtract(second, first));
        return [.. point.Select((x, t) => space.Free[t].HasLabels ? first[t] : x)];
    }
}
