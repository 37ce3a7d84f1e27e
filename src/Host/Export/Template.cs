using System.Text.RegularExpressions;

namespace PluginSparse.Host.Export;

/// <summary>
/// Fills the template of a source file. A slot such as <c>@NAME@</c> becomes a list with commas. The lines between
/// <c>@IF NAME@</c> and <c>@END@</c> stay only if that part is wanted.
/// </summary>
internal static partial class Template
{
    private const int LineLength = 110;

    [GeneratedRegex("@([A-Z_]+)@")]
    private static partial Regex Slot { get; }

    [GeneratedRegex(@"@IF ([A-Z]+)@\n(.*?)@END@\n", RegexOptions.Singleline)]
    private static partial Regex Block { get; }

    public static void Write(
        string template,
        Func<string, bool> isWanted,
        Dictionary<string, IEnumerable<string>> slots,
        TextWriter output
    )
    {
        string kept = Block.Replace(template.ReplaceLineEndings("\n"), block =>
            isWanted(block.Groups[1].Value) ? block.Groups[2].Value : ""
        );

        // The parts alternate between the template's own text and the names of its slots.
        string[] parts = Slot.Split(kept);
        for (int k = 0; k + 1 < parts.Length; k += 2)
        {
            output.Write(parts[k]);
            string line = parts[k][(parts[k].LastIndexOf('\n') + 1)..];
            string indent = line[..^line.TrimStart().Length] + "    ";
            WriteList(slots[parts[k + 1]], line.Length, indent, output);
        }

        output.Write(parts[^1]);
    }

    private static void WriteList(IEnumerable<string> items, int column, string indent, TextWriter output)
    {
        foreach ((int k, string item) in items.Index())
        {
            if (k > 0 && column + item.Length > LineLength)
            {
                output.Write(",\n" + indent);
                column = indent.Length;
            }
            else if (k > 0)
            {
                output.Write(", ");
                column += 2;
            }

            output.Write(item);
            column += item.Length;
        }
    }
}
