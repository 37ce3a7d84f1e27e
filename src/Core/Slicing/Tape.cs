using System.Runtime.CompilerServices;

namespace PluginSparse.Slicing;

/// <summary>
/// A linear map as steps memory[target] += factor · memory[source]. The first play records them, and the later ones
/// repeat them in one loop without branches. A tape that is too long to keep is recorded anew for each play.
/// </summary>
/// <param name="reserved">The first addresses, which hold the input and the output.</param>
/// <param name="record">Records all steps, the same each time.</param>
internal sealed class Tape(int reserved, Action<Tape> record)
{
    // Steps are kept in pages, so that a long tape is never copied. A page stays clear of the heap for large objects.
    private const int StepsPerPage = 4096;

    private readonly int _reserved = reserved;
    private readonly List<Step[]> _pages = [];
    private Step[] _page = new Step[StepsPerPage];
    private int _used;
    private int _addresses;
    private double[] _memory = new double[reserved];
    private long _room;
    private bool _isKept;

    /// <summary>The reserved numbers. Set the input here before a play, and read the output after it.</summary>
    public Span<double> Numbers => _memory.AsSpan(0, _reserved);

    /// <summary>The steps that are kept.</summary>
    public long KeptSteps => (long)_pages.Count * StepsPerPage;

    /// <summary>Whether it has outgrown its room, and so is recorded anew for each play.</summary>
    public bool IsTooLong { get; private set; }

    /// <summary>The address that <see cref="NewAddress"/> will give next.</summary>
    public int NextAddress => _addresses;

    /// <summary>The address of a number that starts as zero.</summary>
    public int NewAddress() => _addresses++;

    /// <summary>Gives up the addresses from this one on, since no later step needs their numbers.</summary>
    public void Release(int address)
    {
        // A kept tape has no step that clears a number, so only the others can use an address again.
        if (IsTooLong && address < _addresses)
        {
            PlayPage();
            _memory.AsSpan(address.._addresses).Clear();
            _addresses = address;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Record(int target, double factor, int source)
    {
        if (_used == StepsPerPage)
        {
            TurnPage();
        }

        _page[_used++] = new Step(target, source, factor);
    }

    /// <summary>Applies the map to <see cref="Numbers"/>.</summary>
    /// <param name="room">How many steps the tape may keep.</param>
    public void Play(long room)
    {
        _memory.AsSpan(_reserved).Clear();
        if (_isKept)
        {
            foreach (Step[] page in _pages)
            {
                Play(page, _memory);
            }

            return;
        }

        _room = room;
        _addresses = _reserved;
        record(this);
        if (!IsTooLong)
        {
            _pages.Add(_page[.._used]);
            _isKept = true;
        }

        PlayPage();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Play(ReadOnlySpan<Step> steps, double[] memory)
    {
        ref double first = ref memory[0];
        foreach (ref readonly Step step in steps)
        {
            Unsafe.Add(ref first, step.Target) += step.Factor * Unsafe.Add(ref first, step.Source);
        }
    }

    private void PlayPage()
    {
        if (_memory.Length < _addresses)
        {
            Array.Resize(ref _memory, _addresses + (_addresses / 2));
        }

        Play(_page.AsSpan(0, _used), _memory);
        _used = 0;
    }

    private void TurnPage()
    {
        PlayPage();
        IsTooLong |= KeptSteps >= _room;
        if (IsTooLong)
        {
            _pages.Clear();
            return;
        }

        _pages.Add(_page);
        _page = GC.AllocateUninitializedArray<Step>(StepsPerPage);
    }

    public readonly record struct Step(int Target, int Source, double Factor);
}
