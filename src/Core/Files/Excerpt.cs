namespace PluginSparse.Files;

/// <summary>Users' and simulators' text as it may appear in a message.</summary>
public static class Excerpt
{
    private const int Longest = 80;
    private const string Cut = "...";

    /// <summary>The start of a text, in quotes.</summary>
    public static string Of(string text) =>
        $"'{Printable(text.Length > Longest ? text[..(Longest - Cut.Length)] + Cut : text)}'";

    /// <summary>The first few of some texts, each in quotes.</summary>
    public static string List(IReadOnlyCollection<string> texts)
    {
        const int MostShown = 12;
        return string.Join(", ", texts.Take(MostShown).Select(Of)) + (texts.Count > MostShown ? ", …" : "");
    }

    /// <summary>A text without the control characters that a terminal would obey, and without half surrogates.</summary>
    public static string Printable(string text) =>
        string.Concat(
            text.EnumerateRunes()
                .Select(rune => System.Text.Rune.IsControl(rune) && rune.Value != '\n' ? " " : rune.ToString())
        );
}
