using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Studies;

/// <summary>The named outputs, the objectives and the constraints of a study, and what they make of a run.</summary>
internal sealed class StudyFormulas
{
    private readonly StudyVariables _variables;
    private readonly ObjectiveFormulas _objectives;
    private readonly ConstraintFormula[] _constraints;

    public StudyFormulas(
        Setting root,
        StudyKeys keys,
        IReadOnlyList<Parameter> parameters,
        IReadOnlyList<string> simulated,
        IReadOnlyList<UncertainInput> inputs
    )
    {
        _variables = new StudyVariables(root.Section("outputs"), parameters, simulated);
        if (inputs.Any(input => input.Distribution is not null))
        {
            Uncertainty = new UncertainFormulas(root, _variables).Read(inputs, keys.ConstraintTolerance);
        }

        // With uncertain parameters, the objective and the constraints are not about single runs.
        Setting ofRuns = Uncertainty is null ? root : Setting.Table(root.Key, root.Place);
        _objectives = new ObjectiveFormulas(ofRuns, _variables);
        _constraints =
        [
            .. Listed(ofRuns.Find("subject_to"))
                .Select(setting => new ConstraintFormula(setting, _variables, keys.ConstraintTolerance)),
        ];
    }

    public StudyUncertainty? Uncertainty { get; }

    public IReadOnlyList<string> Outputs => _variables.Outputs;

    public IReadOnlyList<Objective> Objectives => _objectives.Objectives;

    public Objective? Objective => Objectives.Count > 0 ? Objectives[0] : null;

    public Constraint[] Constraints => Array.ConvertAll(_constraints, formula => formula.Constraint);

    /// <summary>The entries of a key that holds one formula or a list of them.</summary>
    public static List<Setting> Listed(Setting? setting) =>
        setting?.Value switch
        {
            null => [],
            List<Setting> items => items,
            _ => [setting],
        };

    public Evaluation Derive(double[] point, double[] simulated)
    {
        double[] values = _variables.Values(point, simulated);
        double[] outputs = _variables.OutputsOf(values);
        double[] objectives = _objectives.Evaluate(values);
        (double[] constraints, double[] tolerances, double violation) = Constrain(values);
        string? culprit = NotFinite(outputs, objectives, constraints);
        var run = new Evaluation
        {
            Point = point,
            Outputs = outputs,
            Objective = objectives.Length > 0 ? objectives[0] : double.NaN,
            Cost = culprit is null ? Cost(objectives) : double.PositiveInfinity,
            Residuals = _objectives.Residuals(values),
            Constraints = constraints,
            Tolerances = tolerances,
            Violation = culprit is null ? violation : double.PositiveInfinity,
            Failure = culprit is null ? null : $"{culprit} is not a finite number",
        };
        return objectives.Length > 1
            ? run with
            {
                Objectives = objectives,
                Costs = _objectives.Costs(objectives),
            }
            : run;
    }

    private static int FirstNotFinite(double[] values) => Array.FindIndex(values, value => !double.IsFinite(value));

    private double Cost(double[] objectives) => Objective?.ToCost(objectives[0]) ?? 0;

    private (double[] Constraints, double[] Tolerances, double Violation) Constrain(double[] values)
    {
        if (_constraints.Length == 0)
        {
            return ([], [], 0);
        }

        double[] constraints = new double[_constraints.Length];
        double[] tolerances = new double[_constraints.Length];
        double violation = 0;
        for (int k = 0; k < constraints.Length; k++)
        {
            constraints[k] = _constraints[k].Value(values);
            tolerances[k] = _constraints[k].Tolerance(values);
            double miss = _constraints[k].Miss(constraints[k]);
            if (miss > tolerances[k])
            {
                violation = double.Hypot(violation, miss);
            }
        }

        return (constraints, tolerances, violation);
    }

    // What makes the run a failure, or null.
    private string? NotFinite(double[] outputs, double[] objectives, double[] constraints)
    {
        int output = FirstNotFinite(outputs);
        if (output >= 0)
        {
            return $"the output '{Outputs[output]}'";
        }

        int objective = FirstNotFinite(objectives);
        if (objective >= 0)
        {
            return objectives.Length == 1 ? "the objective" : $"the objective '{Objectives[objective].Text}'";
        }

        int constraint = FirstNotFinite(constraints);
        return constraint >= 0 ? $"the constraint '{_constraints[constraint].Constraint.Text}'" : null;
    }
}
