namespace PluginSparse.Executors.Local;

/// <summary>Copies the beginning of what is read into a file, for the user to look at during and after the run.</summary>
internal sealed class LoggedStream(Stream source, string path) : Stream
{
    // Enough for rules that were mended to read the output of a run again.
    private const int MostLogged = 256 << 20;

    private FileStream? _log;
    private int _logged;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override int Read(byte[] buffer, int offset, int count)
    {
        int read = source.Read(buffer, offset, count);
        try
        {
            if (read > 0 && _logged < MostLogged)
            {
                _log ??= new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.ReadWrite, 0);
                _log.Write(buffer, offset, read);
                _logged += read;
                if (_logged >= MostLogged)
                {
                    _log.Write("\n[The rest was read but not kept.]\n"u8);
                }
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A log that cannot be written must not cost the run.
            _logged = MostLogged;
        }

        return read;
    }

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _log?.Dispose();
        source.Dispose();
        base.Dispose(disposing);
    }
}
