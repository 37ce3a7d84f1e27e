namespace PluginSparse.Simulators.Reading;

/// <summary>Finds outputs by their keys in JSON: in the last document that has them, and there at the least depth.</summary>
internal sealed class JsonKeyScanner : Scanner, IJsonListener
{
    private readonly NameIndex _names;
    private readonly NumberStyle _style;
    private readonly JsonWalker _walker;
    private readonly Dictionary<int, (Finding Finding, int Depth)> _open = [];
    private readonly Finding?[] _top;
    private readonly Finding?[] _nested;
    private long _lastLine;

    public JsonKeyScanner(NameIndex names, NumberStyle style)
    {
        _names = names;
        _style = style;
        _walker = new JsonWalker(this);
        _top = new Finding?[names.Count];
        _nested = new Finding?[names.Count];
    }

    public override void Scan(TextLine line)
    {
        _lastLine = line.Number;
        _walker.Scan(line);
    }

    /// <summary>The output at the top of a document.</summary>
    public override Finding? Result(int output) =>
        _open.ContainsKey(output) ? JsonPathScanner.BrokenOff(_lastLine) : _top[output];

    /// <summary>The output inside another object or a list.</summary>
    public Finding? Nested(int output) => _nested[output];

    public void OnValue(IReadOnlyList<JsonStep> path, string text, long line)
    {
        // A list of objects is a history, in which each entry counts as a document.
        if (path is [{ IsIndex: true }])
        {
            OnEnd(isWhole: true, line);
        }

        if (path is not [.., { IsIndex: false }])
        {
            return;
        }

        int output = _names.Find(path[^1].Key);
        int depth = path[0].IsIndex ? path.Count - 1 : path.Count;
        if (output < 0 && _names.HasPaths)
        {
            output = _names.Find(JsonWalker.Describe(path));
            depth = 1;
        }

        if (output >= 0)
        {
            Add(output, JsonPathScanner.Read(path, text, line, _style), depth);
        }
    }

    public void OnEnd(bool isWhole, long line)
    {
        foreach ((int output, (Finding finding, int depth)) in _open)
        {
            Finding?[] found = depth == 1 ? _top : _nested;
            found[output] = isWhole ? finding : JsonPathScanner.BrokenOff(line);
        }

        _open.Clear();
    }

    private void Add(int output, Finding finding, int depth)
    {
        if (!_open.TryGetValue(output, out (Finding Finding, int Depth) known) || depth < known.Depth)
        {
            _open[output] = (finding, depth);
        }
        else if (depth == known.Depth && finding.Value != known.Finding.Value)
        {
            Finding refusal = Finding.Refused(
                $"stands in several places, first as {Files.Excerpt.Of(known.Finding.Text)}",
                "Give its path in [simulator.read]."
            );
            _open[output] = (refusal.At(finding.Line, finding.Text), depth);
        }
    }
}
