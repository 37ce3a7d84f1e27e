using PluginSparse.Optimization.Models;

namespace PluginSparse.Searches.Auto;

/// <summary>The study as all steps of the default search see it: every run as a sample, and the way to further ones.</summary>
internal sealed class SearchSpace : IModelledFunction
{
    // The prices of the constraints are set anew when the runs from all over the box have grown by this factor.
    private const double RepricingGrowth = 1.5;

    private readonly Strand _strand;
    private readonly Responses _responses;
    private readonly List<Sample> _known = [];
    private readonly Dictionary<int, Sample> _samples = [];
    private readonly Dictionary<Sample, Observation> _observations = new(ReferenceEqualityComparer.Instance);
    private Merit _merit;
    private Sample? _lowest;
    private int _seen;
    private int _pricedAt;

    public SearchSpace(StudyProblem problem, Strand strand)
    {
        Problem = problem;
        Admission = new Admission(problem);
        _strand = strand;
        _responses = new Responses(problem);
        _merit = new Merit(problem.Study, []);
    }

    public StudyProblem Problem { get; }

    public Admission Admission { get; }

    public IReadOnlyList<Parameter> Parameters => Problem.Study.Space.Free;

    public IReadOnlyList<Sample> Known
    {
        get
        {
            TakeInNewRuns();
            return _known;
        }
    }

    /// <summary>The sample of least merit that can be the answer; null while there is none.</summary>
    public Sample? Lowest
    {
        get
        {
            TakeInNewRuns();
            return _lowest;
        }
    }

    public int Parallel => _strand.Parallel;

    public int Remaining => _strand.Remaining;

    public int Dimension => Problem.Dimension;

    public bool IsComposite => _responses.IsComposite;

    public Observation Observation(Sample sample) => _observations[sample];

    /// <summary>The cost with a price for missed constraints, by which places in the box are compared.</summary>
    public double Merit(Sample sample) => Problem.IsConstrained ? _merit.Of(Observation(sample).Run) : sample.Value;

    /// <summary>Whether a descent may start at a sample. Earlier data can lie between the allowed values.</summary>
    public bool IsCandidate(Sample sample) =>
        !sample.Failed && Problem.Study.Space.Contains(Observation(sample).Run.Point);

    /// <summary>Runs points. If the budget does not cover them all, the search ends here.</summary>
    public async ValueTask<Sample[]> EvaluateAsync(IReadOnlyList<double[]> points)
    {
        IReadOnlyList<Observation> runs = await _strand.EvaluateAsync(points);
        TakeInNewRuns();
        if (runs.Count < points.Count)
        {
            await _strand.HaltAsync();
        }

        return [.. runs.Select(observation => _samples[observation.Run.Id])];
    }

    /// <summary>Runs the nearest allowed points to these, where there are any.</summary>
    public ValueTask<Sample[]> TryAsync(IEnumerable<double[]> points) =>
        EvaluateAsync([.. points.Select(Admit).OfType<double[]>()]);

    /// <summary>The runs in as many whole batches as it takes to hold so many.</summary>
    public int InWholeBatches(int runs) => (runs + Parallel - 1) / Parallel * Parallel;

    public Sample? Find(double[] point)
    {
        TakeInNewRuns();
        return _strand.Find(point) is { } observation ? _samples[observation.Run.Id] : null;
    }

    public bool IsNew(double[] point) => _strand.IsNew(point);

    public double[] Responses(Sample sample) => _responses.Of(Observation(sample).Run);

    public Sample Compose(double[] point, double[] responses) => _responses.Compose(point, responses);

    public double[]? Admit(double[] point) => Admission.Admit(point);

    public double Spacing(int dimension, double coordinate) =>
        Parameters[dimension].HasLabels ? double.PositiveInfinity : Parameters[dimension].UnitSpacing(coordinate);

    /// <summary>Sets the prices of the constraints by runs from all over the box, while those still grow in number.</summary>
    public void Reprice(IEnumerable<Sample> spread)
    {
        if (!Problem.IsConstrained)
        {
            return;
        }

        Evaluation[] runs = [.. spread.Select(sample => Observation(sample).Run)];
        if (runs.Length > RepricingGrowth * _pricedAt)
        {
            _merit = new Merit(Problem.Study, runs);
            _pricedAt = runs.Length;
            _lowest = Known.Where(IsCandidate).MinBy(Merit);
        }
    }

    private void TakeInNewRuns()
    {
        for (; _seen < _strand.History.Count; _seen++)
        {
            Observation observation = _strand.History[_seen];
            Sample sample = Problem.ToSample(observation.Run, observation.Point);
            _samples[observation.Run.Id] = sample;
            _observations[sample] = observation;

            // A row of data that merely lacks an output is no sign that runs fail there.
            bool isIncomplete = observation.Run.Id < 0 && sample.Failed && observation.Run.Outputs.Any(double.IsFinite);
            if (!isIncomplete)
            {
                _known.Add(sample);
            }

            bool isLowest = !sample.Failed && (_lowest is null || Merit(sample) < Merit(_lowest));
            if (isLowest && IsCandidate(sample))
            {
                _lowest = sample;
            }
        }
    }
}
