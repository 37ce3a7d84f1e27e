using System.Text.Json.Nodes;
using PluginSparse.Files;
using PluginSparse.Host.Results;
using PluginSparse.Surrogates;

namespace PluginSparse.Host.Report;

/// <summary>The parts of the report that say what the surrogate has found, and how far to trust it.</summary>
internal sealed class SurrogateSections(Surrogate surrogate, Html html)
{
    private const int MostDrawnOutputs = 12;
    private const int MostDrawnRuns = 2000;

    public void Sensitivities(IReadOnlyList<Analysis> analyses) =>
        html.Section("sensitivities", "Sensitivities", () => FillSensitivities(analyses));

    public void Errors() => html.Section("error", "The surrogate's error", FillErrors);

    private static string[] ErrorRow(ErrorEstimate error) =>
        [
            error.Output,
            Numbers.Rounded(error.Rms, 2),
            Numbers.Percent(error.Relative),
            error.LeftOut is double missed ? Numbers.Rounded(missed, 2) : "",
            error.Trusted ? "can be trusted" : "not to be trusted",
            error.Method,
        ];

    private void FillSensitivities(IReadOnlyList<Analysis> analyses)
    {
        if (analyses.Count == 0)
        {
            html.Text(
                "p",
                "For a surrogate of this size they take a while. The command 'pluginsparse analyze' prints them."
            );
            return;
        }

        html.Text(
            "p",
            "Sobol indices: the share of an output's variance that a parameter explains alone, and together with "
                + "others, when all vary independently over their ranges."
        );
        html.Group("figures", () =>
        {
            foreach (Analysis analysis in analyses.Take(MostDrawnOutputs))
            {
                PlotShares(analysis);
            }
        });
    }

    private void PlotShares(Analysis analysis)
    {
        int digits = analysis.Samples == 0 ? 4 : 3;
        string mean = Numbers.Rounded(analysis.Mean, digits);
        string deviation = Numbers.Rounded(Math.Sqrt(analysis.Variance), digits);
        bool isRough = surrogate.ErrorOf(analysis.Output) is { Trusted: false };
        string doubt = isRough ? " These figures are rough, as the surrogate is." : "";
        var plot = new JsonObject
        {
            ["kind"] = "shares",
            ["names"] = FigureJson.Texts(surrogate.Inputs.Select(input => input.Name)),
            ["first"] = FigureJson.Numbers(analysis.FirstOrder),
            ["total"] = FigureJson.Numbers(analysis.Total),
        };
        html.Plot(analysis.Output, $"Mean {mean}, standard deviation {deviation}.{doubt}", plot);
    }

    private void FillErrors()
    {
        string unknown = surrogate.Errors.Count == 0 ? " Its error is not known." : "";
        html.Text("p", $"The surrogate is {ResultSurrogate.Summary(surrogate)}.{unknown}");
        if (surrogate.Errors.Count > 0)
        {
            html.Table(
                ["output", "RMS error over the box", "of its spread", "at runs left out", "verdict", "judged by"],
                surrogate.Errors.Select(ErrorRow)
            );
        }

        html.Group("figures", () =>
        {
            foreach (
                (string output, UnseenRuns runs) in surrogate
                    .Outputs.Zip(surrogate.Fitted.Unseen)
                    .Take(MostDrawnOutputs)
            )
            {
                PlotUnseen(output, runs);
            }
        });
    }

    private void PlotUnseen(string output, UnseenRuns runs)
    {
        if (runs.Observed.Count == 0)
        {
            return;
        }

        int stride = 1 + ((runs.Observed.Count - 1) / MostDrawnRuns);
        var plot = new JsonObject
        {
            ["kind"] = "unseen",
            ["observed"] = FigureJson.Numbers(runs.Observed.Where((_, k) => k % stride == 0)),
            ["predicted"] = FigureJson.Numbers(runs.Predicted.Where((_, k) => k % stride == 0)),
        };
        html.Plot(
            $"{output}: predicted against observed",
            "Each dot is a run. A perfect surrogate would put it on the line.",
            plot
        );
    }
}
