using System.Text;
using System.Text.Json.Nodes;

namespace PluginSparse.Host.Report;

/// <summary>Collects the body of a page from plain texts, by way of <see cref="Templates"/>. Plots are data for its script.</summary>
internal sealed class Html
{
    /// <summary>The blocks of the page or, while one is being filled, of that one.</summary>
    public List<Markup> Blocks { get; private set; } = [];

    public JsonArray Plots { get; } = [];

    /// <summary>An element that holds a text.</summary>
    public void Text(string tag, string text, string style = "") =>
        Blocks.Add(style.Length == 0 ? Templates.Text(tag, text) : Templates.Text(tag, text, style));

    public void Section(string id, string? heading, Action fill)
    {
        List<Markup> blocks = Collect(fill);
        if (heading is not null)
        {
            blocks.Insert(0, Templates.Text("h2", heading));
        }

        Blocks.Add(Templates.Section(id, blocks));
    }

    /// <summary>Blocks that a class of <c>report.css</c> lays out.</summary>
    public void Group(string style, Action fill) => Blocks.Add(Templates.Group(style, Collect(fill)));

    /// <summary>Blocks that are hidden until the reader clicks their summary.</summary>
    public void Fold(string summary, Action fill) => Blocks.Add(Templates.Fold(summary, Collect(fill)));

    public void Table(IEnumerable<string> header, IEnumerable<IEnumerable<string>> rows) =>
        Blocks.Add(Templates.Table(header, rows));

    /// <summary>Figures side by side, as far as they fit.</summary>
    public void Figures(IEnumerable<Figure> figures) => Group("figures", () =>
        {
            foreach (Figure figure in figures)
            {
                Add(figure);
            }
        });

    public void Plot(string title, string? caption, JsonObject plot)
    {
        Blocks.Add(Templates.Plot(title, caption, Invariant($"plot-{Plots.Count}")));
        Plots.Add(plot);
    }

    private void Add(Figure figure)
    {
        if (figure is Drawing drawing)
        {
            string base64 = Convert.ToBase64String(Encoding.UTF8.GetBytes(drawing.Svg));
            Blocks.Add(Templates.Drawing(figure.Title, figure.Caption, base64));
        }
        else
        {
            Plot(figure.Title, figure.Caption, FigureJson.Of(figure));
        }
    }

    private List<Markup> Collect(Action fill)
    {
        List<Markup> outer = Blocks;
        Blocks = [];
        fill();
        List<Markup> inner = Blocks;
        Blocks = outer;
        return inner;
    }
}
