namespace PluginSparse.Host.Report;

/// <summary>All HTML of the report, as templates that escape what fills them.</summary>
internal static class Templates
{
    // The page may load nothing from anywhere.
    private const string Policy =
        "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:";

    /// <summary>The page up to the data of its plots.</summary>
    public static Markup Opening(string title, IEnumerable<Markup> body) =>
        $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{Policy}">
            <title>{title}</title>
            <style>{Markup.OfResource("report.css")}</style>
            </head>
            <body>
            <h1>{title}</h1>
            {body}<noscript><p>The plots need JavaScript.</p></noscript>
            <script type="application/json" id="data">
            """;

    public static Markup NextScript() => $"</script>\n<script>\n";

    public static Markup Closing() => $"</script>\n</body>\n</html>\n";

    public static Markup Text(string tag, string text) => $"<{tag}>{text}</{tag}>\n";

    public static Markup Text(string tag, string text, string style) => $"<{tag} class=\"{style}\">{text}</{tag}>\n";

    public static Markup Section(string id, IEnumerable<Markup> blocks) =>
        $"<section id=\"{id}\">\n{blocks}</section>\n";

    public static Markup Group(string style, IEnumerable<Markup> blocks) =>
        $"<div class=\"{style}\">\n{blocks}</div>\n";

    public static Markup Fold(string summary, IEnumerable<Markup> blocks) =>
        $"<details>\n<summary>{summary}</summary>\n{blocks}</details>\n";

    public static Markup Table(IEnumerable<string> header, IEnumerable<IEnumerable<string>> rows) =>
        $"<div class=\"table\"><table>\n{Row("th", header)}{rows.Select(row => Row("td", row))}</table></div>\n";

    public static Markup Plot(string title, string? caption, string id) =>
        $"""
            <figure>
            <h3>{title}</h3>
            <div class="plot" id="{id}"></div>
            <figcaption>{caption}</figcaption>
            </figure>

            """;

    // As an image, a drawing can run no script.
    public static Markup Drawing(string title, string? caption, string base64) =>
        $"""
            <figure class="wide">
            <h3>{title}</h3>
            <img alt="{title}" src="data:image/svg+xml;base64,{base64}">
            <figcaption>{caption}</figcaption>
            </figure>

            """;

    private static Markup Row(string tag, IEnumerable<string> cells) =>
        $"<tr>{cells.Select(cell => Cell(tag, cell))}</tr>\n";

    private static Markup Cell(string tag, string text) => $"<{tag}>{text}</{tag}>";
}
