using System.Buffers;
using System.Text;
using System.Text.Json;
using PluginSparse.Files;

namespace PluginSparse.Host.Journaling;

/// <summary>The journal's lines on disk. A last line that a crash has cut short is dropped; all else is only appended to.</summary>
internal sealed class JournalFile(string path) : IDisposable
{
    private const int LongestLine = 1 << 20;

    private readonly ArrayBufferWriter<byte> _pending = new();
    private FileStream? _stream;
    private long _length;
    private bool _lacksLineEnd;

    public string Path => path;

    /// <summary>The entries with their line numbers. Read them all before appending.</summary>
    public IEnumerable<(JournalEntry Entry, long Line)> Read()
    {
        using Stream stream = File.Exists(path) ? InputFile.Open(path) : Stream.Null;
        byte[] buffer = new byte[LongestLine];
        Memory<byte> rest = Memory<byte>.Empty;
        long line = 0;
        while (TryFill(stream, buffer, ref rest))
        {
            while (TryTakeLine(ref rest, out Memory<byte> text))
            {
                line++;
                _length += text.Length + 1;
                bool isBlank = text.Span.Trim(" \r"u8).IsEmpty;
                if (!isBlank)
                {
                    JournalEntry? entry = Parse(text.Span);
                    yield return (entry ?? throw Damaged(line, "the line is not an entry of a journal"), line);
                }
            }

            if (rest.Length == buffer.Length)
            {
                throw Damaged(line + 1, "the line is longer than the limit of 1 MiB");
            }
        }

        // A whole entry that only lacks its line end counts.
        if (!rest.IsEmpty && Parse(rest.Span) is { } last)
        {
            _length += rest.Length;
            _lacksLineEnd = true;
            yield return (last, line + 1);
        }
    }

    public InputException Damaged(long line, string cause) =>
        new($"{path}:{line}: {cause}. Mend or delete that line; the runs on all other lines are kept.");

    /// <summary>Queues a line for the next <see cref="Flush"/>.</summary>
    public void Append(JournalEntry entry)
    {
        if (_lacksLineEnd && _pending.WrittenCount == 0)
        {
            _pending.Write("\n"u8);
        }

        _pending.Write(JsonSerializer.SerializeToUtf8Bytes(entry, JournalJson.Default.JournalEntry));
        _pending.Write("\n"u8);
    }

    /// <summary>Writes the queued lines, so that they survive the end of the process and, if asked, a power cut.</summary>
    public void Flush(bool toDisk)
    {
        if (_pending.WrittenCount == 0)
        {
            return;
        }

        if (_stream is null)
        {
            _stream = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite, 0);
            _stream.SetLength(_length);
        }

        // After a failed write the lines stay queued, and the next try overwrites whatever part of them arrived.
        _stream.Position = _length;
        _stream.Write(_pending.WrittenSpan);
        _stream.Flush(toDisk);
        _length += _pending.WrittenCount;
        _lacksLineEnd = false;
        _pending.ResetWrittenCount();
    }

    public void Dispose() => _stream?.Dispose();

    // Moves the unread bytes to the front of the buffer, and reads more behind them. False at the end of the file.
    private static bool TryFill(Stream stream, byte[] buffer, ref Memory<byte> rest)
    {
        rest.CopyTo(buffer);
        int count = stream.Read(buffer.AsSpan(rest.Length));
        rest = buffer.AsMemory(0, rest.Length + count);
        return count > 0;
    }

    private static bool TryTakeLine(ref Memory<byte> rest, out Memory<byte> line)
    {
        int end = rest.Span.IndexOf((byte)'\n');
        line = rest[..Math.Max(end, 0)];
        rest = rest[(end + 1)..];
        return end >= 0;
    }

    private static JournalEntry? Parse(ReadOnlySpan<byte> line)
    {
        try
        {
            ReadOnlySpan<byte> mark = Encoding.UTF8.Preamble;
            ReadOnlySpan<byte> json = line.StartsWith(mark) ? line[mark.Length..] : line;
            return JsonSerializer.Deserialize(json, JournalJson.Default.JournalEntry);
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
