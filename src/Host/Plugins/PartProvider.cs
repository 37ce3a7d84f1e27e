using Microsoft.Extensions.DependencyInjection;
using PluginSparse.Host.Settings;
using PluginSparse.Host.Studies;

namespace PluginSparse.Host.Plugins;

/// <summary>Gets parts from the container, and hands each the options from its table. There is one per scope, and so per study.</summary>
internal sealed class PartProvider(IServiceProvider services, PartCatalog catalog) : IPartProvider
{
    private const string DefaultBasis = "not-a-knot-modified";

    private readonly Lock _lock = new();
    private readonly HashSet<Type> _chosen = [];
    private CheckedStudy? _study;

    // The table for the part that is being resolved. The container calls Construct without any way to pass it along.
    private Setting? _table;

    public CheckedStudy Study
    {
        get => _study ?? throw new InvalidOperationException("This part can only be used within a study.");
        set => _study = value;
    }

    private Setting Root => _study?.Root ?? Setting.Table("", "study");

    public IReadOnlyList<string> Names<TContract>()
        where TContract : class => catalog.Names(typeof(TContract));

    public string? ChosenName<TContract>()
        where TContract : class => ChosenName(PartKind.Of(typeof(TContract)));

    public string ChosenOptions<TContract>()
        where TContract : class
    {
        var kind = PartKind.Of(typeof(TContract));
        return (kind.Table ?? _study?.Application) is { } table
            ? Root.Section(table).Canonical(without: kind.Table is null ? null : kind.NameKey)
            : "";
    }

    public TContract Create<TContract>(string name)
        where TContract : class =>
        (TContract)Resolve(typeof(TContract), catalog.Resolve(typeof(TContract), name, Root), null);

    public TContract CreateChosen<TContract>(string fallback)
        where TContract : class => (TContract)CreateChosen(PartKind.Of(typeof(TContract)), fallback);

    /// <summary>Makes the study's application, and checks the tables of parts that it did not ask for.</summary>
    public IApplication CreateApplication()
    {
        var application = (IApplication)Resolve(
            typeof(IApplication),
            Study.Application,
            Root.Section(Study.Application)
        );
        foreach (
            PartKind kind in PartKind.All.Where(kind => kind.Table == kind.Name && !_chosen.Contains(kind.Contract))
        )
        {
            if (kind.Contract == typeof(IBasis) && Root.Find(kind.Name) is not null)
            {
                CreateBasis();
            }
            else if (Root.Find(kind.Name) is { Entries.Count: > 0 } table)
            {
                CreateChosen(
                    kind,
                    ChosenName(kind)
                        ?? throw table.Error($"this study uses no {kind.Name}. Remove the table, or give it a name.")
                );
            }
        }

        return application;
    }

    /// <summary>One basis per parameter that varies. Any of its options may be a table by parameter.</summary>
    public TensorBasis CreateBasis()
    {
        _chosen.Add(typeof(IBasis));
        Setting table = Root.Section("basis");
        string name = ChosenName<IBasis>() ?? catalog.Resolve(typeof(IBasis), DefaultBasis, table);
        Setting[] byParameter = [.. table.Entries.Values.Where(option => option.IsTable)];
        Array.ForEach(byParameter, option =>
            option.Expect([.. Study.Study.Space.Parameters.Select(parameter => parameter.Name)])
        );
        Dictionary<string, IBasis> made = [];
        return new TensorBasis(
            name,
            [
                .. Study.Study.Space.Free.Select(parameter =>
                {
                    var own = Setting.Table(table.Key, table.Place);
                    foreach ((string key, Setting option) in table.Entries)
                    {
                        if ((option.IsTable ? option.Find(parameter.Name) : option) is { } value)
                        {
                            own.Entries[key] = value;
                        }
                    }

                    string options = string.Join(
                        '\0',
                        byParameter.Select(option => option.Find(parameter.Name)?.Value)
                    );
                    return made[options] = made.GetValueOrDefault(options)
                        ?? (IBasis)Resolve(typeof(IBasis), name, own);
                }),
            ]
        );
    }

    /// <summary>The factory of each keyed service.</summary>
    public object Construct(PartInfo part)
    {
        Setting own = _table ?? Setting.Table(part.OwnTable, Root.Place);
        _table = null;
        (string Table, Type Options)[] records = [.. part.OptionTables()];
        IEnumerable<string> Keys(string table) =>
            records.Where(record => record.Table == table).SelectMany(record => OptionsBinder.Keys(record.Options));

        // A study keeps the keys of its cluster when it is tried out with another executor.
        IEnumerable<string> hostKeys =
            part.Kind.Contract == typeof(IExecutor) ? catalog.SimulatorKeyNames()
            : part.Kind.Table is null ? []
            : [part.Kind.NameKey];
        own.Expect([.. hostKeys, .. Keys(part.OwnTable)], _study?.Hint);
        List<object> arguments = [];
        foreach ((string name, Type type) in records)
        {
            Setting table = name == part.OwnTable ? own : Root.Section(name);
            table.Expect([.. name == part.OwnTable ? hostKeys : [], .. Keys(name)], _study?.Hint);
            arguments.Add(OptionsBinder.Bind(type, table));
        }

        if (part.ParameterOptionsType is { } extra)
        {
            var extras = Array.CreateInstance(extra, Study.ParameterExtras.Length);
            Study.ParameterExtras.CopyTo(extras, 0);
            arguments.Add(extras);
        }

        return ActivatorUtilities.CreateInstance(services, part.Type, [.. arguments]);
    }

    private string? ChosenName(PartKind kind) =>
        kind.Table is null ? _study?.Application
        : Root.Section(kind.Table).Find(kind.NameKey) is { } setting
            ? catalog.Resolve(kind.Contract, OptionsBinder.Convert<string>(setting), setting)
        : null;

    private object CreateChosen(PartKind kind, string fallback)
    {
        _chosen.Add(kind.Contract);
        string name = ChosenName(kind) ?? catalog.Resolve(kind.Contract, fallback, Root);
        return Resolve(kind.Contract, name, Root.Section(kind.Table ?? name));
    }

    private object Resolve(Type contract, string name, Setting? table)
    {
        lock (_lock)
        {
            _table = table;
            try
            {
                return services.GetRequiredKeyedService(contract, name);
            }
            finally
            {
                _table = null;
            }
        }
    }
}
