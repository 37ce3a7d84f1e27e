using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PluginSparse.Slicing;

/// <summary>
/// Records how to multiply by a tensor product of one-dimensional matrices on any set of points, and how to solve with
/// one of triangular matrices. This is the up-down scheme (Balder and Zenger, 1996), with the points in between found
/// as they are needed, so that the grid need not hold its points' ancestors.
/// </summary>
/// <remarks>
/// Each dimension cuts the sources and the targets into slices. Small slices of sources are merged before the other
/// dimensions multiply them onto a larger slice of targets, which pulls. Small slices of targets are merged likewise for
/// a larger slice of sources, which pushes, and get their shares afterwards.
/// A source stands for its weight times the number at its address; a target adds its weight times what it gets there.
/// An instance records one map, in a section for each slice of the first dimension.
/// </remarks>
internal sealed class Recorder(Suffixes suffixes, AxisMatrix[] matrices, StepWriter writer)
{
    private readonly Stage[] _stages = [.. matrices.Select((matrix, depth) => new Stage(suffixes, depth, matrix))];

    // Steps that hand a merged target's sum on, and that wait until it is complete.
    private readonly List<Share> _shares = [];

    /// <summary>Adds one part of the product with the first n numbers to the next n.</summary>
    public IEnumerable<Action> PulledProduct()
    {
        Stage first = CutAllPoints();
        return Sections(first.Targets, slice => Pull(0, first.Sources, slice, first.Targets[slice], 1));
    }

    /// <summary>Adds the other part.</summary>
    public IEnumerable<Action> PushedProduct()
    {
        Stage first = CutAllPoints();
        return Sections(first.Sources, slice => Push(0, first.Targets, slice, first.Sources[slice], 1));
    }

    /// <summary>Solves in place with matrices that have a unit diagonal and only a lower part.</summary>
    public IEnumerable<Action> LowerSolve() =>
        Sections(CutForSolve(0, AllPoints(0)), slice => SolveSlice(0, slice, isLower: true));

    /// <summary>Solves in place with matrices that have a unit diagonal and only an upper part.</summary>
    public IEnumerable<Action> UpperSolve() =>
        Sections(CutForSolve(0, AllPoints(0)), slice => SolveSlice(0, slice, isLower: false)).Reverse();

    private static IEnumerable<Action> Sections(Slices slices, Action<int> record) =>
        Enumerable.Range(0, slices.Count).Select<int, Action>(slice => () => record(slice));

    // By ascending suffix, so that the slices of a solve come from coarse to fine and the numbers of each lie together.
    private Term[] AllPoints(int offset) =>
        Array.ConvertAll([.. Enumerable.Range(0, suffixes.Count(0))], suffix => new Term(suffix, offset + suffix, 1));

    private Stage CutAllPoints() => CutForProduct(0, AllPoints(0), AllPoints(suffixes.Count(0)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Stage CutForProduct(int depth, ReadOnlySpan<Term> sources, ReadOnlySpan<Term> targets)
    {
        Stage stage = _stages[depth];
        stage.Sources.Cut(sources);
        stage.Targets.Cut(targets);
        stage.Couplings.Find(stage.Sources, stage.Targets);
        return stage;
    }

    private Slices CutForSolve(int depth, ReadOnlySpan<Term> points)
    {
        Stage stage = _stages[depth];
        stage.Sources.Cut(points);
        stage.Couplings.Find(stage.Sources, stage.Sources);
        return stage.Sources;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(int depth, ReadOnlySpan<Term> sources, ReadOnlySpan<Term> targets)
    {
        if (depth == _stages.Length)
        {
            Connect(sources[0], 1, targets[0]);
            return;
        }

        if (depth == _stages.Length - 1)
        {
            MultiplyOnPole(sources, targets);
            return;
        }

        Stage stage = CutForProduct(depth, sources, targets);
        for (int slice = 0; slice < stage.Targets.Count; slice++)
        {
            Pull(depth, stage.Sources, slice, stage.Targets[slice], 1);
        }

        for (int slice = 0; slice < stage.Sources.Count; slice++)
        {
            Push(depth, stage.Targets, slice, stage.Sources[slice], 1);
        }
    }

    // In the last dimension a suffix is the place of its node, and each entry of the matrix is one step.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MultiplyOnPole(ReadOnlySpan<Term> sources, ReadOnlySpan<Term> targets)
    {
        Stage stage = _stages[^1];
        AxisMatrix matrix = matrices[^1];
        stage.Pole.Hold(targets);
        foreach (ref readonly Term source in sources)
        {
            foreach ((int place, double value) in matrix.Upper[source.Suffix])
            {
                if (stage.Pole.Has(place, targets, out int target))
                {
                    Connect(source, value, targets[target]);
                }
            }
        }

        stage.Pole.Hold(sources);
        foreach (ref readonly Term target in targets)
        {
            foreach ((int place, double value) in matrix.Lower[target.Suffix])
            {
                if (stage.Pole.Has(place, sources, out int source))
                {
                    Connect(sources[source], value, target);
                }
            }
        }
    }

    // Substitution by slices: from coarse to fine with lower parts, and from fine to coarse with upper ones.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Solve(int depth, ReadOnlySpan<Term> points, bool isLower)
    {
        if (points.Length <= 1)
        {
            return;
        }

        int count = CutForSolve(depth, points).Count;
        for (int k = 0; k < count; k++)
        {
            SolveSlice(depth, isLower ? k : count - 1 - k, isLower);
        }
    }

    // A slice subtracts the smaller ones that were solved before it, is solved, and is subtracted from smaller ones.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveSlice(int depth, int slice, bool isLower)
    {
        Slices slices = _stages[depth].Sources;
        Pull(depth, slices, slice, slices[slice], -1);
        Solve(depth + 1, slices[slice], isLower);
        Push(depth, slices, slice, slices[slice], -1);
    }

    // Merges the sources that are linked to a slice, and multiplies them onto its targets.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pull(int depth, Slices sources, int slice, ReadOnlySpan<Term> targets, double sign)
    {
        Stage stage = _stages[depth];
        Links links = stage.Couplings.Pulls;
        if (links.First(slice) < 0)
        {
            return;
        }

        int firstSum = writer.Top;
        stage.Merged.Clear();
        for (int link = links.First(slice); link >= 0; link = links[link].Next)
        {
            double factor = sign * links[link].Value;
            foreach (ref readonly Term source in sources[links[link].Slice])
            {
                ref Term merged = ref stage.Merged.At(source.Suffix, out bool isNew);
                if (isNew)
                {
                    merged = source with { Weight = factor * source.Weight };
                    continue;
                }

                // A suffix gets an address of its own only when it has a second part.
                if (merged.Address < firstSum)
                {
                    int sum = writer.NewAddress();
                    writer.Write(sum, merged.Weight, merged.Address);
                    merged = new Term(source.Suffix, sum, 1);
                }

                writer.Write(merged.Address, factor * source.Weight, source.Address);
            }
        }

        Multiply(depth + 1, stage.Merged.Terms, targets);
        writer.Release(firstSum);
    }

    // Merges the targets that are linked to a slice, multiplies its sources onto them, and shares the results out.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Push(int depth, Slices targets, int slice, ReadOnlySpan<Term> sources, double sign)
    {
        Stage stage = _stages[depth];
        Links links = stage.Couplings.Pushes;
        if (links.First(slice) < 0)
        {
            return;
        }

        int firstSum = writer.Top;
        int earlierShares = _shares.Count;
        stage.Merged.Clear();
        for (int link = links.First(slice); link >= 0; link = links[link].Next)
        {
            double factor = sign * links[link].Value;
            foreach (ref readonly Term target in targets[links[link].Slice])
            {
                ref Term merged = ref stage.Merged.At(target.Suffix, out bool isNew);
                if (isNew)
                {
                    merged = target with { Weight = factor * target.Weight };
                    continue;
                }

                if (merged.Address < firstSum)
                {
                    int sum = writer.NewAddress();
                    _shares.Add(new Share(merged.Address, sum, merged.Weight));
                    merged = new Term(target.Suffix, sum, 1);
                }

                _shares.Add(new Share(target.Address, merged.Address, factor * target.Weight));
            }
        }

        Multiply(depth + 1, sources, stage.Merged.Terms);
        foreach (Share share in CollectionsMarshal.AsSpan(_shares)[earlierShares..])
        {
            writer.Write(share.Target, share.Factor, share.Sum);
        }

        CollectionsMarshal.SetCount(_shares, earlierShares);
        writer.Release(firstSum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Connect(in Term source, double value, in Term target) =>
        writer.Write(target.Address, target.Weight * value * source.Weight, source.Address);

    private readonly record struct Share(int Target, int Sum, double Factor);

    /// <summary>What the recursion works with at one depth.</summary>
    private sealed class Stage(Suffixes suffixes, int depth, AxisMatrix matrix)
    {
        public Slices Sources { get; } = new(suffixes, depth);

        public Slices Targets { get; } = new(suffixes, depth);

        public Couplings Couplings { get; } = new(matrix);

        public Union Merged { get; } = new(suffixes.Count(depth + 1));

        public PoleIndex Pole { get; } = new(suffixes.Axes[depth].Nodes.Count);
    }
}
