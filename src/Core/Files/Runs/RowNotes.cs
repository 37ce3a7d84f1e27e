namespace PluginSparse.Files;

/// <summary>Gathers the rows of a table about which the same is to be said, so that it is said once.</summary>
internal sealed class RowNotes(string path)
{
    private const int MostLinesShown = 5;

    private readonly OrderedDictionary<string, Group> _groups = [];

    /// <param name="remark">What follows "3 rows (lines …)", fit for one row or several.</param>
    /// <param name="line">The row's line.</param>
    /// <param name="cell">The cell at fault. That of the first row is shown.</param>
    public void Add(string remark, long line, ReadOnlySpan<char> cell = default)
    {
        if (!_groups.TryGetValue(remark, out Group? group))
        {
            group = new Group(cell.ToString());
            _groups[remark] = group;
        }

        group.Count++;
        if (group.Lines.Count < MostLinesShown)
        {
            group.Lines.Add(line);
        }
    }

    public IEnumerable<string> Sentences() => _groups.Select(entry => Sentence(entry.Key, entry.Value));

    private string Sentence(string remark, Group group)
    {
        string lines = string.Join(", ", group.Lines) + (group.Count > group.Lines.Count ? ", …" : "");
        string rows = group.Count == 1 ? $"1 row (line {lines})" : Invariant($"{group.Count:N0} rows (lines {lines})");
        string example =
            group.FirstCell.Length == 0 ? "" : $"; line {group.Lines[0]} has {Excerpt.Of(group.FirstCell)}";
        return $"{path}: {rows} {remark}{example}.";
    }

    private sealed record Group(string FirstCell)
    {
        public long Count { get; set; }

        public List<long> Lines { get; } = [];
    }
}
