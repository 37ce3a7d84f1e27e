using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using PluginSparse.Files;

namespace PluginSparse.Simulators;

/// <summary>
/// Finds a simulator's outputs in a text of any length, in bounded memory: lines <c>name = value</c> or
/// <c>name: value</c>, of which the last wins; else a JSON object; else bare numbers on the last line.
/// </summary>
/// <param name="names">The outputs to look for.</param>
public sealed partial class OutputReader(IReadOnlyList<string> names)
{
    private const int LongestLine = 1 << 16;

    // JSON and bare numbers are looked for in this many characters at the end.
    private const int TailLength = 1 << 20;

    private readonly string?[] _leading = new string?[names.Count];
    private readonly string?[] _following = new string?[names.Count];
    private readonly Lock _lock = new();
    private char[] _tail = new char[256];
    private int _tailLength;

    // Fortran writes D for E, and drops the letter from an exponent of three digits.
    [GeneratedRegex(
        @"^(?<digits>[+-]?(\d+\.?\d*|\.\d+))([eEdD](?<power>[+-]?\d+)|(?<power>[+-]\d{3})\b)?",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Number { get; }

    [GeneratedRegex(@"^[^\s,;]+[\s,;]+(?<name>[^\s=:,;]+)\s*[=:]\s*")]
    private static partial Regex NextPair { get; }

    /// <summary>Reads a stream to its end. The other members may be called meanwhile.</summary>
    public void Read(Stream stream)
    {
        TextReader text = InputFile.Decode(stream);
        char[] buffer = new char[LongestLine];
        bool inLongLine = false;
        for (int held = 0, count = 1; count > 0; )
        {
            count = text.Read(buffer, held, buffer.Length - held);
            lock (_lock)
            {
                Keep(buffer.AsSpan(held, count));
                ReadOnlySpan<char> rest = buffer.AsSpan(0, held + count);
                for (int end; (end = rest.IndexOfAny('\n', '\r')) >= 0; rest = rest[(end + 1)..], inLongLine = false)
                {
                    Scan(inLongLine ? [] : rest[..end]);
                }

                if (count == 0 || rest.Length == buffer.Length)
                {
                    Scan(inLongLine ? [] : rest);
                    inLongLine = true;
                    rest = [];
                }

                rest.CopyTo(buffer);
                held = rest.Length;
            }
        }
    }

    /// <summary>The last few lines that are not empty, fit for a message.</summary>
    public string LastLines()
    {
        lock (_lock)
        {
            int length = Math.Min(_tailLength, 600);
            string[] lines = new string(_tail, _tailLength - length, length).Split(
                ['\n', '\r'],
                StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries
            );
            return Excerpt.Printable(string.Join(" | ", lines.TakeLast(4)));
        }
    }

    /// <summary>The outputs, or a failure that says which is missing or not finite.</summary>
    /// <param name="id">The number of the run.</param>
    /// <param name="source">What was read, for the message.</param>
    public RunOutcome Outcome(int id, string source)
    {
        lock (_lock)
        {
            string?[] texts = [.. _leading.Select((text, k) => text ?? _following[k])];
            if (texts.Contains(null))
            {
                string tail = new string(_tail, 0, _tailLength).TrimEnd();
                string?[] json = FromJson(tail);
                texts = [.. texts.Select((text, k) => text ?? json[k])];
                string[] words = tail[(tail.LastIndexOfAny(['\n', '\r']) + 1)..]
                    .Split([' ', '\t', ',', ';'], StringSplitOptions.RemoveEmptyEntries);
                bool bare =
                    texts.All(text => text is null)
                    && words.Length == names.Count
                    && words.All(word =>
                        Number.Match(word).Length == word.Length
                        || word.TrimStart('+', '-').ToUpperInvariant() is "NAN" or "INF" or "INFINITY"
                    );
                texts = bare ? words : texts;
            }

            double[] values = [.. texts.Select(Parse)];
            int bad = Array.FindIndex(values, value => !double.IsFinite(value));
            return bad < 0
                ? RunOutcome.Success(id, values)
                : RunOutcome.Failed(
                    id,
                    texts[bad] is { } text
                        ? $"the output '{names[bad]}' is {Excerpt.Of(text)}, not a finite number"
                        : $"the output '{names[bad]}' is missing from {source}"
                );
        }
    }

    // What follows the number may be a unit or a remark, but not the rest of 1,5 or 1.2.3 or 1.#INF.
    private static double Parse(string? text) =>
        text is not null
        && Number.Match(text) is { Success: true } match
        && text.AsSpan(match.Length) is not (['#', ..] or [',' or '.', >= '0' and <= '9', ..])
        && double.TryParse(
            $"{match.Groups["digits"]}e{(match.Groups["power"].Success ? match.Groups["power"].Value : "0")}",
            CultureInfo.InvariantCulture,
            out double value
        )
            ? value
            : double.NaN;

    private void Keep(ReadOnlySpan<char> text)
    {
        if (_tailLength > 2 * TailLength)
        {
            _tail.AsSpan(_tailLength - TailLength, TailLength).CopyTo(_tail);
            _tailLength = TailLength;
        }

        if (_tailLength + text.Length > _tail.Length)
        {
            Array.Resize(ref _tail, 2 * (_tailLength + text.Length));
        }

        text.CopyTo(_tail.AsSpan(_tailLength));
        _tailLength += text.Length;
    }

    private void Scan(ReadOnlySpan<char> line)
    {
        int mark = line.IndexOfAny('=', ':'),
            output = -1;
        while (mark >= 0 && (output = Find(line[..mark].Trim())) < 0)
        {
            // The name itself may hold a mark, as in v(a:b), but then it is short.
            mark = mark < 100 && line[(mark + 1)..].IndexOfAny('=', ':') is int next and >= 0 ? mark + 1 + next : -1;
        }

        if (output < 0)
        {
            return;
        }

        string value = line[(mark + 1)..].Trim().ToString();

        // "drag: done" is a log line, but "drag = ****" or "drag: nan" overrides an earlier number.
        bool isRemark =
            line[mark] == ':'
            && value is [] or [(>= 'a' and <= 'z') or (>= 'A' and <= 'Z'), ..]
            && !value.StartsWith("nan", StringComparison.OrdinalIgnoreCase)
            && !value.StartsWith("inf", StringComparison.OrdinalIgnoreCase);
        _leading[output] = isRemark ? _leading[output] : value;
        for (Match pair; (pair = NextPair.Match(value)).Success; )
        {
            value = value[pair.Length..];
            if (Find(pair.Groups["name"].ValueSpan) is int other and >= 0)
            {
                _following[other] = value;
            }
        }
    }

    private int Find(ReadOnlySpan<char> name)
    {
        int found = -1;
        for (int k = 0; k < names.Count; k++)
        {
            found =
                name.SequenceEqual(names[k]) || (found < 0 && name.Equals(names[k], StringComparison.OrdinalIgnoreCase))
                    ? k
                    : found;
        }

        return found;
    }

    // The last object that starts a line and has any of the outputs.
    private string?[] FromJson(string tail)
    {
        const int MostTries = 200;
        string?[] texts = new string?[names.Count];

        // Python and JavaScript print non-finite numbers as bare words, which JSON lacks.
        byte[] bytes = Encoding.UTF8.GetBytes(Regex.Replace(tail, @"(?<=:\s?)(NaN|-?Infinity)\b", "\"$1\""));
        for (
            int start = bytes.Length, tries = 0;
            tries < MostTries
                && texts.All(text => text is null)
                && (start = bytes.AsSpan(0, start).LastIndexOf((byte)'{')) >= 0;

        )
        {
            if (bytes.AsSpan(0, start).TrimEnd(" \t"u8) is not ([] or [.., (byte)'\n' or (byte)'\r']))
            {
                continue;
            }

            tries++;
            try
            {
                var reader = new Utf8JsonReader(
                    bytes.AsSpan(start),
                    new JsonReaderOptions { AllowTrailingCommas = true }
                );
                foreach (JsonProperty property in JsonElement.ParseValue(ref reader).EnumerateObject())
                {
                    if (Find(property.Name) is int output and >= 0)
                    {
                        texts[output] = property.Value.GetRawText().Trim('"');
                    }
                }
            }
            catch (Exception error) when (error is JsonException or InvalidOperationException)
            {
                // Not JSON after all; an earlier brace may start the real object.
            }
        }

        return texts;
    }
}
