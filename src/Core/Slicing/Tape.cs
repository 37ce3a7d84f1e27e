namespace PluginSparse.Slicing;

/// <summary>
/// A linear map as steps on numbers in a memory. The steps are recorded once, and then repeated in a loop without
/// branches. Those sections for which there is no room are recorded anew for each play.
/// </summary>
internal sealed class Tape : IDisposable
{
    private readonly int _count;
    private readonly Shelf _shelf;
    private readonly Queue<Action> _unkeptSections;
    private readonly StepWriter _writer;
    private double[] _memory;

    /// <summary>Records a map.</summary>
    /// <param name="count">How many numbers hold its input and its output.</param>
    /// <param name="sectionsOf">Actions that each write some of the steps, and the same ones each time.</param>
    /// <param name="storage">The room that is left for pages.</param>
    public Tape(int count, Func<StepWriter, IEnumerable<Action>> sectionsOf, Storage storage)
    {
        _count = count;
        _writer = new StepWriter(count);
        _unkeptSections = new Queue<Action>(sectionsOf(_writer));
        _shelf = new Shelf(storage);
        KeepSections();
        _memory = new double[_writer.Addresses];
        _writer.Reader = PlayAtOnce;
    }

    /// <summary>Set the input here before a play, and read the output after it.</summary>
    public Span<double> Numbers => _memory.AsSpan(0, _count);

    /// <summary>Applies the map to <see cref="Numbers"/>.</summary>
    public void Play()
    {
        _shelf.Play(_memory);
        foreach (Action section in _unkeptSections)
        {
            section();
        }

        _writer.Flush();
    }

    public void Dispose() => _shelf.Dispose();

    private void KeepSections()
    {
        _writer.Reader = _shelf.Add;
        while (_unkeptSections.TryPeek(out Action? section))
        {
            int earlierPages = _shelf.Count;
            section();
            _writer.Flush();
            if (_shelf.HasOverflowed)
            {
                _shelf.Truncate(earlierPages);
                return;
            }

            _unkeptSections.Dequeue();
        }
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
