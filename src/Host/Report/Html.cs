using System.Text;
using System.Text.Json.Nodes;
using PluginSparse.Files;

namespace PluginSparse.Host.Report;

/// <summary>
/// Collects the body of a page as a tree of blocks for <see cref="PageTemplate"/>. It holds plain text and no markup,
/// and plots are data for the page's script.
/// </summary>
internal sealed class Html
{
    /// <summary>The blocks of the page or, while one is being filled, of that one.</summary>
    public JsonArray Blocks { get; private set; } = [];

    public JsonArray Plots { get; } = [];

    public static JsonNode Value(string text) => Excerpt.Printable(text);

    /// <summary>An element that holds a text.</summary>
    public void Text(string tag, string text, string style = "") =>
        Add(
            "text",
            new JsonObject
            {
                ["tag"] = tag,
                ["style"] = style,
                ["text"] = Value(text),
            }
        );

    public void Section(string id, string? heading, Action fill) =>
        Add(
            "section",
            new JsonObject
            {
                ["id"] = id,
                ["heading"] = heading is null ? null : Value(heading),
                ["blocks"] = Collect(fill),
            }
        );

    /// <summary>Blocks that a class of <c>report.css</c> lays out.</summary>
    public void Group(string style, Action fill) =>
        Add("group", new JsonObject { ["style"] = style, ["blocks"] = Collect(fill) });

    /// <summary>Blocks that are hidden until the reader clicks their summary.</summary>
    public void Fold(string summary, Action fill) =>
        Add("fold", new JsonObject { ["summary"] = Value(summary), ["blocks"] = Collect(fill) });

    public void Table(IEnumerable<string> header, IEnumerable<IEnumerable<string>> rows) =>
        Add("table", new JsonObject { ["header"] = Row(header), ["rows"] = new JsonArray([.. rows.Select(Row)]) });

    /// <summary>Figures side by side, as far as they fit.</summary>
    public void Figures(IEnumerable<Figure> figures) => Group("figures", () =>
        {
            foreach (Figure figure in figures)
            {
                if (figure is Drawing drawing)
                {
                    AddFigure(
                        figure.Title,
                        figure.Caption,
                        "svg",
                        Convert.ToBase64String(Encoding.UTF8.GetBytes(drawing.Svg))
                    );
                }
                else
                {
                    Plot(figure.Title, figure.Caption, FigureJson.Of(figure));
                }
            }
        });

    public void Plot(string title, string? caption, JsonObject plot)
    {
        AddFigure(title, caption, "plot", Invariant($"{Plots.Count}"));
        Plots.Add(plot);
    }

    private static JsonArray Row(IEnumerable<string> cells) => [.. cells.Select(Value)];

    private void AddFigure(string title, string? caption, string key, string content) =>
        Add(
            "figure",
            new JsonObject
            {
                ["title"] = Value(title),
                ["caption"] = Value(caption ?? ""),
                [key] = content,
            }
        );

    private void Add(string kind, JsonObject block)
    {
        block["kind"] = kind;
        Blocks.Add((JsonNode)block);
    }

    private JsonArray Collect(Action fill)
    {
        JsonArray outer = Blocks;
        Blocks = [];
        fill();
        JsonArray inner = Blocks;
        Blocks = outer;
        return inner;
    }
}
