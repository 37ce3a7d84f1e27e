using System.Text;

namespace PluginSparse.Simulators.Reading;

/// <summary>A key of an object, or an index in an array.</summary>
internal readonly record struct JsonStep(string Key, bool IsIndex);

/// <summary>What a <see cref="JsonWalker"/> tells of the documents that it finds.</summary>
internal interface IJsonListener
{
    /// <summary>A value begins. Its text is "{" or "[" if it is an object or an array.</summary>
    void OnValue(IReadOnlyList<JsonStep> path, string text, long line);

    /// <summary>A document has ended, or has turned out not to be JSON.</summary>
    void OnEnd(bool isWhole, long line);
}

/// <summary>
/// Walks through JSON documents of any size that start a line amid other text. Unlike a strict parser it takes what
/// simulators print: NaN and Infinity, trailing commas, and Python's single quotes.
/// </summary>
internal sealed class JsonWalker(IJsonListener listener)
{
    private const int DeepestNesting = 256;

    private readonly List<JsonStep> _path = [];
    private readonly List<long> _counts = [];
    private readonly StringBuilder _token = new();
    private Expected _expected;
    private char _quote;
    private bool _isEscaped;
    private bool _hasKey;
    private int _indent;
    private long _line;

    // The objects inside a broken document also start lines, and must not pass for documents of their own.
    private int _deepestStart = int.MaxValue;

    private enum Expected
    {
        Value,
        Key,
        Colon,
        Comma,
    }

    public bool IsInDocument => _path.Count > 0;

    public static string Describe(IEnumerable<JsonStep> path) =>
        string.Concat(path.Select(step => step.IsIndex ? $"[{step.Key}]" : $".{step.Key}")).TrimStart('.');

    public void Scan(TextLine line)
    {
        _line = line.Number;
        if (IsInDocument && Walk(line.Text, line.GoesOn))
        {
            return;
        }

        ReadOnlySpan<char> text = line.Text[line.Start..].TrimStart();
        int indent = line.Text.Length - text.Length;
        if (text is ['{' or '[', ..] && !line.WentOn && indent <= _deepestStart)
        {
            _indent = indent;
            _expected = Expected.Value;
            _hasKey = false;
            Walk(text, line.GoesOn);
        }
    }

    // False if the document broke off.
    private bool Walk(ReadOnlySpan<char> text, bool goesOn)
    {
        foreach (char next in text)
        {
            if (!Take(next))
            {
                return Break();
            }

            if (!IsInDocument)
            {
                _deepestStart = int.MaxValue;
                listener.OnEnd(isWhole: true, _line);
                return true;
            }
        }

        return goesOn || (_quote == default && EndWord()) || Break();
    }

    private bool Break()
    {
        _deepestStart = _hasKey ? _indent : _deepestStart;
        _path.Clear();
        _counts.Clear();
        _token.Clear();
        _quote = default;
        _isEscaped = false;
        listener.OnEnd(isWhole: false, _line);
        return false;
    }

    private bool Take(char next)
    {
        if (_quote != default)
        {
            return TakeQuoted(next);
        }

        if (char.IsLetterOrDigit(next) || next is '+' or '-' or '.' or '*' or '#')
        {
            Append(next);
            return _expected == Expected.Value;
        }

        return EndWord() && TakeMark(next);
    }

    private bool TakeMark(char mark)
    {
        switch (mark)
        {
            case '"' or '\'':
                _quote = mark;
                return _expected is Expected.Value or Expected.Key;
            case '{' or '[' when _expected == Expected.Value && _path.Count < DeepestNesting:
                BeginValue(mark == '{' ? "{" : "[");
                _path.Add(new JsonStep("", IsIndex: mark == '['));
                _counts.Add(0);
                _expected = mark == '{' ? Expected.Key : Expected.Value;
                return true;
            case '}' when !_path[^1].IsIndex && _expected is Expected.Key or Expected.Comma:
            case ']' when _path[^1].IsIndex:
                _path.RemoveAt(_path.Count - 1);
                _counts.RemoveAt(_counts.Count - 1);
                _expected = Expected.Comma;
                return true;
            case ':' when _expected == Expected.Colon:
                _expected = Expected.Value;
                _hasKey = true;
                return true;
            case ',' when _expected == Expected.Comma:
                _expected = _path[^1].IsIndex ? Expected.Value : Expected.Key;
                return true;
            default:
                return char.IsWhiteSpace(mark);
        }
    }

    private bool TakeQuoted(char next)
    {
        if (next != _quote || _isEscaped)
        {
            _isEscaped = next == '\\' && !_isEscaped;
            Append(next);
            return true;
        }

        _quote = default;
        string text = TakeToken();
        if (_expected == Expected.Key)
        {
            _path[^1] = new JsonStep(Unescape(text), IsIndex: false);
            _expected = Expected.Colon;
        }
        else
        {
            BeginValue(text);
        }

        return true;
    }

    private static string Unescape(string text)
    {
        try
        {
            return System.Text.RegularExpressions.Regex.Unescape(text);
        }
        catch (ArgumentException)
        {
            return text;
        }
    }

    private bool EndWord()
    {
        if (_token.Length == 0)
        {
            return true;
        }

        string word = TakeToken();
        bool isValue =
            NumberToken.StartsLikeNumber(word) || word is "null" or "true" or "false" or "None" or "True" or "False";
        if (isValue)
        {
            BeginValue(word);
        }

        return isValue;
    }

    private void BeginValue(string text)
    {
        if (_path is [.., { IsIndex: true }])
        {
            _path[^1] = new JsonStep(Invariant($"{_counts[^1]++}"), IsIndex: true);
        }

        listener.OnValue(_path, text, _line);
        _expected = Expected.Comma;
    }

    private void Append(char next)
    {
        if (_token.Length < NumberToken.LongestToken)
        {
            _token.Append(next);
        }
    }

    private string TakeToken()
    {
        string token = _token.ToString();
        _token.Clear();
        return token;
    }
}
