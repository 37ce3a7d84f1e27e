using System.Text.RegularExpressions;
using PluginSparse.Files;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace PluginSparse.Host.Settings;

/// <summary>Parses TOML as people save it, and explains what is wrong with a line that is none.</summary>
internal static class TomlSyntax
{
    public const int MaxDepth = 32;

    private const int LongestDiagnosis = 200;

    // The four kinds of TOML strings. One that is not closed matches too, so that no text is searched twice.
    private const string MultilineStrings = @"(?s:""{3}(?:\\.?|[^\\])*?(?:""{3,5}|\z)|'{3}.*?(?:'{3,5}|\z))";
    private const string OneLineStrings = @"""(?:\\.|[^""\\\n])*""?|'[^'\n]*'?";

    /// <exception cref="InputException">The text is not TOML.</exception>
    public static DocumentSyntax Parse(string written, string source, Func<int, string> place)
    {
        string text = Cleaned(written);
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
                $"{source}: this is not TOML, or it is nested deeper than {MaxDepth} levels: "
                    + Excerpt.Printable(error.Message)
            );
        }

        if (
            document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is not { } fault
        )
        {
            return document;
        }

        int number = fault.Span.Start.Line;
        string line = text.Split('\n').ElementAtOrDefault(number) ?? "";
        string diagnosis = Excerpt
            .Printable(fault.Message[..Math.Min(LongestDiagnosis, fault.Message.Length)])
            .TrimEnd('.');
        throw new InputException(
            $"{place(number)}: {Excerpt.Of(line.Trim())} is not valid TOML: {diagnosis}. {Cure(line)}"
        );
    }

    // No-break spaces come from word processors and web pages, a last Ctrl+Z from DOS, and a lone CR from old Macs.
    private static string Cleaned(string text)
    {
        text = Regex.Replace(text.TrimStart('\uFEFF').TrimEnd('\u001a'), "\r+\n|\r", "\n");
        if (!text.Contains('\u00A0', StringComparison.Ordinal))
        {
            return text;
        }

        // Inside a string it may be part of a file's name or of a pattern.
        string pattern = $"{MultilineStrings}|{OneLineStrings}|#.*|\u00A0";
        return Regex.Replace(text, pattern, match => match.Value == "\u00A0" ? " " : match.Value);
    }

    private static string Cure(string line)
    {
        if (line.AsSpan().ContainsAny("\u201C\u201D\u201E\u2018\u2019"))
        {
            return "Replace the curly quotation marks by straight ones.";
        }

        if (Regex.IsMatch(line, @"=\s*[+-]?\d+,\d"))
        {
            return "Write numbers with a decimal point, not a comma.";
        }

        if (Regex.IsMatch(line, @"=\s*[+-]?(\.\d|\d+\.(?!\d))"))
        {
            return "Write a digit on both sides of the decimal point.";
        }

        return line.Contains('\\', StringComparison.Ordinal)
            ? "Write a path with / or put it in single quotes."
            : "Write key = value, with text and formulas in quotes, and each key once.";
    }
}
