using System.Text.RegularExpressions;

namespace PluginSparse.Simulators.Reading;

/// <summary>Cuts a text that arrives in pieces into numbered lines, without a terminal's colours.</summary>
internal sealed partial class LineSplitter(Action<TextLine> scan)
{
    private char[] _held = new char[256];
    private int _heldLength;
    private bool _wentOn;
    private bool _isAfterReturn;
    private long _lineFeeds;
    private long _returns;

    [GeneratedRegex(@"\e\[[0-9;?]{0,32}[A-Za-z]")]
    private static partial Regex Colour { get; }

    // A progress bar ends its lines with a bare return, which editors do not count unless the text has nothing else.
    private long Number => 1 + (_lineFeeds > 0 ? _lineFeeds : _returns);

    public void Add(ReadOnlySpan<char> text)
    {
        for (int end = text.IndexOfAny('\n', '\r'); end >= 0; end = text.IndexOfAny('\n', '\r'))
        {
            bool isReturn = text[end] == '\r';
            bool completesBreak = _isAfterReturn && end == 0 && _heldLength == 0;
            if (!completesBreak)
            {
                Hold(text[..end]);
                Emit(goesOn: false);
            }

            _isAfterReturn = isReturn;
            _returns += isReturn ? 1 : 0;
            _lineFeeds += isReturn ? 0 : 1;
            text = text[(end + 1)..];
        }

        Hold(text);
    }

    /// <summary>Hands over a last line that has no line break.</summary>
    public void End()
    {
        if (_heldLength > 0)
        {
            Emit(goesOn: false);
        }
    }

    private void Hold(ReadOnlySpan<char> text)
    {
        if (_heldLength > 0 && _heldLength + text.Length > TextLine.Longest)
        {
            Emit(goesOn: true);
        }

        if (_heldLength + text.Length > _held.Length)
        {
            Array.Resize(ref _held, 2 * (_heldLength + text.Length));
        }

        text.CopyTo(_held.AsSpan(_heldLength));
        _heldLength += text.Length;
    }

    private void Emit(bool goesOn)
    {
        ReadOnlySpan<char> text = _held.AsSpan(0, _heldLength);
        if (text.Contains('\e'))
        {
            text = Colour.Replace(text.ToString(), "");
        }

        scan(new TextLine(text, Number) { GoesOn = goesOn, WentOn = _wentOn });
        _wentOn = goesOn;
        _heldLength = 0;
    }
}
