using System.Collections;
using System.Globalization;
using PluginSparse.Files;
using PluginSparse.Host.Settings;
using PluginSparse.Host.Studies;

namespace PluginSparse;

/// <summary>A study as it is written, from a file or in code. It is checked when it runs.</summary>
public sealed class StudyDefinition
{
    private const int MaxBytes = 1 << 20;
    private const string InCode = "study";

    /// <summary>An empty study.</summary>
    public StudyDefinition()
        : this(Setting.Table("", InCode), Environment.CurrentDirectory) { }

    private StudyDefinition(Setting root, string folder)
    {
        Root = root;
        Folder = folder;
    }

    internal Setting Root { get; }

    internal string Folder { get; }

    internal SimulatorFunction? Delegate { get; private set; }

    /// <summary>Earlier runs that have been read already, in place of the files that <c>data</c> names.</summary>
    internal RunsFile? Table { get; private init; }

    /// <summary>How the pluginsparse tool is started, if it runs this study.</summary>
    internal string[]? ToolCommand { get; set; }

    /// <summary>Reads a study file.</summary>
    /// <exception cref="InputException">It is missing or is not TOML.</exception>
    public static StudyDefinition Load(string path) =>
        new(
            TomlSettings.Parse(InputFile.ReadText(path, MaxBytes), path),
            Path.GetDirectoryName(Path.GetFullPath(path))!
        );

    /// <summary>Reads the text of a study. Its relative paths start from the current folder.</summary>
    /// <exception cref="InputException">It is not TOML.</exception>
    public static StudyDefinition Parse(string toml) =>
        new(TomlSettings.Parse(toml, InCode), Environment.CurrentDirectory);

    /// <summary>The study that fits a surrogate to a table of runs alone. Each parameter has the range of its column.</summary>
    /// <param name="path">The table.</param>
    /// <param name="outputs">The columns to predict.</param>
    /// <param name="parameters">The columns to predict them from; by default all others that can serve.</param>
    /// <exception cref="InputException">The table cannot be read, or has nothing to learn from.</exception>
    public static StudyDefinition FromTable(
        string path,
        IReadOnlyList<string> outputs,
        IReadOnlyList<string>? parameters = null
    )
    {
        RunsFile table = RunsSurvey.Read(path, outputs, parameters);
        var study = new StudyDefinition(Setting.Table("", path), Environment.CurrentDirectory) { Table = table };
        foreach ((int column, Parameter parameter) in table.Space.Parameters.Index())
        {
            if (parameter.HasLabels)
            {
                study.Set(["parameters", parameter.Name, "values"], parameter.Labels);
            }
            else
            {
                study.Parameter(
                    parameter.Name,
                    parameter.Lower,
                    parameter.Upper,
                    parameter.Scale,
                    IsCount(table, column)
                );
            }
        }

        return study.Budget(0).Set("data", (string[])[path]).Set("simulator.outputs", table.Outputs);
    }

    /// <summary>Sets any key of the study file, such as <c>optimizer.name</c>, to a text, number, flag, list or dictionary.</summary>
    public StudyDefinition Set(string key, object value) => Set(key.Split('.'), value);

    /// <summary>Adds a parameter.</summary>
    public StudyDefinition Parameter(
        string name,
        double lower,
        double upper,
        Scale scale = Scale.Linear,
        bool wholeNumbers = false
    ) =>
        Set(
            ["parameters", name],
            new Dictionary<string, object>
            {
                ["lower"] = lower,
                ["upper"] = upper,
                ["scale"] = scale,
                ["integer"] = wholeNumbers,
            }
        );

    /// <summary>Adds a parameter that takes only <paramref name="lower"/> plus a whole number of steps.</summary>
    public StudyDefinition Steps(string name, double lower, double upper, double step) =>
        Parameter(name, lower, upper).Set(["parameters", name, "step"], step);

    /// <summary>Adds a parameter that takes only these numbers.</summary>
    public StudyDefinition Values(string name, params double[] values) =>
        Set(["parameters", name], new Dictionary<string, object> { ["values"] = values });

    /// <summary>Adds a parameter that chooses among texts. A function reads it with <see cref="NamedPoints.Label"/>.</summary>
    public StudyDefinition Labels(string name, params string[] labels) =>
        Set(["parameters", name], new Dictionary<string, object> { ["values"] = labels });

    /// <summary>Sets the objective to a formula over parameters and outputs.</summary>
    public StudyDefinition Minimize(string formula) => Set("minimize", formula);

    /// <inheritdoc cref="Minimize(string)"/>
    public StudyDefinition Maximize(string formula) => Set("maximize", formula);

    /// <summary>Sets several objectives to minimize. Those of <see cref="Maximize(string[])"/> come on top.</summary>
    public StudyDefinition Minimize(params string[] formulas) => Set("minimize", formulas);

    /// <summary>Sets several objectives to maximize. Those of <see cref="Minimize(string[])"/> come on top.</summary>
    public StudyDefinition Maximize(params string[] formulas) => Set("maximize", formulas);

    /// <summary>Sets the constraints.</summary>
    public StudyDefinition SubjectTo(params string[] constraints) => Set("subject_to", constraints);

    /// <summary>Sets the most evaluations in all.</summary>
    public StudyDefinition Budget(int evaluations) => Set("budget", evaluations);

    /// <summary>Makes a function the simulator, with one output. An exception or a non-finite value is a failed run.</summary>
    public StudyDefinition Function(string output, Func<IReadOnlyDictionary<string, double>, double> function) =>
        Function([output], (point, _) => Task.FromResult<double[]>([function(point)]));

    /// <summary>Makes an asynchronous function the simulator. It is called up to <c>simulator.parallel</c> times at once.</summary>
    public StudyDefinition Function(
        IReadOnlyList<string> outputs,
        Func<IReadOnlyDictionary<string, double>, CancellationToken, Task<double[]>> function
    )
    {
        Delegate = new SimulatorFunction(function);
        return Set("simulator.outputs", outputs);
    }

    // A column that holds every whole number of a short range, and nothing else, counts something or is a switch.
    private static bool IsCount(RunsFile table, int column)
    {
        const int LongestRange = 20;
        Parameter parameter = table.Space.Parameters[column];
        double range = parameter.Upper - parameter.Lower;
        IEnumerable<double> values = table.Rows.Select(row => row.Point[column]);
        return range is > 0 and <= LongestRange
            && values.All(double.IsInteger)
            && values.Distinct().Count() == range + 1;
    }

    private static Setting ToSetting(object value) => new("", InCode, AsInToml(value));

    private static object AsInToml(object value) =>
        value switch
        {
            string or bool => value,
            Enum choice => OptionsBinder.EnumName(choice),
            int or long or short or byte or uint => Convert.ToInt64(value, CultureInfo.InvariantCulture),
            double or float or decimal => Convert.ToDouble(value, CultureInfo.InvariantCulture),
            IDictionary table => new OrderedDictionary<string, Setting>(
                table.Keys.Cast<string>().Select(key => KeyValuePair.Create(key, ToSetting(table[key]!)))
            ),
            IEnumerable list => list.Cast<object>().Select(ToSetting).ToList(),
            _ => throw new ArgumentException(
                $"A study cannot hold a {value?.GetType().Name ?? "null"}.",
                nameof(value)
            ),
        };

    private StudyDefinition Set(string[] path, object value)
    {
        TomlSettings.Set(Root, path, ToSetting(value));
        return this;
    }
}
