namespace PluginSparse.Searches.Auto;

/// <summary>
/// The numbers that descents model: the cost and the constraints where those are black boxes, and then the simulator's
/// outputs if formulas of them matter. A max or an abs in such a formula is thus no kink to the models.
/// </summary>
internal sealed class Responses
{
    private readonly StudyProblem _problem;
    private readonly int[] _constraints;
    private readonly int _outputs;

    public Responses(StudyProblem problem)
    {
        Study study = problem.Study;
        _problem = problem;
        bool isAnOutput = study.Outputs.Take(study.SimulatorOutputs).Contains(study.Objective!.Text.Trim());
        IsComposite = study.Objective.UsesSimulator && !isAnOutput;
        bool needsOutputs = IsComposite || study.Constraints.Any(constraint => constraint.UsesSimulator);
        _outputs = needsOutputs ? study.SimulatorOutputs : 0;

        bool IsBlackBox(int k) => study.Constraints[k] is { IsFree: false, UsesSimulator: false };
        _constraints = [.. Enumerable.Range(0, study.Constraints.Count).Where(IsBlackBox)];
    }

    /// <summary>Whether the cost is a formula of the responses, and not the first of them.</summary>
    public bool IsComposite { get; }

    public double[] Of(Evaluation run)
    {
        List<double> responses = IsComposite ? [] : [run.Cost];
        responses.AddRange(_constraints.Select(k => run.Constraints[k]));
        responses.AddRange(run.Outputs.AsSpan(0, _outputs));
        return [.. responses];
    }

    public Sample Compose(double[] point, double[] responses)
    {
        if (!IsComposite && !_problem.IsConstrained)
        {
            return new Sample(point, responses[0]);
        }

        Evaluation derived = _problem.Derive(point, _outputs > 0 ? responses[^_outputs..] : null);
        int first = IsComposite ? 0 : 1;
        foreach ((int place, int k) in _constraints.Index())
        {
            derived.Constraints[k] = responses[first + place];
        }

        double cost = IsComposite ? derived.Cost : responses[0];
        bool isDefined = derived.Constraints.All(double.IsFinite);
        return _problem.ToSample(derived, point) with { Value = isDefined ? cost : double.PositiveInfinity };
    }
}
