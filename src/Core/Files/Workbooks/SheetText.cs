using System.Globalization;
using System.Text;

namespace PluginSparse.Files.Workbooks;

/// <summary>
/// Streams a sheet as text, with a line for each row and tabs between the cells. So one reader serves for all tables, and
/// the line that a message names is the row that the user sees.
/// </summary>
internal sealed class SheetText(string path, WorkbookPart part, string[] strings, CellStyles styles) : TextReader
{
    private const int LastRow = 1 << 20;
    private const int LastColumn = 1 << 14;
    private const string Uncalculated = "(a formula that was never calculated)";

    private readonly IEnumerator<string> _rows = part.Elements().Where(name => name == "row").GetEnumerator();
    private readonly StringBuilder _line = new();
    private string _text = "";
    private int _position;
    private int _row;
    private long _written;

    public override int Peek() => _position < _text.Length || ReadRow() ? _text[_position] : -1;

    public override int Read() => Peek() < 0 ? -1 : _text[_position++];

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        int filled = 0;
        while (filled < buffer.Length && Peek() >= 0)
        {
            int count = Math.Min(buffer.Length - filled, _text.Length - _position);
            _text.AsSpan(_position, count).CopyTo(buffer[filled..]);
            _position += count;
            filled += count;
        }

        return filled;
    }

    protected override void Dispose(bool disposing)
    {
        _rows.Dispose();
        part.Dispose();
        base.Dispose(disposing);
    }

    // A1 is in column 1, and AA1 in column 27.
    private static int ColumnOf(string reference) =>
        reference
            .TakeWhile(char.IsAsciiLetterUpper)
            .Take(4)
            .Aggregate(0, (sum, letter) => (26 * sum) + letter - 'A' + 1);

    private static string AsCell(string text)
    {
        string flat = text.ReplaceLineEndings(" ").Replace('\t', ' ');
        bool needsQuotes = flat.Contains('"', StringComparison.Ordinal);
        return needsQuotes ? $"\"{flat.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : flat;
    }

    private bool ReadRow()
    {
        if (!_rows.MoveNext())
        {
            return false;
        }

        int row = int.TryParse(part["r"], CultureInfo.InvariantCulture, out int stated) ? stated : _row + 1;
        if (row <= _row || row > LastRow)
        {
            throw Workbook.Damaged(path);
        }

        _line.Clear().Append('\n', row - _row - 1);
        AppendCells();
        _text = _line.Append('\n').ToString();
        _position = 0;
        _row = row;

        // A small sheet may name one long text very often.
        _written += _text.Length;
        return _written <= Workbook.MaxBytes ? true : throw Workbook.TooLarge(path);
    }

    private void AppendCells()
    {
        int column = 0;
        int lastFilled = 1;
        foreach (string _ in part.Children().Where(name => name == "c"))
        {
            int next = part["r"] is { } reference ? ColumnOf(reference) : column + 1;
            column = next > column && next <= LastColumn ? next : throw Workbook.Damaged(path);
            if (ReadCell() is { Length: > 0 } cell)
            {
                _line.Append('\t', column - lastFilled).Append(AsCell(cell));
                lastFilled = column;
            }
        }
    }

    private string ReadCell()
    {
        string type = part["t"] ?? "n";
        string? style = part["s"];
        string value = "";
        bool hasFormula = false;
        foreach (string child in part.Children())
        {
            hasFormula |= child == "f";
            if (child is "v" or "is")
            {
                value = child == "v" ? part.Text() : part.RichText();
            }
        }

        if (value.Length == 0)
        {
            // Programs that write workbooks leave it to the spreadsheet to work out their formulas.
            return hasFormula && type != "str" ? Uncalculated : "";
        }

        return type switch
        {
            "s" => SharedString(value),
            "b" => value == "0" ? "FALSE" : "TRUE",
            "n" when IsNumber(value, out double number) => styles.Write(number, style),
            _ => value,
        };
    }

    private static bool IsNumber(string text, out double number) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number) && double.IsFinite(number);

    private string SharedString(string index) =>
        uint.TryParse(index, CultureInfo.InvariantCulture, out uint place) && place < strings.Length
            ? strings[place]
            : throw Workbook.Damaged(path);
}
