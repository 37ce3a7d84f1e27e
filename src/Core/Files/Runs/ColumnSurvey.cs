namespace PluginSparse.Files;

/// <summary>What one column of a table holds, as far as that decides whether it is a parameter, and which.</summary>
internal sealed class ColumnSurvey(string name)
{
    public const int MaxLabels = 1000;

    // Unasked, a column with more different texts than this holds names, dates or remarks.
    private const int MostLabelsUnasked = 50;

    // Grades such as 304, 316 and 316L are labels, though most look like numbers. Measurements have more variety.
    private const int MostMixedLabels = 12;
    private const double LeastShareOfTexts = 0.2;

    private static readonly string[] s_counterNames = ["id", "run", "row", "index", "no", "no.", "nr", "#", "trial"];

    private readonly HashSet<string> _cells = [];
    private long _rows;
    private long _numbers;
    private long _texts;
    private double _lowest = double.PositiveInfinity;
    private double _highest = double.NegativeInfinity;

    public string Name => name;

    public bool HoldsText
    {
        get
        {
            bool isMixed = _texts > Math.Max(1, LeastShareOfTexts * Filled) && _cells.Count <= MostMixedLabels;
            return _texts > _numbers || isMixed;
        }
    }

    private long Filled => _numbers + _texts;

    public void See(CsvReader table, int column)
    {
        _rows++;
        ReadOnlySpan<char> cell = table.Text(column);
        if (table.TryNumber(column, out double value))
        {
            _numbers++;
            _lowest = Math.Min(_lowest, value);
            _highest = Math.Max(_highest, value);
        }
        else if (!Cells.IsBlank(cell))
        {
            _texts++;
        }

        if (!cell.IsEmpty && _cells.Count <= MaxLabels)
        {
            _cells.GetAlternateLookup<ReadOnlySpan<char>>().Add(cell);
        }
    }

    /// <summary>Why the column is no parameter, or null. One that the user has named gets the benefit of any doubt.</summary>
    public string? Objection(bool isNamed)
    {
        if (Filled == 0)
        {
            return "it is empty";
        }

        if (HoldsText && _cells.Count > MaxLabels)
        {
            return Invariant($"it has more than {MaxLabels:N0} different texts");
        }

        if (isNamed)
        {
            return null;
        }

        if (2 * Filled < _rows)
        {
            return "most of its cells are empty";
        }

        bool textsRarelyRepeat = _cells.Count > Math.Min(MostLabelsUnasked, Math.Max(Filled / 2, 1));
        if (HoldsText && textsRarelyRepeat)
        {
            return "its texts are too varied to be labels";
        }

        bool allDiffer = _cells.Count == Math.Min(_rows, MaxLabels + 1);
        return allDiffer && s_counterNames.Contains(name, StringComparer.OrdinalIgnoreCase)
            ? "it counts the rows"
            : null;
    }

    public Parameter ToParameter()
    {
        if (!HoldsText)
        {
            return new Parameter(name, _lowest + 0.0, _highest + 0.0);
        }

        // Letter case is kept apart: 5 mW is not 5 MW, and Co is not CO.
        IEnumerable<string> labels = _cells.Select(cell => Cells.Label(cell)).Where(label => label.Length > 0);
        return Parameter.OfLabels(name, labels.Distinct().DefaultIfEmpty("?").Order(StringComparer.Ordinal));
    }
}
