using System.Text.RegularExpressions;

namespace PluginSparse.Simulators.Reading;

/// <summary>How sure it is that a name in a line is the output's.</summary>
internal enum Claim
{
    /// <summary>It is part of another name, as in <c>max drag = 4</c>.</summary>
    None,

    /// <summary>It may be another quantity's, as in <c>residuals: drag = 1e-9</c>.</summary>
    Weak,

    /// <summary>It starts the line, or follows other values.</summary>
    Strong,
}

/// <summary>Finds values beside their names in one line: <c>drag = 150</c>, <c>drag: 150</c>, <c>drag 150</c> or <c>150 drag</c>.</summary>
internal sealed partial class NamedValues(NameIndex names, NumberStyle style, Action<int, Claim, Finding> found)
{
    // How far before a name its line is looked at, which keeps the time linear in a line's length.
    private const int LookBack = 200;

    // T and t, or CL and Cl, are often two quantities. Drag and drag are one.
    private const int LongestSymbol = 2;

    private const string Units =
        @"(N|Nm|kN|[kMG]?Pa|k?g|[mck]?m|m?s|K|m?V|A|k?W|J|k?Hz|dB|deg|rad|%|\S+[/^]\S+|\[\S+\]|\(\S+\))";

    // What may stand just before a name: a separator, or a value with perhaps its unit.
    [GeneratedRegex(@"([,;|:\])>]\s*|\s[-(]\s*|\s\s|\t|(^|[\s=:])[+-]?\.?[0-9]\S*( " + Units + @")?\s|[=]\s*\S+\s)\z")]
    private static partial Regex Boundary { get; }

    [GeneratedRegex(@"\p{L}:\s*(\p{L}|\z)")]
    private static partial Regex Heading { get; }

    // LTspice prints a measurement as "name: expression=value".
    [GeneratedRegex(@"^[^\s=]*[-+*/()][^\s=]*=")]
    private static partial Regex Expression { get; }

    [GeneratedRegex(@"^" + Units + @"\z")]
    private static partial Regex Unit { get; }

    public void Scan(TextLine line)
    {
        ReadOnlySpan<char> text = line.Text;
        int mark = text.IndexOfAny('=', ':');
        if (mark < 0)
        {
            ScanUnmarked(line);
        }

        while (mark >= 0)
        {
            if (mark >= line.Start || text[..line.Start].TrimEnd().Length == mark + 1)
            {
                ScanMark(line, mark);
            }

            int next = text[(mark + 1)..].IndexOfAny('=', ':');
            mark = next < 0 ? -1 : mark + 1 + next;
        }
    }

    private static Claim ClaimAfter(ReadOnlySpan<char> before, bool startsLine)
    {
        if (startsLine && before.IsWhiteSpace())
        {
            return Claim.Strong;
        }

        bool isQuoted = before.Count('"') % 2 == 1;
        bool isComment = startsLine && TableCells.IsComment(before);
        bool followsValues = before.ContainsAnyInRange('0', '9') || before.ContainsAny('=', ']');
        bool followsHeading = Heading.IsMatch(before);
        bool isText = isQuoted || isComment;
        bool hasCue = followsValues || followsHeading;
        if (isText || !hasCue || !Boundary.IsMatch(before))
        {
            return Claim.None;
        }

        return followsHeading ? Claim.Weak : Claim.Strong;
    }

    private void ScanMark(TextLine line, int mark)
    {
        ReadOnlySpan<char> label = line.Text[..mark].TrimEnd();
        int output = LongestNameAtEnd(label);
        if (output < 0)
        {
            return;
        }

        int nameStart = label.Length - names[output].Length;
        int from = Math.Max(label[..nameStart].IsWhiteSpace() ? 0 : nameStart - LookBack, 0);
        Claim claim = ClaimAfter(label[from..nameStart], startsLine: from == 0 && !line.WentOn);
        ReadOnlySpan<char> value = line.Text[(mark + 1)..].TrimStart();
        value = value[..Math.Min(value.Length, 2 * NumberToken.LongestToken)];
        Finding? finding = line.Text[mark] == ':' ? AfterColon(value) : NumberToken.Read(value, style);
        if (claim == Claim.None || finding is null)
        {
            return;
        }

        bool isOtherSymbol = names[output].Length <= LongestSymbol && !label.EndsWith(names[output]);
        found(output, isOtherSymbol ? Claim.Weak : claim, line.Place(finding));
    }

    private int LongestNameAtEnd(ReadOnlySpan<char> label)
    {
        int length = 0;
        for (int output = 0; output < names.Count; output++)
        {
            if (names[output].Length > length && label.EndsWith(names[output], StringComparison.OrdinalIgnoreCase))
            {
                length = names[output].Length;
            }
        }

        return length == 0 ? -1 : names.Find(label[^length..]);
    }

    // "drag: done" is a line of the log, while "drag = ****" or "drag: nan" overrides an earlier number.
    private Finding? AfterColon(ReadOnlySpan<char> value)
    {
        Finding plain = NumberToken.Read(value, style);
        if (plain.Fault is null)
        {
            return plain;
        }

        if (Expression.IsMatch(value))
        {
            // After WHEN it prints the level that was crossed, and only then the time that was asked for.
            return value.Contains(" AT ", StringComparison.Ordinal)
                ? Finding.Refused("may be the level or the time", "A pattern in [simulator.read] can pick out either.")
                : NumberToken.Read(value[(value.IndexOf('=') + 1)..], style);
        }

        bool isRemark = value.IsEmpty || (char.IsLetter(value[0]) && !NumberToken.StartsLikeNumber(value));
        return isRemark ? null : plain;
    }

    // Without a mark, the line has to consist of names and numbers in turn, and at most a unit.
    private void ScanUnmarked(TextLine line)
    {
        if (line.Text.Length > 2 * LookBack)
        {
            return;
        }

        string[] words = TableCells.OfRow(line.Text, TableCells.DelimiterOf(line.Text, style));
        if (words.Length == 3 && Unit.IsMatch(words[2]) && NumberToken.StartsLikeNumber(words[1]))
        {
            words = [words[0], $"{words[1]} {words[2]}"];
        }

        int numberAt = words.Length > 0 && NumberToken.StartsLikeNumber(words[0]) ? 0 : 1;
        bool alternates =
            words.Length % 2 == 0
            && words.Index().All(word => NumberToken.StartsLikeNumber(word.Item) == (word.Index % 2 == numberAt));
        // In "drag 1.5 x 10^3" the x is no name, and the 10^3 no number.
        alternates &= words.Length == 2 || !words.Any(word => word is "x" or "*" or "/" or "×" or "+" or "-");
        for (int pair = 0; alternates && pair < words.Length; pair += 2)
        {
            int output = names.Find(words[pair + 1 - numberAt]);
            if (output >= 0)
            {
                found(output, Claim.Weak, line.Place(NumberToken.ReadWhole(words[pair + numberAt], style)));
            }
        }
    }
}
