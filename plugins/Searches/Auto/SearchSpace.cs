using PluginSparse.Optimization;
using PluginSparse.Optimization.Models;

namespace PluginSparse.Searches.Auto;

/// <summary>The study as all parts of the default search see it: every run so far as a sample, and the way to further ones.</summary>
internal sealed class SearchSpace : IModelledFunction
{
    private readonly StudyProblem _problem;
    private readonly Strand _evaluator;
    private readonly List<Sample> _known = [];
    private readonly Dictionary<int, Sample> _samples = [];
    private readonly Dictionary<Sample, Evaluation> _runs = new(ReferenceEqualityComparer.Instance);

    // What is modelled: the simulator's outputs if formulas of them matter, then whatever else is a black box.
    private readonly int _outputs;
    private readonly bool _modelsCost;
    private readonly int[] _modelledConstraints;
    private Func<Evaluation, double> _merit = run => run.Cost;
    private Sample? _best;
    private int _scoredAt;

    public SearchSpace(StudyProblem problem, Strand evaluator, Admission admission)
    {
        Study study = problem.Study;
        (_problem, _evaluator, Admission) = (problem, evaluator, admission);
        _modelsCost =
            !study.Objective!.UsesSimulator
            || study.Outputs.Take(study.SimulatorOutputs).Contains(study.Objective.Text.Trim());
        _outputs =
            !_modelsCost || study.Constraints.Any(constraint => constraint.UsesSimulator) ? study.SimulatorOutputs : 0;
        _modelledConstraints =
        [
            .. Enumerable
                .Range(0, study.Constraints.Count)
                .Where(k => study.Constraints[k] is { IsFree: false, UsesSimulator: false }),
        ];
    }

    public Admission Admission { get; }

    /// <summary>Runs a batch together with other points that fill its idle workers, and returns the batch's own runs.</summary>
    public Func<IReadOnlyList<double[]>, ValueTask<IReadOnlyList<Observation>>>? Padding { get; set; }

    public IReadOnlyList<Sample> Known => Sync();

    public int Parallel => _evaluator.Parallel;

    public int Remaining => _evaluator.Remaining;

    public int Dimension => _problem.Dimension;

    public bool IsComposite => !_modelsCost;

    /// <summary>The feasible sample of least cost or, while there is none, the least violating one.</summary>
    public Sample? Best => Sync().Count > 0 ? _best : null;

    public Evaluation Run(Sample sample) => _runs[sample];

    /// <summary>The cost with a price for missed constraints, by which places in the box are compared.</summary>
    public double Merit(Sample sample) => _problem.IsConstrained ? _merit(_runs[sample]) : sample.Value;

    public async ValueTask<Sample[]> EvaluateAsync(IReadOnlyList<double[]> points)
    {
        IReadOnlyList<Observation> runs = await (Padding ?? _evaluator.EvaluateAsync)(points);
        Sync();
        if (runs.Count < points.Count)
        {
            await _evaluator.HaltAsync();
        }

        return [.. runs.Select(observation => _samples[observation.Run.Id])];
    }

    /// <summary>Evaluates the nearest allowed points to these, where there are any.</summary>
    public ValueTask<Sample[]> TryAsync(IEnumerable<double[]> points) =>
        EvaluateAsync([.. points.Select(Admit).OfType<double[]>()]);

    public bool IsKnown(double[] point) => _evaluator.Find(point) is not null;

    public double[] Responses(Sample sample) =>
        _runs[sample] is var run
            ?
            [
                .. _modelsCost ? [run.Cost] : Array.Empty<double>(),
                .. _modelledConstraints.Select(k => run.Constraints[k]),
                .. run.Outputs.AsSpan(0, _outputs),
            ]
            : [];

    public Sample Compose(double[] point, double[] responses)
    {
        if (_modelsCost && !_problem.IsConstrained)
        {
            return new Sample(point, responses[0]);
        }

        Evaluation derived = _problem.Derive(point, _outputs > 0 ? responses[^_outputs..] : null);
        foreach ((int place, int k) in _modelledConstraints.Index())
        {
            derived.Constraints[k] = responses[place + (_modelsCost ? 1 : 0)];
        }

        return _problem.ToSample(derived, point) with
        {
            Value =
                !derived.Constraints.All(double.IsFinite) ? double.PositiveInfinity
                : _modelsCost ? responses[0]
                : derived.Cost,
        };
    }

    public double[]? Admit(double[] point) => Admission.Admit(point);

    public double Spacing(int dimension, double coordinate) =>
        _problem.Study.Space.Free[dimension].UnitSpacing(coordinate);

    /// <summary>The simulator as a problem for any optimizer. Points that are not allowed count as failed, at no cost.</summary>
    public Problem AsProblem(double[] start) => new(start, async (points, _) =>
        {
            double[]?[] allowed = [.. points.Select(Admit)];
            var samples = new Queue<Sample>(await EvaluateAsync([.. allowed.OfType<double[]>()]));
            return
            [
                .. points.Zip(allowed, (point, own) =>
                    new Sample(point, own is null ? double.PositiveInfinity : Merit(samples.Dequeue()))
                ),
            ];
        });

    private List<Sample> Sync()
    {
        for (IReadOnlyList<Observation> history = _evaluator.History; _known.Count < history.Count; )
        {
            Evaluation run = history[_known.Count].Run;
            Sample sample = _problem.ToSample(run, _problem.PointOf(run));
            _known.Add(sample);
            (_samples[run.Id], _runs[sample]) = (sample, run);
            _best = run.IsBetterThan(_best is null ? null : _runs[_best]) ? sample : _best;
        }

        return _known;
    }

    /// <summary>Sets the prices of the constraints by runs from all over the box, as long as those still grow in number.</summary>
    public void Rescore(IReadOnlyCollection<Sample> spread)
    {
        if (_problem.IsConstrained && spread.Count > 1.5 * _scoredAt)
        {
            (_merit, _scoredAt) = (new Merit(_problem.Study, spread.Select(Run)).Of, spread.Count);
        }
    }
}
