using System.Text.Json.Nodes;
using PluginSparse.Optimization;

namespace PluginSparse.Surrogates.Auto;

internal sealed record AutoOptions : PartOptions
{
    [Description("The surrogates to choose from or blend. By default kriging, spline-regression and sparse-grid.")]
    public string[] Candidates { get; init; } = [];
}

/// <summary>
/// Fits those of the other surrogates that suit the runs, and chooses or blends them by their errors on runs that they
/// have not seen. Kriging places the runs, unless they are so many that a sparse grid makes more of them.
/// </summary>
[DefaultPart]
[ExportPart(
    typeof(ISurrogate),
    Name,
    "Places the runs, then chooses or blends the other surrogates by cross-validation. The default."
)]
internal sealed class AutoSurrogate(AutoOptions options, IPartProvider parts) : ISurrogate
{
    public const string Name = "auto";

    // A grid overtakes kriging at about this many runs times the square of the dimension, as measured on smooth functions.
    private const int GridRunsInOneDimension = 250;

    // Before a grid, this share of the runs, up to a limit, is spread evenly. They are in general position, so they
    // show errors that the grid's own points cannot.
    private const double PilotShare = 0.2;
    private const int LargestPilot = 300;

    private readonly Roster _roster = new(options.Candidates, parts);

    public IPredictor Fit(RunTable runs, CancellationToken cancellation)
    {
        if (runs.Effort != FitEffort.Thorough && _roster.Kriging is { } kriging)
        {
            IPredictor fit = kriging.Fit(runs, cancellation);
            return fit.LeftOut is { } leftOut
                ? Verdict.Of([new Candidate(Roster.KrigingName, fit, leftOut)], runs)
                : fit;
        }

        return Verdict.Of(new Trials(_roster, runs, cancellation).Run(), runs);
    }

    public IPredictor Restore(JsonNode stored) =>
        stored[ForeignPredictor.NameKey] is null ? Predictors.Restore(stored) : ForeignPredictor.Restore(stored, parts);

    public IReadOnlyList<double[]> Propose(RunTable runs, int count, CancellationToken cancellation)
    {
        int total = runs.Points.Count + count;
        if (!SuitsGrid(runs, total) || _roster.Grid is not { } grid)
        {
            return _roster.Kriging?.Propose(runs, count, cancellation) ?? [];
        }

        int pilot = Math.Min((int)(PilotShare * total), LargestPilot) - runs.Points.Count;
        if (pilot > 0)
        {
            return [.. new Random(runs.Seed + runs.Points.Count).SpreadPoints(runs.Space.Dimension).Take(pilot)];
        }

        return ProposeOnGrid(grid, runs, count, cancellation);
    }

    private static bool SuitsGrid(RunTable runs, int total)
    {
        double d = runs.Space.Dimension;
        bool areMany = total >= Math.Min(GridRunsInOneDimension * d * d, Trials.KrigingRuns);

        // Runs that were made elsewhere are of no use to a grid, so it needs most of the total for itself.
        bool hasRoom = Trials.HoldsCentre(runs) || runs.Points.Count <= Math.Max(total * 3.0 / 4, LargestPilot);
        return areMany && hasRoom && !runs.Space.HasLabels && !runs.Noise.Any(noise => noise > 0);
    }

    private static IReadOnlyList<double[]> ProposeOnGrid(
        ISurrogate grid,
        RunTable runs,
        int count,
        CancellationToken cancellation
    )
    {
        try
        {
            return grid.Propose(runs, count, cancellation);
        }
        catch (HierarchizationException)
        {
            // The grid's runs have failed, and the caller spreads the rest evenly.
            return [];
        }
    }
}
