using System.Text.Json.Nodes;
using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Surrogates.Kriging;

internal sealed record KrigingOptions : PartOptions
{
    [Description("Learn from at most this many different settings, drawn at random. The time grows with its cube.")]
    [Range(10, 10_000)]
    public int MaxRuns { get; init; } = 3000;

    [Description("Fit the kernel's lengths and weights to at most this many settings.")]
    [Range(10, 10_000)]
    public int SearchRuns { get; init; } = 1024;
}

/// <summary>
/// Gaussian process regression, whose kernel has the structure of a sparse grid. The smoothness, the scales of the
/// parameters and of the output, and the noise are all fitted; docs/stand-in-methods.md gives the method.
/// </summary>
[ExportPart(
    typeof(ISurrogate),
    "kriging",
    "A Gaussian process; the most accurate for up to a few thousand runs, placed anyhow."
)]
internal sealed class KrigingSurrogate(KrigingOptions options) : ISurrogate
{
    // The expected error is the mean over this many points.
    private const int ErrorPoints = 960;

    // A kernel that was fitted to this many runs is good enough to place further ones.
    private const int GuideRuns = 256;

    public IPredictor Fit(RunTable runs, CancellationToken cancellation)
    {
        OutputFit[] fits = FitAll(runs, cancellation);
        BlendOutput[] outputs = Array.ConvertAll(fits, fit => fit.Output);
        string description = string.Join("; ", fits.Select(fit => fit.Description).Distinct());
        if (runs.Effort is FitEffort.Quick or FitEffort.Least)
        {
            return new Blend(outputs) { Description = description };
        }

        double[] points =
        [
            .. new Random(runs.Seed)
                .SpreadPoints(runs.Space.Dimension)
                .Take(ErrorPoints)
                .SelectMany(point => runs.Space.Snap(point)),
        ];
        return new Blend(outputs)
        {
            Description = description,
            LeftOut = Array.ConvertAll(fits, fit => fit.LeftOut!),
            ExpectedErrors = Array.ConvertAll(outputs, output => ExpectedError(output, points)),
        };
    }

    public IPredictor Restore(JsonNode stored) => Blend.Restore(stored);

    public IReadOnlyList<double[]> Propose(RunTable runs, int count, CancellationToken cancellation)
    {
        if (count <= 0 || runs.Points.Count >= options.MaxRuns)
        {
            return [];
        }

        var placement = new Placement(runs, cancellation);
        if (!placement.CanFit(count))
        {
            return placement.Next(count, fitted: null);
        }

        if (runs.Earlier is Blend { LeftOut: [double[] rows, ..] } latest && rows.Length == runs.Points.Count)
        {
            return placement.Next(count, latest);
        }

        var guide = new KrigingSurrogate(options with { SearchRuns = Math.Min(options.SearchRuns, GuideRuns) });
        return placement.Next(count, (Blend)guide.Fit(runs with { Effort = FitEffort.Thorough }, cancellation));
    }

    private static double ExpectedError(BlendOutput output, double[] points)
    {
        double[] deviations = new double[ErrorPoints];
        new Blend([output]).TryDeviations(points, new double[ErrorPoints], deviations);
        return Vectors.Norm(deviations) / Math.Sqrt(ErrorPoints);
    }

    private OutputFit[] FitAll(RunTable runs, CancellationToken cancellation)
    {
        Observations[] observations = [.. runs.Outputs.Select((_, output) => Observations.Of(runs, output))];
        var fits = new OutputFit[observations.Length];
        var parallel = new ParallelOptions
        {
            CancellationToken = cancellation,
            MaxDegreeOfParallelism = Environment.ProcessorCount,
        };
        double[] shares = new double[fits.Length];
        void Report(int output, double share)
        {
            lock (shares)
            {
                shares[output] = share;
                runs.Progress?.Invoke("fitting kriging", shares.Average());
            }
        }

        Parallel.For(0, fits.Length, parallel, output =>
        {
            fits[output] = Fit(runs, output, observations[output], share => Report(output, share), cancellation);
            Report(output, 1);
        });
        return fits;
    }

    private OutputFit Fit(
        RunTable table,
        int output,
        Observations runs,
        Action<double> report,
        CancellationToken cancellation
    )
    {
        if (runs.Range == 0)
        {
            return OutputFit.Constant(runs, table, output);
        }

        var contest = new Contest(runs, options, table.Seed, report, cancellation);
        if (table.Effort == FitEffort.Thorough)
        {
            return Committee.Of(contest.Thorough(), runs, table);
        }

        if (table.Effort == FitEffort.Brief)
        {
            return Committee.Of([contest.Quick()], runs, table);
        }

        BlendMember? earlier = EarlierProcess(table, output);
        return OutputFit.Single(
            earlier is null ? contest.Quick() : contest.Continue(earlier, table.Effort == FitEffort.Quick)
        );
    }

    private static BlendMember? EarlierProcess(RunTable table, int output)
    {
        if (table.Earlier is not Blend earlier || earlier.Outputs.Count != table.Outputs.Count)
        {
            return null;
        }

        return earlier
            .Outputs[output]
            .Members.FirstOrDefault(member =>
                member.Kernel?.Points.Count > 1 && member.Dimension == table.Space.Dimension
            );
    }
}
