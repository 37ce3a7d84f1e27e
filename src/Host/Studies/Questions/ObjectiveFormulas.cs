using PluginSparse.Host.Formulas;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Studies;

/// <summary>What <c>minimize</c> and <c>maximize</c> ask for, in that order.</summary>
internal sealed class ObjectiveFormulas
{
    private readonly List<Formula> _formulas = [];
    private readonly List<Objective> _objectives = [];
    private readonly Residual[] _residuals = [];

    public ObjectiveFormulas(Setting root, StudyVariables variables)
    {
        Add(root.Find("minimize"), maximize: false, variables);
        Add(root.Find("maximize"), maximize: true, variables);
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

    public double[] Residuals(double[] values) =>
        _residuals.Length == 0 ? [] : Array.ConvertAll(_residuals, residual => residual.Evaluate(values));

    private void Add(Setting? setting, bool maximize, StudyVariables variables)
    {
        if (setting is null)
        {
            return;
        }

        if (_objectives.Count > 0)
        {
            throw setting.Error(
                "a study has one objective. Remove minimize or maximize, or make one of them a constraint."
            );
        }

        Formula formula = variables.Parser(setting).ParseFormula();
        _formulas.Add(formula);
        string text = OptionsBinder.Convert<string>(setting);
        _objectives.Add(new Objective(text, maximize) { UsesSimulator = variables.UsesSimulator(formula) });
    }
}
