using PluginSparse.Grids;
using PluginSparse.Host.Simulators;

namespace PluginSparse.Host.Scheduling;

/// <summary>Finds runs by their points. Runs at one point, which are repeats, keep the order in which they were added.</summary>
internal sealed class RunIndex(ParameterSpace space, WrittenValues? written = null)
{
    // Points that differ by less than this share of the box, a few roundings, are the same run.
    private const double Resolution = 1.0 / (1L << 48);

    private readonly Dictionary<long[], int> _first = new(SequenceComparer<long>.Instance);
    private readonly Dictionary<int, int> _next = [];

    /// <summary>What stands for a user's point here. Points that the simulator gets as the same text share it.</summary>
    public long[] Key(double[] point) =>
        Array.ConvertAll(space.ToUnit(written?.Round(point) ?? point), unit => (long)Math.Round(unit / Resolution));

    /// <summary>The first run at a point, or null.</summary>
    public int? First(long[] key) => _first.TryGetValue(key, out int id) ? id : null;

    public void AddIfFirst(long[] key, int id) => _first.TryAdd(key, id);

    public void Add(long[] key, int id)
    {
        if (_first.TryAdd(key, id))
        {
            return;
        }

        int last = _first[key];
        while (_next.TryGetValue(last, out int later))
        {
            last = later;
        }

        _next[last] = id;
    }

    /// <summary>Takes the first run at a point out; null if there is none.</summary>
    public int? TakeFirst(long[] key)
    {
        if (!_first.Remove(key, out int id))
        {
            return null;
        }

        if (_next.Remove(id, out int later))
        {
            _first[key] = later;
        }

        return id;
    }
}
