namespace PluginSparse.Slicing;

/// <summary>
/// A linear map as steps on numbers in a memory. The steps are recorded once, and then repeated in a loop without
/// branches. Those sections for which there is no room are recorded anew for each play.
/// </summary>
internal sealed class Tape
{
    private readonly int _count;
    private readonly List<Page> _pages = [];
    private readonly Queue<Action> _unkeptSections;
    private readonly StepWriter _writer;
    private double[] _memory;

    /// <summary>Records a map.</summary>
    /// <param name="count">How many numbers hold its input and its output.</param>
    /// <param name="sectionsOf">Actions that each write some of the steps, and the same ones each time.</param>
    /// <param name="room">The memory that is left for pages.</param>
    public Tape(int count, Func<StepWriter, IEnumerable<Action>> sectionsOf, Room room)
    {
        _count = count;
        _writer = new StepWriter(count);
        _unkeptSections = new Queue<Action>(sectionsOf(_writer));
        KeepSections(room);
        _memory = new double[_writer.Addresses];
        _writer.Reader = PlayAtOnce;
    }

    /// <summary>Set the input here before a play, and read the output after it.</summary>
    public Span<double> Numbers => _memory.AsSpan(0, _count);

    /// <summary>Applies the map to <see cref="Numbers"/>.</summary>
    public void Play()
    {
        foreach (Page page in _pages)
        {
            page.Play(_memory);
        }

        foreach (Action section in _unkeptSections)
        {
            section();
        }

        _writer.Flush();
    }

    private void KeepSections(Room room)
    {
        _writer.Reader = page => Keep(page, room);
        while (!room.IsUsedUp && _unkeptSections.TryPeek(out Action? section))
        {
            int earlierPages = _pages.Count;
            section();
            _writer.Flush();
            if (room.IsUsedUp)
            {
                _pages.RemoveRange(earlierPages, _pages.Count - earlierPages);
                return;
            }

            _unkeptSections.Dequeue();
        }
    }

    private void Keep(Page page, Room room)
    {
        bool hasNewFactors = _pages.Count == 0 || _pages[^1].Factors != page.Factors;
        int factorBytes = hasNewFactors ? sizeof(double) * page.Factors.Length : 0;
        if (!room.TryTake((sizeof(ulong) * page.Steps.Length) + factorBytes))
        {
            return;
        }

        // Pinned, so that the garbage collector does not move a gigabyte from one generation to the next.
        ulong[] steps = GC.AllocateUninitializedArray<ulong>(page.Steps.Length, pinned: true);
        page.Steps.CopyTo(steps);
        _pages.Add(page with { Steps = steps });
    }

    private void PlayAtOnce(Page page)
    {
        if (_memory.Length < _writer.Addresses)
        {
            Array.Resize(ref _memory, _writer.Addresses);
        }

        page.Play(_memory);
    }
}
