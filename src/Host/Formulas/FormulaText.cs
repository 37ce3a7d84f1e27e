using PluginSparse.Files;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Formulas;

/// <summary>The text of a formula and the place up to which it is read. Spaces between its tokens are skipped.</summary>
internal sealed class FormulaText(Setting setting)
{
    // Word processors write the minus sign in place of the hyphen.
    private readonly string _text = OptionsBinder.Convert<string>(setting).Replace('\u2212', '-');

    public int Length => _text.Length;

    public int Position { get; private set; }

    public bool IsAtEnd => Position == _text.Length;

    /// <summary>What is not yet read.</summary>
    public ReadOnlySpan<char> Rest => _text.AsSpan(Position);

    /// <summary>The first character of the next token; NUL at the end.</summary>
    public char Peek()
    {
        TakeWhile(char.IsWhiteSpace);
        return IsAtEnd ? '\0' : _text[Position];
    }

    /// <summary>Reads a symbol if it comes next.</summary>
    public bool Take(string symbol)
    {
        bool comesNext = Peek() == symbol[0] && Rest.StartsWith(symbol, StringComparison.Ordinal);
        if (comesNext)
        {
            Position += symbol.Length;
        }

        return comesNext;
    }

    /// <summary>Reads a word if it comes next, and is not the beginning of a longer name.</summary>
    public bool TakeWord(string word)
    {
        Peek();
        int start = Position;
        if (TakeWhile(c => char.IsLetterOrDigit(c) || c == '_').Equals(word, StringComparison.OrdinalIgnoreCase))
        {
            return true;
        }

        Position = start;
        return false;
    }

    /// <summary>What has been read from a position on.</summary>
    public string Since(int start) => _text[start..Position].Trim();

    /// <summary>Reads the characters that pass a test, from the very next one on.</summary>
    public string TakeWhile(Func<char, bool> test)
    {
        int start = Position;
        while (!IsAtEnd && test(_text[Position]))
        {
            Position++;
        }

        return _text[start..Position];
    }

    /// <summary>Reads digits and points, and an exponent if one follows.</summary>
    public string TakeNumber()
    {
        int start = Position;
        TakeWhile(c => char.IsAsciiDigit(c) || c == '.');
        bool hasExponent =
            Rest is ['e' or 'E', >= '0' and <= '9', ..] or ['e' or 'E', '+' or '-', >= '0' and <= '9', ..];
        if (hasExponent)
        {
            // The letter, and the sign or first digit.
            Position += 2;
            TakeWhile(char.IsAsciiDigit);
        }

        return _text[start..Position];
    }

    /// <summary>An error at a position, by default the present one.</summary>
    public InputException Error(string message, int? position = null)
    {
        string end = message[^1] is '.' or '?' ? "" : ".";
        return setting.Error($"column {(position ?? Position) + 1} of {Excerpt.Of(_text)}: {message}{end}");
    }
}
