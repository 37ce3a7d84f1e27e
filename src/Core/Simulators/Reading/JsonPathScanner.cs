namespace PluginSparse.Simulators.Reading;

/// <summary>Finds the values at a rule's path, in each JSON document of a text.</summary>
internal sealed class JsonPathScanner : Scanner, IJsonListener
{
    private readonly ReadRule _rule;
    private readonly NumberStyle _style;
    private readonly JsonWalker _walker;

    // The path with a point after each step: "modes.0.hz.". Keys may hold points themselves, so it is not split.
    private readonly string _steps;
    private Tally _tally;
    private bool _isInOpenDocument;
    private long _lastLine;

    public JsonPathScanner(ReadRule rule, NumberStyle style)
    {
        _rule = rule;
        _style = style;
        _walker = new JsonWalker(this);
        _tally = Tally.For(rule);
        _steps = Dotted(rule.Path!.TrimStart('$')).TrimStart('.') + ".";
    }

    /// <summary>The number that a value of JSON holds, with its path in place of its line's text.</summary>
    public static Finding Read(IReadOnlyList<JsonStep> path, string text, long line, NumberStyle style)
    {
        // JSON's own numbers have a point, whatever the simulator prints elsewhere.
        NumberStyle jsonStyle = text.Contains(',', StringComparison.Ordinal)
            ? style
            : style with
            {
                DecimalMark = null,
            };
        Finding finding = text is "{" or "["
            ? Finding.Refused("is an object or a list, not a finite number", "Give its path in [simulator.read].")
            : NumberToken.ReadWhole(text, jsonStyle);
        return finding.At(line, $"{JsonWalker.Describe(path)}: {text}");
    }

    public static Finding BrokenOff(long line) =>
        Finding.Refused("is in JSON that is broken or cut short").At(line, "");

    public override void Scan(TextLine line)
    {
        _lastLine = line.Number;
        _walker.Scan(line);
    }

    public override Finding? Result(int output) => _isInOpenDocument ? BrokenOff(_lastLine) : _tally.Result;

    public void OnValue(IReadOnlyList<JsonStep> path, string text, long line)
    {
        ReadOnlySpan<char> rest = _steps;
        for (int depth = 0; depth < path.Count; depth++)
        {
            JsonStep step = path[depth];
            bool isLastStep = depth == path.Count - 1;

            // A path that ends at a list stands for the numbers in it.
            if (rest.IsEmpty && step.IsIndex && isLastStep)
            {
                break;
            }

            int length = step.IsIndex ? IndexLength(rest, step.Key) : KeyLength(rest, Dotted(step.Key));
            if (length == 0)
            {
                return;
            }

            if (isLastStep && step.IsIndex && rest.StartsWith("-1."))
            {
                _tally = Tally.For(_rule);
            }

            rest = rest[length..];
        }

        if (rest.IsEmpty && text != "[")
        {
            _isInOpenDocument = true;
            _tally.Add(Read(path, text, line, _style));
        }
    }

    public void OnEnd(bool isWhole, long line)
    {
        if (_isInOpenDocument && !isWhole)
        {
            _tally.Add(BrokenOff(line));
        }

        _isInOpenDocument = false;
    }

    private static string Dotted(string path) => path.Replace('[', '.').Replace("]", "", StringComparison.Ordinal);

    private static int KeyLength(ReadOnlySpan<char> rest, string key) =>
        rest.StartsWith(key) && rest[key.Length..].StartsWith('.') ? key.Length + 1 : 0;

    private static int IndexLength(ReadOnlySpan<char> rest, string index) =>
        Math.Max(KeyLength(rest, index), Math.Max(KeyLength(rest, "*"), KeyLength(rest, "-1")));
}
