using System.Reflection;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Plugins;

/// <summary>A part that was discovered in a plugin or registered in code.</summary>
internal sealed record PartInfo(PartKind Kind, string Name, string Description, Type Type)
{
    public string Path => Type.Assembly.Location;

    public IEnumerable<Type> ConstructorTypes =>
        Type.GetConstructors()
            .MaxBy(constructor => constructor.GetParameters().Length)
            ?.GetParameters()
            .Select(parameter => parameter.ParameterType)
        ?? [];

    /// <summary>The record for the keys that it adds to each parameter, if any.</summary>
    public Type? ParameterOptionsType =>
        ConstructorTypes
            .SelectMany(type => type.GenericTypeArguments)
            .FirstOrDefault(type => type.IsSubclassOf(typeof(ParameterOptions)));

    public string OwnTable => Kind.Table ?? Name;

    /// <summary>Its options records, each with the table that fills it.</summary>
    public IEnumerable<(string Table, Type Options)> OptionTables() =>
        ConstructorTypes
            .Where(type => type.IsSubclassOf(typeof(PartOptions)))
            .Select(type => (type.GetCustomAttribute<StudyTableAttribute>()?.Name ?? OwnTable, type));

    /// <summary>Every key that it reads, with its table.</summary>
    public IEnumerable<(string Table, OptionInfo Option)> Options() =>
        OptionTables()
            .Concat(ParameterOptionsType is { } extra ? [("parameters.NAME", extra)] : [])
            .SelectMany(record => OptionsBinder.Describe(record.Item2).Select(option => (record.Item1, option)));

    /// <summary>The part of a class, checked against its export.</summary>
    public static PartInfo Of(Type type, Type contract, string? name, string? description) =>
        !contract.IsAssignableFrom(type)
            ? throw new ArgumentException($"{type.Name} is exported as {contract.Name} but does not implement it.")
        : string.IsNullOrWhiteSpace(name)
            ? throw new ArgumentException($"{type.Name} has no name. Export it with [ExportPart].")
        : type.GetConstructors().Length == 0 ? throw new ArgumentException($"{type.Name} needs a public constructor.")
        : new PartInfo(PartKind.Of(contract), name, description ?? "", type);
}
