using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace PluginSparse.Simulators.Templates;

/// <summary>The format in a placeholder such as <c>{x:10.4f}</c>, which writes a value as C and Python do.</summary>
internal sealed partial record ValueFormat
{
    public const int LongestText = 12;

    private const int DefaultPrecision = 6;

    // The g format turns to an exponent for numbers below this power of ten.
    private const int SmallestPlainPower = -4;

    /// <summary>The format as the user wrote it.</summary>
    public required string Text { get; init; }

    /// <summary>The least number of characters.</summary>
    public int Width { get; private init; }

    /// <summary>Whether it is the format for labels, which leaves a number's digits as they are.</summary>
    public bool IsForText => Type == 's';

    private char Type { get; init; }

    private string Alignment { get; init; } = "";

    private string PlusSign { get; init; } = "";

    private bool KeepsPoint { get; init; }

    private bool PadsWithZeros { get; init; }

    private int Precision { get; init; }

    // The letter is required, so that a template's own {width:10} stays.
    [GeneratedRegex(
        @"^(?<align>[<>^-])?(?<sign>[+ ])?(?<point>#)?(?<zeros>0)?(?<width>[0-9]{1,3})?(\.(?<digits>[0-9]{1,2}))?"
            + @"(?<type>[eEfFgGds])\z"
    )]
    private static partial Regex Syntax { get; }

    /// <summary>Null if the text is no format.</summary>
    public static ValueFormat? Parse(ReadOnlySpan<char> text)
    {
        Match match = Syntax.Match(text.ToString());
        if (!match.Success)
        {
            return null;
        }

        int Count(string group, int otherwise) =>
            match.Groups[group].Success
                ? int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture)
                : otherwise;

        return new ValueFormat
        {
            Text = match.Value,
            Type = match.Groups["type"].Value[0],
            Alignment = match.Groups["align"].Value,
            PlusSign = match.Groups["sign"].Value,
            KeepsPoint = match.Groups["point"].Success,
            PadsWithZeros = match.Groups["zeros"].Success,
            Width = Count("width", 0),
            Precision = Count("digits", DefaultPrecision),
        };
    }

    public string Write(double value)
    {
        double size = Math.Abs(value);
        string sign = value < 0 ? "-" : PlusSign;
        string digits = char.ToLowerInvariant(Type) switch
        {
            'f' => Fixed(size, Precision),
            'e' => Scientific(size, Precision),
            'g' => General(size),
            _ => Fixed(size, 0),
        };
        if (char.IsUpper(Type))
        {
            digits = digits.ToUpperInvariant();
        }

        if (PadsWithZeros && Alignment is "" or ">")
        {
            digits = digits.PadLeft(Math.Max(Width - sign.Length, 0), '0');
        }

        return Pad(sign + digits);
    }

    /// <summary>Fills a text up to the width. Numbers stand right and labels left, unless the format says otherwise.</summary>
    public string Pad(string text) =>
        Alignment switch
        {
            "^" => text.PadLeft((Width + text.Length) / 2).PadRight(Width),
            "<" or "-" => text.PadRight(Width),
            "" when IsForText => text.PadRight(Width),
            _ => text.PadLeft(Width),
        };

    // The whole number nearest to size * 10^power. A tie goes to the even one, as in C; .NET would round it up.
    private static string ScaledDigits(double size, int power)
    {
        const int FractionBits = 52;
        int shift = size == 0 ? 0 : Math.ILogB(size) - FractionBits;
        BigInteger numerator = new BigInteger(Math.ScaleB(size, -shift)) << Math.Max(shift, 0);
        BigInteger denominator = BigInteger.One << Math.Max(-shift, 0);
        numerator *= BigInteger.Pow(10, Math.Max(power, 0));
        denominator *= BigInteger.Pow(10, Math.Max(-power, 0));

        BigInteger whole = BigInteger.DivRem(numerator, denominator, out BigInteger rest);
        int side = (2 * rest).CompareTo(denominator);
        bool roundsUp = side > 0 || (side == 0 && !whole.IsEven);
        return (roundsUp ? whole + 1 : whole).ToString(CultureInfo.InvariantCulture);
    }

    // The power of ten of the first digit, once the number is rounded to this many more.
    private static int LeadingPower(double size, int decimals)
    {
        if (size == 0)
        {
            return 0;
        }

        int power = (int)Math.Floor(Math.Log10(size)) - 1;
        while (ScaledDigits(size, decimals - power).Length > decimals + 1)
        {
            power++;
        }

        return power;
    }

    private string Fixed(double size, int decimals) => WithPoint(ScaledDigits(size, decimals), decimals);

    private string Scientific(double size, int decimals)
    {
        int power = LeadingPower(size, decimals);
        return Invariant($"{WithPoint(ScaledDigits(size, decimals - power), decimals)}e{power:+00;-00}");
    }

    private string General(double size)
    {
        int decimals = Math.Max(Precision - 1, 0);
        int power = LeadingPower(size, decimals);
        bool isPlain = power >= SmallestPlainPower && power <= decimals;
        string[] parts = (isPlain ? Fixed(size, decimals - power) : Scientific(size, decimals)).Split('e');
        if (!KeepsPoint && parts[0].Contains('.', StringComparison.Ordinal))
        {
            parts[0] = parts[0].TrimEnd('0').TrimEnd('.');
        }

        return string.Join('e', parts);
    }

    private string WithPoint(string digits, int decimals)
    {
        string padded = digits.PadLeft(decimals + 1, '0');
        return decimals > 0 || KeepsPoint ? padded.Insert(padded.Length - decimals, ".") : padded;
    }
}
