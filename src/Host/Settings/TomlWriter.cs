namespace PluginSparse.Host.Settings;

/// <summary>Writes the value of a setting as TOML, on one line.</summary>
internal static class TomlWriter
{
    public static string Text(object value) =>
        value switch
        {
            string text => $"\"{string.Concat(text.Select(Escaped))}\"",
            bool flag => flag ? "true" : "false",
            List<Setting> list => $"[{string.Join(", ", list.Select(item => Text(item.Value)))}]",
            OrderedDictionary<string, Setting> table => $"{{ {string.Join(", ", table.Select(Entry))} }}",
            _ => Invariant($"{value}"),
        };

    private static string Entry(KeyValuePair<string, Setting> entry) =>
        $"{Text(entry.Key)} = {Text(entry.Value.Value)}";

    // A brace is escaped too, so that the text can be a template without being taken for a placeholder.
    private static string Escaped(char letter)
    {
        bool isSpecial = letter is '"' or '\\' or '{' || char.IsControl(letter);
        return isSpecial ? $"\\u{(int)letter:X4}" : letter.ToString();
    }
}
