using System.Globalization;

namespace PluginSparse.Files;

/// <summary>Writes CSV whose numbers read back exactly and whose text stays text in a spreadsheet.</summary>
/// <param name="writer">Where the rows go.</param>
public sealed class CsvWriter(TextWriter writer)
{
    private static readonly System.Buffers.SearchValues<char> s_needQuotes = System.Buffers.SearchValues.Create(
        ",;\"\t\r\n"
    );

    private bool _inRow;

    /// <summary>Writes a text cell. One that a spreadsheet would take for a formula gets an apostrophe in front.</summary>
    public void Text(string text)
    {
        text = text.AsSpan().TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? "'" + text : text;
        Raw(
            text.AsSpan().ContainsAny(s_needQuotes)
                ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
                : text
        );
    }

    /// <summary>Writes a number, or an empty cell if it is not finite.</summary>
    public void Number(double value)
    {
        Span<char> text = stackalloc char[32];
        Raw(
            double.IsFinite(value) && value.TryFormat(text, out int length, default, CultureInfo.InvariantCulture)
                ? text[..length]
                : []
        );
    }

    /// <summary>Writes numbers.</summary>
    public void Numbers(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            Number(value);
        }
    }

    /// <summary>Writes a whole row of text cells.</summary>
    public void Header(IEnumerable<string> names)
    {
        foreach (string name in names)
        {
            Text(name);
        }

        EndRow();
    }

    /// <summary>Ends the row.</summary>
    public void EndRow()
    {
        writer.Write('\n');
        _inRow = false;
    }

    /// <summary>Writes cells that are known to need no quotes.</summary>
    internal void Raw(ReadOnlySpan<char> text)
    {
        if (_inRow)
        {
            writer.Write(',');
        }

        writer.Write(text);
        _inRow = true;
    }
}
