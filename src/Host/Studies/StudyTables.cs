using PluginSparse.Host.Plugins;
using PluginSparse.Host.Settings;
using PluginSparse.Host.Simulators;

namespace PluginSparse.Host.Studies;

/// <summary>Knows which keys and tables a study may have with the installed parts, and where a stray key belongs.</summary>
internal sealed class StudyTables(Setting root, PartCatalog catalog)
{
    private readonly Dictionary<string, Type> _ofApplications = catalog.ApplicationTables();
    private readonly Dictionary<string, Type> _shared = catalog.SharedTables();

    /// <summary>Throws for a key or table at the top that nothing reads.</summary>
    public void CheckTop()
    {
        IEnumerable<string> ofKinds = PartKind.All.Select(kind => kind.Table).OfType<string>();
        root.Expect(
            [
                .. OptionsBinder.Keys(typeof(StudyKeys)),
                "parameters",
                "outputs",
                StopKeys.Table,
                .. ofKinds,
                .. _ofApplications.Keys,
                .. _shared.Keys,
            ],
            Hint
        );
    }

    /// <summary>
    /// Checks the keys of the tables that the application does not read itself. Another application's table is fine
    /// only in a study that says which application it means.
    /// </summary>
    public void CheckUnused(PartInfo? application, bool isNamed)
    {
        if (application is null)
        {
            return;
        }

        HashSet<string> read = [.. application.OptionTables().Select(own => own.Table)];
        foreach ((string name, Type type) in _shared.UnionBy(_ofApplications, table => table.Key))
        {
            if (read.Contains(name) || root.Find(name) is not { } table)
            {
                continue;
            }

            table.Expect([.. OptionsBinder.Keys(type)], Hint);
            if (!isNamed && !_shared.ContainsKey(name))
            {
                throw NotRead(table, application.Name);
            }
        }
    }

    /// <summary>For a key that is unknown where it stands, where it belongs; null if nowhere.</summary>
    public string? Hint(string key)
    {
        if (OptionsBinder.Keys(typeof(StudyKeys)).Contains(key))
        {
            return "It belongs at the top of the file, above the first [table].";
        }

        KeyValuePair<string, Type>[] tables =
        [
            new("simulator", typeof(SimulatorKeys)),
            .. _ofApplications,
            .. _shared,
            new(StopKeys.Table, typeof(StopKeys)),
        ];
        string? home = Array.Find(tables, table => OptionsBinder.Keys(table.Value).Contains(key)).Key;
        if (home is null && catalog.KeyNames(PartKind.Search).Contains(key))
        {
            home = PartKind.Search.Table;
        }

        return home is null ? null : $"It belongs below [{home}].";
    }

    /// <summary>The error for a table that the study's application has no use for.</summary>
    public static InputException NotRead(Setting table, string application) =>
        table.Error(
            $"the application '{application}' does not read this table. "
                + "Add an objective or application = \"NAME\" at the top, or remove it."
        );
}
