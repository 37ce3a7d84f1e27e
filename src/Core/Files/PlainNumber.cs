using System.Globalization;
using csFastFloat;

namespace PluginSparse.Files;

/// <summary>Reads a finite number with a decimal point, exactly as the runtime does, but faster.</summary>
internal static class PlainNumber
{
    // As long as the longest text that a double is printed as.
    private const int LongestUsual = 24;

    public static bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        bool isNumber =
            TryParseUsual(text, out value)
            || double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
        return isNumber && double.IsFinite(value);
    }

    // The fast parser is content with a number at the start of the text, so its count of characters has to be checked.
    private static bool TryParseUsual(ReadOnlySpan<char> text, out double value)
    {
        value = 0;
        bool hasUsualLength = text.Length is > 0 and <= LongestUsual;
        return hasUsualLength
            && FastDoubleParser.TryParseDouble(text, out int consumed, out value)
            && consumed == text.Length;
    }
}
