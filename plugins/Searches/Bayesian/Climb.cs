using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Searches.Bayesian;

/// <summary>
/// Finds the run with the largest expected gain. It draws points all over the box and round the most promising runs,
/// and then ever closer to the best of those, which also works for steps, labels and free constraints.
/// </summary>
internal sealed class Climb(
    ExpectedGain gain,
    Admission admission,
    ParameterSpace space,
    Predicate<double[]> isFree,
    Random random
)
{
    // The points from all over the box, and those of each later round, with so many more for each parameter.
    private const int GlobalPoints = 60;
    private const int RoundPoints = 24;
    private const int RoundPointsPerParameter = 6;

    // Each round draws round so many of the best points so far, within a width that narrows by a factor.
    private const int Parents = 4;
    private const int Rounds = 7;
    private const double FirstWidth = 0.2;
    private const double Narrowing = 0.45;

    // A repeat also measures the noise, and makes the answer surer. So it wins if the logarithm of its gain is within
    // the first of these of a new point's, or within the second once new points push old ones out of the fit.
    private const double RepeatBonus = 0.03;
    private const double CrowdedRepeatBonus = 0.7;

    /// <summary>The best run to make next; null if no new point was found and none may be repeated.</summary>
    public Proposal? Choose(IReadOnlyList<Site> sites, bool mayRepeat, bool isCrowded)
    {
        List<Candidate> made = Rank([.. sites.Where(site => site.IsCandidate).Select(site => site.Point)]);
        List<Candidate> found = RankNew(
            Enumerable.Range(0, GlobalPoints).Select(_ => random.NextPoint(space.Dimension))
        );
        double[][] anchors = [.. made.Take(Parents / 2).Select(own => own.Point)];
        double width = FirstWidth;
        for (int round = 0; round < Rounds; round++)
        {
            double[][] parents = [.. found.Take(Parents).Select(own => own.Point), .. anchors];
            int count = parents.Length == 0 ? 0 : RoundPoints + (RoundPointsPerParameter * space.Dimension);
            List<Candidate> drawn = RankNew(
                Enumerable.Range(0, count).Select(k => Near(parents[k % parents.Length], width))
            );
            found = [.. found.Take(Parents).Concat(drawn).OrderByDescending(own => own.Gain)];
            width *= Narrowing;
        }

        Candidate? repeat = mayRepeat ? made.Find(own => admission.Allows(own.Point)) : null;
        double bonus = isCrowded ? CrowdedRepeatBonus : RepeatBonus;
        if (repeat is not null && (found.Count == 0 || repeat.Gain + bonus > found[0].Gain))
        {
            return new Proposal(repeat.Point) { IsRepeat = true };
        }

        return found.Count == 0 ? null : new Proposal(found[0].Point);
    }

    private List<Candidate> Rank(double[][] points) =>
        [.. points.Zip(gain.At(points), (point, own) => new Candidate(point, own)).OrderByDescending(own => own.Gain)];

    private List<Candidate> RankNew(IEnumerable<double[]> points) =>
        Rank([.. points.Select(admission.Admit).OfType<double[]>().Where(point => isFree(point))]);

    // However narrow the width, about one discrete parameter in each point takes another value.
    private double[] Near(double[] parent, double width)
    {
        double[] steps = random.NextNormal(space.Dimension);
        double[] point = Vectors.Add(parent, width, steps);
        foreach ((int t, Parameter parameter) in space.Free.Index())
        {
            bool jumps = parameter.IsDiscrete && random.Next(space.Dimension + 1) == 0;
            if (parameter.HasLabels)
            {
                point[t] = jumps ? random.NextDouble() : parent[t];
            }
            else if (jumps)
            {
                point[t] += Math.CopySign(parameter.UnitSpacing(parent[t]), steps[t]);
            }
        }

        return point;
    }

    private sealed record Candidate(double[] Point, double Gain);
}
