using System.Text;

namespace PluginSparse.Simulators.Templates;

/// <summary>A placeholder in a text.</summary>
/// <param name="Start">The position of its first character.</param>
/// <param name="End">The position after its last.</param>
/// <param name="Name">The index of its name.</param>
/// <param name="Format">Its format, if it has one.</param>
internal readonly record struct Placeholder(int Start, int End, int Name, ValueFormat? Format);

/// <summary>Finds placeholders, which are known names between an opening and a closing text.</summary>
internal sealed class PlaceholderSyntax
{
    public const string Braces = "{NAME}";
    public const string NameWord = "NAME";

    private readonly string _opening;
    private readonly string _closing;
    private readonly IReadOnlyList<string> _names;

    /// <param name="shape">A text such as <c>@NAME@</c>.</param>
    /// <param name="names">The names that count.</param>
    public PlaceholderSyntax(string shape, IReadOnlyList<string> names)
    {
        int name = shape.IndexOf(NameWord, StringComparison.Ordinal);
        ArgumentOutOfRangeException.ThrowIfLessThan(name, 1, nameof(shape));
        _opening = shape[..name];
        _closing = shape[(name + NameWord.Length)..];
        _names = names;
    }

    /// <summary>Replaces the placeholders in one pass, so that a value is never searched for placeholders itself.</summary>
    public static string Fill(string text, IEnumerable<Placeholder> placeholders, Func<Placeholder, string> write)
    {
        var filled = new StringBuilder();
        int copied = 0;
        foreach (Placeholder placeholder in placeholders)
        {
            if (placeholder.Start >= copied)
            {
                filled.Append(text, copied, placeholder.Start - copied).Append(write(placeholder));
                copied = placeholder.End;
            }
        }

        return filled.Append(text, copied, text.Length - copied).ToString();
    }

    public IEnumerable<Placeholder> Find(string text)
    {
        int start = text.IndexOf(_opening, StringComparison.Ordinal);
        while (start >= 0)
        {
            Placeholder? found = LongestAt(text, start);
            if (found is not null)
            {
                yield return found.Value;
            }

            start = text.IndexOf(_opening, found?.End ?? start + 1, StringComparison.Ordinal);
        }
    }

    private Placeholder? LongestAt(string text, int start)
    {
        // ${angle} is a variable of the template's own language: a shell's, OpenFOAM's or LAMMPS'.
        if (_opening == "{" && start > 0 && text[start - 1] == '$')
        {
            return null;
        }

        Placeholder? longest = null;
        int nameStart = start + _opening.Length;
        for (int name = 0; name < _names.Count; name++)
        {
            if (!text.AsSpan(nameStart).StartsWith(_names[name], StringComparison.Ordinal))
            {
                continue;
            }

            int nameEnd = nameStart + _names[name].Length;
            int length = Closes(text.AsSpan(nameEnd), out ValueFormat? format);
            if (length >= 0 && nameEnd + length > (longest?.End ?? 0))
            {
                longest = new Placeholder(start, nameEnd + length, name, format);
            }
        }

        return longest;
    }

    // How much of the text after a name still belongs to the placeholder; -1 if it does not close one.
    private int Closes(ReadOnlySpan<char> rest, out ValueFormat? format)
    {
        int longestFormat = rest.StartsWith(':') ? Math.Min(ValueFormat.LongestText, rest.Length - 1) : 0;
        for (int length = 1; length <= longestFormat; length++)
        {
            format = IsClosing(rest[(1 + length)..]) ? ValueFormat.Parse(rest.Slice(1, length)) : null;
            if (format is not null)
            {
                return 1 + length + _closing.Length;
            }
        }

        format = null;
        return IsClosing(rest) ? _closing.Length : -1;
    }

    // A shape without a closing text, such as $NAME, ends where the word does.
    private bool IsClosing(ReadOnlySpan<char> rest) =>
        _closing.Length > 0
            ? rest.StartsWith(_closing, StringComparison.Ordinal)
            : rest.IsEmpty || !(char.IsLetterOrDigit(rest[0]) || rest[0] == '_');
}
