using System.Globalization;
using PluginSparse.Grids;

namespace PluginSparse.Searches;

/// <summary>What is known about the noise of a study's runs: from the study's word, and from runs that were repeated.</summary>
/// <param name="study">The study.</param>
public sealed class NoiseWatch(Study study)
{
    // Readings of so few digits can agree by chance. It then takes this many repeats to believe them.
    private const string FewDigits = "G3";
    private const int RepeatsOfFewDigits = 3;

    private readonly Dictionary<double[], Evaluation> _first = new(SequenceComparer<double>.Instance);
    private readonly Dictionary<Evaluation, List<Evaluation>> _repeated = new(ReferenceEqualityComparer.Instance);
    private Evaluation? _best;
    private bool _hasSeenManyDigits;
    private bool _hasSeenDifference;
    private Proposal? _test;
    private int _tests;
    private int _seen;

    /// <summary>How many runs have repeated an earlier one.</summary>
    public int Repeats { get; private set; }

    /// <summary>Whether the study states noise, or two runs at one point have differed.</summary>
    public bool IsNoisy => _hasSeenDifference || study.Noise.Any(deviation => deviation > 0);

    /// <summary>Whether no further repeat is needed to tell if there is noise.</summary>
    public bool IsSettled
    {
        get
        {
            bool isStated = study.Noise.Count == study.SimulatorOutputs && study.Noise.All(own => own is not null);
            int needed = _hasSeenManyDigits ? 1 : RepeatsOfFewDigits;
            return isStated || study.UsesBuiltInModel || IsNoisy || Repeats >= needed || _tests >= RepeatsOfFewDigits;
        }
    }

    /// <summary>Takes in the runs that have joined this list since the last call.</summary>
    public void Observe(IReadOnlyList<Observation> finished)
    {
        for (; _seen < finished.Count; _seen++)
        {
            if (ReferenceEquals(finished[_seen].Proposal, _test))
            {
                _test = null;
            }

            if (finished[_seen].Run.Failure is null)
            {
                Add(finished[_seen].Run);
            }
        }
    }

    /// <summary>A repeat of the best run, to be proposed at once; null if none is needed, or one is on its way.</summary>
    public Proposal? Test()
    {
        if (IsSettled || _test is not null || _best is null)
        {
            return null;
        }

        _tests++;
        _test = new Proposal(study.Space.ToUnit(_best.Point)) { IsRepeat = true };
        return _test;
    }

    /// <summary>The standard deviation of a number among repeats; null if there are none.</summary>
    public double? Measured(Func<Evaluation, double> part)
    {
        double norm = 0;
        foreach (List<Evaluation> runs in _repeated.Values)
        {
            // Taking differences first keeps equal values at exactly zero.
            double[] changes = [.. runs.Select(run => part(run) - part(runs[0]))];
            double mean = changes.Average();
            norm = changes.Aggregate(norm, (sum, change) => double.Hypot(sum, change - mean));
        }

        return Repeats > 0 ? norm / Math.Sqrt(Repeats) : null;
    }

    /// <summary>
    /// The standard deviation of a number near the best run, as it follows from the study's word; null if the number
    /// depends on an output of which the study says nothing.
    /// </summary>
    public double? Stated(Func<Evaluation, double> part)
    {
        if (_best is null)
        {
            return null;
        }

        double deviation = 0;
        for (int k = 0; k < study.SimulatorOutputs; k++)
        {
            double? own = study.Noise.ElementAtOrDefault(k);
            double shift = own ?? Math.Abs(_best.Outputs[k]) + 1;
            double effect = double.Hypot(Effect(part, k, shift), Effect(part, k, -shift)) / Math.Sqrt(2);
            if (!double.IsFinite(effect) || (own is null && effect != 0))
            {
                return null;
            }

            deviation = double.Hypot(deviation, effect);
        }

        return deviation;
    }

    private double Effect(Func<Evaluation, double> part, int output, double shift)
    {
        double[] outputs = _best!.Outputs[..study.SimulatorOutputs];
        outputs[output] += shift;
        return part(study.Derive(_best.Point, outputs)) - part(_best);
    }

    private void Add(Evaluation run)
    {
        double[] outputs = run.Outputs[..study.SimulatorOutputs];
        _hasSeenManyDigits = _hasSeenManyDigits || !outputs.All(HasFewDigits);
        if (run.IsBetterThan(_best) && study.Space.Contains(run.Point))
        {
            _best = run;
        }

        if (_first.TryAdd(run.Point, run))
        {
            return;
        }

        Evaluation first = _first[run.Point];
        _repeated.TryAdd(first, [first]);
        _repeated[first].Add(run);
        _hasSeenDifference |= !outputs.AsSpan().SequenceEqual(first.Outputs.AsSpan(0, outputs.Length));
        Repeats++;
    }

    private static bool HasFewDigits(double value) =>
        double.Parse(value.ToString(FewDigits, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) == value;
}
