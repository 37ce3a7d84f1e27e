using Microsoft.Extensions.DependencyInjection;
using PluginSparse.Files;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Plugins;

/// <summary>All parts by precedence: of two with one kind and name, the first is used.</summary>
internal sealed class PartCatalog(IServiceCollection services)
{
    public List<PartInfo> Parts { get; } = [];

    /// <summary>Plugins that could not be loaded, and parts that hide others.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>The parts that no other hides, by kind and name.</summary>
    public IEnumerable<PartInfo> InUse() =>
        Parts
            .DistinctBy(part => (part.Kind, part.Name))
            .OrderBy(part => Array.IndexOf(PartKind.All, part.Kind))
            .ThenBy(part => part.Name, StringComparer.Ordinal);

    public IEnumerable<PartInfo> HiddenBy(PartInfo part) =>
        Parts.Where(other => other.Kind == part.Kind && other.Name == part.Name).Skip(1);

    /// <summary>The names of a contract's keyed services, which include those that a program registered by itself.</summary>
    public string[] Names(Type contract) =>
        [
            .. services
                .Where(service => service.ServiceType == contract)
                .Select(service => service.ServiceKey)
                .OfType<string>()
                .Distinct()
                .Order(StringComparer.Ordinal),
        ];

    public PartInfo? Find(Type contract, string name) =>
        Parts.Find(part => part.Kind.Contract == contract && part.Name == name);

    /// <summary>The installed name that a study means.</summary>
    public string Resolve(Type contract, string name, Setting place)
    {
        string[] names = Names(contract);
        string kind = PartKind.Of(contract).Name;
        return Array.Find(names, known => known == name)
            ?? Array.Find(names, known => Spelling.SameKey(known, name.Trim()))
            ?? throw place.Error(
                $"no {kind} named {Excerpt.Of(name)} is installed. {(Spelling.Nearest(name, names) is { } nearest ? $"Did you mean '{nearest}'? " : "")}"
                    + $"Choose one of: {string.Join(", ", names)}; or add its plugin with --plugins DIR."
            );
    }

    /// <summary>The keys of <c>[simulator]</c>: the host's, and those of every executor.</summary>
    public string[] SimulatorKeyNames() =>
        [
            .. OptionsBinder
                .Keys(typeof(Studies.SimulatorKeys))
                .Union(
                    Parts
                        .Where(part => part.Kind.Contract == typeof(IExecutor))
                        .SelectMany(part => part.OptionTables())
                        .SelectMany(entry => OptionsBinder.Keys(entry.Options))
                ),
        ];

    /// <summary>The tables that any application reads.</summary>
    public Dictionary<string, Type> ApplicationTables() =>
        Parts
            .Where(part => part.Kind.Contract == typeof(IApplication))
            .SelectMany(part => part.OptionTables())
            .DistinctBy(entry => entry.Table)
            .ToDictionary();
}
