using PluginSparse.Host.Formulas;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Studies;

/// <summary>Reads the formulas of a study with uncertain parameters, whose objective and constraints may hold statistics.</summary>
internal sealed class UncertainFormulas(Setting root, StudyVariables variables)
{
    private readonly List<StatisticCall> _calls = [];
    private readonly SortedSet<int> _nominal = [];

    public StudyUncertainty Read(IReadOnlyList<UncertainInput> inputs, double? constraintTolerance) =>
        new()
        {
            Inputs = inputs,
            Measured = [.. variables.Measured.Select(variable => variable - inputs.Count)],
            Complete = variables.Complete,
            Outputs = [.. variables.Outputs.Select((name, k) => Offer(name, new Variable(inputs.Count + k)))],
            ReadEvent = ReadEvent,
            Goal = ReadGoal(constraintTolerance),
        };

    private static string Text(Setting setting) => OptionsBinder.Convert<string>(setting);

    private StudyFormula ReadEvent(string text, string key)
    {
        Setting list = key.Split('.').Aggregate(root, (table, name) => table.Section(name));
        Setting setting = StudyFormulas.Listed(list).Find(item => text.Equals(item.Value))
            ?? list with
            {
                Value = text,
            };
        return Offer(text, variables.Parser(setting).ParseEvent());
    }

    private RobustGoal? ReadGoal(double? tolerance)
    {
        List<Setting> maximized = StudyFormulas.Listed(root.Find("maximize"));
        List<Setting> objectives = [.. StudyFormulas.Listed(root.Find("minimize")), .. maximized];
        List<Setting> limits = StudyFormulas.Listed(root.Find("subject_to"));
        if ((objectives.ElementAtOrDefault(1) ?? root.Find("ignore_beyond")) is { } second)
        {
            throw second.Error(
                "a study with uncertain parameters has one objective. "
                    + "Add them up, as in \"mean(f) + 3*sd(f)\", or turn the others into constraints."
            );
        }

        if (objectives.Count == 0)
        {
            return limits.Count == 0
                ? null
                : throw limits[0].Error("constraints need an objective. Add one, or list this as an event.");
        }

        Formula formula = variables.Parser(objectives[0], _calls).ParseFormula();
        StudyFormula objective = OfGoal(Text(objectives[0]), formula);
        RobustConstraint[] constraints = [.. limits.Select(setting => ReadConstraint(setting, tolerance))];
        Statistic[] statistics =
        [
            .. _calls.Select(call => new Statistic(call.Text, call.Kind, Offer(call.Inside, call.Of), call.Level)),
        ];
        return new RobustGoal(objective, maximized.Count > 0, constraints, statistics)
        {
            IsProbability = IsProbability(formula),
            NominalVariables = [.. _nominal],
        };
    }

    private RobustConstraint ReadConstraint(Setting setting, double? tolerance)
    {
        (Formula smaller, Formula larger, bool isEquality) = variables.Parser(setting, _calls).ParseConstraint();
        bool limitsProbability = IsProbability(smaller) || IsProbability(larger);
        if (limitsProbability && (smaller as Constant ?? larger as Constant) is { Value: <= 0 or >= 1 })
        {
            throw setting.Error("the limit of a probability lies between 0 and 1, such as 0.001 for 0.1%.");
        }

        string text = Text(setting);
        return new RobustConstraint(text, OfGoal(text, smaller), OfGoal(text, larger), isEquality)
        {
            LimitsProbability = limitsProbability,
            Tolerance = tolerance,
        };
    }

    private bool IsProbability(Formula side) =>
        side is Variable variable
        && _calls.ElementAtOrDefault(variable.Number - variables.Count)?.Kind == StatisticKind.Probability;

    private StudyFormula OfGoal(string text, Formula formula)
    {
        _nominal.UnionWith(formula.Variables().Where(variable => variable < variables.Count));
        return Offer(text, formula);
    }

    private StudyFormula Offer(string text, Formula formula) => new(text, formula.Evaluate, variables.Needs(formula));
}
