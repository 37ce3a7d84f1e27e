using PluginSparse.Host.Distributions;
using PluginSparse.Host.Plugins;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Studies;

/// <summary>A study whose own keys have been read and checked. The tables of its parts are read when those are made.</summary>
internal sealed class CheckedStudy
{
    public CheckedStudy(StudyDefinition definition, PartCatalog catalog)
    {
        Root = definition.Root;
        var tables = new StudyTables(Root, catalog);
        Hint = tables.Hint;
        tables.CheckTop();
        StudyKeys keys = OptionsBinder.Bind<StudyKeys>(Root);

        Application = ApplicationName(keys, catalog);
        PartInfo? application = catalog.Find(typeof(IApplication), Application);
        tables.CheckUnused(application, isNamed: keys.Application is not null);

        Model = ModelReader.Read(Root, application, definition.Folder, Hint);
        (ParameterSpace space, UncertainInput[] inputs, ParameterExtras) = ReadParameters(application);
        var simulations = new SimulationReader(definition, catalog, Hint);
        Simulation = Model is null ? simulations.Read(space) : simulations.Read(space, Model, application!);

        Study question = ReadQuestion(keys, space, inputs, definition.Folder);
        (Evaluation[] data, DataNotes) = DataReader.Read(Root, keys.Data, question, definition.Table);
        Study = question with { Data = data };
        Stop = StopKeys.Read(Root, Study, Hint);
    }

    public Setting Root { get; }

    public Study Study { get; }

    /// <summary>What was set aside in the tables of <see cref="Study.Data"/>, and why.</summary>
    public string[] DataNotes { get; }

    public string Application { get; }

    public ParameterOptions[] ParameterExtras { get; }

    /// <summary>Null if the study has formulas only.</summary>
    public Simulation? Simulation { get; }

    /// <summary>Null if the parameters are the study's own.</summary>
    public Model? Model { get; }

    public StopKeys Stop { get; }

    /// <summary>For a key that is unknown where it stands, where it belongs; null if nowhere.</summary>
    public Func<string, string?> Hint { get; }

    // Random takes 31 bits, and the higher ones of a study's seed should count too.
    private static int Folded(long seed) => unchecked((int)(seed ^ (seed >>> 31))) & int.MaxValue;

    private string ApplicationName(StudyKeys keys, PartCatalog catalog)
    {
        if (keys.Application is { } named)
        {
            return catalog.Resolve(typeof(IApplication), named, Root.Section("application"));
        }

        if (UncertainParameters.AreIn(Root.Section("parameters")))
        {
            return catalog.Default(PartKind.Application, DefaultCase.WithUncertainty, Root);
        }

        bool hasObjective = keys.Minimize.Length + keys.Maximize.Length > 0;
        return catalog.Default(
            PartKind.Application,
            hasObjective ? DefaultCase.WithObjective : DefaultCase.WithoutObjective,
            Root
        );
    }

    private (ParameterSpace, UncertainInput[], ParameterOptions[]) ReadParameters(PartInfo? application) =>
        Model is null
            ? ParameterReader.Read(Root.Section("parameters"), application?.ParameterOptionsType, Hint)
            : (new ParameterSpace(Model.Parameters), [], []);

    private Study ReadQuestion(StudyKeys keys, ParameterSpace space, UncertainInput[] inputs, string folder)
    {
        string[] simulatorOutputs = Simulation?.Keys.Outputs ?? [];
        StudyNames.Check(Root, Application, simulatorOutputs);
        var formulas = new StudyFormulas(Root, keys, space.Parameters, simulatorOutputs, inputs);
        return new Study
        {
            Space = space,
            Outputs = formulas.Outputs,
            SimulatorOutputs = simulatorOutputs.Length,
            UsesBuiltInModel = Simulation is { IsBuiltInModel: true },
            Derive = formulas.Derive,
            Objective = formulas.Objective,
            Objectives = formulas.Objectives,
            Constraints = formulas.Constraints,
            Uncertainty = formulas.Uncertainty,
            Budget = keys.Budget,
            Tolerance = keys.Tolerance,
            Start = Model is null ? ParameterReader.ReadStart(Root, inputs) : null,
            Noise = NoiseReader.Read(Root, simulatorOutputs),
            Seed = Folded(keys.Seed),
            Folder = folder,
        };
    }
}
