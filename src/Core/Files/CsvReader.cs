using System.Globalization;
using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace PluginSparse.Files;

/// <summary>
/// Streams named columns of a table as people save it: as a workbook or in any common encoding, with commas, semicolons or
/// tabs, either decimal mark, a title, units, remarks, empty rows, and columns in any order and letter case.
/// </summary>
public sealed partial class CsvReader : IDisposable
{
    private readonly TableSource _source;
    private readonly IReadOnlyList<string> _names;
    private readonly CsvLayout _layout;
    private readonly int[] _columns;
    private readonly char? _decimalMark;
    private readonly string[][] _firstRows;
    private readonly string[] _units;
    private readonly SepReader _rows;
    private bool _areUnitsAhead;

    /// <summary>Opens a file and finds its header. Columns are then addressed by their place in the names.</summary>
    /// <remarks>The path of a workbook may end in the name of a sheet, as in <c>runs.xlsx#May</c>.</remarks>
    /// <exception cref="InputException">The file cannot be read, or a name heads several columns.</exception>
    public CsvReader(string path, IReadOnlyList<string> names)
        : this(path, InputFile.OpenTable(path), names) { }

    internal CsvReader(string path, Stream stream, IReadOnlyList<string> names)
    {
        _source = new TableSource(path, stream, names);
        _names = names;
        _layout = _source.Layout;
        try
        {
            _columns = [.. names.Select(ColumnOf)];
            _decimalMark = _layout.DecimalMark(_source.Head, _columns);
            _firstRows = _layout.FirstRows(_source.Head);
            _areUnitsAhead = RowKinds.StartWithUnits(_firstRows, _columns);
            _units = _areUnitsAhead ? _firstRows[0] : [];
            _rows = CsvLayout.Options(_layout.Separator).From(_source.FromHeader());
            _rows.MoveNext();
        }
        catch
        {
            _source.Dispose();
            throw;
        }
    }

    /// <summary>The number of the present row among the rows of data, from 1.</summary>
    public long Row { get; private set; }

    /// <summary>The line of the file on which the present row starts.</summary>
    internal long Line => Row == 0 ? HeaderLine : _layout.LinesAbove + _rows.Current.LineNumberFrom;

    internal long HeaderLine => _layout.LinesAbove + 1;

    /// <summary>The headings of all the table's columns, also of those that were not named.</summary>
    public IReadOnlyList<string> Header => _layout.Header;

    [GeneratedRegex(@"^[+-]?[1-9]\d{0,2}(?<group>[.,' \u00A0\u202F\u2019])\d{3}(\k<group>\d{3})*([.,]\d+)?$")]
    private static partial Regex Grouped { get; }

    /// <summary>Whether the table has this column.</summary>
    public bool Has(int column) => _columns[column] >= 0;

    /// <summary>Throws unless the table has these columns.</summary>
    public void Require(IEnumerable<int> columns)
    {
        string[] missing = [.. columns.Where(column => !Has(column)).Select(column => $"'{_names[column]}'")];
        if (missing.Length > 0)
        {
            string found = Header.Count == 0 ? "nothing" : string.Join(", ", Header.Take(20).Select(Excerpt.Of));
            throw Error(
                $"the header has no column {string.Join(", ", missing)}; it has: {found}. "
                    + "Name the columns in a row above the numbers, separated by commas, semicolons or tabs."
            );
        }
    }

    /// <summary>Moves to the next row of data. Empty rows, units, remarks and repeats of the header are passed over.</summary>
    public bool Read()
    {
        while (MoveNext())
        {
            int filled = FilledCells();
            bool startsAsComment = _rows.Current.Span.StartsWith("# ");
            bool isComment = startsAsComment && !HasNumberAfterFirstCell();
            if (filled == 0 || isComment || IsAside(filled))
            {
                continue;
            }

            Row++;
            CheckRow(filled);
            if (startsAsComment && !IsWanted(0))
            {
                // Nobody will look at the first cell, so nothing would show whether the row was meant to count.
                throw Error(
                    "the row starts like a comment and holds numbers. "
                        + "Delete the row, or remove its # if it is to count."
                );
            }

            return true;
        }

        return false;
    }

    /// <summary>The text of a cell in the present row; empty if the table lacks the column.</summary>
    public ReadOnlySpan<char> Text(int column) => TextAt(_columns[column]);

    /// <summary>
    /// The text of the present row's cell at a place in <see cref="Header"/>; empty if it has none there.
    /// </summary>
    public ReadOnlySpan<char> TextAt(int place)
    {
        SepReader.Row row = _rows.Current;
        return (uint)place < (uint)row.ColCount ? CsvLayout.Bare(row[place].Span) : [];
    }

    /// <summary>The place of a named column in <see cref="Header"/>, or -1.</summary>
    public int PlaceOf(int column) => _columns[column];

    /// <summary>The finite number in a cell of the present row.</summary>
    /// <exception cref="InputException">The cell holds none, or its decimal mark is in doubt.</exception>
    public double Number(int column)
    {
        if (TryNumber(column, out double value))
        {
            return value;
        }

        string cell = Text(column).ToString();
        throw Error(
            cell.Length == 0
                ? $"column '{_names[column]}' is empty. Fill in a number."
                : $"{Excerpt.Of(cell)} in column '{_names[column]}' is not a finite number. "
                    + "Write one such as 1.5 or 2e-3."
        );
    }

    /// <summary>An error that names the file and the present line.</summary>
    public InputException Error(string message) => Error(Row, Line, message);

    /// <inheritdoc/>
    public void Dispose()
    {
        _rows.Dispose();
        _source.Dispose();
    }

    /// <summary>An error that names a row which was read earlier; row 0 is the header.</summary>
    internal InputException Error(long row, long line, string message)
    {
        // A workbook's lines are the rows that the user sees, and a second count of rows would mislead.
        string place = row == 0 || _source.IsWorkbook ? "" : $"row {row}: ";
        return new InputException($"{_source.Name}:{line}: {place}{message}");
    }

    /// <summary>Whether the column at this place of the header has something in its first rows.</summary>
    internal bool StartsFilled(int place) => _firstRows.Any(row => row.ElementAtOrDefault(place) is { Length: > 0 });

    /// <summary>Whether the column at this place of the header has one of the wanted names.</summary>
    internal bool IsWanted(int place) => _columns.Contains(place);

    /// <summary>Whether a cell of the present row holds a finite number.</summary>
    /// <exception cref="InputException">It does, but its decimal mark is in doubt.</exception>
    internal bool TryNumber(int column, out double value) =>
        TryPlain(Text(column), out value) || TryRespelled(column, out value);

    /// <summary>Reads a number that is spelled as this product writes them.</summary>
    internal bool TryPlain(ReadOnlySpan<char> text, out double value)
    {
        value = 0;
        bool pointInDoubt = _decimalMark == ',' || (_decimalMark is null && _layout.Separator == ';');
        return !(pointInDoubt && CsvLayout.Ambiguous.IsMatch(text)) && PlainNumber.TryParse(text, out value);
    }

    // The point is moved in the text, since 0.7 / 100 is not the number that is written 0.007.
    private static double Hundredth(double value)
    {
        string[] parts = [.. value.ToString("R", CultureInfo.InvariantCulture).Split('E'), "0"];
        int exponent = int.Parse(parts[1], CultureInfo.InvariantCulture) - 2;
        return double.Parse(Invariant($"{parts[0]}E{exponent}"), CultureInfo.InvariantCulture);
    }

    private bool MoveNext()
    {
        try
        {
            return _rows.MoveNext();
        }
        catch (Exception error) when (error is NotSupportedException or InvalidDataException)
        {
            throw new InputException(
                $"{_source.Name}: row {Row + 1} is longer than the limit of 16 million characters. "
                    + "Look for a quotation mark that is not closed."
            );
        }
    }

    private int ColumnOf(string name) =>
        _layout.Columns(name, _names) switch
        {
            [] => -1,
            [int column] => column,
            int[] several => throw Error(
                $"several columns are named '{name}': {Excerpt.List([.. several.Select(k => Header[k])])}. "
                    + "Remove or rename all but one."
            ),
        };

    private int FilledCells()
    {
        SepReader.Row row = _rows.Current;
        int filled = row.ColCount;
        while (filled > 0 && CsvLayout.Bare(row[filled - 1].Span).IsEmpty)
        {
            filled--;
        }

        return filled;
    }

    private bool IsAside(int filled)
    {
        if (_areUnitsAhead)
        {
            _areUnitsAhead = false;
            return true;
        }

        // Most rows end in a digit, and need no closer look.
        ReadOnlySpan<char> last = CsvLayout.Bare(_rows.Current[filled - 1].Span);
        if (char.IsAsciiDigit(last[0]))
        {
            return false;
        }

        bool isEndMark = _rows.Current.Span is ['\u001a'];
        bool isHeading = Repeats(Header) || Repeats(_units);
        return isEndMark || isHeading || IsRemark(filled - 1);
    }

    // A text that stands alone in its row. In the only wanted column it could be a label.
    private bool IsRemark(int place)
    {
        SepReader.Row row = _rows.Current;
        for (int k = 0; k < place; k++)
        {
            if (!CsvLayout.Bare(row[k].Span).IsEmpty)
            {
                return false;
            }
        }

        bool couldBeWhole = IsWanted(place) && _columns.Count(column => column >= 0) == 1;
        bool hidesRows = row.LineNumberToExcl > row.LineNumberFrom + 1;
        return !couldBeWhole && !hidesRows && RowKinds.IsRemark(CsvLayout.Bare(row[place].Span));
    }

    // Tables that were joined each bring their own heading.
    private bool Repeats(IReadOnlyList<string> heading)
    {
        SepReader.Row row = _rows.Current;
        bool isSame = heading.Count > 1 && row.ColCount == heading.Count;
        for (int k = 0; isSame && k < heading.Count; k++)
        {
            isSame = CsvLayout.Bare(row[k].Span).SequenceEqual(heading[k]);
        }

        return isSame;
    }

    private bool HasNumberAfterFirstCell() =>
        Enumerable.Range(0, _columns.Length).Any(column => _columns[column] > 0 && TryNumber(column, out _));

    private void CheckRow(int filled)
    {
        SepReader.Row row = _rows.Current;
        bool spansLines = row.LineNumberToExcl > row.LineNumberFrom + 1;
        for (int k = 0; spansLines && k < filled; k++)
        {
            if (row[k].Span.ContainsAny('\r', '\n') && row[k].Span.Trim() is not ['"', .., '"'])
            {
                throw Error(
                    "a quotation mark is not closed. "
                        + "Remove it, or put the cell in quotation marks and double the one inside."
                );
            }
        }

        if (filled > Header.Count && !_source.IsWorkbook)
        {
            throw Error(
                $"the row has {filled} cells and the header {Header.Count}. "
                    + "If its numbers have decimal commas, separate the cells by semicolons."
            );
        }
    }

    // Decimal commas, thousands separators, a typographic minus and Fortran's exponent.
    private bool TryRespelled(int column, out double value)
    {
        value = 0;
        if (!Text(column).ContainsAnyInRange('0', '9'))
        {
            return false;
        }

        string cell = Text(column).ToString();
        if (!cell.EndsWith('%'))
        {
            return TryRespelled(column, cell, out value);
        }

        // Below "yield [%]", 61.5% is 61.5. Elsewhere it is what a workbook stores, 0.615; in text it could be either.
        int place = _columns[column];
        bool isInPercent =
            Headings.SaysPercent(Header[place]) || Headings.SaysPercent(_units.ElementAtOrDefault(place) ?? "");
        if (!(isInPercent || _source.IsWorkbook) || !TryRespelled(column, cell[..^1].TrimEnd(), out value))
        {
            return false;
        }

        value = isInPercent ? value : Hundredth(value);
        return true;
    }

    private bool TryRespelled(int column, string cell, out double value)
    {
        string text = cell.Replace('\u2212', '-').Replace('D', 'e').Replace('d', 'e');
        if (CsvLayout.Ambiguous.IsMatch(text))
        {
            char decimalMark = _decimalMark ?? (_layout.Separator == ';' ? ',' : '.');
            if (!text.Contains(decimalMark, StringComparison.Ordinal))
            {
                throw Error(
                    $"'{cell}' in column '{_names[column]}' could have a decimal mark or a thousands separator. "
                        + "Save the numbers without thousands separators and with one kind of decimal mark, "
                        + $"or add a digit: {cell}0."
                );
            }
        }
        else if (Grouped.Match(text) is { Success: true } match)
        {
            text = text.Replace(match.Groups["group"].Value, "", StringComparison.Ordinal);
        }

        return PlainNumber.TryParse(text.Replace(',', '.'), out value);
    }
}
