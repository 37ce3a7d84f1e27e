using System.Text.Json.Nodes;

namespace PluginSparse.Surrogates.SplineRegression;

internal sealed record SplineRegressionOptions : PartOptions
{
    [Description("The most basis functions for one output. The time grows with its square.")]
    [Range(1, 20_000)]
    public int MaxFunctions { get; init; } = 2000;
}

/// <summary>
/// Penalized least squares on a spatially adaptive sparse grid (Pflüger, 2010). The runs need not lie on the grid, so
/// they may be noisy, placed anyhow and very many. docs/stand-in-methods.md gives the method.
/// </summary>
[ExportPart(
    typeof(ISurrogate),
    "spline-regression",
    "Least squares on an adaptive sparse grid; for tables of up to a million rows."
)]
internal sealed class SplineRegressionSurrogate : ISurrogate
{
    // Unless the study names a basis, this one is tried beside the default, for tables with kinks and steps.
    private const string RoughBasis = "hat-modified";

    private const int QuickFunctions = 300;

    // With this many functions the better basis has shown itself, and one that is this far behind is given up.
    private const int TrialFunctions = 150;
    private const double FarBehind = 1.5;

    private readonly SplineRegressionOptions _options;
    private readonly List<(string Name, IBasis Basis)> _bases = [];

    public SplineRegressionSurrogate(SplineRegressionOptions options, IPartProvider parts)
    {
        _options = options;
        string name = parts.ChosenName<IBasis>() ?? parts.DefaultName<IBasis>();
        _bases.Add((name, parts.CreateChosen<IBasis>(name)));
        bool isChosen = parts.ChosenName<IBasis>() is not null || parts.ChosenOptions<IBasis>().Length > 0;
        if (!isChosen && name != RoughBasis && parts.Names<IBasis>().Contains(RoughBasis))
        {
            _bases.Add((RoughBasis, parts.Create<IBasis>(RoughBasis)));
        }
    }

    public IPredictor Fit(RunTable runs, CancellationToken cancellation)
    {
        bool isThorough = runs.Effort == FitEffort.Thorough;
        int most = isThorough ? _options.MaxFunctions : Math.Min(_options.MaxFunctions, QuickFunctions);
        Settings[] outputs = [.. runs.Outputs.Select((_, output) => new Settings(runs, output))];
        List<Growth[]> rivals = [];
        foreach ((string name, IBasis factor) in _bases.Take(isThorough ? _bases.Count : 1))
        {
            var basis = new TensorBasis(name, [.. Enumerable.Repeat(factor, runs.Space.Dimension)]);
            rivals.Add(
                Array.ConvertAll(outputs, settings => new Growth(settings, basis, runs.Space, most, cancellation))
            );
        }

        Growth[] best = Race(rivals, runs.Progress);
        OutputFit[] fits = Array.ConvertAll(best, growth => growth.Finish(runs.Points.Count));
        Interpolant spline = OnOneGrid(fits, best[0].Basis, runs.Outputs);
        return new SplinePredictor(spline)
        {
            Description = Invariant($"least squares with {spline.Grid.Count} functions, {spline.Basis.Name}"),
            LeftOut = Array.ConvertAll(fits, fit => fit.LeftOut),
        };
    }

    public IPredictor Restore(JsonNode stored) => SplinePredictor.Restore(stored);

    // Each rival is a basis, with a growth for each output. All outputs share the winner.
    private static Growth[] Race(List<Growth[]> rivals, Action<string, double>? progress)
    {
        while (rivals.Exists(rival => !rival.All(growth => growth.IsDone)))
        {
            Growth[] growing = [.. rivals.SelectMany(rival => rival).Where(growth => !growth.IsDone)];
            progress?.Invoke("fitting splines", growing.Min(growth => growth.Progress));
            Array.ForEach(growing, growth => growth.Advance());
            double least = rivals.Min(MeanError);
            if (growing.All(growth => growth.Count >= TrialFunctions))
            {
                rivals.RemoveAll(rival => MeanError(rival) > FarBehind * least);
            }
        }

        return rivals.MinBy(MeanError)!;
    }

    // The geometric mean, in which errors at the level of rounding are all equally good.
    private static double MeanError(Growth[] rival) =>
        Math.Exp(rival.Average(growth => Math.Log(Math.Max(growth.Best.Error, Growth.Rounding))));

    private static Interpolant OnOneGrid(OutputFit[] fits, TensorBasis basis, IReadOnlyList<string> names)
    {
        var grid = new SparseGrid(basis.Factors.Count);
        foreach (OutputFit fit in fits)
        {
            for (int k = 0; k < fit.Grid.Count; k++)
            {
                grid.Add(fit.Grid[k]);
            }
        }

        double[][] surpluses = Array.ConvertAll(fits, fit =>
        {
            double[] own = new double[grid.Count];
            for (int k = 0; k < fit.Grid.Count; k++)
            {
                own[grid.IndexOf(fit.Grid[k])] = fit.Surpluses[k];
            }

            return own;
        });
        return new Interpolant(grid, basis, names, surpluses);
    }
}
