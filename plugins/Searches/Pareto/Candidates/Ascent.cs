using PluginSparse.Algebra;

namespace PluginSparse.Searches.Pareto;

/// <summary>A point of the unit cube and what it promises.</summary>
internal sealed record Candidate(double[] Point, double Promise);

/// <summary>Finds the new point that promises most: it rates many, and climbs from the best few.</summary>
internal sealed class Ascent(ParameterSpace space, Moves moves, Func<IEnumerable<double[]>, Candidate[]> rate)
{
    private const int Climbers = 4;
    private const int Rounds = 7;
    private const int RandomSteps = 4;

    // Climbers start at least this far apart, or they would all reach one peak.
    private const double Apart = 0.03;

    private const double FirstLength = 0.03;
    private const double DifferenceStep = 1e-5;
    private static readonly double[] s_stretches = [0.1, 0.35, 1, 3, 10];

    private readonly int[] _continuous =
    [
        .. Enumerable.Range(0, space.Dimension).Where(t => !space.Free[t].IsDiscrete),
    ];

    public Candidate From(IEnumerable<double[]> points)
    {
        List<Candidate> starts = [];
        foreach (Candidate candidate in rate(points).OrderByDescending(candidate => candidate.Promise))
        {
            if (starts.Count < Climbers && starts.All(start => Vectors.Distance(start.Point, candidate.Point) > Apart))
            {
                starts.Add(candidate);
            }
        }

        return starts.Select(Climb).MaxBy(top => top.Promise)!;
    }

    private Candidate Climb(Candidate start)
    {
        Candidate here = start;
        double[] earlier = start.Point;
        double length = FirstLength;
        for (int round = 0; round < Rounds; round++)
        {
            List<double[]> tries = [.. Enumerable.Range(0, RandomSteps).Select(_ => moves.Step(here.Point, length))];
            double[] uphill = Uphill(here);
            tries.AddRange(s_stretches.Select(stretch => Vectors.Add(here.Point, stretch * length, uphill)));
            Candidate next = Best(here, tries);

            // Steepest steps zigzag along a ridge, whose direction is that of two steps together.
            double[] ridge = Vectors.Subtract(next.Point, earlier);
            next = Best(next, [.. s_stretches[1..^1].Select(stretch => Vectors.Add(next.Point, stretch, ridge))]);
            double moved = Vectors.Distance(next.Point, here.Point);
            length = moved > 0 ? Math.Min(moved, 10 * FirstLength) : length * s_stretches[0];
            earlier = here.Point;
            here = next;
        }

        return here;
    }

    private Candidate Best(Candidate known, List<double[]> tries) =>
        rate(tries).Prepend(known).MaxBy(candidate => candidate.Promise)!;

    // The unit vector of steepest ascent that stays in the cube; zero if there is none.
    private double[] Uphill(Candidate here)
    {
        double Probe(int t) => here.Point[t] < 0.5 ? DifferenceStep : -DifferenceStep;
        Candidate[] probes = rate(
            _continuous.Select(t => here.Point.Select((x, s) => s == t ? x + Probe(t) : x).ToArray())
        );
        double[] slopes = new double[space.Dimension];
        foreach ((int t, Candidate probe) in _continuous.Zip(probes))
        {
            double slope = (probe.Promise - here.Promise) / Probe(t);
            bool isBlocked = slope < 0 ? here.Point[t] <= 0 : here.Point[t] >= 1;
            slopes[t] = isBlocked || !double.IsFinite(slope) ? 0 : slope;
        }

        double steepness = Vectors.Norm(slopes);
        return double.IsNormal(steepness) ? Vectors.Scale(1 / steepness, slopes) : new double[space.Dimension];
    }
}
