using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using PluginSparse.Files;

namespace PluginSparse.Host.Report;

/// <summary>Builds the body of a page. Every text that goes in is escaped here, and plots are data for the page's script.</summary>
internal sealed class Html
{
    private readonly StringBuilder _body = new();

    public JsonArray Plots { get; } = [];

    public static string Escaped(string text) => WebUtility.HtmlEncode(Excerpt.Printable(text));

    /// <summary>An element that holds a text.</summary>
    public void Text(string tag, string text, string style = "") =>
        _body.Append(Invariant($"<{tag}{(style.Length > 0 ? $" class=\"{style}\"" : "")}>{Escaped(text)}</{tag}>\n"));

    /// <summary>An element that holds whatever the action adds.</summary>
    public void Within(string tag, string attributes, Action fill)
    {
        _body.Append(Invariant($"<{tag} {attributes}>\n"));
        fill();
        _body.Append(Invariant($"</{tag}>\n"));
    }

    public void Section(string id, string heading, Action fill) => Within("section", $"id=\"{id}\"", () =>
        {
            Text("h2", heading);
            fill();
        });

    public void Table(IEnumerable<string> header, IEnumerable<IEnumerable<string>> rows)
    {
        static string Row(string tag, IEnumerable<string> cells) =>
            $"<tr>{string.Concat(cells.Select(cell => $"<{tag}>{Escaped(cell)}</{tag}>"))}</tr>\n";
        _body.Append(
            Invariant(
                $"<div class=\"table\"><table>\n{Row("th", header)}{string.Concat(rows.Select(row => Row("td", row)))}</table></div>\n"
            )
        );
    }

    /// <summary>Figures side by side, as far as they fit.</summary>
    public void Figures(IEnumerable<Figure> figures) => Within("div", "class=\"figures\"", () =>
        {
            foreach (Figure figure in figures)
            {
                Plot(
                    figure.Title,
                    figure.Caption,
                    figure is Drawing ? null : FigureJson.Of(figure),
                    (figure as Drawing)?.Svg
                );
            }
        });

    public void Plot(string title, string? caption, JsonObject? plot, string? svg = null) =>
        Within("figure", plot is null ? "class=\"wide\"" : "", () =>
        {
            Text("h3", title);
            _body.Append(
                plot is null
                    ? $"<img alt=\"{Escaped(title)}\" src=\"data:image/svg+xml;base64,{Convert.ToBase64String(Encoding.UTF8.GetBytes(svg!))}\">\n"
                    : Invariant($"<div class=\"plot\" id=\"plot-{Plots.Count}\"></div>\n")
            );
            if (plot is not null)
            {
                Plots.Add(plot);
            }

            Text("figcaption", caption ?? "");
        });

    public override string ToString() => _body.ToString();
}
