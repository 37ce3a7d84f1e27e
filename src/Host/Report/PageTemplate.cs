using System.Text.Encodings.Web;
using System.Text.Json.Nodes;
using System.Text.Unicode;
using Fluid;

namespace PluginSparse.Host.Report;

/// <summary>Fills <c>page.html</c>, which holds all markup of the report and escapes every value that it is given.</summary>
internal static class PageTemplate
{
    private static readonly Lazy<IFluidTemplate> s_template = new(() =>
        new FluidParser(new FluidParserOptions { AllowFunctions = true }).Parse(Resources.Text("page.html"))
    );

    /// <summary>Has another thread load and compile all that a page needs, while the study runs.</summary>
    public static void Prepare()
    {
        if (!s_template.IsValueCreated && Environment.ProcessorCount > 1)
        {
            _ = Task.Run(() => Render("", Sample()));
        }
    }

    public static string Render(string title, Html html)
    {
        var model = new JsonObject
        {
            ["title"] = Html.Value(title),
            ["style"] = Resources.Text("report.css"),
            ["body"] = html.Blocks,
        };
        return s_template.Value.Render(new TemplateContext(model), HtmlEncoder.Create(UnicodeRanges.All));
    }

    private static Html Sample()
    {
        var html = new Html();
        html.Section("sample", "Sample", () => html.Table(
                ["name"],
                [
                    ["value"],
                ]
            ));
        return html;
    }
}
