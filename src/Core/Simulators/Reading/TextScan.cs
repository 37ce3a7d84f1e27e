namespace PluginSparse.Simulators.Reading;

/// <summary>One pass over one text, for all the outputs that are to be found in it.</summary>
internal sealed class TextScan
{
    private readonly List<Scanner> _scanners = [];
    private readonly Dictionary<string, (Scanner Scanner, int Index)> _outputs = [];
    private readonly IReadOnlyDictionary<string, ReadRule> _rules;

    public TextScan(IEnumerable<string> names, IReadOnlyDictionary<string, ReadRule> rules, NumberStyle style)
    {
        _rules = rules;
        Lines = new LineSplitter(Scan);
        string[] plain = [.. names.Where(name => !rules.ContainsKey(name))];
        if (plain.Length > 0)
        {
            _scanners.Add(new PlainScanner(new NameIndex(plain), style));
            foreach ((int index, string name) in plain.Index())
            {
                _outputs[name] = (_scanners[0], index);
            }
        }

        foreach (string name in names.Where(rules.ContainsKey))
        {
            _scanners.Add(new MarkedScanner(rules[name], Factory(name, rules[name], style)));
            _outputs[name] = (_scanners[^1], 0);
        }
    }

    /// <summary>Takes the text.</summary>
    public LineSplitter Lines { get; }

    /// <summary>What the text so far says of an output.</summary>
    /// <param name="name">The output.</param>
    /// <param name="source">The text's name before the number of a line.</param>
    /// <param name="description">The text's name in a sentence.</param>
    public OutputReading Reading(string name, string source, string description)
    {
        (Scanner scanner, int index) = _outputs[name];
        string reason = _rules.GetValueOrDefault(name) switch
        {
            { After: { } marker } when scanner is MarkedScanner { HasSeenMarker: false } =>
                $": no line has {Files.Excerpt.Of(marker)}",
            { Column: { } column } => $": no table has rows with the column {Files.Excerpt.Of(column)}",
            { Path: { } path } => $": no JSON has the path {Files.Excerpt.Of(path)}",
            { Pattern: not null } => ": no line matches its pattern",
            _ => "",
        };
        string absence = $"{OutputReading.FaultStart}{name}' is missing from {description}{reason}";
        return new OutputReading(name, source, scanner.Result(index), absence);
    }

    private static Func<Scanner> Factory(string name, ReadRule rule, NumberStyle style)
    {
        var clock = new PatternClock();
        var names = new NameIndex([name]);
        return rule switch
        {
            { Column: not null } => () => new TableScanner(rule, style),
            { Pattern: not null } => () => new PatternScanner(rule, style, clock),
            { Path: not null } => () => new JsonPathScanner(rule, style),
            _ => () => new PlainScanner(names, style, rule),
        };
    }

    private void Scan(TextLine line)
    {
        foreach (Scanner scanner in _scanners)
        {
            scanner.Scan(line);
        }
    }
}
