using System.Text.RegularExpressions;
using PluginSparse.Files;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace PluginSparse.Host.Settings;

/// <summary>Reads TOML into settings that remember their lines.</summary>
internal static class TomlSettings
{
    private const int MaxDepth = 32;

    public static Setting Parse(string text, string source) => Parse(text, source, line => $"{source}:{line + 1}");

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
        try
        {
            value = Parse("value = " + text, place, _ => place).Entries["value"];
        }
        catch (InputException) when (text is not ['[' or '{', ..])
        {
            value = new Setting("", place, text);
        }

        Set(root, key.Split('.', StringSplitOptions.TrimEntries), value);
    }

    /// <summary>Replaces the value at a path, and makes the tables on the way.</summary>
    public static void Set(Setting root, IReadOnlyList<string> path, Setting value)
    {
        Setting table = root;
        foreach ((int depth, string written) in path.Index())
        {
            // The user's own names may differ by letter case alone.
            bool isName = depth == 1 && table.Key.ToUpperInvariant() is "PARAMETERS" or "OUTPUTS";
            string name = isName
                ? written
                : table.Entries.Keys.FirstOrDefault(key => Spelling.SameKey(key, written)) ?? written;
            table = table.Entries[name] =
                depth == path.Count - 1
                    ? Rekeyed(value, table.KeyOf(name))
                    : table.Entries.GetValueOrDefault(name) ?? Setting.Table(table.KeyOf(name), value.Place);
        }
    }

    private static Setting Rekeyed(Setting setting, string key) =>
        new(
            key,
            setting.Place,
            setting.Value switch
            {
                List<Setting> list => list.ConvertAll(item => Rekeyed(item, key)),
                OrderedDictionary<string, Setting> table => new OrderedDictionary<string, Setting>(
                    table.Select(entry => KeyValuePair.Create(entry.Key, Rekeyed(entry.Value, $"{key}.{entry.Key}")))
                ),
                _ => setting.Value,
            }
        );

    private static Setting Parse(string text, string source, Func<int, string> place)
    {
        // No-break spaces come from word processors and web pages, and a lone CR from old Macs.
        text = Regex.Replace(text.Replace('\u00A0', ' ').TrimStart('\uFEFF').TrimEnd('\u001a'), "\r+\n|\r", "\n");
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(
                text,
                new TomlSerializerOptions { MaxDepth = MaxDepth },
                source,
                validate: true
            );
        }
        catch (Exception error) when (error is TomlException or ArgumentException or InvalidOperationException)
        {
            throw new InputException(
                $"{source}: this is not TOML, or it is nested deeper than {MaxDepth} levels: {Excerpt.Printable(error.Message)}"
            );
        }

        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } fault)
        {
            string line = text.Split('\n').ElementAtOrDefault(fault.Span.Start.Line) ?? "";
            throw new InputException(
                $"{place(fault.Span.Start.Line)}: {Excerpt.Of(line.Trim())} is not valid TOML: {Excerpt.Printable(fault.Message[..Math.Min(200, fault.Message.Length)]).TrimEnd('.')}. {Cure(line)}"
            );
        }

        var root = Setting.Table("", source);
        foreach (KeyValueSyntax pair in document.KeyValues)
        {
            Add(root, pair, place);
        }

        foreach (TableSyntaxBase section in document.Tables)
        {
            string at = place(section.Name!.Span.Start.Line);
            string[] path = Path(section.Name, at);
            Setting table = Descend(root, section is TableArraySyntax ? path[..^1] : path, at);
            if (section is TableArraySyntax)
            {
                table.Entries.TryAdd(path[^1], new Setting(table.KeyOf(path[^1]), at, new List<Setting>()));
                Setting list = table.Entries[path[^1]];
                (list.Value as List<Setting> ?? throw list.Error("is set twice. Remove one of them.")).Add(
                    table = Setting.Table(list.Key, at)
                );
            }

            foreach (KeyValueSyntax pair in section.Items)
            {
                Add(table, pair, place);
            }
        }

        return root;
    }

    private static string Cure(string line) =>
        line.AsSpan().ContainsAny("\u201C\u201D\u201E\u2018\u2019")
            ? "Replace the curly quotation marks by straight ones."
        : Regex.IsMatch(line, @"=\s*[+-]?\d+,\d") ? "Write numbers with a decimal point, not a comma."
        : Regex.IsMatch(line, @"=\s*[+-]?(\.\d|\d+\.(?!\d))") ? "Write a digit on both sides of the decimal point."
        : line.Contains('\\', StringComparison.Ordinal) ? "Write a path with / or put it in single quotes."
        : "Write key = value, with text and formulas in quotes, and each key once.";

    private static string[] Path(KeySyntax key, string place)
    {
        static string Name(BareKeyOrStringValueSyntax? part) =>
            (part is BareKeySyntax bare ? bare.Key?.Text : (part as StringValueSyntax)?.Value) ?? "";
        string[] path = [Name(key.Key), .. key.DotKeys.Select(item => Name(item.Key))];
        return path.Length <= MaxDepth
            ? path
            : throw new InputException($"{place}: the key is nested deeper than the limit of {MaxDepth} levels.");
    }

    private static Setting Descend(Setting table, IEnumerable<string> path, string place)
    {
        foreach (string name in path)
        {
            table.Entries.TryAdd(name, Setting.Table(table.KeyOf(name), place));
            table = table.Entries[name] is { Value: List<Setting> and [.., Setting last] } ? last : table.Entries[name];
        }

        return table;
    }

    private static void Add(Setting table, KeyValueSyntax pair, Func<int, string> place)
    {
        string at = place(pair.Key!.Span.Start.Line);
        string[] path = Path(pair.Key, at);
        table = Descend(table, path[..^1], at);
        Setting value = Read(pair.Value, table.KeyOf(path[^1]), at, place);
        if (!table.Entries.TryAdd(path[^1], value))
        {
            throw value.Error("is set twice. Remove one of them.");
        }
    }

    private static Setting Read(ValueSyntax? value, string key, string at, Func<int, string> place)
    {
        var table = Setting.Table(key, at);
        foreach (
            InlineTableItemSyntax item in (value as InlineTableSyntax)?.Items
                ?? Enumerable.Empty<InlineTableItemSyntax>()
        )
        {
            Add(table, item.KeyValue!, place);
        }

        return table with
        {
            Value = value switch
            {
                StringValueSyntax text => text.Value ?? "",
                IntegerValueSyntax whole => whole.Value,
                FloatValueSyntax number => number.Value,
                BooleanValueSyntax flag => flag.Value,
                ArraySyntax list => list
                    .Items.Select(item => Read(item.Value, key, place(item.Span.Start.Line), place))
                    .ToList(),
                InlineTableSyntax => table.Value,
                _ => throw table.Error("a study has no use for dates or times. Put the value in quotes if it is text."),
            },
        };
    }
}
