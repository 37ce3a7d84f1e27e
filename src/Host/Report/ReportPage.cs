using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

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
        SurrogateSections? surrogate = result.Surrogate is null ? null : new SurrogateSections(result.Surrogate, html);
        new AnswerSection(result, html).Write();
        if (result.TradeOff is { } tradeOff)
        {
            new FrontSection(tradeOff, result.Evaluations.Select(run => run.Id).LastOrDefault(), html).Write();
        }
        else
        {
            new ProgressSection(result).AddTo(html);
        }

        new PointsSection(result).AddTo(html);
        if (result.Study.Uncertainty is null)
        {
            surrogate?.Sensitivities(result.Sensitivities);
        }

        surrogate?.Errors();
        if (result.Evaluations.Count > 0)
        {
            FailuresSection.AddTo(html, result);
        }

        JsonObject? explorer = null;
        if (result.Surrogate is not null)
        {
            var sensitivity = result.Sensitivities is [var only] ? only : null;
            explorer = new ExplorerSection(result.Surrogate).AddTo(html, result.Best, sensitivity);
        }

        Write(title, html, explorer, stream);
    }

    /// <summary>Writes a page with this body, and with the data of its explorer if it has one.</summary>
    public static void Write(string title, Html html, JsonObject? explorer, Stream stream)
    {
        void Put(Markup markup) => stream.Write(Encoding.UTF8.GetBytes(markup.ToString()));
        Put(Templates.Opening(title, html.Blocks));

        // The default encoder escapes <, so that no text can close the element.
        using (var json = new Utf8JsonWriter(stream))
        {
            new JsonObject { ["plots"] = html.Plots, ["explorer"] = explorer }.WriteTo(json);
        }

        foreach (string script in html.Plots.Count > 0 || explorer is not null ? s_scripts : [])
        {
            Put(Templates.NextScript());
            using Stream source = Resources.Open(script);
            source.CopyTo(stream);
        }

        Put(Templates.Closing());
    }
}
