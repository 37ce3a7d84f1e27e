using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using PluginSparse.Files;
using PluginSparse.Host.Fronts;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Report;

/// <summary>Writes <c>report.html</c>: one file with its scripts inside, which may load nothing from anywhere.</summary>
internal static class ReportPage
{
    private static readonly string[] s_scripts =
    [
        "plotly.js",
        "front.js",
        "plots.js",
        "splines.js",
        "processes.js",
        "slices.js",
        "explorer.js",
    ];

    public static void Write(StudyResult result, string title, Stream stream)
    {
        var html = new Html();
        var runs = new RunSections(result, html);
        SurrogateSections? surrogate = result.Surrogate is null ? null : new SurrogateSections(result.Surrogate, html);
        html.Text("h1", title);
        Answer(result, html);
        if (result.TradeOff is { } tradeOff)
        {
            new FrontSection(tradeOff, result.Evaluations.Select(run => run.Id).LastOrDefault(), html).Write();
        }
        else
        {
            runs.Progress();
        }

        runs.Points();
        surrogate?.Sensitivities(result.Sensitivities);
        surrogate?.Errors();
        if (result.Evaluations.Count > 0)
        {
            runs.Failures();
        }

        JsonObject? explorer = result.Surrogate is null
            ? null
            : new ExplorerSection(result.Surrogate).AddTo(html, result.Best);
        Write(title, html, explorer, stream);
    }

    /// <summary>Writes a page with this body, and with the data of its explorer if it has one.</summary>
    public static void Write(string title, Html html, JsonObject? explorer, Stream stream)
    {
        void Put(string text) => stream.Write(Encoding.UTF8.GetBytes(text));
        Put(
            $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:">
            <title>{Html.Escaped(title)}</title>
            <style>{Resources.Text("report.css")}</style>
            </head>
            <body>
            {html}<noscript><p>The plots need JavaScript.</p></noscript>
            <script type="application/json" id="data">
            """
        );

        // The default encoder escapes <, so that no text can close the element.
        using (var json = new Utf8JsonWriter(stream))
        {
            new JsonObject { ["plots"] = html.Plots, ["explorer"] = explorer }.WriteTo(json);
        }

        foreach (string script in html.Plots.Count > 0 || explorer is not null ? s_scripts : [])
        {
            Put("</script>\n<script>\n");
            using Stream source = Resources.Open(script);
            source.CopyTo(stream);
        }

        Put("</script>\n</body>\n</html>\n");
    }

    private static void Answer(StudyResult result, Html html) => html.Within("section", "id=\"answer\"", () =>
        {
            string status = OptionsBinder.EnumName(result.Status),
                counts = result.Evaluations.Count == 0
                    ? ""
                    : Invariant($" · {result.Evaluations.Count:N0} runs, {result.Failed:N0} failed");
            html.Text(
                "p",
                $"{result.Application} · {status}: {result.StopReason}{counts}",
                result.Status == StudyStatus.Finished ? "status" : "status warning"
            );
            if (result is { Best: { } best, Study.Objective: { } objective })
            {
                html.Text(
                    "h2",
                    Invariant(
                        $"{(best.Feasible ? FrontText.Title(result) ?? "The best design" : "No run met all constraints. The least violating design")} ({best.Origin})"
                    )
                );
                html.Text(
                    "p",
                    FrontText.Objectives(result)
                        ?? $"{(objective.Text.Length <= 60 ? objective.Text : "objective")} = {Numbers.Rounded(best.Objective, 8)}",
                    "headline"
                );
                html.Within("div", "class=\"tables\"", () =>
                {
                    html.Table(
                        ["parameter", "value", "range"],
                        result.Study.Space.Parameters.Select(parameter =>
                            (string[])
                                [
                                    parameter.Name,
                                    NamedPoint.Shown(best.Parameters, parameter.Name, 8),
                                    parameter.HasLabels
                                        ? Excerpt.List(parameter.Labels)
                                        : $"{Numbers.Rounded(parameter.Lower)} to {Numbers.Rounded(parameter.Upper)}",
                                ]
                        )
                    );
                    if (best.Outputs.Count > 0)
                    {
                        html.Table(
                            ["output", "value"],
                            best.Outputs.Select(output => (string[])[output.Key, Numbers.Rounded(output.Value, 8)])
                        );
                    }

                    if (result.Study.Constraints.Count > 0)
                    {
                        html.Table(
                            ["constraint", "met"],
                            result.Study.Constraints.Select(
                                (constraint, k) =>
                                    (string[])
                                        [
                                            constraint.Text,
                                            (
                                                constraint.IsEquality
                                                    ? Math.Abs(result.BestRun!.Constraints[k])
                                                    : result.BestRun!.Constraints[k]
                                            ) <= result.BestRun.Tolerances[k]
                                                ? "yes"
                                                : "no",
                                        ]
                            )
                        );
                    }
                });
            }
            else if (result is { Outcome.Summary.Count: 0, Surrogate: { } surrogate })
            {
                html.Text(
                    "p",
                    Invariant($"A surrogate of {string.Join(", ", surrogate.Outputs)} from {surrogate.Runs:N0} runs"),
                    "headline"
                );
                html.Text(
                    "p",
                    string.Join(
                        " ",
                        surrogate
                            .Errors.Take(5)
                            .Select(error =>
                                $"{error.Output} is off by about {Numbers.Rounded(error.Rms, 2)}, or {Numbers.Percent(error.Relative)} of its spread."
                            )
                    )
                );
            }

            html.Text("pre", string.Join('\n', result.Outcome.Summary));
            foreach (string warning in result.Warnings)
            {
                html.Text("p", warning, "warning");
            }

            html.Figures(result.Outcome.Figures);
        });
}
