using PluginSparse.Files;
using Tomlyn.Syntax;

namespace PluginSparse.Host.Settings;

/// <summary>Turns TOML into settings that remember their lines.</summary>
internal sealed class TomlSettings
{
    private const string SetTwice = "is set twice. Remove one of them.";

    // From a line's number, counted from zero, to the words for its place.
    private readonly Func<int, string> _place;

    private TomlSettings(Func<int, string> place) => _place = place;

    /// <summary>Reads a file's text.</summary>
    public static Setting Parse(string text, string source) =>
        new TomlSettings(line => $"{source}:{line + 1}").Read(text, source);

    /// <summary>Applies KEY=VALUE. A value that is not TOML is taken as text, so that names and formulas need no quotes.</summary>
    public static void Assign(Setting root, string assignment)
    {
        string place = $"--set {Excerpt.Of(assignment)}";
        string[] sides = assignment.Split('=', 2, StringSplitOptions.TrimEntries);
        if (sides is not [{ Length: > 0 } key, string text])
        {
            throw new InputException($"{place}: write KEY=VALUE, such as budget=500 or optimizer.name=bfgs.");
        }

        Setting value;
        bool isListOrTable = text is ['[' or '{', ..];
        try
        {
            value = new TomlSettings(_ => place).Read("value = " + text, place).Entries["value"];
        }
        catch (InputException) when (!isListOrTable)
        {
            value = new Setting("", place, text);
        }

        Set(root, key.Split('.', StringSplitOptions.TrimEntries), value);
    }

    /// <summary>Replaces the value at a path, and makes the tables on the way.</summary>
    public static void Set(Setting root, IReadOnlyList<string> path, Setting value)
    {
        Setting table = root;
        foreach (string written in path.SkipLast(1))
        {
            string name = NameIn(table, written);
            table.Entries.TryAdd(name, Setting.Table(table.KeyOf(name), value.Place));
            table = table.Entries[name];
        }

        string last = NameIn(table, path[^1]);
        table.Entries[last] = Rekeyed(value, table.KeyOf(last));
    }

    // The spelling that a key already has in a table. The user's own names may differ by letter case alone.
    private static string NameIn(Setting table, string written)
    {
        bool holdsUsersNames = table.Key.ToUpperInvariant() is "PARAMETERS" or "OUTPUTS";
        return holdsUsersNames
            ? written
            : table.Entries.Keys.FirstOrDefault(key => Spelling.SameKey(key, written)) ?? written;
    }

    private static Setting Rekeyed(Setting setting, string key)
    {
        if (setting.Value is List<Setting> list)
        {
            return new Setting(key, setting.Place, list.ConvertAll(item => Rekeyed(item, key)));
        }

        if (!setting.IsTable)
        {
            return setting with { Key = key };
        }

        var table = Setting.Table(key, setting.Place);
        foreach ((string name, Setting entry) in setting.Entries)
        {
            table.Entries[name] = Rekeyed(entry, table.KeyOf(name));
        }

        return table;
    }

    private static string[] Path(KeySyntax key, string place)
    {
        static string Name(BareKeyOrStringValueSyntax? part) =>
            (part as BareKeySyntax)?.Key?.Text ?? (part as StringValueSyntax)?.Value ?? "";

        string[] path = [Name(key.Key), .. key.DotKeys.Select(item => Name(item.Key))];
        if (path.Length > TomlSyntax.MaxDepth)
        {
            throw new InputException(
                $"{place}: the key is nested deeper than the limit of {TomlSyntax.MaxDepth} levels."
            );
        }

        return path;
    }

    // Below a list of tables, a path goes on in the last of them.
    private static Setting Descend(Setting table, IEnumerable<string> path, string place)
    {
        foreach (string name in path)
        {
            table.Entries.TryAdd(name, Setting.Table(table.KeyOf(name), place));
            Setting entry = table.Entries[name];
            table = entry.Value is List<Setting> and [.., Setting last] ? last : entry;
        }

        return table;
    }

    private static Setting AppendTable(Setting parent, string name, string place)
    {
        parent.Entries.TryAdd(name, new Setting(parent.KeyOf(name), place, new List<Setting>()));
        Setting entry = parent.Entries[name];
        List<Setting> list = entry.Value as List<Setting> ?? throw entry.Error(SetTwice);
        list.Add(Setting.Table(entry.Key, place));
        return list[^1];
    }

    private Setting Read(string text, string source)
    {
        DocumentSyntax document = TomlSyntax.Parse(text, source, _place);
        var root = Setting.Table("", source);
        Add(root, document.KeyValues);
        foreach (TableSyntaxBase section in document.Tables)
        {
            string place = _place(section.Name!.Span.Start.Line);
            string[] path = Path(section.Name, place);
            Setting table =
                section is TableArraySyntax
                    ? AppendTable(Descend(root, path[..^1], place), path[^1], place)
                    : Descend(root, path, place);
            Add(table, section.Items);
        }

        return root;
    }

    private void Add(Setting table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            string place = _place(pair.Key!.Span.Start.Line);
            string[] path = Path(pair.Key, place);
            Setting parent = Descend(table, path[..^1], place);
            Setting value = ReadValue(pair.Value, parent.KeyOf(path[^1]), place);
            if (!parent.Entries.TryAdd(path[^1], value))
            {
                throw value.Error(SetTwice);
            }
        }
    }

    private Setting ReadValue(ValueSyntax? syntax, string key, string place)
    {
        var setting = Setting.Table(key, place);
        if (syntax is InlineTableSyntax inline)
        {
            Add(setting, inline.Items.Select(item => item.KeyValue!));
            return setting;
        }

        object value = syntax switch
        {
            StringValueSyntax text => text.Value ?? "",
            IntegerValueSyntax whole => whole.Value,
            FloatValueSyntax number => number.Value,
            BooleanValueSyntax flag => flag.Value,
            ArraySyntax list => list
                .Items.Select(item => ReadValue(item.Value, key, _place(item.Span.Start.Line)))
                .ToList(),
            _ => throw setting.Error("a study has no use for dates or times. Put the value in quotes if it is text."),
        };
        return setting with { Value = value };
    }
}
