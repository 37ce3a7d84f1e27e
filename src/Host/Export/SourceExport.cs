using System.Text;
using System.Text.RegularExpressions;
using PluginSparse.Files;
using PluginSparse.Surrogates;

namespace PluginSparse.Host.Export;

/// <summary>Writes a surrogate as one source file. Users' names appear only in string literals, escaped to ASCII.</summary>
internal static partial class SourceExport
{
    private const int LineLength = 110;

    /// <summary>For each language, how it escapes a character in a string.</summary>
    private static readonly OrderedDictionary<string, Func<Rune, string>> s_escapes = new()
    {
        ["csharp"] = Utf16,
        ["c"] = rune =>
            string.Concat(
                Encoding.UTF8.GetBytes(rune.ToString()).Select(code => "\\" + Convert.ToString(code, 8).PadLeft(3, '0'))
            ),
        ["python"] = rune => rune.IsBmp ? Utf16(rune) : $"\\U{rune.Value:x8}",
        ["javascript"] = Utf16,
    };

    public static IReadOnlyList<string> Languages => s_escapes.Keys;

    [GeneratedRegex("@([A-Z_]+)@")]
    private static partial Regex Slot { get; }

    public static void Write(Surrogate surrogate, string language, TextWriter output)
    {
        var tables = new SurrogateTables(surrogate);
        Parameter[] held = [.. surrogate.Space.Parameters.Where(parameter => parameter.IsFixed)];
        string Literal(string text) =>
            $"\"{string.Concat(text.EnumerateRunes().Select(rune => rune.Value is >= ' ' and < 127 && !"\"\\?<$`".Contains((char)rune.Value, StringComparison.Ordinal) ? rune.ToString() : s_escapes[language](rune)))}\"";
        Dictionary<string, IEnumerable<string>> slots = new()
        {
            ["INPUT_COUNT"] = Whole([surrogate.Inputs.Count]),
            ["OUTPUT_COUNT"] = Whole([surrogate.Outputs.Count]),
            ["FUNCTION_COUNT"] = Whole([tables.FunctionInput.Count]),
            ["TERM_COUNT"] = Whole([tables.FirstFactor.Count - 1]),
            ["ORDER"] = Whole([tables.Order]),
            ["INPUTS"] = surrogate.Inputs.Select(input => Literal(input.Name)),
            ["OUTPUTS"] = surrogate.Outputs.Select(Literal),
            ["HELD"] = held.Select(parameter => $"{Literal(parameter.Name)}: {Real(parameter.Lower)}"),
            ["LOWER"] = surrogate.Inputs.Select(input => Real(input.Lower)),
            ["UPPER"] = surrogate.Inputs.Select(input => Real(input.Upper)),
            ["IS_LOG"] = Whole(surrogate.Inputs.Select(input => input.Scale == Scale.Log ? 1 : 0)),
            ["FUNCTION_INPUT"] = Whole(tables.FunctionInput),
            ["FIRST_PIECE"] = Whole(tables.FirstPiece),
            ["PIECES"] = tables.Pieces.Select(Real),
            ["FIRST_FACTOR"] = Whole(tables.FirstFactor),
            ["FACTORS"] = Whole(tables.Factors),
            ["SURPLUSES"] = tables.Surpluses.Select(Real),
        };

        // The parts alternate between the template's own text and the names of its slots.
        string[] parts = Slot.Split(Resources.Text($"{language}.template"));
        for (int k = 0; k < parts.Length; k += 2)
        {
            output.Write(parts[k]);
            string line = parts[k][(parts[k].LastIndexOf('\n') + 1)..];
            WriteList(
                k + 1 < parts.Length ? slots[parts[k + 1]] : [],
                line.Length,
                line[..^line.TrimStart().Length] + "    ",
                output
            );
        }
    }

    private static string Utf16(Rune rune) => string.Concat(rune.ToString().Select(unit => $"\\u{(int)unit:x4}"));

    private static IEnumerable<string> Whole(IEnumerable<int> numbers) =>
        numbers.Select(number => Invariant($"{number}"));

    private static string Real(double value) =>
        Numbers.Exact(value) is var text && text.AsSpan().ContainsAny('.', 'e') ? text : text + ".0";

    private static void WriteList(IEnumerable<string> items, int column, string indent, TextWriter output)
    {
        foreach ((int k, string item) in items.Index())
        {
            bool breaks = k > 0 && column + item.Length > LineLength;
            output.Write(
                k == 0 ? ""
                : breaks ? ",\n" + indent
                : ", "
            );
            output.Write(item);
            column = (breaks ? indent.Length : column + 2) + item.Length;
        }
    }
}
