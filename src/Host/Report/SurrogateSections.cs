using System.Text.Json.Nodes;
using PluginSparse.Files;
using PluginSparse.Host.Export;
using PluginSparse.Surrogates;

namespace PluginSparse.Host.Report;

/// <summary>The parts of the report that come from the surrogate.</summary>
internal sealed class SurrogateSections(Surrogate surrogate, Html html)
{
    // Sobol indices take a step per pair of points, dimension and output. This many take about a second.
    private const double MostAnalysisSteps = 1e9;
    private const int MostAnalyzedOutputs = 12;

    // More numbers than this would make the page slow to open.
    private const int MostExplorerNumbers = 1_500_000;

    private readonly int _points = surrogate.Interpolant.Grid.Count;

    public void Sensitivities() => html.Section("sensitivities", "Sensitivities", () =>
        {
            if ((double)_points * _points * surrogate.Inputs.Count * surrogate.Outputs.Count > MostAnalysisSteps)
            {
                html.Text(
                    "p",
                    "For a surrogate of this size they take a while. The command 'pluginsparse analyze' prints them."
                );
                return;
            }

            html.Text(
                "p",
                "Sobol indices: the share of an output's variance that a parameter explains alone, and together with others."
            );
            html.Within("div", "class=\"figures\"", () =>
            {
                foreach (Analysis analysis in Analysis.Of(surrogate).Take(MostAnalyzedOutputs))
                {
                    string doubt = surrogate.Errors.Any(error => error.Output == analysis.Output && !error.Trusted)
                        ? " These figures are rough, as the surrogate is."
                        : "";
                    html.Plot(
                        analysis.Output,
                        $"Mean {Numbers.Rounded(analysis.Mean, 4)}, standard deviation {Numbers.Rounded(Math.Sqrt(analysis.Variance), 4)}.{doubt}",
                        new JsonObject
                        {
                            ["kind"] = "shares",
                            ["names"] = FigureJson.Texts(surrogate.Inputs.Select(input => input.Name)),
                            ["first"] = FigureJson.Numbers(analysis.FirstOrder),
                            ["total"] = FigureJson.Numbers(analysis.Total),
                        }
                    );
                }
            });
        });

    public void Errors() => html.Section("error", "The surrogate's error", () =>
        {
            html.Text(
                "p",
                Invariant(
                    $"The surrogate has {_points:N0} points and the basis {surrogate.Interpolant.Basis.Name}.{(surrogate.Errors.Count == 0 ? " Its error is not known." : "")}"
                )
            );
            if (surrogate.Errors.Count > 0)
            {
                html.Table(
                    ["output", "RMS error", "of its spread", "over the whole box", "judged by"],
                    surrogate.Errors.Select(error =>
                        (string[])
                            [
                                error.Output,
                                Numbers.Rounded(error.Rms, 2),
                                Numbers.Percent(error.Relative),
                                error.Trusted ? "can be trusted" : "not to be trusted",
                                error.Method,
                            ]
                    )
                );
            }
        });

    /// <summary>Adds the explorer's frame, and returns what <c>explorer.js</c> needs; null if that is too much.</summary>
    public JsonObject? Explorer(Design? best)
    {
        SurrogateTables? tables =
            (long)_points * (surrogate.Outputs.Count + 2) > MostExplorerNumbers ? null : new SurrogateTables(surrogate);
        tables =
            tables?.Pieces.Count + tables?.Factors.Count + tables?.Surpluses.Count <= MostExplorerNumbers
                ? tables
                : null;
        html.Section("explorer", "Explorer", () =>
            html.Text(
                "p",
                tables is null
                    ? "This surrogate is too large for a page. The command 'pluginsparse eval' evaluates it."
                    : "These are predictions of the surrogate, not runs. Move a slider to see each parameter's effect through that point."
            )
        );
        return tables is null
            ? null
            : new JsonObject
            {
                ["inputs"] = new JsonArray([
                    .. surrogate.Inputs.Select(input => new JsonObject
                    {
                        ["axis"] = FigureJson.Axis(input.Name, input.Scale),
                        ["lower"] = input.Lower,
                        ["upper"] = input.Upper,
                        ["integer"] = input.IsInteger,
                        ["start"] = best is null ? 0.5 : input.ToUnit(best.Parameters[input.Name]),
                    }),
                ]),
                ["outputs"] = FigureJson.Texts(surrogate.Outputs),
                ["order"] = tables.Order,
                ["functionInput"] = Whole(tables.FunctionInput),
                ["firstPiece"] = Whole(tables.FirstPiece),
                ["pieces"] = FigureJson.Numbers(tables.Pieces),
                ["firstFactor"] = Whole(tables.FirstFactor),
                ["factors"] = Whole(tables.Factors),
                ["surpluses"] = FigureJson.Numbers(tables.Surpluses),
            };
    }

    private static JsonArray Whole(List<int> numbers) => FigureJson.Numbers(numbers.Select(number => (double)number));
}
