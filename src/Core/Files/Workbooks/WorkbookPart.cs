using System.IO.Compression;
using System.Text;
using System.Xml;

namespace PluginSparse.Files.Workbooks;

/// <summary>Streams one XML file of a workbook. Namespaces are passed over, since they differ between its dialects.</summary>
internal sealed class WorkbookPart(string path, ZipArchiveEntry entry) : IDisposable
{
    // No name or label is this long, and a longer remark is of no use.
    private const int LongestText = 1000;
    private const int DeepestElement = 64;

    private static readonly XmlReaderSettings s_settings = new() { CloseInput = true, IgnoreComments = true };

    private XmlReader? _xml;
    private string _value = "";

    /// <summary>The name of the present element.</summary>
    public string Name => _xml!.LocalName;

    /// <summary>An attribute of the present element.</summary>
    public string? this[string name]
    {
        get
        {
            string? value = null;
            while (value is null && _xml!.MoveToNextAttribute())
            {
                value = _xml.LocalName == name ? _xml.Value : null;
            }

            _xml!.MoveToElement();
            return value;
        }
    }

    /// <summary>Stops at each element of the file, and gives its name.</summary>
    public IEnumerable<string> Elements()
    {
        while (Read())
        {
            if (_xml!.NodeType == XmlNodeType.Element)
            {
                yield return Name;
            }
        }
    }

    /// <summary>Stops at each element directly within the present one, and gives its name.</summary>
    public IEnumerable<string> Children()
    {
        int depth = _xml!.Depth;
        bool isEmpty = _xml.IsEmptyElement;
        while (!isEmpty && Read() && _xml.Depth > depth)
        {
            if (_xml.NodeType == XmlNodeType.Element && _xml.Depth == depth + 1)
            {
                yield return Name;
            }
        }
    }

    /// <summary>The text of the present element.</summary>
    public string Text()
    {
        string text = "";
        int depth = _xml!.Depth;
        bool isEmpty = _xml.IsEmptyElement;
        while (!isEmpty && Read() && _xml.Depth > depth)
        {
            text = Clipped(text + _value);
        }

        return text;
    }

    /// <summary>The text of a string, which may come in runs of different fonts. Phonetic hints are left out.</summary>
    public string RichText()
    {
        var text = new StringBuilder();
        foreach (string child in Children())
        {
            if (text.Length < LongestText && child is "t" or "r")
            {
                text.Append(child == "t" ? Text() : RichText());
            }
        }

        // A line break in a cell is stored with this escape.
        return Clipped(text.Replace("_x000D_", "").ToString());
    }

    public void Dispose() => _xml?.Dispose();

    private static string Clipped(string text) => text.Length > LongestText ? text[..LongestText] : text;

    private bool Read()
    {
        try
        {
            _xml ??= XmlReader.Create(entry.Open(), s_settings);
            bool hasNode = _xml.Read();

            // A text is parsed only when it is asked for, and that may fail too.
            _value = _xml.Value;
            return _xml.Depth <= DeepestElement ? hasNode : throw Workbook.Damaged(path);
        }
        catch (Exception error) when (error is XmlException or InvalidDataException or NotSupportedException)
        {
            throw Workbook.Damaged(path);
        }
    }
}
