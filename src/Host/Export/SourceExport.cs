using System.Text;
using PluginSparse.Files;
using PluginSparse.Surrogates;

namespace PluginSparse.Host.Export;

/// <summary>Writes a surrogate as one source file. Users' names appear only in string literals, escaped to ASCII.</summary>
internal static class SourceExport
{
    // These could end a literal, or start a trigraph, a tag or a substitution in it.
    private const string Unsafe = "\"\\?<$`";

    /// <summary>For each language, how it escapes a character in a string.</summary>
    private static readonly OrderedDictionary<string, Func<Rune, string>> s_escapes = new()
    {
        ["csharp"] = Utf16,
        ["c"] = Octal,
        ["python"] = rune => rune.IsBmp ? Utf16(rune) : $"\\U{rune.Value:x8}",
        ["javascript"] = Utf16,
    };

    public static IReadOnlyList<string> Languages => s_escapes.Keys;

    /// <exception cref="InputException">The surrogate is of a kind that cannot be exported.</exception>
    public static void Write(Surrogate surrogate, string language, TextWriter output)
    {
        if (SurrogateTables.Of(surrogate.Predictor) is not { } tables)
        {
            throw new InputException(
                $"The surrogate {Excerpt.Of(surrogate.Name)} cannot be exported, as its predictions need its plugin's "
                    + "code. Use 'pluginsparse eval', or run the study with a built-in surrogate; that repeats no run."
            );
        }

        Dictionary<string, IEnumerable<string>> slots = NameSlots(surrogate, text =>
            Literal(text, s_escapes[language])
        );
        AddTableSlots(tables, slots);
        bool IsWanted(string part) =>
            part switch
            {
                "SPLINES" => tables.Splines.Columns > 0,
                "KERNELS" => tables.Kernels.Row.Count > 0,
                _ => surrogate.Space.Free.Any(input => input.HasLabels),
            };
        Template.Write(Resources.Text($"{language}.template"), IsWanted, slots, output);
    }

    private static Dictionary<string, IEnumerable<string>> NameSlots(Surrogate surrogate, Func<string, string> literal)
    {
        IReadOnlyList<Parameter> inputs = surrogate.Inputs;
        IEnumerable<Parameter> held = surrogate.Space.Parameters.Where(parameter => parameter.IsFixed);
        string HeldValue(Parameter parameter) =>
            parameter.HasLabels ? literal(parameter.Labels[0]) : Real(parameter.Lower);
        return new()
        {
            ["INPUT_COUNT"] = Whole(inputs.Count),
            ["OUTPUT_COUNT"] = Whole(surrogate.Outputs.Count),
            ["INPUTS"] = inputs.Select(input => literal(input.Name)),
            ["OUTPUTS"] = surrogate.Outputs.Select(literal),
            ["HELD"] = held.Select(parameter => $"{literal(parameter.Name)}: {HeldValue(parameter)}"),
            ["LOWER"] = inputs.Select(input => Real(input.Lower)),
            ["UPPER"] = inputs.Select(input => Real(input.Upper)),
            ["IS_LOG"] = Whole(inputs.Select(input => input.Scale == Scale.Log ? 1 : 0)),
            ["LABELS"] = inputs.SelectMany(input => input.Labels).Select(literal),
            ["FIRST_LABEL"] = Whole(
                Enumerable.Range(0, inputs.Count + 1).Select(t => inputs.Take(t).Sum(input => input.Labels.Count))
            ),
        };
    }

    private static void AddTableSlots(SurrogateTables tables, Dictionary<string, IEnumerable<string>> slots)
    {
        slots["COLUMN_COUNT"] = Whole(tables.Splines.Columns);
        slots["KERNEL_COUNT"] = Whole(tables.Kernels.Row.Count);
        slots["MEMBER_COUNT"] = Whole(tables.MemberRow.Count);
        slots["FUNCTION_COUNT"] = Whole(tables.Splines.FunctionInput.Count);
        slots["TERM_COUNT"] = Whole(tables.Splines.FirstFactor.Count - 1);
        slots["ORDER"] = Whole(tables.Splines.Order);
        foreach ((string name, List<int> numbers) in tables.Wholes)
        {
            slots[name] = Whole(numbers);
        }

        foreach ((string name, List<double> numbers) in tables.Reals)
        {
            slots[name] = numbers.Select(Real);
        }
    }

    private static string Literal(string text, Func<Rune, string> escape)
    {
        var literal = new StringBuilder("\"");
        foreach (Rune rune in text.EnumerateRunes())
        {
            bool isPlain =
                rune.Value is >= ' ' and <= '~' && !Unsafe.Contains((char)rune.Value, StringComparison.Ordinal);
            literal.Append(isPlain ? rune.ToString() : escape(rune));
        }

        return literal.Append('"').ToString();
    }

    private static string Utf16(Rune rune) => string.Concat(rune.ToString().Select(unit => $"\\u{(int)unit:x4}"));

    private static string Octal(Rune rune) =>
        string.Concat(
            Encoding.UTF8.GetBytes(rune.ToString()).Select(code => "\\" + Convert.ToString(code, 8).PadLeft(3, '0'))
        );

    private static IEnumerable<string> Whole(params IEnumerable<int> numbers) =>
        numbers.Select(number => Invariant($"{number}"));

    private static string Real(double value)
    {
        string text = Numbers.Exact(value);
        return text.AsSpan().ContainsAny('.', 'e') ? text : text + ".0";
    }
}
