using System.IO.Compression;

namespace PluginSparse.Files.Workbooks;

/// <summary>A sheet of a workbook.</summary>
/// <param name="Name">The name on its tab.</param>
/// <param name="IsHidden">Whether its tab is hidden.</param>
/// <param name="Part">The file in the archive that has its cells.</param>
internal sealed record Sheet(string Name, bool IsHidden, string Part);

/// <summary>An .xlsx file: a zip archive of XML parts, which ECMA-376 describes.</summary>
internal sealed class Workbook : IDisposable
{
    /// <summary>The most that a workbook may unpack to. .NET unpacks no more of a part than the archive declares.</summary>
    public const int MaxBytes = 512 << 20;

    private const int MostSheets = 1000;
    private const string Folder = "xl/";

    private readonly string _path;
    private readonly ZipArchive _archive;
    private readonly Dictionary<string, ZipArchiveEntry> _parts = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<Sheet> _sheets = [];
    private readonly string[] _strings;
    private readonly CellStyles _styles;

    /// <exception cref="InputException">It is no workbook, or is damaged or too large.</exception>
    public Workbook(string path, Stream stream)
    {
        _path = path;
        try
        {
            _archive = new ZipArchive(stream, ZipArchiveMode.Read);
            ListParts();
        }
        catch (InvalidDataException)
        {
            throw Damaged(path);
        }

        bool countsFrom1904 = ListSheets();
        using WorkbookPart? strings = Part(Folder + "sharedStrings.xml");
        _strings = [.. strings?.Elements().Where(name => name == "si").Select(_ => strings.RichText()) ?? []];
        using WorkbookPart? styles = Part(Folder + "styles.xml");
        _styles = new CellStyles(styles, countsFrom1904);
    }

    public IReadOnlyList<Sheet> Sheets => _sheets;

    public static InputException Damaged(string path) =>
        new($"{path}: the workbook is damaged. Open it in a spreadsheet program, and save it again as .xlsx.");

    public static InputException TooLarge(string path) =>
        new(
            $"{path}: the workbook unpacks to more than the limit of {MaxBytes >> 20} MiB. "
                + "Save the sheet that has the table as CSV."
        );

    /// <summary>A sheet as lines of cells with tabs between.</summary>
    public TextReader Read(Sheet sheet) =>
        new SheetText(_path, Part(sheet.Part) ?? throw Damaged(_path), _strings, _styles);

    public void Dispose() => _archive.Dispose();

    private WorkbookPart? Part(string name) =>
        _parts.TryGetValue(name, out ZipArchiveEntry? entry) ? new WorkbookPart(_path, entry) : null;

    private void ListParts()
    {
        double bytes = 0;
        foreach (ZipArchiveEntry entry in _archive.Entries)
        {
            _parts[entry.FullName.Replace('\\', '/').TrimStart('/')] = entry;
            bytes += (ulong)entry.Length;
        }

        if (bytes > MaxBytes)
        {
            throw TooLarge(_path);
        }
    }

    // Also gives whether dates count from 1904.
    private bool ListSheets()
    {
        using WorkbookPart book = Part(Folder + "workbook.xml")
            ?? throw new InputException($"{_path}: this archive is no .xlsx workbook. Save the table as .xlsx or CSV.");
        Dictionary<string, string> partsById = SheetParts();
        bool countsFrom1904 = false;
        foreach (string element in book.Elements())
        {
            countsFrom1904 |= element == "workbookPr" && book["date1904"] is "1" or "true";
            if (element == "sheet" && partsById.Remove(book["id"] ?? "", out string? part))
            {
                _sheets.Add(new Sheet(book["name"] ?? "", book["state"] is "hidden" or "veryHidden", part));
            }
        }

        if (_sheets.Count > MostSheets)
        {
            throw new InputException($"{_path}: there are more than {MostSheets} sheets. Copy one into a new file.");
        }

        bool eachHasItsOwnPart = _sheets.DistinctBy(sheet => sheet.Part.ToUpperInvariant()).Count() == _sheets.Count;
        return _sheets.Count > 0 && eachHasItsOwnPart ? countsFrom1904 : throw Damaged(_path);
    }

    private Dictionary<string, string> SheetParts()
    {
        using WorkbookPart links = Part(Folder + "_rels/workbook.xml.rels") ?? throw Damaged(_path);
        Dictionary<string, string> parts = [];
        foreach (string _ in links.Elements())
        {
            bool hasCells = links["Type"]?.EndsWith("/worksheet", StringComparison.Ordinal) == true;
            if (hasCells && links["Target"] is { } target)
            {
                parts[links["Id"] ?? ""] = target.StartsWith('/') ? target[1..] : Folder + target;
            }
        }

        return parts;
    }
}
