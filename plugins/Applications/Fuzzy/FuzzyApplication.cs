using System.Text.Json.Nodes;
using PluginSparse.Files;
using PluginSparse.Grids;
using PluginSparse.Optimization;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Fuzzy;

internal sealed record FuzzyOptions : PartOptions
{
    [Description("The output to propagate to. Needed if there are several.")]
    public string? Output { get; init; }

    [Description("The number of α-cuts, evenly spaced from 0 to 1, or a list of values of α.")]
    public double[] Cuts { get; init; } = [11];

    [Description(
        "Run the simulator at and near the extrema and report those values, if there are at least eight runs per cut."
    )]
    public bool Verify { get; init; } = true;
}

/// <summary>Zadeh's extension principle by α-cuts on a surrogate (thesis, section 5.5).</summary>
[ExportPart(
    typeof(IApplication),
    "fuzzy",
    "Propagates fuzzy parameters to an output: its range for each level of membership."
)]
[SampleStudy(
    """
        budget = 100
        outputs.f = "(x - 1)^2 * y"
        parameters = { x.fuzzy.triangular = [0, 1.5, 2], y.fuzzy.trapezoidal = [1, 2, 3, 5] }
        """
)]
internal sealed class FuzzyApplication : IApplication
{
    private const int MostCuts = 1001;

    // Runs are held back for this many rounds at the extrema, within a third of the budget. Cuts that share an extremum make them last longer.
    private const int HeldRounds = 2;

    private readonly Study _study;
    private readonly int _output;
    private readonly double[] _alphas;
    private readonly Box[] _boxes;
    private readonly SampledGrid _grid;
    private readonly IOptimizer _optimizer;
    private readonly int _checks;
    private readonly int _coarserSize;

    public FuzzyApplication(
        Study study,
        FuzzyOptions options,
        IReadOnlyList<FuzzyParameter> parameters,
        GridOptions grid,
        Interpolator interpolator,
        IPartProvider parts
    )
    {
        _study =
            study is { Objective: not null } or { Constraints.Count: > 0 }
                ? throw new InputException(
                    "A fuzzy study has no objective or constraints. Name the output below [fuzzy].",
                    "application"
                )
            : study.Space.Dimension == 0 || parameters.All(parameter => parameter.Fuzzy is null)
                ? throw new InputException(
                    "No parameter is fuzzy. Write one as x = { fuzzy = { triangular = [1, 2, 4] } }.",
                    "parameters"
                )
            : study.Budget is null && grid.Level is null
                ? throw new InputException(
                    "A fuzzy study needs a size. Add budget = 500 at the top, or level = 5 below [grid].",
                    "budget"
                )
            : study;
        _output =
            options.Output is null && study.Outputs.Count == 1 ? 0
            : study.Outputs.ToList().IndexOf(options.Output ?? "") is int place and >= 0 ? place
            : throw new InputException(
                $"Name one of the study's outputs: {string.Join(", ", study.Outputs.DefaultIfEmpty("it has none yet"))}.",
                "fuzzy.output"
            );
        _alphas =
            options.Cuts is [>= 2 and <= MostCuts and var count] && double.IsInteger(count)
                ? [.. Enumerable.Range(0, (int)count).Select(k => k / (count - 1))]
            : options.Cuts.Length is > 0 and <= MostCuts && options.Cuts.All(alpha => alpha is >= 0 and <= 1)
                ? [.. options.Cuts.Distinct().Order()]
            : throw new InputException(
                $"Give a number of cuts from 2 to {MostCuts}, or a list of values from 0 to 1.",
                "fuzzy.cuts"
            );
        _boxes = Array.ConvertAll(_alphas, alpha => Cut(parameters, alpha));

        int budget = study.Budget ?? int.MaxValue;
        int level = grid.LevelWithin(interpolator.Basis, budget / 4.0, 4),
            round = CutRuns.RoundCost(_alphas.Length, study.Space.Dimension);
        SparseGrid start = grid.Create(interpolator.Basis, level);
        _coarserSize = level > 1 ? (int)grid.Count(interpolator.Basis, level - 1) : 0;
        _grid = new SampledGrid(
            study.Space,
            interpolator,
            start,
            study.Budget is null ? null : parts.CreateChosen<IRefinement>("fuzzy-novak-ritter"),
            budget
        );
        _checks =
            options.Verify && 8 * _alphas.Length <= (study.Budget ?? start.Count)
                ? (2 * _alphas.Length) + (round * Math.Min((study.Budget ?? 0) / 3 / round, HeldRounds))
                : 0;
        bool hasKinks = interpolator.Basis.Factors.Any(factor => factor.Degree < 2);
        _optimizer = parts.CreateChosen<IOptimizer>(
            parts.ChosenName<IOptimizer>()
                ?? parts.FirstOptimizer(hasKinks ? ["nelder-mead", "cma-es"] : ["bfgs", "sqp", "nelder-mead"])
        );
        if (_optimizer.Traits.NeedsResiduals || (hasKinks && _optimizer.Traits.Needs != Derivatives.None))
        {
            throw new InputException(
                "This optimizer needs a sum of squares or derivatives that the surrogate does not have. Leave it out, or choose nelder-mead.",
                "optimizer.name"
            );
        }
    }

    public async Task<ApplicationResult> RunAsync(IEvaluator evaluator, CancellationToken cancellation)
    {
        await _grid.StartAsync(evaluator, Math.Max(evaluator.Remaining - _checks, 0));
        while (
            await _grid.RefineAsync(
                evaluator,
                [_grid.Values(Output)],
                evaluator.Parallel,
                Math.Max(evaluator.Remaining - _checks, 0),
                _boxes
            )
        ) { }

        (string, Func<Evaluation, double>)[] outputs = [(_study.Outputs[_output], Output)];
        Fit fit = _grid.Fit(outputs);
        var extrema = new CutExtrema(fit.Sum, _optimizer, new Random(_study.Seed), cancellation);
        Sample[] lowest = await extrema.FindAsync(_boxes, 1),
            highest = await extrema.FindAsync(_boxes, -1);
        var runs =
            _checks == 0
                ? null
                : await new CutRuns(_study.Space, _boxes, extrema, evaluator, Output).RunAsync(
                    lowest,
                    highest,
                    improve: _study.Budget is not null
                );
        (double Lower, double Upper)[] cuts = runs?.Cuts
            ?? [.. lowest.Zip(highest, (low, high) => (low.Value, -high.Value))];
        double? miss = runs?.Miss;
        return new ApplicationResult(
            _study.Budget is null ? "grid complete"
            : evaluator.Remaining > 0 ? "extrema found"
            : "budget spent"
        )
        {
            Surrogate = fit.Interpolant,
            Errors = _grid.FitFirst(_study.Budget is null ? _coarserSize : _grid.Runs.Count / 2, outputs) is { } coarser
                ? SurrogateErrors.FromCoarser(fit, coarser, null)
                : [],
            Warnings = [.. fit.Warnings],
            Figures =
            [
                new Chart(
                    "The membership function",
                    _study.Outputs[_output],
                    "α",
                    [
                        new(
                            "cuts",
                            [.. cuts.Select(cut => cut.Lower), .. cuts.Reverse().Select(cut => cut.Upper)],
                            [.. _alphas, .. _alphas.Reverse()]
                        ),
                    ]
                ),
            ],
            Details = new JsonObject
            {
                ["output"] = _study.Outputs[_output],
                ["predicted"] = runs is null,
                ["surrogate_miss"] = miss,
                ["cuts"] = new JsonArray([.. _alphas.Zip(cuts, (alpha, cut) => new JsonObject
                        {
                            ["alpha"] = alpha,
                            ["lower"] = cut.Lower,
                            ["upper"] = cut.Upper,
                        })]),
            },
            Summary =
            [
                $"Cuts of {_study.Outputs[_output]}, {(miss is double worst ? $"from real runs; at its own extrema the surrogate was off by at most {Numbers.Rounded(worst, 2)}" : "as the surrogate predicts them")}:",
                .. _alphas
                    .Zip(cuts, (alpha, cut) =>
                        Invariant($"  α = {alpha:0.000}: {Numbers.Rounded(cut.Lower)} to {Numbers.Rounded(cut.Upper)}")
                    )
                    .Where((_, k) => k % ((_alphas.Length + 8) / 10) == 0 || k == _alphas.Length - 1),
            ],
        };
    }

    private double Output(Evaluation run) => run.Outputs[_output];

    // A parameter with a range and no fuzzy number is an interval: all of it is in every cut.
    private Box Cut(IReadOnlyList<FuzzyParameter> extras, double alpha)
    {
        List<(double Lower, double Upper)> sides = [];
        foreach (
            (Parameter parameter, FuzzyNumber? number) in _study.Space.Parameters.Zip(
                extras.Select(extra => extra.Fuzzy)
            )
        )
        {
            double slack = 1e-12 * (parameter.Upper - parameter.Lower);
            if (
                number?.Cut(0) is var (from, to)
                && (from < parameter.Lower - slack || to > parameter.Upper + slack || parameter.IsInteger)
            )
            {
                throw new InputException(
                    $"A fuzzy parameter is continuous, and its range holds its support, {Numbers.Rounded(from)} to {Numbers.Rounded(to)}. Leave out lower, upper and integer.",
                    $"parameters.{parameter.Name}"
                );
            }

            (double lower, double upper) = number?.Cut(alpha) ?? (parameter.Lower, parameter.Upper);
            sides.AddRange(
                parameter.IsFixed
                    ? []
                    :
                    [
                        (
                            Math.Clamp(parameter.ToUnit(Math.Min(lower, upper)), 0, 1),
                            Math.Clamp(parameter.ToUnit(upper), 0, 1)
                        ),
                    ]
            );
        }

        return new Box([.. sides.Select(side => side.Lower)], [.. sides.Select(side => side.Upper)]);
    }
}
