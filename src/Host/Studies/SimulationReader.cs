using PluginSparse.Host.Plugins;
using PluginSparse.Host.Settings;
using PluginSparse.Host.Simulators;

namespace PluginSparse.Host.Studies;

/// <summary>Finds out what makes a study's runs: a command, the user, a delegate or an application's built-in model.</summary>
internal sealed class SimulationReader(StudyDefinition definition, PartCatalog catalog, Func<string, string?> hint)
{
    private const string BuiltInModel = "the settings of the built-in model";

    /// <summary>The simulation of a study with parameters of its own; null if it has formulas only.</summary>
    public Simulation? Read(ParameterSpace space) =>
        definition.Root.Find("simulator") is { } table ? Read(table, space) : null;

    /// <summary>The simulation of an application that brings its model; null if that makes no runs.</summary>
    public Simulation? Read(ParameterSpace space, Model model, PartInfo application)
    {
        if (ModelReader.SimulatorTable(definition.Root, model) is not { } table)
        {
            return null;
        }

        Simulation stated = Read(table, space);
        bool isLeftToUser = Names(stated, DefaultCase.WithoutCommand);
        if (model.Simulate is not { } simulate || !stated.IsByHand || isLeftToUser)
        {
            return stated;
        }

        Simulation builtIn = stated with
        {
            IsBuiltInModel = true,
            Fingerprint = new(stated.Fingerprint) { [BuiltInModel] = model.Identity },
            CacheIdentity = model.IsCached ? $"{application.Name}: {model.Identity}" : null,
        };
        bool runsHere = stated.Keys.Executor is null || Names(stated, DefaultCase.WithCommand);
        if (!runsHere)
        {
            return builtIn with { Simulator = ModelReader.AsCommand(stated.Simulator, definition, application) };
        }

        return builtIn with
        {
            Simulator = stated.Simulator with { Parallel = stated.Simulator.Parallel ?? Environment.ProcessorCount },
            Function = (point, cancellation) =>
                Task.FromResult(
                    simulate([.. space.Parameters.Select(parameter => point[parameter.Name])], cancellation)
                ),
        };
    }

    private Simulation Read(Setting table, ParameterSpace space)
    {
        // A key that is nearly right for this table is a misspelling, and not one that belongs elsewhere.
        string[] known = catalog.KeyNames(PartKind.Executor);
        table.Expect(known, name => Spelling.Nearest(name, known) is null ? hint(name) : null);
        SimulatorKeys keys = OptionsBinder.Bind<SimulatorKeys>(table);
        Simulator simulator = SimulatorReader.Read(table, keys, space, definition.Folder);
        DefaultCase usual = simulator.Command.Count > 0 ? DefaultCase.WithCommand : DefaultCase.WithoutCommand;
        return new Simulation(keys, simulator, SimulatorFingerprint.Of(table, keys, simulator), usual)
        {
            Function = definition.Delegate,
            Written = WrittenValues.Of(table, simulator, space),
        };
    }

    // Whether the study names the executor that is the default for a case.
    private bool Names(Simulation simulation, DefaultCase when) =>
        simulation.Keys.Executor is { } name
        && catalog.FindDefault(PartKind.Executor, when) is { } usual
        && Spelling.SameKey(usual, name.Trim());
}
