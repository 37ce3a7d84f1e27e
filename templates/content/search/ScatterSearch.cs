using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using PluginSparse;

namespace MyPlugin;

/// <summary>The keys that a study may set below [search].</summary>
public sealed record ScatterOptions : PartOptions
{
    [Description("How far the last runs stray from the best one, as a share of each range.")]
    [Range(1e-12, 1.0)]
    public double LastRadius { get; init; } = 1e-3;
}

[ExportPart(typeof(ISearch), "part-name", "Random points round the best run, ever closer as the budget runs out.")]
public sealed class ScatterSearch(Study study, ScatterOptions options) : ISearch
{
    // All chance comes from the study's seed, so that a stopped study can be replayed.
    private readonly Random _random = new(study.Seed);

    // IsBetterThan puts feasible runs first, which is all that this search needs of constraints.
    public SearchTraits Traits { get; } = new() { HandlesConstraints = true };

    // The host rounds the points, keeps to the budget, and passes over any that is finished or being run.
    public IReadOnlyList<Proposal> Propose(SearchState state, CancellationToken cancellation)
    {
        double[] centre = Best(state)?.Point ?? [.. Enumerable.Repeat(0.5, study.Space.Dimension)];
        double spentShare = (double)state.Finished.Count / (state.Finished.Count + state.Remaining);
        double radius = 0.5 * Math.Pow(2 * options.LastRadius, spentShare);
        return [.. Enumerable.Range(0, state.Free).Select(_ => new Proposal(Near(centre, radius)))];
    }

    private static Observation? Best(SearchState state)
    {
        Observation? best = null;
        foreach (Observation observation in state.Finished)
        {
            if (observation.Run.IsBetterThan(best?.Run))
            {
                best = observation;
            }
        }

        return best;
    }

    private double[] Near(double[] centre, double radius) =>
        Array.ConvertAll(centre, x => Math.Clamp(x + (radius * ((2 * _random.NextDouble()) - 1)), 0, 1));
}
