namespace PluginSparse.Slicing;

/// <summary>Keeps the pages of a tape: the first in memory, and more in a temporary file.</summary>
internal sealed class Shelf(Storage storage) : IDisposable
{
    private readonly List<Page> _pages = [];
    private PageFile? _file;
    private double[]? _lastFactors;

    public int Count => _pages.Count + (_file?.Count ?? 0);

    /// <summary>Whether a page has found no room. Later ones are not kept either.</summary>
    public bool HasOverflowed { get; private set; }

    public void Add(Page page)
    {
        int factorBytes = page.Factors == _lastFactors ? 0 : sizeof(double) * page.Factors.Length;
        int bytes = (sizeof(ulong) * page.Steps.Length) + factorBytes;
        _lastFactors = page.Factors;
        HasOverflowed = HasOverflowed || !(TryKeepInMemory(page, bytes) || TryKeepInFile(page, bytes));
    }

    /// <summary>Forgets all but the first pages, after an overflow.</summary>
    public void Truncate(int count)
    {
        int inMemory = Math.Min(count, _pages.Count);
        _pages.RemoveRange(inMemory, _pages.Count - inMemory);
        _file?.Truncate(count - inMemory);
    }

    /// <summary>Does the steps of all pages.</summary>
    public void Play(double[] memory)
    {
        foreach (Page page in _pages)
        {
            page.Play(memory);
        }

        _file?.Play(memory);
    }

    public void Dispose() => _file?.Dispose();

    private bool TryKeepInMemory(Page page, int bytes)
    {
        if (!storage.Memory.TryTake(bytes))
        {
            return false;
        }

        // Pinned, so that the garbage collector does not move a gigabyte from one generation to the next.
        ulong[] steps = GC.AllocateUninitializedArray<ulong>(page.Steps.Length, pinned: true);
        page.Steps.CopyTo(steps);
        _pages.Add(page with { Steps = steps });
        return true;
    }

    private bool TryKeepInFile(Page page, int bytes)
    {
        if (!storage.Disk.TryTake(bytes))
        {
            return false;
        }

        _file ??= PageFile.Create(storage.Folder);
        return _file is not null && _file.TryAdd(page);
    }
}
