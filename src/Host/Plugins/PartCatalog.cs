using Microsoft.Extensions.DependencyInjection;
using PluginSparse.Files;
using PluginSparse.Host.Settings;
using PluginSparse.Host.Simulators;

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
        OfKind(part.Kind).Where(other => other.Name == part.Name).Skip(1);

    /// <summary>The names of a contract's keyed services, which include those that a program registered by itself.</summary>
    public string[] Names(Type contract)
    {
        IEnumerable<object?> keys = services
            .Where(service => service.ServiceType == contract)
            .Select(service => service.ServiceKey);
        return [.. keys.OfType<string>().Distinct().Order(StringComparer.Ordinal)];
    }

    public PartInfo? Find(Type contract, string name) =>
        Parts.Find(part => part.Kind.Contract == contract && part.Name == name);

    /// <summary>The installed name that a study means.</summary>
    public string Resolve(Type contract, string name, Setting place)
    {
        string[] names = Names(contract);
        string? meant = names.Contains(name) ? name : Array.Find(names, known => Spelling.SameKey(known, name.Trim()));
        if (meant is not null)
        {
            return meant;
        }

        string guess = Spelling.Nearest(name, names) is { } nearest ? $"Did you mean '{nearest}'? " : "";
        throw place.Error(
            $"no {PartKind.Of(contract).Name} named {Excerpt.Of(name)} is installed. {guess}{Cure(names)}"
        );
    }

    /// <summary>The name that is the default for a case, or null. A part that hides the one of that name inherits the role.</summary>
    public string? FindDefault(PartKind kind, DefaultCase when) =>
        OfKind(kind).FirstOrDefault(part => part.DefaultFor == when)?.Name;

    /// <summary>The name that is the default for a case.</summary>
    public string Default(PartKind kind, DefaultCase when, Setting place) =>
        FindDefault(kind, when)
        ?? throw place.Error(
            $"the study names no {kind.Name}, and the default one is not installed. {Cure(Names(kind.Contract))}"
        );

    /// <summary>The keys of a kind's table that are not one part's own: the host's and, if the kind shares them, every part's.</summary>
    public string[] KeyNames(PartKind kind)
    {
        if (kind.Table is not { } table)
        {
            return [];
        }

        IEnumerable<string> ofHost =
            kind == PartKind.Executor ? OptionsBinder.Keys(typeof(SimulatorKeys)) : [kind.NameKey];
        IEnumerable<string> ofParts = kind.SharesKeys ? OfKind(kind).SelectMany(part => part.Keys(table)) : [];
        return [.. ofHost.Union(ofParts)];
    }

    /// <summary>The tables that any application reads.</summary>
    public Dictionary<string, Type> ApplicationTables() =>
        OfKind(PartKind.Application)
            .SelectMany(part => part.OptionTables())
            .DistinctBy(entry => entry.Table)
            .ToDictionary();

    /// <summary>The tables that any search or surrogate reads beside its own, and that any application may thus need.</summary>
    public Dictionary<string, Type> SharedTables() =>
        OfKind(PartKind.Search)
            .Concat(OfKind(PartKind.Surrogate))
            .SelectMany(part => part.OptionTables().Where(entry => entry.Table != part.OwnTable))
            .DistinctBy(entry => entry.Table)
            .ToDictionary();

    private static string Cure(string[] names) =>
        $"Choose one of: {string.Join(", ", names)}; or add its plugin with --plugins DIR.";

    private IEnumerable<PartInfo> OfKind(PartKind kind) => Parts.Where(part => part.Kind == kind);
}
