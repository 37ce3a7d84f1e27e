using PluginSparse.Files;
using PluginSparse.Host.Plugins;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Studies;

/// <summary>A study whose own keys have been read and checked. The tables of its parts are read when those are made.</summary>
internal sealed class CheckedStudy
{
    private const int MaxOutputs = 999;
    private const int MaxNameLength = 200;
    private const string BuiltInModel = "the settings of the built-in model";

    private static readonly string[] s_reservedNames = ["id", "status", "run_dir"];

    public CheckedStudy(StudyDefinition definition, PartCatalog catalog)
    {
        Root = definition.Root;
        Dictionary<string, Type> tables = catalog.ApplicationTables();
        Hint = name => Misplaced(name, tables);
        Root.Expect(
            [
                .. OptionsBinder.Keys(typeof(StudyKeys)),
                "parameters",
                "outputs",
                .. PartKind.All.Select(kind => kind.Table).OfType<string>(),
                .. tables.Keys,
            ],
            Hint
        );
        StudyKeys keys = OptionsBinder.Bind<StudyKeys>(Root);
        Application = catalog.Resolve(
            typeof(IApplication),
            keys.Application ?? (keys.Minimize is null && keys.Maximize is null ? "approximation" : "optimization"),
            Root.Find("application") ?? Root
        );
        PartInfo? application = catalog.Find(typeof(IApplication), Application);
        CheckUnusedTables(tables, application, keys.Application is not null);

        Model = ModelReader.Read(Root, application, definition.Folder, Hint);
        (ParameterSpace space, ParameterExtras) = Model is null
            ? ParameterReader.Read(Root.Section("parameters"), application?.ParameterOptionsType, Hint)
            : (new ParameterSpace(Model.Parameters), []);
        Function = definition.Delegate;
        if ((Model is null ? Root.Find("simulator") : ModelReader.SimulatorTable(Root, Model)) is { } table)
        {
            table.Expect(catalog.SimulatorKeyNames(), name =>
                Spelling.Nearest(name, catalog.SimulatorKeyNames()) is null ? Hint(name) : null
            );
            SimulatorKeys = OptionsBinder.Bind<SimulatorKeys>(table);
            Simulator = SimulatorReader.Read(table, SimulatorKeys, space, definition.Folder);
            Fingerprint = SimulatorReader.Fingerprint(table, SimulatorKeys, Simulator);
            string executor = SimulatorKeys.Executor?.Trim().ToUpperInvariant() ?? "LOCAL";
            if (
                Model?.Simulate is { } simulate
                && Function is null
                && Simulator.Command.Count == 0
                && executor != "MANUAL"
            )
            {
                Fingerprint[BuiltInModel] = Model.Identity;
                CacheIdentity = Model.IsCached ? $"{Application}: {Model.Identity}" : null;
                Simulator =
                    executor == "LOCAL"
                        ? Simulator with
                        {
                            Parallel = Simulator.Parallel ?? Environment.ProcessorCount,
                        }
                        : ModelReader.AsCommand(Simulator, definition, application!);
                Function =
                    executor == "LOCAL"
                        ? (point, token) =>
                            Task.FromResult(
                                simulate([.. space.Parameters.Select(parameter => point[parameter.Name])], token)
                            )
                        : null;
            }
        }

        CheckNames();
        var formulas = new StudyFormulas(
            Root,
            keys,
            [.. space.Parameters.Select(parameter => parameter.Name)],
            SimulatorKeys.Outputs
        );
        Study = new Study
        {
            Space = space,
            Outputs = formulas.Outputs,
            SimulatorOutputs = SimulatorKeys.Outputs.Length,
            UsesBuiltInModel = Fingerprint.ContainsKey(BuiltInModel),
            Derive = formulas.Derive,
            Objective = formulas.Objective,
            Constraints = formulas.Constraints,
            Budget = keys.Budget,
            Tolerance = keys.Tolerance,
            Start = Model is null ? ParameterReader.ReadStart(Root, space) : null,
            Seed = unchecked((int)(keys.Seed ^ (keys.Seed >>> 31))) & int.MaxValue,
            Folder = definition.Folder,
        };
    }

    public Setting Root { get; }

    public Study Study { get; }

    public string Application { get; }

    public ParameterOptions[] ParameterExtras { get; }

    /// <summary>Null if the study has formulas only.</summary>
    public Simulator? Simulator { get; }

    /// <summary>Null if the parameters are the study's own.</summary>
    public Model? Model { get; }

    /// <summary>The simulator, if it runs in this process.</summary>
    public Func<IReadOnlyDictionary<string, double>, CancellationToken, Task<double[]>>? Function { get; }

    /// <summary>The name under which runs are shared with other studies, if they are.</summary>
    public string? CacheIdentity { get; }

    public SimulatorKeys SimulatorKeys { get; } = new();

    public Dictionary<string, string> Fingerprint { get; } = [];

    /// <summary>For a key that is unknown where it stands, where it belongs; null if nowhere.</summary>
    public Func<string, string?> Hint { get; }

    private static string? Misplaced(string name, Dictionary<string, Type> tables) =>
        OptionsBinder.Keys(typeof(StudyKeys)).Contains(name)
            ? "It belongs at the top of the file, above the first [table]."
        : tables
            .Prepend(KeyValuePair.Create("simulator", typeof(SimulatorKeys)))
            .FirstOrDefault(table => OptionsBinder.Keys(table.Value).Contains(name))
            .Key
            is { } home
            ? $"It belongs below [{home}]."
        : null;

    // Another application's table is fine in a study that says which application it means, but is still checked.
    private void CheckUnusedTables(Dictionary<string, Type> tables, PartInfo? application, bool isNamed)
    {
        foreach ((string name, Type type) in tables)
        {
            if (Root.Find(name) is { } table && application?.OptionTables().All(own => own.Table != name) == true)
            {
                table.Expect([.. OptionsBinder.Keys(type)], Hint);
                if (!isNamed)
                {
                    throw table.Error(
                        $"the application '{Application}' does not read this table. Add an objective or application = \"NAME\" at the top, or remove it."
                    );
                }
            }
        }
    }

    private void CheckNames()
    {
        OrderedDictionary<string, Setting> formulas = Root.Section("outputs").Entries;
        if (
            SimulatorKeys.Outputs.Length + formulas.Count > MaxOutputs
            || Root.Find("subject_to")?.Value is List<Setting> { Count: > MaxOutputs }
        )
        {
            throw Root.Error($"a study may have at most {MaxOutputs} outputs and as many constraints.");
        }

        HashSet<string> seen = [];
        IEnumerable<KeyValuePair<string, Setting>> simulated = SimulatorKeys.Outputs.Select(name =>
            KeyValuePair.Create(name, Root.Section("simulator").Find("outputs") ?? Root.Section(Application))
        );
        foreach (
            (string name, Setting setting) in Root.Section("parameters").Entries.Concat(simulated).Concat(formulas)
        )
        {
            string? fault =
                name.Length is 0 or > MaxNameLength
                || name != name.Trim()
                || name != Excerpt.Printable(name)
                || name.Contains('\n', StringComparison.Ordinal)
                    ? $"needs 1 to {MaxNameLength} characters, without control characters or spaces at its ends"
                : s_reservedNames.Contains(name) ? "is reserved for a column or a placeholder"
                : !seen.Add(name) ? "is already a parameter or an output"
                : null;
            if (fault is not null)
            {
                throw setting.Error($"the name {Excerpt.Of(name)} {fault}. Choose another.");
            }
        }

        if (
            formulas
                .FirstOrDefault(entry => entry.Key is "budget" or "minimize" or "maximize" or "subject_to" or "seed")
                .Value is
            { } misplaced
        )
        {
            throw misplaced.Error(
                "this key belongs at the top of the file, above the first [table]. As the name of an output it would only mislead."
            );
        }
    }
}
