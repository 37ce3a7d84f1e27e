using System.Globalization;
using System.Text.RegularExpressions;

namespace PluginSparse.Simulators.Reading;

/// <summary>Finds a column's cells in a table that may have remarks between its rows, and other tables after it.</summary>
internal sealed partial class TableScanner : Scanner
{
    private readonly ReadRule _rule;
    private readonly NumberStyle _style;
    private readonly Tally _tally;
    private readonly string? _name;
    private readonly int _number;
    private readonly bool _isUnasked;

    // The latest line that names the column, and is the header if rows follow that fit it.
    private string? _header;
    private int _column = -1;
    private int _width;
    private double _lastStep;
    private bool _hasEnded;
    private bool _isDoubtful;

    // What has come since the last row or header.
    private string? _interruption;
    private bool _isAfterBlank;
    private bool _isTitled;

    /// <param name="rule">Names the column, and says which of its cells counts.</param>
    /// <param name="style">How numbers are printed.</param>
    /// <param name="isUnasked">Whether the column is just an output's name, for which the study has no such rule.</param>
    public TableScanner(ReadRule rule, NumberStyle style, bool isUnasked = false)
    {
        _isUnasked = isUnasked;
        _rule = rule;
        _style = style;
        _tally = Tally.For(rule);
        bool isNumbered = !isUnasked && int.TryParse(rule.Column, CultureInfo.InvariantCulture, out _number);
        _name = isNumbered ? null : rule.Column;
    }

    /// <summary>Whether only a line that names the column can change anything.</summary>
    public bool IsIdle => _name is not null && _header is null && _width == 0;

    [GeneratedRegex(@"(^|[\s,;])([-+]?\.?[0-9]\S*|the|of|to|is|for|and|\p{L}{4,}ing)(?=[\s,;]|\z)|:(\s|\z)|\.\s*\z")]
    private static partial Regex Prose { get; }

    [GeneratedRegex(@"warn|error|: +\S|!", RegexOptions.IgnoreCase)]
    private static partial Regex Remark { get; }

    public override void Scan(TextLine line)
    {
        if (TableCells.IsRuler(line.Text))
        {
            _isAfterBlank |= line.Text.IsWhiteSpace();
            return;
        }

        char delimiter = TableCells.DelimiterOf(line.Text, _style);
        bool mayBeRow = line.Start == 0 && !line.Text.Contains('=') && !TableCells.IsComment(line.Text);
        string[] cells = mayBeRow ? TableCells.OfRow(line.Text, delimiter) : [];
        if (IsRow(cells, delimiter))
        {
            ScanRow(line, cells, delimiter);
        }
        else
        {
            ScanText(line.Text, delimiter);
        }
    }

    public override Finding? Result(int output) => _tally.Result;

    // Blanks also stand between the words of a sentence, so there most cells have to be numbers, unless the line stands
    // just where a row is expected.
    private bool IsRow(string[] cells, char delimiter)
    {
        int numbers = cells.Count(cell => NumberToken.StartsLikeNumber(cell));
        bool followsDirectly = _interruption is null && !_isAfterBlank;
        bool isExpected = followsDirectly && (cells.Length == _width || _header is not null);
        bool hasDataCells = delimiter != TableCells.Blanks || (numbers > 0 && NumberToken.StartsLikeNumber(cells[0]));
        bool isExpectedRow = numbers > 0 && isExpected && hasDataCells;
        return 2 * numbers > cells.Length || isExpectedRow;
    }

    private bool MayBeHeader(ReadOnlySpan<char> text, char delimiter)
    {
        if (_name is null || !text.Contains(_name, StringComparison.OrdinalIgnoreCase))
        {
            return false;
        }

        // Without a rule that promises a table, "computing drag now" above three numbers is not one.
        bool isProse =
            _isUnasked && Prose.IsMatch(text.ToString().Replace(_name, "", StringComparison.OrdinalIgnoreCase));
        return !isProse
            && TableCells
                .OfHeader(text.ToString(), delimiter)
                .Any(names => !names.Contains("=") && TableCells.Find(names, _name).Length > 0);
    }

    private void ScanText(ReadOnlySpan<char> text, char delimiter)
    {
        if (MayBeHeader(text, delimiter))
        {
            _header = text.ToString();
            _interruption = null;
            _isAfterBlank = false;
            return;
        }

        // A line of units may stand between a header and its rows, but no more than that.
        if (_interruption is not null || _isAfterBlank)
        {
            _header = null;
        }

        _isTitled |= _isAfterBlank && !Remark.IsMatch(text);
        _interruption = text.ToString();
    }

    private void ScanRow(TextLine line, string[] cells, char delimiter)
    {
        double step = double.TryParse(cells[0], CultureInfo.InvariantCulture, out double first) ? first : double.NaN;
        Finding? finding = Begins(cells.Length, delimiter, out Finding? fault)
            ? fault ?? Cell(cells)
            : Continue(cells, delimiter, step);
        _header = null;
        if (finding is not null)
        {
            _tally.Add(line.Place(finding));
            _lastStep = step;
            _interruption = null;
            _isAfterBlank = false;
            _isTitled = false;
        }
    }

    // Whether a table starts with this row: below a header that fits it or, for a numbered column, at the first wide one.
    private bool Begins(int width, char delimiter, out Finding? fault)
    {
        fault = null;
        if (_name is null)
        {
            bool begins = _width == 0 && !_hasEnded && width >= _number;
            _column = _number - 1;
            _width = begins ? width : _width;
            return begins;
        }

        IEnumerable<string[]> headers = _header is null ? [] : TableCells.OfHeader(_header, delimiter);
        int[]? columns = headers
            .Where(names => names.Length == width)
            .Select(names => TableCells.Find(names, _name))
            .FirstOrDefault(found => found.Length > 0);
        if (columns is null)
        {
            return false;
        }

        _column = columns[0];
        _isDoubtful = false;
        _width = width;
        if (columns.Length > 1)
        {
            fault = Finding.Refused("heads several columns", "Give its column by number in [simulator.read].");
        }

        return true;
    }

    // The cell of a later row; null if the row is no part of the table.
    private Finding? Continue(string[] cells, char delimiter, double step)
    {
        if (_width == 0)
        {
            return null;
        }

        if (cells.Length != _width)
        {
            bool isApart = _interruption is not null || _isAfterBlank;
            return isApart
                ? null
                : Finding.Refused(
                    Invariant($"is in a row of {cells.Length} cells, where its table has {_width}"),
                    "If the table ends above that line, say so with 'before' in [simulator.read]."
                );
        }

        bool looksLikeHeader =
            _interruption is not null
            && !Remark.IsMatch(_interruption)
            && TableCells.OfHeader(_interruption, delimiter).Any(names => names.Length == _width);
        if (!looksLikeHeader && !_isTitled)
        {
            return Cell(cells);
        }

        // Another table counts its steps or nodes from the start again. One that counts on may be the same table.
        bool isKnownToEnd = _name is not null || _rule.After is not null;
        if (isKnownToEnd && !(step > _lastStep))
        {
            _width = 0;
            _hasEnded = true;
            return null;
        }

        // Without a name there is no telling a repeated header from another, but rows that count on are one table.
        bool countsOn = step > _lastStep;
        bool followsOtherHeader = _name is not null && !TableCells.IsComment(_interruption);
        _isDoubtful |= !countsOn || _isTitled || followsOtherHeader;
        return Cell(cells);
    }

    private Finding Cell(string[] cells) =>
        _isDoubtful
            ? Finding.Refused(
                "is in rows that may belong to another table",
                "Mark where its table starts with 'after', or where it ends with 'before', in [simulator.read]."
            )
            : NumberToken.ReadWhole(cells[_column], _style);
}
