namespace PluginSparse.Simulators.Reading;

/// <summary>A line of a text, or a piece of one that is too long to hold.</summary>
internal readonly ref struct TextLine(ReadOnlySpan<char> text, long number)
{
    public const int Longest = 1 << 20;

    public ReadOnlySpan<char> Text { get; } = text;

    public long Number { get; } = number;

    /// <summary>Whether the line goes on in another piece.</summary>
    public bool GoesOn { get; init; }

    /// <summary>Whether this goes on from another piece.</summary>
    public bool WentOn { get; init; }

    /// <summary>Where the text that counts starts: after the marker, on the line that has one.</summary>
    public int Start { get; init; }

    /// <summary>Places a finding on this line. A piece may have cut its number in two, so there it is refused.</summary>
    public Finding Place(Finding finding) =>
        (GoesOn || WentOn ? Finding.Refused("stands in a line of over a million characters") : finding).At(
            Number,
            Text
        );
}

/// <summary>Looks for outputs in lines that pass by once, in memory that does not grow with the text.</summary>
internal abstract class Scanner
{
    public abstract void Scan(TextLine line);

    /// <summary>What the lines so far say of an output; null if nothing.</summary>
    /// <param name="output">The index among this scanner's outputs.</param>
    public abstract Finding? Result(int output);
}

/// <summary>Keeps a scanner to the text between a rule's markers. It starts anew at each one, so the last block counts.</summary>
internal sealed class MarkedScanner(ReadRule rule, Func<Scanner> create) : Scanner
{
    private Scanner? _inner = rule.After is null ? create() : null;
    private bool _hasStopped;

    public bool HasSeenMarker => _inner is not null;

    public override void Scan(TextLine line)
    {
        int marker = rule.After is null ? -1 : line.Text.LastIndexOf(rule.After, StringComparison.Ordinal);
        if (marker >= 0)
        {
            _inner = create();
            _hasStopped = false;
            _inner.Scan(line with { Start = marker + rule.After!.Length });
            return;
        }

        _hasStopped |= rule.Before is not null && line.Text.Contains(rule.Before, StringComparison.Ordinal);
        if (!_hasStopped)
        {
            _inner?.Scan(line);
        }
    }

    public override Finding? Result(int output) => _inner?.Result(output);
}
