using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;
using PluginSparse.Files;

namespace PluginSparse.Simulators.Reading;

/// <summary>The one rule for numbers in a simulator's output: a number counts only if its whole token is one.</summary>
internal static partial class NumberToken
{
    /// <summary>Room for 1e308 written out in full.</summary>
    public const int LongestToken = 400;

    private const string PatternCure = "A pattern in [simulator.read] can pick out the number.";

    private static readonly SearchValues<char> s_closers = SearchValues.Create(";|)]}\"'±");

    private static readonly SearchValues<char> s_exponentMarks = SearchValues.Create("eEdD+-");

    // None of these starts like a scale factor, so the number before it means the same under any setting.
    private static readonly string[] s_plainUnits = [.. "s sec V Hz dB W J Ohm Ω deg rad ° °C %".Split(' ')];

    // Fortran writes D for E, and drops the letter from an exponent of three digits.
    [GeneratedRegex(@"^[+-]?(([0-9]+\.?[0-9]*|\.[0-9]+)[eEdD][+-]?[0-9]+|[0-9]*\.[0-9]+([+-][0-9]{3})?|[0-9]+\.?)")]
    private static partial Regex Number { get; }

    [GeneratedRegex(@"^[+-]?([0-9]{1,3}|[0-9]*\.[0-9]{3})[ \u00A0\u2009\u202F'’_][0-9]{3}(?![0-9])")]
    private static partial Regex GroupedDigits { get; }

    [GeneratedRegex(@"^[+-]?[0-9]{1,3}([ \u00A0\u2009\u202F'’_,][0-9]{3})+(?![0-9])")]
    private static partial Regex GroupedWholePart { get; }

    // 1.5 e-3, 1.5 x 10^3, 1 / 3 and 3 + 4i.
    [GeneratedRegex(
        @"^\s+([eEdD][+-]?[0-9]+(\s|$)|[*/^×·]+\s*[0-9(.]|x\s*10|[+-]\s+[0-9.(]|[-+*/^]\s+\S+=|[+-]\S*[0-9][ij]\b)"
    )]
    private static partial Regex Continuation { get; }

    [GeneratedRegex(@"^\s+(meg|[fpnuµμmkgt])(s|V|A|W|F|H|Hz|Ohm)?(\s|$)", RegexOptions.IgnoreCase)]
    private static partial Regex SpacedScale { get; }

    [GeneratedRegex(@"^(?![eEdD][+-]?\z)[\p{L}°%][\p{L}°%²³]*(\^?[23])?([/*·]\p{L}+(\^?[23²³])?)*\z")]
    private static partial Regex Unit { get; }

    [GeneratedRegex(@"^[+-]?((nan|inf|infinity|nanq|snan|qnan)(?![\p{L}_])|∞|\*\*|1\.#)", RegexOptions.IgnoreCase)]
    private static partial Regex NotFinite { get; }

    /// <summary>Whether the text starts as a number does, or as what solvers print in place of one.</summary>
    public static bool StartsLikeNumber(ReadOnlySpan<char> text) =>
        text.TrimStart("+-−.") is [>= '0' and <= '9', ..] || NotFinite.IsMatch(text);

    /// <summary>Reads the number at the start of a text. What follows its token may be a unit or a remark.</summary>
    public static Finding Read(ReadOnlySpan<char> printed, NumberStyle style)
    {
        printed = printed.Trim();
        printed = printed[..Math.Min(printed.Length, LongestToken)];
        ReadOnlySpan<char> text = Normalize(printed, style.DecimalMark);
        if (GroupedDigits.IsMatch(text))
        {
            return Finding.Refused(
                "may be one number with its digits in groups, or two numbers",
                "If it is one, set simulator.decimal_mark = \".\"; if not, give it a pattern in [simulator.read]."
            );
        }

        int length = NumberLength(text);
        int end = TokenLength(text, length);
        if (length == 0 || end == LongestToken)
        {
            return NoNumber(printed, NotFinite.IsMatch(text) ? null : PatternCure);
        }

        ReadOnlySpan<char> rest = text[end..];
        bool isScaledApart = style.Suffixes == NumberSuffixes.Spice && end == length && SpacedScale.IsMatch(rest);
        if (Continuation.IsMatch(rest) || isScaledApart)
        {
            return Finding.Refused("is followed by what may be the rest of its number", PatternCure);
        }

        ReadOnlySpan<char> suffix = text[length..end].TrimEnd(".:!");
        return suffix.IsEmpty ? Scaled(text[..length], 0) : WithSuffix(text[..length], suffix, printed, style);
    }

    /// <summary>Reads a text that has to be a number and nothing else, such as a table's cell.</summary>
    public static Finding ReadWhole(ReadOnlySpan<char> printed, NumberStyle style)
    {
        Finding finding = Read(printed, style);
        if (finding.Fault is not null)
        {
            return finding;
        }

        ReadOnlySpan<char> text = Normalize(printed.Trim(), style.DecimalMark);
        ReadOnlySpan<char> rest = text[TokenLength(text, NumberLength(text))..].Trim().Trim(",;|()[]\"'");
        return rest.IsEmpty || Unit.IsMatch(rest)
            ? finding
            : Finding.Refused(
                $"is {Excerpt.Of(printed.Trim().ToString())}, which is more than one number",
                PatternCure
            );
    }

    // Gives the text a decimal point, an ASCII minus and no groups of digits.
    private static ReadOnlySpan<char> Normalize(ReadOnlySpan<char> printed, char? decimalMark)
    {
        if (decimalMark is null && !printed.Contains('−'))
        {
            return printed;
        }

        string text = printed.ToString().Replace('−', '-');
        if (decimalMark == ',')
        {
            text = text.Replace('.', '\0').Replace(',', '.').Replace('\0', ',');
        }

        return decimalMark is null
            ? text
            : GroupedWholePart.Replace(text, whole =>
                string.Concat(whole.Value.Where(c => c == '-' || char.IsAsciiDigit(c)))
            );
    }

    private static int NumberLength(ReadOnlySpan<char> text)
    {
        Regex.ValueMatchEnumerator matches = Number.EnumerateMatches(text);
        return matches.MoveNext() ? matches.Current.Length : 0;
    }

    // A comma, bracket or quote ends the token, unless a digit follows: 1,5 and 1.5(3) are not 1 and 1.5.
    private static int TokenLength(ReadOnlySpan<char> text, int from)
    {
        for (int end = from; end < text.Length; end++)
        {
            char next = text[end];
            bool digitFollows = end + 1 < text.Length && char.IsAsciiDigit(text[end + 1]);
            bool isSeparator = next is ',' or '(' or '[' or '\'' ? !digitFollows : s_closers.Contains(next);
            if (char.IsWhiteSpace(next) || isSeparator || text[end..].StartsWith("+/-"))
            {
                return end;
            }
        }

        return text.Length;
    }

    private static Finding WithSuffix(
        ReadOnlySpan<char> number,
        ReadOnlySpan<char> suffix,
        ReadOnlySpan<char> printed,
        NumberStyle style
    )
    {
        if (suffix is [',', ..] && style.DecimalMark is null)
        {
            return NoNumber(printed, "Set simulator.decimal_mark to \",\" or \".\", whichever the simulator uses.");
        }

        if (!Unit.IsMatch(suffix) || suffix is "i" or "j")
        {
            return NoNumber(printed, suffix is ['#', ..] ? null : PatternCure);
        }

        if (style.Suffixes == NumberSuffixes.Units || s_plainUnits.Contains(suffix.ToString()))
        {
            return Scaled(number, 0);
        }

        if (style.Suffixes == NumberSuffixes.Spice)
        {
            return WithSpiceScale(number, suffix.ToString());
        }

        return Finding.Refused(
            $"is {Excerpt.Of($"{number}{suffix}")}, whose letters may be a scale factor or a unit",
            "Set simulator.suffixes = \"spice\" if 5m means 0.005, or \"units\" if it means 5."
        );
    }

    // SPICE ignores letter case, and any letters after the factor: 10M is 0.01, and 10MEG is ten million.
    private static Finding WithSpiceScale(ReadOnlySpan<char> number, string suffix)
    {
        const double MicronsInMil = 25.4;
        string letters = suffix.ToLowerInvariant();
        if (letters.StartsWith("mil", StringComparison.Ordinal))
        {
            Finding microns = Scaled(number, -6);
            return microns with { Value = microns.Value * MicronsInMil };
        }

        int? power = letters switch
        {
            ['m', 'e', 'g', ..] => 6,

            // Dialects differ: MHz is mega in some, a is atto or amperes, and x is mega or nothing.
            ['m', 'h', 'z'] or ['m', 'o', 'h', 'm', ..] when suffix[0] == 'M' => null,
            ['a' or 'x', ..] when suffix != "A" => null,
            ['t', ..] => 12,
            ['g', ..] => 9,
            ['k', ..] => 3,
            ['m', ..] => -3,
            ['u' or 'µ' or 'μ', ..] => -6,
            ['n', ..] => -9,
            ['p', ..] => -12,
            ['f', ..] => -15,
            _ => 0,
        };
        return power is null
            ? Finding.Refused($"has the suffix {Excerpt.Of(suffix)}, on which kinds of SPICE differ", PatternCure)
            : Scaled(number, power.Value);
    }

    // The scale joins the exponent before the digits are converted, so that 800p is exactly 8e-10.
    private static Finding Scaled(ReadOnlySpan<char> number, int scale)
    {
        int mark = number[1..].IndexOfAny(s_exponentMarks) + 1;
        ReadOnlySpan<char> digits = mark > 0 ? number[..mark] : number;
        double power = scale;
        if (mark > 0)
        {
            power += double.Parse(number[mark..].TrimStart("eEdD"), CultureInfo.InvariantCulture);
        }

        int exponent = (int)Math.Clamp(power, -10_000, 10_000);
        double value = double.Parse(Invariant($"{digits.ToString()}e{exponent}"), CultureInfo.InvariantCulture);
        int decimals = digits.Contains('.') ? digits.Length - 1 - digits.IndexOf('.') : 0;
        return double.IsFinite(value)
            ? new Finding { Value = value, Resolution = Math.Pow(10, exponent - decimals) }
            : NoNumber(number, null);
    }

    private static Finding NoNumber(ReadOnlySpan<char> printed, string? cure)
    {
        int space = printed.IndexOfAny(' ', '\t');
        string token = (space < 0 ? printed : printed[..space]).ToString();
        return Finding.Refused($"is {Excerpt.Of(token)}, not a finite number", cure);
    }
}
