using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace PluginSparse.Simulators.Reading;

/// <summary>Finds the numbers that a rule's regular expression captures.</summary>
internal sealed partial class PatternScanner(ReadRule rule, NumberStyle style, PatternClock clock) : Scanner
{
    private static readonly ConditionalWeakTable<ReadRule, Regex> s_compiled = [];

    private readonly Regex _pattern = Compile(rule);
    private readonly Tally _tally = Tally.For(rule);

    [GeneratedRegex(@"^([.,][0-9]|\.?[eEdD][+-]?[0-9])")]
    private static partial Regex NumberGoesOn { get; }

    [GeneratedRegex(@"([0-9]|[0-9]\.|(^|[^\w.])\.|(^|[^\w-])[-−]|[0-9][eEdD][+-]?)\z")]
    private static partial Regex NumberHasBegun { get; }

    /// <summary>The rule's pattern, for an engine whose time is linear in the text wherever the pattern allows that.</summary>
    /// <exception cref="ArgumentException">It is no regular expression.</exception>
    public static Regex Compile(ReadRule rule) => s_compiled.GetValue(rule, _ =>
        {
            // Users of Python write named groups with a P.
            string pattern = rule.Pattern!.Replace("(?P<", "(?<", StringComparison.Ordinal);
            try
            {
                RegexOptions linear = RegexOptions.CultureInvariant | RegexOptions.NonBacktracking;
                return new Regex(pattern, linear, PatternClock.Patience);
            }
            catch (NotSupportedException)
            {
                return new Regex(pattern, RegexOptions.CultureInvariant, PatternClock.Patience);
            }
        });

    public override void Scan(TextLine line)
    {
        if (clock.Refusal is not null)
        {
            return;
        }

        long start = Stopwatch.GetTimestamp();
        try
        {
            if (_pattern.IsMatch(line.Text, line.Start))
            {
                AddMatches(line, start);
            }

            clock.Charge(line, Stopwatch.GetElapsedTime(start));
        }
        catch (RegexMatchTimeoutException)
        {
            clock.Stop(line);
        }
    }

    public override Finding? Result(int output) => clock.Refusal ?? _tally.Result;

    private void AddMatches(TextLine line, long start)
    {
        string text = line.Text.ToString();
        for (Match match = _pattern.Match(text, line.Start); match.Success; match = match.NextMatch())
        {
            if (Stopwatch.GetElapsedTime(start) > 2 * PatternClock.Patience)
            {
                throw new RegexMatchTimeoutException();
            }

            if (match.Groups[_pattern.GetGroupNumbers()[^1]] is { Success: true } group)
            {
                _tally.Add(line.Place(Read(text, match, group)));
            }
        }
    }

    // A pattern such as ([\d.]+) would take the 1.5 out of -1.5e-3 or 1.5k. Letters that the pattern itself matches
    // after its group are ones that the user knows of.
    private Finding Read(string text, Match match, Group group)
    {
        const int Context = 4;
        int end = group.Index + group.Length;
        ReadOnlySpan<char> before = text.AsSpan(0, group.Index)[Math.Max(group.Index - Context, 0)..];
        ReadOnlySpan<char> after = text.AsSpan(end);
        bool isOpenEnded = end == match.Index + match.Length;
        bool startsInside = group.ValueSpan is [(>= '0' and <= '9') or '.', ..] && NumberHasBegun.IsMatch(before);
        bool endsInDigit = group.ValueSpan is [.., (>= '0' and <= '9') or '.'];
        bool mayGoOnAfterComma = isOpenEnded && !group.ValueSpan.Contains('.');
        bool isEndedByComma = after is [',', ..] && !mayGoOnAfterComma;
        bool wordGoesOn = isOpenEnded && after.Length > 0 && char.IsLetterOrDigit(after[0]);
        bool goesOn = wordGoesOn || NumberGoesOn.IsMatch(after);
        bool endsInside = endsInDigit && goesOn && !isEndedByComma;
        return startsInside || endsInside
            ? Finding.Refused(
                $"is cut out of a longer word by its pattern, as {Files.Excerpt.Of(group.Value)}",
                "Let the group take the whole number, as (\\S+) does."
            )
            : NumberToken.ReadWhole(group.ValueSpan, style);
    }
}

/// <summary>Bounds the time that one pattern spends on one text.</summary>
internal sealed class PatternClock
{
    /// <summary>The time for one line, and for a whole text on top of its allowance.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    // A hundred times what an ordinary pattern needs, so that a busy machine does not fail a run.
    private const double MicrosecondsPerCharacter = 2;

    private TimeSpan _left = Patience;

    public Finding? Refusal { get; private set; }

    public void Charge(TextLine line, TimeSpan spent)
    {
        _left += TimeSpan.FromMicroseconds(MicrosecondsPerCharacter * (line.Text.Length + 1)) - spent;
        if (_left < TimeSpan.Zero)
        {
            Stop(line);
        }
    }

    public void Stop(TextLine line) =>
        Refusal = Finding
            .Refused("has a pattern that takes too long", "Write it without look-arounds and back-references.")
            .At(line.Number, line.Text);
}
