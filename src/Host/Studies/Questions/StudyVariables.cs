using PluginSparse.Host.Formulas;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Studies;

/// <summary>
/// What a study's formulas may mention. The variables are numbered: parameters, then the simulator's outputs, then the
/// named outputs of <c>[outputs]</c>, which are formulas themselves.
/// </summary>
internal sealed class StudyVariables
{
    private readonly IReadOnlyList<Parameter> _parameters;
    private readonly string[] _names;
    private readonly int _firstOutput;
    private readonly int _firstNamed;
    private readonly bool[] _usesSimulator;

    // By number, in an order in which each comes after those that it mentions.
    private readonly OrderedDictionary<int, Formula> _named = [];
    private readonly KeyValuePair<int, Formula>[] _derived;

    public StudyVariables(Setting outputs, IReadOnlyList<Parameter> parameters, IReadOnlyList<string> simulated)
    {
        _parameters = parameters;
        _names = [.. parameters.Select(parameter => parameter.Name), .. simulated, .. outputs.Entries.Keys];
        _firstOutput = parameters.Count;
        _firstNamed = parameters.Count + simulated.Count;
        _usesSimulator = new bool[_names.Length];
        Array.Fill(_usesSimulator, true, _firstOutput, simulated.Count);
        DefineNamed([.. outputs.Entries.Values]);
        Measured = [.. Enumerable.Range(_firstOutput, _names.Length - _firstOutput).Where(IsMeasured)];
        _derived = [.. _named.Where(named => !IsMeasured(named.Key))];
    }

    /// <summary>The names of all outputs, the simulator's first.</summary>
    public IReadOnlyList<string> Outputs => _names[_firstOutput..];

    public int Count => _names.Length;

    /// <summary>The variables that only a run can give: the simulator's or, without one, the formulas of parameters.</summary>
    public int[] Measured { get; }

    private bool HasSimulator => _firstNamed > _firstOutput;

    /// <summary>Every formula of a study is read through this.</summary>
    public FormulaParser Parser(Setting setting, List<StatisticCall>? statistics = null) =>
        new(setting, _names, _parameters) { Statistics = statistics };

    /// <summary>The formula of a named output; null for any other variable.</summary>
    public Formula? Definition(int variable) => _named.GetValueOrDefault(variable);

    public bool UsesSimulator(Formula formula) => formula.Variables().Any(variable => _usesSimulator[variable]);

    /// <summary>Whether it is known without a run. Where there is no simulator, the named outputs stand in for one.</summary>
    public bool IsFree(Formula formula) =>
        HasSimulator ? !UsesSimulator(formula) : formula.Variables().All(variable => variable < _firstOutput);

    /// <summary>The value of every variable.</summary>
    public double[] Values(double[] point, double[] simulated)
    {
        double[] values = new double[_names.Length];
        point.CopyTo(values, 0);
        simulated.CopyTo(values, _firstOutput);
        foreach ((int number, Formula formula) in _named)
        {
            values[number] = formula.Evaluate(values);
        }

        return values;
    }

    /// <summary>Fills in the outputs that follow from the parameters and the <see cref="Measured"/> ones.</summary>
    public void Complete(double[] values)
    {
        foreach ((int number, Formula formula) in _derived)
        {
            values[number] = formula.Evaluate(values);
        }
    }

    /// <summary>The places, in <see cref="Measured"/>, of the variables on which a formula depends.</summary>
    public int[] Needs(Formula formula)
    {
        HashSet<int> mentioned = [.. formula.Variables()];
        foreach ((int number, Formula definition) in Enumerable.Reverse(_derived))
        {
            if (mentioned.Contains(number))
            {
                mentioned.UnionWith(definition.Variables());
            }
        }

        return [.. Enumerable.Range(0, Measured.Length).Where(place => mentioned.Contains(Measured[place]))];
    }

    /// <summary>The outputs among the <see cref="Values"/>.</summary>
    public double[] OutputsOf(double[] values) => values[_firstOutput..];

    private bool IsMeasured(int output) =>
        HasSimulator ? output < _firstNamed : _named[output].Variables().Any(variable => variable < _firstOutput);

    // Named outputs may be written in any order.
    private void DefineNamed(Setting[] settings)
    {
        Formula[] formulas = Array.ConvertAll(settings, setting => Parser(setting).ParseFormula());
        int[][] needs = Array.ConvertAll(formulas, NamedIn);
        List<int> open = [.. Enumerable.Range(0, formulas.Length)];
        while (open.Count > 0)
        {
            int place = open.FindIndex(k => needs[k].All(_named.ContainsKey));
            if (place < 0)
            {
                throw settings[open[0]]
                    .Error("this formula depends on itself, directly or through other outputs. Break the circle.");
            }

            int next = open[place];
            open.RemoveAt(place);
            _named[_firstNamed + next] = formulas[next];
            _usesSimulator[_firstNamed + next] = UsesSimulator(formulas[next]);
        }
    }

    private int[] NamedIn(Formula formula) =>
        [.. formula.Variables().Where(variable => variable >= _firstNamed).Distinct()];
}
