using System.Globalization;
using PluginSparse.Files;
using PluginSparse.Host.Settings;
using PluginSparse.Simulators.Reading;

namespace PluginSparse.Host.Simulators;

/// <summary>Reads and checks <c>[simulator.read]</c>, and writes a rule as it would stand there.</summary>
internal static class RuleReader
{
    private const int LongestText = 2000;

    public static Dictionary<string, ReadRule> Read(Setting table, string[] outputs)
    {
        Dictionary<string, ReadRule> rules = [];
        foreach ((string name, Setting entry) in table.Entries)
        {
            if (!outputs.Contains(name))
            {
                throw entry.Error($"simulator.outputs has no such name. {Spelling.Advice(name, outputs, "outputs")}");
            }

            rules[name] = OptionsBinder.Convert<ReadRule>(entry);
            Check(rules[name], entry);
        }

        return rules;
    }

    /// <summary>The rule in TOML.</summary>
    public static string Write(ReadRule rule)
    {
        bool isNumbered = int.TryParse(rule.Column, CultureInfo.InvariantCulture, out _);
        (string Key, string? Value)[] keys =
        [
            ("file", Quoted(rule.File)),
            ("after", Quoted(rule.After)),
            ("before", Quoted(rule.Before)),
            ("column", isNumbered ? rule.Column : Quoted(rule.Column)),
            ("pattern", Quoted(rule.Pattern)),
            ("path", Quoted(rule.Path)),
            ("take", Quoted(rule.Take?.ToString().ToLowerInvariant())),
            ("last", rule.Last?.ToString(CultureInfo.InvariantCulture)),
        ];
        IEnumerable<string> given = keys.Where(key => key.Value is not null).Select(key => $"{key.Key} = {key.Value}");
        return $"{{ {string.Join(", ", given)} }}";
    }

    /// <summary>A text in TOML: in single quotes if that spares its backslashes.</summary>
    public static string? Quoted(string? text)
    {
        if (text is null)
        {
            return null;
        }

        bool readsBetterLiteral =
            text.AsSpan().ContainsAny('\\', '"') && !text.Contains('\'', StringComparison.Ordinal);
        string escaped = text.Replace("\\", "\\\\", StringComparison.Ordinal)
            .Replace("\"", "\\\"", StringComparison.Ordinal);
        return readsBetterLiteral ? $"'{text}'" : $"\"{escaped}\"";
    }

    private static void Check(ReadRule rule, Setting entry)
    {
        foreach (Setting key in entry.Entries.Values)
        {
            if (
                key.Value is string text
                && (text.Length is 0 or > LongestText || text.AsSpan().ContainsAny("\0\n\r\b"))
            )
            {
                throw key.Error(
                    $"needs 1 to {LongestText} characters on one line. A text with backslashes goes in single quotes."
                );
            }
        }

        if (new[] { rule.Column, rule.Pattern, rule.Path }.Count(way => way is not null) > 1)
        {
            throw entry.Error("a rule has one of column, pattern and path. Remove the others.");
        }

        if (double.TryParse(rule.Column, CultureInfo.InvariantCulture, out double column) && column < 1)
        {
            throw entry.Find("column")!.Error("columns count from 1.");
        }

        if (rule is { Last: not null, Take: null })
        {
            throw entry.Find("last")!.Error("say what to take of these numbers, such as take = \"mean\".");
        }

        if (rule.Pattern is not null)
        {
            CheckPattern(rule, entry.Find("pattern")!);
        }
    }

    private static void CheckPattern(ReadRule rule, Setting pattern)
    {
        int groups;
        try
        {
            groups = PatternScanner.Compile(rule).GetGroupNumbers().Length - 1;
        }
        catch (ArgumentException error)
        {
            throw pattern.Error($"is no regular expression. {Excerpt.Printable(error.Message)}");
        }

        if (groups != 1)
        {
            throw pattern.Error(
                $"needs one group round the number, as in 'Cd = (\\S+)', but has {groups}. Write other groups as (?:…)."
            );
        }
    }
}
