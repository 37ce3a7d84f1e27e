using System.Reflection;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Plugins;

/// <summary>A part that was discovered in a plugin or registered in code.</summary>
internal sealed record PartInfo(PartKind Kind, string Name, string Description, Type Type)
{
    public string Path => Type.Assembly.Location;

    /// <summary>What its longest constructor takes.</summary>
    public IEnumerable<Type> ConstructorTypes
    {
        get
        {
            ConstructorInfo? longest = Type.GetConstructors().MaxBy(constructor => constructor.GetParameters().Length);
            return longest?.GetParameters().Select(parameter => parameter.ParameterType) ?? [];
        }
    }

    /// <summary>The record for the keys that it adds to each parameter, if any.</summary>
    public Type? ParameterOptionsType =>
        ConstructorTypes
            .SelectMany(type => type.GenericTypeArguments)
            .FirstOrDefault(type => type.IsSubclassOf(typeof(ParameterOptions)));

    /// <summary>The studies for which it claims to be the default, if any.</summary>
    public DefaultCase? DefaultFor { get; } = Type.GetCustomAttribute<DefaultPartAttribute>()?.When;

    public string OwnTable => Kind.Table ?? Name;

    /// <summary>Its options records, each with the table that fills it.</summary>
    public IEnumerable<(string Table, Type Options)> OptionTables() =>
        ConstructorTypes
            .Where(type => type.IsSubclassOf(typeof(PartOptions)))
            .Select(type => (type.GetCustomAttribute<StudyTableAttribute>()?.Name ?? OwnTable, type));

    /// <summary>The keys that it reads from one table.</summary>
    public IEnumerable<string> Keys(string table) =>
        OptionTables().Where(record => record.Table == table).SelectMany(record => OptionsBinder.Keys(record.Options));

    /// <summary>Every key that it reads, with its table.</summary>
    public IEnumerable<(string Table, OptionInfo Option)> Options()
    {
        List<(string Table, Type Options)> records = [.. OptionTables()];
        if (ParameterOptionsType is { } extra)
        {
            records.Add(("parameters.NAME", extra));
        }

        return records.SelectMany(
            record => OptionsBinder.Describe(record.Options),
            (record, option) => (record.Table, option)
        );
    }

    /// <summary>The part of a class, checked against its export.</summary>
    public static PartInfo Of(Type type, Type contract, string? name, string? description)
    {
        if (!contract.IsAssignableFrom(type))
        {
            throw new ArgumentException($"{type.Name} is exported as {contract.Name} but does not implement it.");
        }

        if (string.IsNullOrWhiteSpace(name))
        {
            throw new ArgumentException($"{type.Name} has no name. Export it with [ExportPart].");
        }

        if (type.GetConstructors().Length == 0)
        {
            throw new ArgumentException($"{type.Name} needs a public constructor.");
        }

        return new PartInfo(PartKind.Of(contract), name, description ?? "", type);
    }
}
