using System.Runtime.CompilerServices;

namespace PluginSparse.Slicing;

/// <summary>
/// Records how to multiply by a tensor product of one-dimensional matrices on any set of points, and how to solve with
/// one of triangular matrices. This is the up-down scheme (Balder and Zenger, 1996), with the points in between found
/// as they are needed, so that the grid need not hold its points' ancestors.
/// </summary>
/// <remarks>
/// Each dimension cuts the sources and the targets into slices. Sources that are finer than a slice of targets are
/// merged before the other dimensions see them; targets that are finer than a slice of sources are merged likewise, and
/// get their shares afterwards. Either way the finer slices, which are the smaller, go into one of the coarser's size.
/// A source stands for its weight times the number at its address; a target adds its weight times what it gets there.
/// </remarks>
internal sealed class Recorder(Suffixes suffixes, AxisMatrix[] matrices, Tape tape)
{
    private readonly Stage[] _stages = [.. Enumerable.Range(0, suffixes.Dimension).Select(t => new Stage(suffixes, t))];

    // Steps that hand a merged target's sum on, and that wait until it is complete.
    private readonly Stack<Tape.Step> _shares = new();

    /// <summary>Adds the product with the first n numbers to the next n.</summary>
    public void RecordProduct() => Multiply(0, AllPoints(0), AllPoints(suffixes.Count(0)));

    /// <summary>Solves in place with matrices that have a unit diagonal and only a lower part.</summary>
    public void RecordLowerSolve() => SolveLower(0, AllPoints(0));

    /// <summary>Solves in place with matrices that have a unit diagonal and only an upper part.</summary>
    public void RecordUpperSolve() => SolveUpper(0, AllPoints(0));

    // By ascending suffix, so that the slices of a solve come from coarse to fine.
    private Term[] AllPoints(int firstAddress) =>
        [.. suffixes.Points.Select((point, suffix) => new Term(suffix, firstAddress + point, 1))];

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

        Stage stage = _stages[depth];
        stage.Sources.Cut(sources);
        stage.Targets.Cut(targets);
        stage.Links.Find(stage.Sources, stage.Targets, matrices[depth].Upper, withDiagonal: true);
        for (int slice = 0; slice < stage.Targets.Count; slice++)
        {
            PullFromFiner(depth, stage.Sources, slice, stage.Targets[slice], 1);
        }

        stage.Links.Find(stage.Targets, stage.Sources, matrices[depth].Lower, withDiagonal: true);
        for (int slice = 0; slice < stage.Sources.Count; slice++)
        {
            PushToFiner(depth, stage.Targets, slice, stage.Sources[slice], 1);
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

    // Forward substitution by slices: each is solved, and then taken from the finer ones.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveLower(int depth, ReadOnlySpan<Term> points)
    {
        if (points.Length <= 1)
        {
            return;
        }

        Slices slices = _stages[depth].Sources;
        slices.Cut(points);
        _stages[depth].Links.Find(slices, slices, matrices[depth].Lower, withDiagonal: false);
        for (int slice = 0; slice < slices.Count; slice++)
        {
            SolveLower(depth + 1, slices[slice]);
            PushToFiner(depth, slices, slice, slices[slice], -1);
        }
    }

    // Back substitution by slices: the finer ones are taken from each, and then it is solved.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveUpper(int depth, ReadOnlySpan<Term> points)
    {
        if (points.Length <= 1)
        {
            return;
        }

        Slices slices = _stages[depth].Sources;
        slices.Cut(points);
        _stages[depth].Links.Find(slices, slices, matrices[depth].Upper, withDiagonal: false);
        for (int slice = slices.Count - 1; slice >= 0; slice--)
        {
            PullFromFiner(depth, slices, slice, slices[slice], -1);
            SolveUpper(depth + 1, slices[slice]);
        }
    }

    // Merges the sources that are linked to a slice, and multiplies them onto its targets.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PullFromFiner(int depth, Slices sources, int slice, ReadOnlySpan<Term> targets, double sign)
    {
        Stage stage = _stages[depth];
        int firstSum = tape.NextAddress;
        stage.Merged.Clear();
        for (int link = stage.Links.First(slice); link >= 0; link = stage.Links[link].Next)
        {
            double factor = sign * stage.Links[link].Value;
            foreach (ref readonly Term source in sources[stage.Links[link].Slice])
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
                    int sum = tape.NewAddress();
                    tape.Record(sum, merged.Weight, merged.Address);
                    merged = new Term(source.Suffix, sum, 1);
                }

                tape.Record(merged.Address, factor * source.Weight, source.Address);
            }
        }

        if (!stage.Merged.Terms.IsEmpty)
        {
            Multiply(depth + 1, stage.Merged.Terms, targets);
        }

        tape.Release(firstSum);
    }

    // Merges the targets that are linked to a slice, multiplies its sources onto them, and shares the results out.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PushToFiner(int depth, Slices targets, int slice, ReadOnlySpan<Term> sources, double sign)
    {
        Stage stage = _stages[depth];
        int firstSum = tape.NextAddress;
        int earlierShares = _shares.Count;
        stage.Merged.Clear();
        for (int link = stage.Links.First(slice); link >= 0; link = stage.Links[link].Next)
        {
            double factor = sign * stage.Links[link].Value;
            foreach (ref readonly Term target in targets[stage.Links[link].Slice])
            {
                ref Term merged = ref stage.Merged.At(target.Suffix, out bool isNew);
                if (isNew)
                {
                    merged = target with { Weight = factor * target.Weight };
                    continue;
                }

                if (merged.Address < firstSum)
                {
                    int sum = tape.NewAddress();
                    _shares.Push(new Tape.Step(merged.Address, sum, merged.Weight));
                    merged = new Term(target.Suffix, sum, 1);
                }

                _shares.Push(new Tape.Step(target.Address, merged.Address, factor * target.Weight));
            }
        }

        if (!stage.Merged.Terms.IsEmpty)
        {
            Multiply(depth + 1, sources, stage.Merged.Terms);
        }

        while (_shares.Count > earlierShares)
        {
            Tape.Step share = _shares.Pop();
            tape.Record(share.Target, share.Factor, share.Source);
        }

        tape.Release(firstSum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Connect(in Term source, double value, in Term target) =>
        tape.Record(target.Address, target.Weight * value * source.Weight, source.Address);

    /// <summary>What the recursion works with at one depth.</summary>
    private sealed class Stage(Suffixes suffixes, int depth)
    {
        public Slices Sources { get; } = new(suffixes, depth);

        public Slices Targets { get; } = new(suffixes, depth);

        public Links Links { get; } = new(suffixes.Axes[depth].Nodes.Count);

        public Union Merged { get; } = new(suffixes.Count(depth + 1));

        public PoleIndex Pole { get; } = new(suffixes.Axes[depth].Nodes.Count);
    }
}
