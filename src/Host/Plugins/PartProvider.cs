using Microsoft.Extensions.DependencyInjection;
using PluginSparse.Host.Settings;
using PluginSparse.Host.Studies;

namespace PluginSparse.Host.Plugins;

/// <summary>Gets parts from the container, and hands each the options from its table. There is one per scope, and so per study.</summary>
internal sealed class PartProvider(IServiceProvider services, PartCatalog catalog) : IPartProvider
{
    private static readonly PartKind[] s_numericalKinds =
    [
        PartKind.Hierarchizer,
        PartKind.Refinement,
        PartKind.Optimizer,
    ];

    private static readonly string[] s_gridTables = ["basis", "grid", "hierarchizer", "refinement"];

    private readonly Lock _lock = new();
    private readonly HashSet<PartKind> _chosen = [];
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

    public string DefaultName<TContract>()
        where TContract : class
    {
        var kind = PartKind.Of(typeof(TContract));
        string? forGrid = catalog.FindDefault(kind, DefaultCase.WithGrid);
        bool setsUpGrid = s_gridTables.Any(table => Root.Find(table) is not null);
        string? fitting = setsUpGrid ? forGrid : null;
        return fitting
            ?? catalog.FindDefault(kind, DefaultCase.Always)
            ?? forGrid
            ?? catalog.Default(kind, DefaultCase.Always, Root);
    }

    public string ChosenOptions<TContract>()
        where TContract : class
    {
        var kind = PartKind.Of(typeof(TContract));
        if (kind.Table is { } table)
        {
            return Root.Section(table).Canonical(without: kind.NameKey);
        }

        return _study is null ? "" : Root.Section(_study.Application).Canonical();
    }

    public TContract Create<TContract>(string name)
        where TContract : class =>
        (TContract)Resolve(typeof(TContract), catalog.Resolve(typeof(TContract), name, Root), null);

    public TContract CreateChosen<TContract>(string fallback)
        where TContract : class
    {
        var kind = PartKind.Of(typeof(TContract));
        return (TContract)CreateChosen(kind, ChosenName(kind) ?? catalog.Resolve(kind.Contract, fallback, Root));
    }

    /// <summary>The executor that the study names, or else the default for its case.</summary>
    public IExecutor CreateExecutor(DefaultCase when) =>
        (IExecutor)CreateChosen(
            PartKind.Executor,
            ChosenName(PartKind.Executor) ?? catalog.Default(PartKind.Executor, when, Root)
        );

    /// <summary>Makes the study's application, and checks the tables of parts that it did not ask for.</summary>
    public IApplication CreateApplication()
    {
        var application = (IApplication)CreateChosen(PartKind.Application, Study.Application);
        if (Study.Study.Objectives.Count > 1 && !application.HandlesSeveralObjectives)
        {
            throw (Root.Find("application") ?? Root).Error(
                $"the application '{Study.Application}' does not handle several objectives. "
                    + "Keep one of them, or choose another application."
            );
        }

        if (Study.Study.Uncertainty is not null && !application.HandlesUncertainty)
        {
            throw UncertaintyUnhandled();
        }

        CheckUnusedTables();
        return application;
    }

    /// <summary>One basis per parameter that varies. Any of its options may be a table by parameter.</summary>
    public TensorBasis CreateBasis()
    {
        _chosen.Add(PartKind.Basis);
        Setting table = Root.Section("basis");
        string name = ChosenName<IBasis>() ?? DefaultName<IBasis>();
        ParameterSpace space = Study.Study.Space;
        foreach (Setting byParameter in table.Entries.Values.Where(option => option.IsTable))
        {
            byParameter.Expect([.. space.Parameters.Select(parameter => parameter.Name)]);
        }

        // Parameters with the same options share an instance, and so its functions.
        Dictionary<string, IBasis> made = [];
        List<IBasis> factors = [];
        foreach (Parameter parameter in space.Free)
        {
            Setting own = OptionsFor(parameter, table);
            string options = own.Canonical();
            if (!made.TryGetValue(options, out IBasis? basis))
            {
                basis = (IBasis)Resolve(typeof(IBasis), name, own);
                made[options] = basis;
            }

            factors.Add(basis);
        }

        return new TensorBasis(name, factors);
    }

    /// <summary>The factory of each keyed service.</summary>
    public object Construct(PartInfo part)
    {
        Setting own = _table ?? Setting.Table(part.OwnTable, Root.Place);
        _table = null;
        own.Expect([.. catalog.KeyNames(part.Kind).Union(part.Keys(part.OwnTable))], _study?.Hint);
        List<object> arguments = [];
        foreach ((string name, Type type) in part.OptionTables())
        {
            Setting table = own;
            if (name != part.OwnTable)
            {
                table = Root.Section(name);
                table.Expect([.. part.Keys(name)], _study?.Hint);
            }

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

    private static Setting OptionsFor(Parameter parameter, Setting table)
    {
        var own = Setting.Table(table.Key, table.Place);
        foreach ((string key, Setting option) in table.Entries)
        {
            Setting? value = option.IsTable ? option.Find(parameter.Name) : option;
            if (value is not null)
            {
                own.Entries[key] = value;
            }
        }

        return own;
    }

    private InputException UncertaintyUnhandled() =>
        (Root.Find("application") ?? Root).Error(
            $"the application '{Study.Application}' does not handle a distribution or scatter. "
                + "Remove this key, or give each parameter a plain range."
        );

    private void CheckUnusedTables()
    {
        if (UnusedTable(PartKind.Basis) is not null)
        {
            CreateBasis();
        }

        foreach (PartKind kind in s_numericalKinds)
        {
            if (UnusedTable(kind) is { } table)
            {
                string name = ChosenName(kind)
                    ?? throw table.Error($"this study uses no {kind.Name}. Remove the table, or give it a name.");
                CreateChosen(kind, name);
            }
        }

        if (UnusedTable(PartKind.Surrogate) is { } surrogate)
        {
            throw surrogate.Error(
                $"the application '{Study.Application}' has no choice of surrogate. Remove the table."
            );
        }

        // A study that names its application may keep the table of a search for another day.
        if (UnusedTable(PartKind.Search) is { } search)
        {
            search.Expect(catalog.KeyNames(PartKind.Search), Study.Hint);
            if (Root.Find("application") is null && Study.Study.Objective is null)
            {
                throw StudyTables.NotRead(search, Study.Application);
            }
        }
    }

    // The table of a kind, if it has keys that neither a chosen part nor the application itself has read.
    private Setting? UnusedTable(PartKind kind)
    {
        PartInfo? application = catalog.Find(typeof(IApplication), Study.Application);
        bool isRead = _chosen.Contains(kind) || application?.Keys(kind.Name).Any() == true;
        Setting table = Root.Section(kind.Name);
        return isRead || table.Entries.Count == 0 ? null : table;
    }

    private string? ChosenName(PartKind kind)
    {
        if (kind.Table is null)
        {
            return _study?.Application;
        }

        Setting? setting = Root.Section(kind.Table).Find(kind.NameKey);
        return setting is null ? null : catalog.Resolve(kind.Contract, OptionsBinder.Convert<string>(setting), setting);
    }

    private object CreateChosen(PartKind kind, string name)
    {
        _chosen.Add(kind);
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
