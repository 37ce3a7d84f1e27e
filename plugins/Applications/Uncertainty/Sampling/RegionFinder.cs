using PluginSparse.Algebra;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>
/// Finds a mixture that covers the regions where a margin is below 0, however rare and however many. Wide draws scout
/// all directions. Their hits are split into clusters, and each cluster then moves by itself towards its own most
/// probable part, by the cross-entropy method (Kurtz and Song, 2013). So no region is lost to a likelier one. Half of
/// the draws go to the <see cref="DesignPoints"/> that the first hits lead to.
/// </summary>
internal sealed class RegionFinder(Draws draws, Random random)
{
    private const int MostClusters = 12;
    private const int PeakStarts = 60;
    private const int Rounds = 3;
    private const int MostRounds = 10;

    // With fewer hits than this, so many draws with the lowest margins lead the way.
    private const int FewestHits = 30;

    // Hits whose directions from the origin have a larger cosine than this start in one cluster.
    private const double SameDirection = 0.85;

    // Weights are evened out until they are worth this share of a cluster's hits.
    private const double LeastEffectiveShare = 0.25;

    // A cluster with less than this share of the probability is given up.
    private const double LeastMass = 1e-5;

    // The wide bells keep this share of the draws, which bounds the weights where the clusters do not reach.
    private const double Defence = 0.1;

    /// <summary>The draws of one round.</summary>
    public int RoundSize => Math.Clamp(200 * draws.Dimension, 1200, 10_000);

    /// <param name="margins">The margin of each draw.</param>
    public Mixture Find(Func<double[][], double[]> margins)
    {
        Mixture wide = Mixture.Wide(draws.Dimension);
        Mixture mixture = wide;
        List<Cluster> clusters = [];
        List<Cluster> peaks = [];
        int roundsInside = 0;
        for (int round = 0; round < MostRounds && roundsInside < Rounds; round++)
        {
            Cloud cloud = mixture.Spread(draws.Any(round == 0 ? 2 * RoundSize : RoundSize, random));
            double[] values = margins(cloud.Draws);
            int[] hits = [.. Enumerable.Range(0, cloud.Count).Where(k => values[k] < 0)];
            if (hits.Length >= FewestHits)
            {
                roundsInside++;
            }
            else
            {
                hits = [.. Enumerable.Range(0, cloud.Count).OrderBy(k => NaNLast(values[k])).Take(FewestHits)];
            }

            if (round == 0)
            {
                peaks = Peaks(cloud, hits, margins);
            }

            List<double[]> centres = round == 0 ? Seeds(cloud, hits) : clusters.ConvertAll(cluster => cluster.Centre);
            clusters = Regroup(cloud, hits, centres);
            mixture = Cover(clusters, dropsLight: roundsInside > 1);
            mixture = (peaks.Count > 0 ? mixture.With(Cover(peaks, dropsLight: true), 0.5) : mixture).With(
                wide,
                Defence
            );
        }

        return mixture;
    }

    private static double NaNLast(double value) => double.IsNaN(value) ? double.PositiveInfinity : value;

    private static IEnumerable<double[]> NearestFirst(Cloud cloud, int[] hits) =>
        hits.Select(k => cloud.Draws[k]).OrderBy(draw => Vectors.Dot(draw, draw));

    // The design points, each with the probability beyond its tangent plane.
    private static List<Cluster> Peaks(Cloud cloud, int[] hits, Func<double[][], double[]> margins) =>
        DesignPoints
            .From([.. NearestFirst(cloud, hits).Take(PeakStarts)], margins)
            .ConvertAll(point => new Cluster(point, Width: 1, Gauss.Below(-Vectors.Norm(point))));

    // The nearest hit, and then again and again the one whose direction differs most from those taken.
    private static List<double[]> Seeds(Cloud cloud, int[] hits)
    {
        double[][] near = [.. NearestFirst(cloud, hits).Take(Math.Max(hits.Length / 2, FewestHits))];
        double[][] directions = Array.ConvertAll(near, draw => Vectors.Scale(1 / Vectors.Norm(draw), draw));
        double[] likeness = Array.ConvertAll(near, _ => -1.0);
        List<double[]> seeds = [];
        int next = 0;
        while (seeds.Count < MostClusters && likeness[next] < SameDirection)
        {
            seeds.Add(near[next]);
            for (int k = 0; k < near.Length; k++)
            {
                likeness[k] = Math.Max(likeness[k], Vectors.Dot(directions[k], directions[next]));
            }

            next = Array.IndexOf(likeness, likeness.Min());
        }

        return seeds;
    }

    private static List<Cluster> Regroup(Cloud cloud, int[] hits, List<double[]> centres) =>
        [
            .. hits.GroupBy(k => centres.MinBy(centre => Distances.Squared(centre, cloud.Draws[k])))
                .Select(group => Summarize(cloud, [.. group])),
        ];

    private static Cluster Summarize(Cloud cloud, int[] members)
    {
        double[] logWeights = Array.ConvertAll(members, k => cloud.LogWeights[k]);
        double[] weights = Tempered(logWeights);
        double[] centre = new double[cloud.Draws[0].Length];
        for (int m = 0; m < members.Length; m++)
        {
            Vectors.AddTo(centre, weights[m], cloud.Draws[members[m]]);
        }

        double squares = Vectors.Dot(
            weights,
            Array.ConvertAll(members, k => Distances.Squared(centre, cloud.Draws[k]))
        );
        return new Cluster(centre, Math.Sqrt(squares / centre.Length), logWeights.Sum(Math.Exp));
    }

    // The weights, to the highest power at which no few of them outweigh the rest. They sum to 1.
    private static double[] Tempered(double[] logWeights)
    {
        const double Easing = 0.7;
        double largest = logWeights.Max();
        for (double power = 1; ; power *= Easing)
        {
            double[] weights = Array.ConvertAll(logWeights, log => Math.Exp(power * (log - largest)));
            weights = Vectors.Scale(1 / weights.Sum(), weights);
            if (1 / Vectors.Dot(weights, weights) >= LeastEffectiveShare * weights.Length)
            {
                return weights;
            }
        }
    }

    // Half of the draws go by probability, and half to all clusters alike.
    private static Mixture Cover(List<Cluster> clusters, bool dropsLight)
    {
        // A bell below width 1 alone would give weights without bound, so a small region gets one of each.
        const double Small = 0.5;
        const double Smallest = 0.01;
        double total = clusters.Sum(cluster => cluster.Mass) + double.Epsilon;
        List<Cluster> kept = clusters.FindAll(cluster => !dropsLight || cluster.Mass / total >= LeastMass);
        List<Bell> bells = [];
        foreach (Cluster cluster in kept.Count > 0 ? kept : clusters)
        {
            double share = (cluster.Mass / total) + (1.0 / clusters.Count);
            bells.Add(new Bell(cluster.Centre, Math.Max(cluster.Width, 1), share));
            if (cluster.Width is > Smallest and < Small)
            {
                bells.Add(new Bell(cluster.Centre, cluster.Width / Small, share / 2));
            }
        }

        return new Mixture(bells);
    }

    private sealed record Cluster(double[] Centre, double Width, double Mass);
}
