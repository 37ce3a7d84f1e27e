using PluginSparse.Optimization;

namespace PluginSparse.Searches;

/// <summary>
/// A study as optimizers see it: on the unit cube, to be minimized, with its inequalities apart from its equalities.
/// </summary>
/// <param name="study">A study with an objective.</param>
public sealed class StudyProblem(Study study)
{
    private readonly double[] _unknownOutputs = [.. Enumerable.Repeat(double.NaN, study.SimulatorOutputs)];

    /// <summary>The study.</summary>
    public Study Study => study;

    /// <summary>The dimension of the unit cube.</summary>
    public int Dimension => study.Space.Dimension;

    /// <summary>The most runs in all.</summary>
    public int Budget => study.Budget ?? int.MaxValue;

    /// <summary>Whether there is any constraint.</summary>
    public bool IsConstrained => study.Constraints.Count > 0;

    /// <summary>Whether it takes a run to know if some constraint is met.</summary>
    public bool HasCostlyConstraints => Study.Constraints.Any(constraint => !constraint.IsFree);

    /// <summary>What a saved surrogate holds: every output, and the objective unless it is one of them.</summary>
    public IReadOnlyList<(string Name, Func<Evaluation, double> Part)> SavedOutputs
    {
        get
        {
            const string Objective = "objective";
            List<(string, Func<Evaluation, double>)> saved = [];
            foreach ((int place, string name) in study.Outputs.Index())
            {
                saved.Add((name, run => run.Outputs[place]));
            }

            bool isAnOutput = study.Objective is null || study.Outputs.Contains(study.Objective.Text.Trim());
            bool isNameTaken =
                study.Outputs.Contains(Objective) || study.Space.Parameters.Any(own => own.Name == Objective);
            if (!isAnOutput && !isNameTaken)
            {
                saved.Add((Objective, run => run.Objective));
            }

            return saved;
        }
    }

    /// <summary>The places of the inequalities among the study's constraints.</summary>
    internal int[] Inequalities { get; } = PlacesOf(study, equalities: false);

    /// <summary>The places of the equalities among the study's constraints.</summary>
    internal int[] Equalities { get; } = PlacesOf(study, equalities: true);

    /// <summary>The feasible run of least cost or, if there is none, the least violating one. Null if all failed.</summary>
    public static Evaluation? Best(IEnumerable<Evaluation> runs)
    {
        Evaluation? best = null;
        foreach (Evaluation run in runs)
        {
            best = run.IsBetterThan(best) ? run : best;
        }

        return best;
    }

    /// <summary>A run's point in the unit cube.</summary>
    public double[] PointOf(Evaluation run) => study.Space.ToUnit(run.Point);

    /// <summary>
    /// The study's formulas at a point of the unit cube, without a run. The point is not rounded to steps, so that the
    /// answer is smooth.
    /// </summary>
    /// <param name="point">The point.</param>
    /// <param name="outputs">Predicted outputs of the simulator. Without them only free constraints may be read.</param>
    public Evaluation Derive(double[] point, double[]? outputs = null)
    {
        double[] values = study.Space.FromUnitUnrounded(point);
        for (int j = 0; j < values.Length; j++)
        {
            Parameter parameter = study.Space.Parameters[j];
            values[j] = parameter.HasLabels ? parameter.Nearest(values[j]) : values[j];
        }

        return study.Derive(values, outputs ?? _unknownOutputs);
    }

    /// <summary>A run, or a prediction, as an optimizer takes it.</summary>
    public Sample ToSample(Evaluation run, double[] point) =>
        new(point, run.Cost)
        {
            Inequalities = Array.ConvertAll(Inequalities, k => run.Constraints[k]),
            Equalities = Array.ConvertAll(Equalities, k => run.Constraints[k]),
            Residuals = run.Residuals,
        };

    /// <summary>The simulator itself as a problem for <see cref="Minimizer"/>.</summary>
    public Problem OnSimulator(ICubeEvaluator evaluator, double[] start)
    {
        async ValueTask<Sample[]> EvaluateAsync(IReadOnlyList<double[]> points, Derivatives derivatives)
        {
            IReadOnlyList<Observation> runs = await evaluator.EvaluateAsync(points);
            return [.. runs.Select((observation, k) => ToSample(observation.Run, points[k]))];
        }

        return new Problem(start, EvaluateAsync) { Parallel = evaluator.Parallel };
    }

    /// <summary>The free constraints where a run at a point of the unit cube would really be made.</summary>
    internal Evaluation DeriveRounded(double[] point) => study.Derive(study.Space.FromUnit(point), _unknownOutputs);

    private static int[] PlacesOf(Study study, bool equalities) =>
        [.. Enumerable.Range(0, study.Constraints.Count).Where(k => study.Constraints[k].IsEquality == equalities)];
}
