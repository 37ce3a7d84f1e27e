using System.IO.Pipelines;
using PluginSparse.Files.Workbooks;

namespace PluginSparse.Files;

/// <summary>The text of a table, from a file of text or from the right sheet of a workbook, with its header found.</summary>
internal sealed class TableSource : IDisposable
{
    // The header and the decimal mark are looked for in this many characters.
    private const int HeadLength = 1 << 18;
    private const int SignatureLength = 4;

    private readonly Stream _stream;
    private readonly Workbook? _workbook;
    private readonly TextReader _rest;

    /// <param name="path">The name for messages. It may end in #SHEET.</param>
    /// <param name="stream">The file, which this now owns.</param>
    /// <param name="names">The wanted columns.</param>
    public TableSource(string path, Stream stream, IReadOnlyList<string> names)
    {
        Name = path;
        _stream = stream;
        try
        {
            Stream content = Identify(path, stream, out bool isWorkbook);
            if (isWorkbook)
            {
                string file = InputFile.WithoutSheet(path);
                _workbook = new Workbook(file, content);
                Sheet sheet = file == path ? SheetWith(names) : SheetNamed(path[(file.Length + 1)..]);
                Name = _workbook.Sheets.Count > 1 ? $"{file}#{Excerpt.Printable(sheet.Name)}" : path;
                _rest = _workbook.Read(sheet);
            }
            else
            {
                _rest = InputFile.Decode(content);
            }

            Head = ReadHead(_rest);
            Layout = CsvLayout.Find(Head, names, isWorkbook);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The file, and the sheet if it has several.</summary>
    public string Name { get; }

    public bool IsWorkbook => _workbook is not null;

    /// <summary>The start of the text.</summary>
    public string Head { get; }

    public CsvLayout Layout { get; }

    /// <summary>The text from the header on. It can be read once.</summary>
    public TextReader FromHeader() => new Rejoined(Head[Layout.Offset..], _rest);

    public void Dispose()
    {
        _rest?.Dispose();
        _workbook?.Dispose();
        _stream.Dispose();
    }

    private static string ReadHead(TextReader text)
    {
        char[] buffer = new char[HeadLength];
        return new string(buffer, 0, text.ReadBlock(buffer));
    }

    // The first bytes decide and not the name, since programs also give the name .xls to text.
    private static Stream Identify(string path, Stream stream, out bool isWorkbook)
    {
        Span<byte> signature = stackalloc byte[SignatureLength];
        Stream content = Peek(stream, signature);
        if (signature is [0xD0, 0xCF, 0x11, 0xE0])
        {
            throw new InputException(
                $"{path}: this workbook has the old format .xls, or a password. Save it as .xlsx without one, or as CSV."
            );
        }

        isWorkbook = signature.SequenceEqual("PK\u0003\u0004"u8);
        bool needsCopy = isWorkbook && !content.CanSeek;
        return needsCopy ? new MemoryStream(InputFile.ReadBytes(content, path, Workbook.MaxBytes)) : content;
    }

    // Gives a stream that starts with the bytes that were looked at.
    private static Stream Peek(Stream stream, Span<byte> start)
    {
        if (stream.CanSeek)
        {
            stream.Seek(-stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false), SeekOrigin.Current);
            return stream;
        }

        var pipe = PipeReader.Create(stream, new StreamPipeReaderOptions(bufferSize: 1 << 16));
        var bytes = pipe.ReadAtLeastAsync(start.Length).AsTask().GetAwaiter().GetResult().Buffer;
        System.Buffers.BuffersExtensions.CopyTo(bytes.Slice(0, Math.Min(start.Length, bytes.Length)), start);
        pipe.AdvanceTo(bytes.Start);
        return pipe.AsStream();
    }

    private Sheet SheetNamed(string name) =>
        _workbook!.Sheets.FirstOrDefault(sheet =>
            Accents
                .Composed(sheet.Name.Trim())
                .Equals(Accents.Composed(name.Trim()), StringComparison.OrdinalIgnoreCase)
        )
        ?? throw new InputException(
            $"{Name}: the workbook has no such sheet. "
                + $"Write one of {Excerpt.List([.. _workbook.Sheets.Select(sheet => sheet.Name)])} after the #."
        );

    // Of the sheets that the user sees, the one with the most of the wanted columns.
    private Sheet SheetWith(IReadOnlyList<string> names)
    {
        Sheet[] visible = [.. _workbook!.Sheets.Where(sheet => !sheet.IsHidden).DefaultIfEmpty(_workbook.Sheets[0])];
        if (visible.Length == 1)
        {
            return visible[0];
        }

        IGrouping<int, Sheet> best = visible.GroupBy(sheet => Fit(sheet, names)).MaxBy(group => group.Key)!;
        if (best.Key > 0 && best.Count() > 1)
        {
            throw new InputException(
                $"{Name}: the sheets {Excerpt.List([.. best.Select(sheet => sheet.Name)])} each have such a table. "
                    + $"Name one, as in \"{Name}#{Excerpt.Printable(best.First().Name)}\"."
            );
        }

        return best.First();
    }

    // A sheet of notes may list the names too, but has no numbers below them.
    private int Fit(Sheet sheet, IReadOnlyList<string> names)
    {
        using TextReader text = _workbook!.Read(sheet);
        string head = ReadHead(text);
        var layout = CsvLayout.Find(head, names, hasTabs: true);
        int[] columns = [.. names.SelectMany(name => layout.Columns(name, names))];
        bool hasNumbers = layout.FirstRows(head).Any(row => columns.Any(k => RowKinds.HasNumberAt(row, k)));
        return (2 * layout.Score(names)) + (hasNumbers ? 1 : 0);
    }

    private sealed class Rejoined(string head, TextReader rest) : TextReader
    {
        private readonly StringReader _head = new(head);

        private TextReader Current => _head.Peek() >= 0 ? _head : rest;

        public override int Read(Span<char> buffer) => Current.Read(buffer);

        public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

        public override int Read() => Current.Read();

        public override int Peek() => Current.Peek();
    }
}
