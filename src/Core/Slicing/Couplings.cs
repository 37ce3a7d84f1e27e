using System.Runtime.CompilerServices;

namespace PluginSparse.Slicing;

/// <summary>
/// The entries of a one-dimensional matrix between slices of sources and slices of targets. Each belongs to the larger
/// of its two slices, since merging the smaller one takes fewer steps.
/// </summary>
internal sealed class Couplings(AxisMatrix matrix)
{
    /// <summary>For each slice of targets, the smaller slices of sources.</summary>
    public Links Pulls { get; } = new(matrix.Lower.Length);

    /// <summary>For each slice of sources, the smaller slices of targets.</summary>
    public Links Pushes { get; } = new(matrix.Lower.Length);

    /// <summary>Finds them anew. If sources and targets are the same, as in a solve, the diagonal is left out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find(Slices sources, Slices targets)
    {
        Pulls.Clear(targets.Count);
        Pushes.Clear(sources.Count);
        for (int source = 0; source < sources.Count; source++)
        {
            foreach ((int place, double value) in matrix.Upper[sources.Place(source)])
            {
                Add(sources, source, targets, targets.At(place), value);
            }
        }

        for (int target = 0; target < targets.Count; target++)
        {
            foreach ((int place, double value) in matrix.Lower[targets.Place(target)])
            {
                Add(sources, sources.At(place), targets, target, value);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(Slices sources, int source, Slices targets, int target, double value)
    {
        if ((source | target) < 0 || (source == target && sources == targets))
        {
            return;
        }

        if (sources.Size(source) < targets.Size(target))
        {
            Pulls.Add(target, source, value);
        }
        else
        {
            Pushes.Add(source, target, value);
        }
    }
}
