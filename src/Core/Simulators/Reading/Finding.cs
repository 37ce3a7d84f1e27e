namespace PluginSparse.Simulators.Reading;

/// <summary>A place in a text at which an output stands: its number, or why none can be taken from there.</summary>
internal sealed record Finding
{
    private const int LongestText = 160;

    public double Value { get; init; } = double.NaN;

    /// <summary>One unit of the last digit that was printed.</summary>
    public double Resolution { get; init; }

    /// <summary>The number of its line, from 1.</summary>
    public long Line { get; init; }

    /// <summary>The line, or the start of a long one.</summary>
    public string Text { get; init; } = "";

    /// <summary>How the number was drawn from several, such as "the mean of 50, from line 7".</summary>
    public string? Summary { get; init; }

    /// <summary>What completes "the output 'x' …" if the number is refused.</summary>
    public string? Fault { get; init; }

    /// <summary>A sentence that names the key which settles the fault.</summary>
    public string? Cure { get; init; }

    public static Finding Refused(string fault, string? cure = null) => new() { Fault = fault, Cure = cure };

    public Finding At(long line, ReadOnlySpan<char> text)
    {
        ReadOnlySpan<char> trimmed = text.Trim();
        return this with { Line = line, Text = trimmed[..Math.Min(trimmed.Length, LongestText)].ToString() };
    }

    /// <summary>Whether both could be the same number, printed with more or fewer digits.</summary>
    public bool AgreesWith(Finding other) =>
        Math.Abs(Value - other.Value) <= Math.Max(Resolution, other.Resolution) / 2;
}
