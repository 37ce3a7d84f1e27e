using System.Buffers;

namespace PluginSparse.Simulators.Reading;

/// <summary>The names of outputs, found in any letter case unless two differ only in that.</summary>
internal sealed class NameIndex(IReadOnlyList<string> names)
{
    private readonly SearchValues<string> _all = SearchValues.Create([.. names], StringComparison.OrdinalIgnoreCase);

    public int Count => names.Count;

    /// <summary>Whether a name might be a path in JSON.</summary>
    public bool HasPaths { get; } = names.Any(name => name.Contains('.', StringComparison.Ordinal));

    public string this[int output] => names[output];

    /// <summary>Whether a name occurs, other than behind the letters of a word: the f of "of" does not count.</summary>
    public bool OccursIn(ReadOnlySpan<char> text)
    {
        int start = 0;
        while (start < text.Length && text[start..].IndexOfAny(_all) is >= 0 and int offset)
        {
            int place = start + offset;
            bool continuesWord = place > 0 && char.IsAsciiLetter(text[place - 1]) && char.IsAsciiLetter(text[place]);
            if (!continuesWord)
            {
                return true;
            }

            start = place + 1;
        }

        return false;
    }

    /// <summary>The index of the output with this name; -1 if there is none.</summary>
    public int Find(ReadOnlySpan<char> name)
    {
        int found = -1;
        for (int output = 0; output < names.Count; output++)
        {
            if (name.SequenceEqual(names[output]))
            {
                return output;
            }

            if (found < 0 && name.Equals(names[output], StringComparison.OrdinalIgnoreCase))
            {
                found = output;
            }
        }

        return found;
    }
}
