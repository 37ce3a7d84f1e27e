using System.Collections;
using System.ComponentModel;
using System.Reflection;
using System.Text.Json;

namespace PluginSparse.Host.Settings;

/// <summary>One key of an options record, for listings and the manual.</summary>
internal sealed record OptionInfo(string Name, string Type, object? Default, string Description);

/// <summary>What the types of options records mean in a study file, and what users call them.</summary>
internal static class OptionTypes
{
    public static IEnumerable<PropertyInfo> Properties(Type record) =>
        record
            .GetProperties(BindingFlags.Public | BindingFlags.Instance)
            .Where(property => property.SetMethod is { IsPublic: true });

    public static string Key(string propertyName) => JsonNamingPolicy.SnakeCaseLower.ConvertName(propertyName);

    public static string Description(PropertyInfo property) =>
        property.GetCustomAttribute<DescriptionAttribute>()?.Description ?? "";

    public static OptionInfo Describe(PropertyInfo property, object defaults)
    {
        object? shownDefault = property.GetValue(defaults) switch
        {
            Enum choice => ChoiceName(choice),
            ICollection { Count: 0 } => null,
            var value => value,
        };
        return new OptionInfo(Key(property.Name), Name(property.PropertyType), shownDefault, Description(property));
    }

    public static string ChoiceName(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static Enum[] Choices(Type type) => [.. Enum.GetValues(type).Cast<Enum>()];

    public static bool IsRecord(Type type) => type.IsClass && type != typeof(string);

    /// <summary>The type of a list's items; null if this is no list.</summary>
    public static Type? ItemType(Type type)
    {
        if (type.IsArray)
        {
            return type.GetElementType();
        }

        return type.IsInterface && type.GenericTypeArguments is [Type item] ? item : null;
    }

    /// <summary>The type of a dictionary's values; null if this is no dictionary.</summary>
    public static Type? MapValueType(Type type) =>
        type.IsInterface && type.GenericTypeArguments is [_, Type value] ? value : null;

    /// <summary>What completes the sentence "It must be …" for a type of one value.</summary>
    public static string Demand(Type type) =>
        Type.GetTypeCode(type) switch
        {
            _ when type.IsEnum => "one of " + Name(type),
            TypeCode.Double => "a finite number",
            TypeCode.Int32 or TypeCode.Int64 => "a whole number of ordinary size",
            TypeCode.Boolean => "true or false",
            _ => "text in quotes",
        };

    private static string Name(Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        return Type.GetTypeCode(type) switch
        {
            _ when type == typeof(object) => "number or text",
            _ when type.IsEnum => string.Join(", ", Choices(type).Select(ChoiceName)),
            _ when ItemType(type) is { } item => $"list of {Name(item)}",
            _ when MapValueType(type) is not null || IsRecord(type) => "table",
            TypeCode.Double => "number",
            TypeCode.Boolean => "boolean",
            TypeCode.String => "text",
            _ => "integer",
        };
    }
}
