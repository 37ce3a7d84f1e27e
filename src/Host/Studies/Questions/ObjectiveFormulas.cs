using PluginSparse.Files;
using PluginSparse.Host.Formulas;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Studies;

/// <summary>What <c>minimize</c> and <c>maximize</c> ask for, in that order.</summary>
internal sealed class ObjectiveFormulas
{
    // With more, nearly every run is on the front.
    private const int MostObjectives = 6;

    private readonly List<Formula> _formulas = [];
    private readonly List<Objective> _objectives = [];
    private readonly Residual[] _residuals = [];

    public ObjectiveFormulas(Setting root, StudyVariables variables)
    {
        AddAll(root.Find("minimize"), maximize: false, variables);
        AddAll(root.Find("maximize"), maximize: true, variables);
        ReadLimits(root.Section("ignore_beyond"));
        if (_objectives is [{ Maximize: false } only])
        {
            _residuals = SumOfSquares.Residuals(_formulas[0], variables);
            _objectives[0] = only with { HasResiduals = _residuals.Length > 0 };
        }
    }

    public IReadOnlyList<Objective> Objectives => _objectives;

    /// <summary>Each objective as the user wrote it.</summary>
    public double[] Evaluate(double[] values)
    {
        double[] objectives = new double[_formulas.Count];
        for (int k = 0; k < objectives.Length; k++)
        {
            objectives[k] = _formulas[k].Evaluate(values);
        }

        return objectives;
    }

    public double[] Costs(double[] objectives) => [.. objectives.Select((value, k) => _objectives[k].ToCost(value))];

    public double[] Residuals(double[] values) =>
        _residuals.Length == 0 ? [] : Array.ConvertAll(_residuals, residual => residual.Evaluate(values));

    private static string WithoutSpaces(string text) => string.Concat(text.Where(c => !char.IsWhiteSpace(c)));

    private int IndexOf(string text) =>
        _objectives.FindIndex(objective => WithoutSpaces(objective.Text) == WithoutSpaces(text));

    private void AddAll(Setting? key, bool maximize, StudyVariables variables)
    {
        foreach (Setting setting in StudyFormulas.Listed(key))
        {
            Formula formula = variables.Parser(setting).ParseFormula();
            string text = OptionsBinder.Convert<string>(setting);
            if (IndexOf(text) >= 0)
            {
                throw setting.Error($"{Excerpt.Of(text)} is an objective already. Remove one of the two.");
            }

            if (_objectives.Count == MostObjectives)
            {
                throw setting.Error(
                    $"a study has at most {MostObjectives} objectives. Turn some into constraints, or add some up."
                );
            }

            _formulas.Add(formula);
            _objectives.Add(new Objective(text, maximize) { UsesSimulator = variables.UsesSimulator(formula) });
        }
    }

    private void ReadLimits(Setting table)
    {
        foreach ((string text, Setting setting) in table.Entries)
        {
            if (_objectives.Count < 2)
            {
                throw table.Error("this key needs several objectives. Remove it, or write the limit in subject_to.");
            }

            int k = IndexOf(text);
            if (k < 0)
            {
                string advice = Spelling.Advice(text, _objectives.Select(objective => objective.Text), "objectives");
                throw setting.Error($"this is no objective. {advice} A limit on anything else goes in subject_to.");
            }

            _objectives[k] = _objectives[k] with { IgnoreBeyond = OptionsBinder.Convert<double>(setting) };
        }
    }
}
