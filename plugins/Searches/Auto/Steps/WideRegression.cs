using PluginSparse.Optimization.Models;

namespace PluginSparse.Searches.Auto.Steps;

/// <summary>Follows the trend of a region that shrinks from wide to narrow, past the ripples that trap descents.</summary>
internal sealed class WideRegression(SearchSpace space, Basins basins, Descents descents, Random random)
{
    // The first and the last distance of the runs from the centre, in each coordinate.
    private const double FirstWidth = 0.17;
    private const double LastWidth = 0.02;

    // The first pass takes this many runs per parameter, and each later one this many times as many, up to a limit.
    private const double FirstRuns = 25;
    private const double Growth = 1.5;
    private const double MostRuns = 200;

    // A pass leaves this share of the runs to the descent after it, and is not begun with fewer per parameter than this.
    private const double Left = 0.3;
    private const double FewestRuns = 6;

    // The descent starts with this radius.
    private const double DescentRadius = 0.01;

    private double _runsPerParameter = FirstRuns;

    public async ValueTask RunAsync()
    {
        int d = space.Dimension;
        double runs = Math.Min(_runsPerParameter * d, (1 - Left) * space.Remaining);
        int pairs = space.InWholeBatches(2 * (1 + (d / 5))) / 2;
        int rounds = (int)(runs / (2 * pairs));
        if (runs < FewestRuns * d || rounds < 3)
        {
            return;
        }

        _runsPerParameter = Math.Min(Growth * _runsPerParameter, MostRuns);
        var follower = new TrendFollower(space, space.Merit, space.Lowest!.Point, random);
        List<Sample> made = [];
        for (int round = 0; round < rounds; round++)
        {
            double radius = Math.Sqrt(d) * FirstWidth * Math.Pow(LastWidth / FirstWidth, round / (rounds - 1.0));
            made.AddRange(await space.EvaluateAsync(follower.Surround(radius, pairs)));
            follower.Move(radius);
        }

        made.AddRange(await space.TryAsync([follower.Centre]));
        Sample? best = made.Where(sample => !sample.Failed && !basins.IsVisited(sample)).MinBy(space.Merit);
        basins.MarkVisited(made);
        if (best is not null)
        {
            await descents.DescendAsync(best, DescentRadius);
        }
    }
}
