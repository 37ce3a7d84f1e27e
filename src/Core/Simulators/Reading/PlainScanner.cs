using PluginSparse.Files;

namespace PluginSparse.Simulators.Reading;

/// <summary>
/// Finds outputs in the forms that need no rule. The surest form that has an output gives its number. If a less sure
/// form gives another number further down, neither is taken, since either could be the final one.
/// </summary>
internal sealed class PlainScanner : Scanner
{
    private static readonly char[] s_separators = [' ', '\t', ',', ';'];

    private readonly NameIndex _names;
    private readonly NumberStyle _style;
    private readonly NamedValues _namedValues;
    private readonly JsonKeyScanner _json;
    private readonly Tally[] _strong;
    private readonly Tally[] _weak;
    private readonly TableScanner[] _tables;
    private readonly bool _takesBareNumbers;
    private readonly bool _takesLast;

    private char[] _lastLine = [];
    private int _lastLength;
    private long _lastNumber;

    /// <param name="names">The outputs.</param>
    /// <param name="style">How numbers are printed.</param>
    /// <param name="rule">What the study says of the one output, if anything.</param>
    public PlainScanner(NameIndex names, NumberStyle style, ReadRule? rule = null)
    {
        // In a text that has other outputs too, a bare number could be any of them.
        _takesBareNumbers = rule is null or { File: not null, Take: null } or { After: not null, Before: not null };
        rule ??= new ReadRule();
        _takesLast = rule.Take is null or Take.Last;
        _names = names;
        _style = style;
        IEnumerable<int> outputs = Enumerable.Range(0, names.Count);
        _strong = [.. outputs.Select(_ => Tally.For(rule))];
        _weak = [.. outputs.Select(_ => Tally.For(rule))];
        _tables =
        [
            .. outputs.Select(output => new TableScanner(rule with { Column = names[output] }, style, isUnasked: true)),
        ];
        _json = new JsonKeyScanner(names, style);
        _namedValues = new NamedValues(names, style, (output, claim, finding) =>
            (claim == Claim.Strong ? _strong : _weak)[output].Add(finding)
        );
    }

    public override void Scan(TextLine line)
    {
        bool hasName = _names.OccursIn(line.Text);
        if (hasName)
        {
            _namedValues.Scan(line);
        }

        bool mayBeHeader = hasName && !line.Text.ContainsAny('=', '{') && !line.GoesOn;
        foreach (TableScanner table in _tables)
        {
            if (mayBeHeader || !table.IsIdle)
            {
                table.Scan(line);
            }
        }

        _json.Scan(line);
        KeepAsLast(line);
    }

    public override Finding? Result(int output)
    {
        // JSON's keys and bare numbers give only their last value, which is not what another 'take' asks for.
        Finding? named = _strong[output].Result;
        Finding? top = _takesLast ? _json.Result(output) : null;
        Finding? nested = _takesLast ? _json.Nested(output) : null;
        Finding? cell = named is null && top is null ? _tables[output].Result(0) : null;
        Finding[] findings = [.. new[] { named, top, nested, cell, _weak[output].Result }.OfType<Finding>()];
        if (findings.Length == 0)
        {
            return Bare(output);
        }

        Finding surest = findings[0];
        Finding? rival = Array.Find(findings, other => other.Line > surest.Line && !other.AgreesWith(surest));
        if (rival is null || surest.Fault is not null)
        {
            return surest;
        }

        return Finding
            .Refused(
                Invariant($"has one value in line {surest.Line}, {Excerpt.Of(surest.Text)}, and then another"),
                "Say which one counts with a pattern, a path or a column in [simulator.read]."
            )
            .At(rival.Line, rival.Text);
    }

    private void KeepAsLast(TextLine line)
    {
        ReadOnlySpan<char> text = line.Text[line.Start..];
        if (text.IsWhiteSpace())
        {
            return;
        }

        if (text.Length > _lastLine.Length)
        {
            _lastLine = new char[2 * text.Length];
        }

        text.CopyTo(_lastLine);
        _lastLength = line.WentOn ? 0 : text.Length;
        _lastNumber = line.Number;
    }

    // Bare numbers count only if no output has a name anywhere, and the last line has one for each.
    private Finding? Bare(int output)
    {
        string line = new(_lastLine, 0, _lastLength);
        bool commasSeparate = _style.DecimalMark is null || (_style.DecimalMark == '.' && _names.Count > 1);
        string[] words = line.Split(
            commasSeparate ? s_separators : [' ', '\t', ';'],
            StringSplitOptions.RemoveEmptyEntries
        );
        bool hasNumberForEach = words.Length == _names.Count && words.All(word => NumberToken.StartsLikeNumber(word));
        bool isBare = _takesBareNumbers && hasNumberForEach && Enumerable.Range(0, _names.Count).All(IsUnnamed);
        return isBare ? NumberToken.ReadWhole(words[output], _style).At(_lastNumber, line) : null;
    }

    private bool IsUnnamed(int output) =>
        (_strong[output].Result ?? _json.Result(output) ?? _tables[output].Result(0)) is null;
}
