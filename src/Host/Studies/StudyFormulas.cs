using PluginSparse.Host.Formulas;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Studies;

/// <summary>
/// The named outputs, the objective and the constraints of a study. Their variables are numbered: parameters, then the
/// simulator's outputs, then the named outputs.
/// </summary>
internal sealed class StudyFormulas
{
    // An inequality may be missed by rounding only. An equality cannot be met better than a simulator prints its digits.
    private const double InequalityTolerance = 1e-12;
    private const double EqualityTolerance = 1e-6;

    private readonly string[] _names;
    private readonly int _parameters;
    private readonly int _firstNamed;
    private readonly bool[] _usesSimulator;
    private readonly OrderedDictionary<int, Formula> _named = [];
    private readonly Formula? _objective;
    private readonly (double Weight, Formula Base)[] _residuals = [];
    private readonly (Formula Smaller, Formula Larger, bool IsEquality)[] _constraints;
    private readonly double? _tolerance;

    public StudyFormulas(
        Setting root,
        StudyKeys keys,
        IReadOnlyList<string> parameters,
        IReadOnlyList<string> simulated
    )
    {
        Setting outputs = root.Section("outputs");
        (_parameters, _firstNamed, _tolerance) = (
            parameters.Count,
            parameters.Count + simulated.Count,
            keys.ConstraintTolerance
        );
        _names = [.. parameters, .. simulated, .. outputs.Entries.Keys];
        _usesSimulator = [.. _names.Select((_, k) => k >= _parameters && k < _firstNamed)];
        OrderNamed([.. outputs.Entries.Values]);

        if (keys is { Minimize: not null, Maximize: not null })
        {
            throw root.Find("maximize")!
                .Error("a study has one objective. Remove minimize or maximize, or make one of them a constraint.");
        }

        if ((root.Find("minimize") ?? root.Find("maximize")) is { } objective)
        {
            _objective = new FormulaParser(objective, _names).ParseFormula();
            _residuals = (keys.Minimize is null ? null : Squares(_objective, 1, 0)) ?? [];
            Objective = new Objective(keys.Minimize ?? keys.Maximize!, keys.Minimize is null)
            {
                UsesSimulator = UsesSimulator(_objective),
                HasResiduals = _residuals.Length > 0,
            };
        }

        List<Setting> constraints = root.Find("subject_to") is { } list ? list.Value as List<Setting> ?? [list] : [];
        _constraints = [.. constraints.Select(setting => new FormulaParser(setting, _names).ParseConstraint())];

        // Without a simulator the named outputs stand in for one, so a constraint on them is not free.
        Constraints =
        [
            .. _constraints.Select(
                (sides, k) =>
                    new Constraint(keys.SubjectTo[k], sides.IsEquality)
                    {
                        UsesSimulator = UsesSimulator(sides.Smaller) || UsesSimulator(sides.Larger),
                        IsFree = sides
                            .Smaller.Variables()
                            .Concat(sides.Larger.Variables())
                            .All(variable =>
                                variable < _parameters || (simulated.Count > 0 && !_usesSimulator[variable])
                            ),
                    }
            ),
        ];
    }

    public IReadOnlyList<string> Outputs => _names[_parameters..];

    public Objective? Objective { get; }

    public Constraint[] Constraints { get; }

    public Evaluation Derive(double[] point, double[] simulated)
    {
        double[] variables = new double[_names.Length];
        point.CopyTo(variables, 0);
        simulated.CopyTo(variables, _parameters);
        foreach ((int number, Formula formula) in _named)
        {
            variables[number] = formula.Evaluate(variables);
        }

        double objective = _objective?.Evaluate(variables) ?? double.NaN,
            violation = 0;
        double[] constraints = _constraints.Length == 0 ? [] : new double[_constraints.Length],
            tolerances = [.. constraints];
        for (int k = 0; k < constraints.Length; k++)
        {
            (Formula smaller, Formula larger, bool isEquality) = _constraints[k];
            constraints[k] = smaller.Evaluate(variables) - larger.Evaluate(variables);
            tolerances[k] = _tolerance
                ?? (
                    (isEquality ? EqualityTolerance : InequalityTolerance)
                    * Size(smaller, larger, isEquality, variables)
                );
            double miss = isEquality ? Math.Abs(constraints[k]) : constraints[k];
            violation = miss > tolerances[k] ? double.Hypot(violation, miss) : violation;
        }

        string? culprit =
            Array.FindIndex(variables, _parameters, value => !double.IsFinite(value)) is int output and >= 0
                ? $"the output '{_names[output]}'"
            : _objective is not null && !double.IsFinite(objective) ? "the objective"
            : Array.FindIndex(constraints, value => !double.IsFinite(value)) is int constraint and >= 0
                ? $"the constraint '{Constraints[constraint].Text}'"
            : null;
        return new Evaluation
        {
            Point = point,
            Outputs = variables[_parameters..],
            Objective = objective,
            Cost =
                culprit is not null ? double.PositiveInfinity
                : Objective is null ? 0
                : Objective.Maximize ? -objective
                : objective,
            Residuals =
                _residuals.Length == 0
                    ? []
                    : Array.ConvertAll(_residuals, residual => residual.Weight * residual.Base.Evaluate(variables)),
            Constraints = constraints,
            Tolerances = tolerances,
            Violation = culprit is null ? violation : double.PositiveInfinity,
            Failure = culprit is null ? null : $"{culprit} is not a finite number",
        };
    }

    // The magnitudes of the terms on both sides. A lone term that is to equal 0 shows no size, and counts as of size 1.
    private static double Size(Formula smaller, Formula larger, bool isEquality, double[] variables)
    {
        double Terms(Formula side) =>
            side is Sum
                ? side.Parts.Sum(term => Math.Abs(term.Evaluate(variables)))
                : Math.Abs(side.Evaluate(variables));
        bool lone =
            (smaller, larger)
            is
                (Constant { Value: 0 }, not Sum { Terms.Length: > 1 })
                or
                (not Sum { Terms.Length: > 1 }, Constant { Value: 0 });
        return lone && isEquality ? 1 : Terms(smaller) + Terms(larger);
    }

    private bool UsesSimulator(Formula formula) => formula.Variables().Any(variable => _usesSimulator[variable]);

    // Named outputs may be written in any order; each is computed after those that it mentions.
    private void OrderNamed(Setting[] settings)
    {
        Formula[] formulas = Array.ConvertAll(settings, setting => new FormulaParser(setting, _names).ParseFormula());
        int[][] needs = Array.ConvertAll(formulas, formula =>
            formula.Variables().Where(variable => variable >= _firstNamed).Distinct().ToArray()
        );
        while (_named.Count < formulas.Length)
        {
            int[] open = [.. Enumerable.Range(0, formulas.Length).Where(k => !_named.ContainsKey(_firstNamed + k))];
            int next = open.FirstOrDefault(k => needs[k].All(_named.ContainsKey), -1);
            if (next < 0)
            {
                throw settings[open[0]]
                    .Error("this formula depends on itself, directly or through other outputs. Break the circle.");
            }

            _named[_firstNamed + next] = formulas[next];
            _usesSimulator[_firstNamed + next] = UsesSimulator(formulas[next]);
        }
    }

    // The terms of a sum of positively weighted squares, or null for any other formula.
    private (double Weight, Formula Base)[]? Squares(Formula formula, double weight, int expansions)
    {
        switch (formula)
        {
            case Power { Exponent: Constant { Value: 2 } } square when weight > 0:
                return [(Math.Sqrt(weight), square.Base)];
            case Variable named when expansions < 1 && _named.TryGetValue(named.Number, out Formula? definition):
                return Squares(definition, weight, expansions + 1);
            case Sum sum when sum.Terms.All(term => !term.Subtracted):
                var terms = sum.Parts.Select(term => Squares(term, weight, expansions)).ToList();
                return terms.Contains(null) ? null : [.. terms.SelectMany(term => term!)];
            case Product product
                when product.Factors.Where(factor => factor.Factor.Variables().Any()).ToArray()
                    is [(Formula only, false)]:
                return Squares(
                    only,
                    weight
                        * new Product([
                            .. product.Factors.Where(factor => !ReferenceEquals(factor.Factor, only)),
                        ]).Evaluate([]),
                    expansions
                );
            case Constant { Value: >= 0 } constant when weight > 0:
                return [(Math.Sqrt(weight * constant.Value), new Constant(1))];
            default:
                return null;
        }
    }
}
