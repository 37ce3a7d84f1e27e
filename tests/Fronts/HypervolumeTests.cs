using PluginSparse.Fronts;
using PluginSparse.Host.Fronts;
using PluginSparse.Optimization;
using PluginSparse.Searches.Pareto;

namespace PluginSparse.Tests.Fronts;

/// <summary>Dominance and the hypervolume against brute force, on seeded random points with and without ties.</summary>
public class HypervolumeTests
{
    private const int Trials = 60;

    public static TheoryData<int> ObjectiveCounts => [2, 3, 4, 5, 6];

    [Theory]
    [MemberData(nameof(ObjectiveCounts))]
    public void The_front_holds_the_points_that_no_other_beats(int objectives)
    {
        static bool Beats(double[] point, double[] other) =>
            point.Zip(other).All(pair => pair.First <= pair.Second) && !point.SequenceEqual(other);

        for (int seed = 0; seed < Trials; seed++)
        {
            double[][] points = Points(seed, objectives, most: 60);
            int[] all = [.. Enumerable.Range(0, points.Length)];
            int[] expected = [.. all.Where(i => !points.Any(other => Beats(other, points[i])))];
            var running = new RunningFront();
            Array.ForEach(points, point => running.Add(point));

            Assert.Equal(expected, Dominance.Unbeaten(all, i => points[i]).Order());
            Assert.Equal(
                expected.Select(i => string.Join(' ', points[i])).Distinct().Order(),
                running.Costs.Select(point => string.Join(' ', point)).Order()
            );
        }
    }

    [Theory]
    [MemberData(nameof(ObjectiveCounts))]
    public void The_hypervolume_after_each_point_is_that_of_inclusion_and_exclusion(int objectives)
    {
        // Some points lie on the reference, and some beyond it.
        double[] reference = [.. Enumerable.Range(0, objectives).Select(k => k == 0 ? 0.75 : 1.1)];
        for (int seed = 0; seed < Trials; seed++)
        {
            double[][] points = Points(seed, objectives, most: 10);

            var volume = Hypervolume.Of(points, reference);

            Assert.True(volume.IsExact);
            Assert.All(volume.Growth, (reached, i) =>
                Assert.Equal(ByInclusion(points[..(i + 1)], reference), reached, 1e-12)
            );
        }
    }

    [Theory]
    [MemberData(nameof(ObjectiveCounts))]
    public void The_estimate_for_large_fronts_is_within_two_percent(int objectives)
    {
        var random = new Random(objectives);
        double[] OnSphere()
        {
            double[] normal = random.NextNormal(objectives);
            double length = Math.Sqrt(normal.Sum(x => x * x));
            return [.. normal.Select(x => Math.Abs(x) / length)];
        }

        double[][] points = [.. Enumerable.Range(0, 60).Select(_ => OnSphere())];
        double[] reference = [.. Enumerable.Repeat(1.1, objectives)];

        Assert.Equal(1, Hypervolume.Estimate(points, reference).Total / Hypervolume.Of(points, reference).Total, 0.02);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void The_expected_gain_is_the_mean_gain_of_normal_runs(int objectives)
    {
        const int Samples = 8000;
        const double Deviation = 0.2;
        var random = new Random(objectives);
        double[][] front = [.. Enumerable.Range(0, 5).Select(_ => random.NextPoint(objectives))];
        double[] reference = [.. Enumerable.Repeat(1.1, objectives)];
        double[] mean = [.. front[0].Select(cost => cost - 0.1)];
        double before = Hypervolume.Of(front, reference).Total;
        double Gain(double[] scores)
        {
            double[] run = [.. mean.Zip(scores, (centre, score) => centre + (Deviation * score))];
            return Hypervolume.Of([.. front, run], reference).Total - before;
        }

        double[] gains = [.. Enumerable.Range(0, Samples).Select(_ => Gain(random.NextNormal(objectives)))];
        double average = gains.Average();
        double standardError = Math.Sqrt(gains.Average(gain => Math.Pow(gain - average, 2)) / Samples);
        var expected = new HypervolumeGain(front, reference, front[0], (_, unit) => unit);
        double Expected(double deviation) =>
            expected.Of([.. mean.Select(own => new Forecast(null, [own], [deviation]))])[0];

        Assert.Equal(average, Expected(Deviation), 4 * standardError);
        Assert.Equal(Gain(new double[objectives]), Expected(0), 1e-12);
    }

    [Fact]
    public void Nothing_is_gained_below_a_floor()
    {
        var gain = new HypervolumeGain(
            [
                [0, 0.5],
                [0.5, 0],
            ],
            [1, 1],
            [0, 0.5],
            (_, unit) => unit,
            [0, double.NegativeInfinity]
        );
        double Of(params double[] costs) => gain.Of([.. costs.Select(cost => new Forecast(null, [cost], [0]))])[0];

        Assert.Equal(0, Of(-0.25, 0.75));
        Assert.Equal(0.5 * 0.25, Of(-0.25, 0.25), 1e-12);
        Assert.Equal(0.25 * 0.25, Of(0.75, -0.25), 1e-12);
    }

    [Theory]
    [InlineData(true, new[] { 0, 1e-17, 0, 0.1, 0.25, 0.3, 0.7 })]
    [InlineData(false, new[] { 0, 0, 0.05, 0.1, 0.25, 0.3, 0.7 })]
    [InlineData(false, new[] { 3.0, 3, 3, 4, 4, 5, 6 })]
    [InlineData(false, new[] { 3.0, 3, 3, 3 })]
    public void Ties_at_the_best_value_alone_show_a_floor(bool isFloor, double[] values)
    {
        double[][] costs = [.. values.Select(value => (double[])[value])];
        var frame = new FrontFrame([new Objective("f", Maximize: false)], costs, costs);

        Assert.Equal([isFloor ? 0 : double.NegativeInfinity], Floors.Of(costs, frame));
    }

    // For every other seed the costs are quarters, so that many are equal.
    private static double[][] Points(int seed, int objectives, int most)
    {
        var random = new Random(seed);
        double Cost() => int.IsEvenInteger(seed) ? random.NextDouble() : random.Next(5) / 4.0;
        double[] Point() => [.. Enumerable.Range(0, objectives).Select(_ => Cost())];
        return [.. Enumerable.Range(0, random.Next(1, most + 1)).Select(_ => Point())];
    }

    // What each point beats, less what it shares with the points after it.
    private static double ByInclusion(double[][] points, double[] reference)
    {
        double sum = 0;
        foreach ((int i, double[] point) in points.Index())
        {
            double own = reference.Zip(point, (limit, cost) => Math.Max(limit - cost, 0)).Aggregate((a, b) => a * b);
            double[][] shared = [.. points[(i + 1)..].Select(other => other.Zip(point, Math.Max).ToArray())];
            sum += own - ByInclusion(shared, reference);
        }

        return sum;
    }
}
