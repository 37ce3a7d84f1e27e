using System.Text;

namespace PluginSparse.Simulators.Templates;

/// <summary>A template's bytes as text, in such a way that all but its placeholders are written back unchanged.</summary>
internal sealed class TemplateText
{
    private readonly byte[] _bytes;
    private readonly Encoding _encoding;
    private readonly string _text;
    private readonly PlaceholderSyntax _syntax;

    public TemplateText(byte[] bytes, string shape, IEnumerable<string> names)
    {
        _bytes = bytes;
        _encoding = EncodingOf(bytes);
        _text = IsBinary(bytes) ? "" : _encoding.GetString(bytes);
        _syntax = new PlaceholderSyntax(Recode(shape), [.. names.Select(Recode)]);
    }

    public IEnumerable<Placeholder> Placeholders => _syntax.Find(_text);

    /// <summary>Whether the bytes are no text, so that what looks like a placeholder in them is chance.</summary>
    public static bool IsBinary(byte[] bytes)
    {
        Encoding encoding = EncodingOf(bytes);
        if (encoding == Encoding.Latin1)
        {
            return bytes.AsSpan().Contains((byte)0);
        }

        string text = encoding.GetString(bytes);
        return text.Contains('\0', StringComparison.Ordinal) || !encoding.GetBytes(text).AsSpan().SequenceEqual(bytes);
    }

    public byte[] Fill(Func<Placeholder, string> write) =>
        Placeholders.Any()
            ? _encoding.GetBytes(PlaceholderSyntax.Fill(_text, Placeholders, found => Recode(write(found))))
            : _bytes;

    // Latin-1 carries the bytes of any 8-bit encoding through unchanged.
    private static Encoding EncodingOf(byte[] bytes) =>
        bytes switch
        {
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ => Encoding.Latin1,
        };

    private string Recode(string text) =>
        _encoding == Encoding.Latin1 ? _encoding.GetString(Encoding.UTF8.GetBytes(text)) : text;
}
