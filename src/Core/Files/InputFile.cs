using System.Text;

namespace PluginSparse.Files;

/// <summary>The one place where users' files are opened and decoded.</summary>
public static class InputFile
{
    private static readonly Encoding s_utf8OrWindows = Encoding.GetEncoding(
        "utf-8",
        EncoderFallback.ReplacementFallback,
        new WindowsFallback()
    );

    /// <summary>Opens a file for reading.</summary>
    /// <exception cref="InputException">It is missing, unreadable or larger than the limit.</exception>
    public static Stream Open(string path, long maxBytes = long.MaxValue)
    {
        FileStream stream;
        try
        {
            stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path}: {WhyUnreadable(path, error)}.");
        }

        if (stream.CanSeek && stream.Length > maxBytes)
        {
            stream.Dispose();
            throw TooLarge(path, maxBytes);
        }

        return stream;
    }

    /// <summary>The file that the path of a table names: <c>runs.xlsx</c> for <c>runs.xlsx#May</c>.</summary>
    public static string WithoutSheet(string path)
    {
        string name = Path.GetFileName(path);
        foreach (string ending in (string[])[".xlsx", ".xlsm"])
        {
            int start = name.IndexOf(ending + "#", StringComparison.OrdinalIgnoreCase);
            if (start >= 0 && !File.Exists(path))
            {
                return path[..(path.Length - name.Length + start + ending.Length)];
            }
        }

        return path;
    }

    /// <summary>A whole file.</summary>
    /// <inheritdoc cref="Open"/>
    public static byte[] ReadBytes(string path, int maxBytes)
    {
        using Stream stream = Open(path, maxBytes);
        return ReadBytes(stream, path, maxBytes);
    }

    /// <summary>A whole file as text.</summary>
    /// <inheritdoc cref="Open"/>
    public static string ReadText(string path, int maxBytes) =>
        Decode(new MemoryStream(ReadBytes(path, maxBytes))).ReadToEnd();

    /// <summary>
    /// Reads UTF-8, UTF-16 or UTF-32, by the byte-order mark or, in a file, by the zero bytes of UTF-16. Bytes that are
    /// not UTF-8 are read as Windows-1252.
    /// </summary>
    public static TextReader Decode(Stream stream)
    {
        Span<byte> head = [1, 1];
        if (stream.CanSeek)
        {
            stream.Seek(-stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false), SeekOrigin.Current);
        }

        Encoding encoding = head switch
        {
            [not 0, 0] => Encoding.Unicode,
            [0, not 0] => Encoding.BigEndianUnicode,
            _ => s_utf8OrWindows,
        };
        return new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: true, 1 << 16);
    }

    /// <summary>Opens the file of a table, whose path may end in the name of a sheet.</summary>
    internal static Stream OpenTable(string path) => Open(WithoutSheet(path));

    internal static byte[] ReadBytes(Stream stream, string path, int maxBytes)
    {
        using var bytes = new MemoryStream(stream.CanSeek ? (int)stream.Length : 0);
        byte[] buffer = new byte[1 << 16];
        for (int count = stream.Read(buffer); count > 0; count = stream.Read(buffer))
        {
            if (bytes.Length + count > maxBytes)
            {
                throw TooLarge(path, maxBytes);
            }

            bytes.Write(buffer, 0, count);
        }

        return bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();
    }

    private static string WhyUnreadable(string path, Exception error)
    {
        if (Directory.Exists(path))
        {
            return "this is a folder. Name a file in it";
        }

        return error is FileNotFoundException or DirectoryNotFoundException or ArgumentException
            ? "there is no such file. Check the path"
            : "the file cannot be read: " + error.Message.TrimEnd('.');
    }

    private static InputException TooLarge(string path, long maxBytes) =>
        new(
            Invariant(
                $"{path}: the file is larger than the limit of {maxBytes >> 20} MiB. Check that it is the right one."
            )
        );

    private sealed class WindowsFallback : DecoderFallback
    {
        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Pending();

        private sealed class Pending : DecoderFallbackBuffer
        {
            private string _text = "";
            private int _next;

            public override int Remaining => _text.Length - _next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                _text = CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytesUnknown);
                _next = 0;
                return true;
            }

            public override char GetNextChar() => _next < _text.Length ? _text[_next++] : '\0';

            public override bool MovePrevious() => _next > 0 && --_next >= 0;
        }
    }
}
