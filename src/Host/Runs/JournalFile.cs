using System.Buffers;
using System.Text.Json;
using PluginSparse.Files;

namespace PluginSparse.Host.Runs;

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
        long line = 0;
        for (int held = 0, count = 1; count > 0; )
        {
            count = stream.Read(buffer, held, buffer.Length - held);
            Memory<byte> rest = buffer.AsMemory(0, held + count);
            for (int end; (end = rest.Span.IndexOf((byte)'\n')) >= 0; rest = rest[(end + 1)..])
            {
                (line, _length) = (line + 1, _length + end + 1);
                if (!rest.Span[..end].Trim(" \r"u8).IsEmpty)
                {
                    yield return (
                        Parse(rest.Span[..end]) ?? throw Damaged(line, "the line is not an entry of a journal"),
                        line
                    );
                }
            }

            if (rest.Length == buffer.Length)
            {
                throw Damaged(line + 1, "the line is longer than the limit of 1 MiB");
            }

            if (count == 0 && !rest.IsEmpty && Parse(rest.Span) is { } last)
            {
                (_length, _lacksLineEnd) = (_length + rest.Length, true);
                yield return (last, line + 1);
            }

            rest.CopyTo(buffer);
            held = rest.Length;
        }
    }

    public InputException Damaged(long line, string cause) =>
        new($"{path}:{line}: {cause}. Mend or delete that line; the runs on all other lines are kept.");

    /// <summary>Queues a line for the next <see cref="Flush"/>.</summary>
    public void Append(JournalEntry entry)
    {
        _pending.Write(_lacksLineEnd && _pending.WrittenCount == 0 ? "\n"u8 : []);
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
        (_length, _lacksLineEnd) = (_length + _pending.WrittenCount, false);
        _pending.ResetWrittenCount();
    }

    public void Dispose() => _stream?.Dispose();

    private static JournalEntry? Parse(ReadOnlySpan<byte> line)
    {
        try
        {
            return JsonSerializer.Deserialize(
                line is [0xEF, 0xBB, 0xBF, .. var rest] ? rest : line,
                JournalJson.Default.JournalEntry
            );
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
