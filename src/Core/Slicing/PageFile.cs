using System.Runtime.InteropServices;

namespace PluginSparse.Slicing;

/// <summary>
/// Pages in a temporary file, which is gone when this is disposed or the process ends. Reading a page takes about a
/// tenth of the time that recording it does.
/// </summary>
internal sealed class PageFile : IDisposable
{
    private readonly FileStream _file;
    private readonly List<Entry> _entries = [];
    private Page _last;

    private PageFile(FileStream file) => _file = file;

    public int Count => _entries.Count;

    /// <summary>An empty one in a folder, or null if that cannot be written.</summary>
    public static PageFile? Create(string folder)
    {
        string path = Path.Combine(folder, $"pluginsparse-{Path.GetRandomFileName()}");
        try
        {
            var file = new FileStream(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0);

            // Every system keeps the contents of a deleted file for as long as it is open.
            File.Delete(path);
            return new PageFile(file);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>Appends a page, unless the disk is full or allows no larger file.</summary>
    public bool TryAdd(Page page)
    {
        int knownFactors = page.Factors == _last.Factors ? _last.FactorCount : 0;
        var entry = new Entry(page.Steps.Length, knownFactors..page.FactorCount, page.Freed);
        try
        {
            _file.Write(MemoryMarshal.AsBytes(page.Steps.Span));
            _file.Write(MemoryMarshal.AsBytes(page.Factors.AsSpan(entry.NewFactors)));
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            return false;
        }

        _entries.Add(entry);
        _last = page;
        return true;
    }

    /// <summary>Forgets all but the first pages. None can be added afterwards.</summary>
    public void Truncate(int count) => CollectionsMarshal.SetCount(_entries, count);

    /// <summary>Does the steps of all pages.</summary>
    public void Play(double[] memory)
    {
        ulong[] steps = new ulong[Page.MostSteps];
        double[] factors = new double[Page.MostFactors];
        _file.Position = 0;
        foreach (Entry entry in _entries)
        {
            _file.ReadExactly(MemoryMarshal.AsBytes(steps.AsSpan(0, entry.Steps)));
            _file.ReadExactly(MemoryMarshal.AsBytes(factors.AsSpan(entry.NewFactors)));
            new Page(steps.AsMemory(0, entry.Steps), factors, entry.NewFactors.End.Value, entry.Freed).Play(memory);
        }
    }

    public void Dispose() => _file.Dispose();

    /// <summary>The file has a page's steps, and then what it adds to the table of factors.</summary>
    private readonly record struct Entry(int Steps, Range NewFactors, Range Freed);
}
