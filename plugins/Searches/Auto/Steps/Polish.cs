using PluginSparse.Optimization.Models;

namespace PluginSparse.Searches.Auto.Steps;

/// <summary>Takes the best basin down to rounding.</summary>
internal sealed class Polish(
    SearchSpace space,
    Basins basins,
    CuttingPlanes planes,
    KinkFollower kinks,
    CancellationToken cancellation
)
{
    /// <summary>The radius at which polish ends.</summary>
    public const double Finest = 1e-10;

    // It also ends when the radius, already below the first of these, has shrunk so often while the models promised
    // no more than this share of the value or, near zero, of the typical difference between costs.
    private const double SmallRadius = 1e-4;
    private const int IdleShrinkings = 3;
    private const double ShareOfValue = 1e-14;
    private const double ShareOfScale = 1e-17;

    // Steps aim at an active constraint and may just miss it. There are so many attempts to get inside, and the last
    // runs are kept for them.
    private const int InsideAttempts = 3;
    private const int InsideRuns = 2;

    /// <summary>Whether the last polish ended at a kink.</summary>
    public bool IsOnKink { get; private set; }

    public async ValueTask RunAsync()
    {
        if (!basins.IsPolished)
        {
            await planes.RunAsync();
        }

        while (basins.Leader is { } region && !basins.IsPolished)
        {
            await ConvergeAsync(region);
            await StepInsideAsync(region);
            basins.MarkPolished(region.Centre);
            IsOnKink = region.IsRough;
            if (IsOnKink)
            {
                await kinks.FollowAsync();
            }
        }
    }

    private static bool IsOutside(TrustRegion region) => region.Centre.Inequalities.Any(g => g > 0);

    private async ValueTask ConvergeAsync(TrustRegion region)
    {
        int idle = 0;
        while (region.Radius > Finest && idle < IdleShrinkings)
        {
            if (space.Remaining <= InsideRuns && IsOutside(region))
            {
                return;
            }

            cancellation.ThrowIfCancellationRequested();
            double radius = region.Radius;
            await basins.StepAsync(region);
            double nothing = Math.Max(ShareOfValue * Math.Abs(region.Centre.Value), ShareOfScale * basins.Scale);
            if (radius >= SmallRadius || region.Promise > nothing)
            {
                idle = 0;
            }
            else if (region.Radius < radius)
            {
                idle++;
            }
        }
    }

    private async ValueTask StepInsideAsync(TrustRegion region)
    {
        for (int attempt = 0; attempt < InsideAttempts && IsOutside(region); attempt++)
        {
            if (region.ProposeInside(attempt) is not { } point)
            {
                continue;
            }

            Sample sample = (await space.EvaluateAsync([point]))[0];
            basins.MarkVisited([sample]);
            if (sample.Violation() < region.Centre.Violation())
            {
                region.MoveTo(sample);
            }
        }
    }
}
