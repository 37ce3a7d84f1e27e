using System.Net;
using System.Runtime.CompilerServices;
using System.Text;
using PluginSparse.Files;

namespace PluginSparse.Host.Report;

/// <summary>
/// HTML from a template such as <c>$"&lt;p&gt;{text}&lt;/p&gt;"</c>. Every text in a hole is escaped; only other markup
/// goes in as it is, and a string does not convert to it. The compiler parses the templates, so they cost nothing when
/// the tool starts, where a template engine took longer than a small study.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Markup(int literalLength = 0, int formattedCount = 0)
{
    private const int UsualHoleLength = 16;

    private readonly StringBuilder _html = new(literalLength + (UsualHoleLength * formattedCount));

    /// <summary>One of the host's own embedded files, as it is.</summary>
    public static Markup OfResource(string name)
    {
        var markup = new Markup();
        markup.AppendLiteral(Resources.Text(name));
        return markup;
    }

    public void AppendLiteral(string html) => _html.Append(html);

    public void AppendFormatted(string? text) => _html.Append(WebUtility.HtmlEncode(Excerpt.Printable(text ?? "")));

    public void AppendFormatted(Markup? markup) => _html.Append(markup?._html);

    public void AppendFormatted(IEnumerable<Markup> parts)
    {
        foreach (Markup part in parts)
        {
            AppendFormatted(part);
        }
    }

    public override string ToString() => _html.ToString();
}
