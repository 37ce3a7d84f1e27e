using System.Collections;
using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Reflection;
using System.Text.Json;

namespace PluginSparse.Host.Settings;

/// <summary>One key of an options record, for listings and the manual.</summary>
internal sealed record OptionInfo(string Name, string Type, object? Default, string Description);

/// <summary>Fills options records from settings, by the rules that <see cref="PartOptions"/> states.</summary>
internal static class OptionsBinder
{
    public static IEnumerable<string> Keys(Type type) => Properties(type).Select(Key);

    public static IEnumerable<OptionInfo> Describe(Type type)
    {
        object defaults = Activator.CreateInstance(type)!;
        return Properties(type)
            .Select(property => new OptionInfo(
                Key(property),
                TypeName(property.PropertyType),
                property.GetValue(defaults) switch
                {
                    Enum choice => EnumName(choice),
                    ICollection { Count: 0 } => null,
                    var value => value,
                },
                property.GetCustomAttribute<DescriptionAttribute>()?.Description ?? ""
            ));
    }

    /// <summary>Fills a record from the keys of a table that it knows. Call <see cref="Setting.Expect"/> first for the others.</summary>
    public static T Bind<T>(Setting table) => (T)Bind(typeof(T), table);

    /// <inheritdoc cref="Bind{T}"/>
    public static object Bind(Type type, Setting table)
    {
        object options = Activator.CreateInstance(type)!;
        foreach (PropertyInfo property in Properties(type))
        {
            if (table.Find(Key(property)) is not { } setting)
            {
                if (property.IsDefined(typeof(RequiredAttribute)))
                {
                    throw table.Error(
                        $"the key '{Key(property)}' is missing. {property.GetCustomAttribute<DescriptionAttribute>()?.Description}"
                    );
                }

                continue;
            }

            object value = Convert(setting, property.PropertyType);
            if (
                property.GetCustomAttributes<ValidationAttribute>().FirstOrDefault(rule => !rule.IsValid(value)) is
                { } broken
            )
            {
                throw setting.Error(
                    broken is RangeAttribute range
                        ? Invariant($"must be from {range.Minimum:g} to {range.Maximum:g}, but is {value:g}.")
                        : broken.FormatErrorMessage(Key(property))
                );
            }

            property.SetValue(options, value);
        }

        if ((options as IValidatableObject)?.Validate(new ValidationContext(options)).FirstOrDefault() is { } fault)
        {
            Setting? at = fault.MemberNames.FirstOrDefault() is { } member
                ? table.Find(JsonNamingPolicy.SnakeCaseLower.ConvertName(member))
                : null;
            throw (at ?? table).Error(fault.ErrorMessage?.TrimEnd('.') + ".");
        }

        return options;
    }

    public static T Convert<T>(Setting setting) => (T)Convert(setting, typeof(T));

    public static string EnumName(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    private static object Convert(Setting setting, Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type == typeof(object))
        {
            // A number or a label: only its reader knows which is due.
            return setting.Value;
        }

        if (type.IsEnum && setting.Value is string choice)
        {
            Enum[] choices = [.. Enum.GetValues(type).Cast<Enum>()];
            return Array.Find(choices, value => Spelling.SameKey(EnumName(value), choice.Trim()))
                ?? throw setting.Error(
                    $"{Files.Excerpt.Of(choice)} is no choice. {Spelling.Advice(choice, choices.Select(EnumName), "choices")}"
                );
        }

        if (MapValueType(type) is { } valueType)
        {
            var map = (IDictionary)
                Activator.CreateInstance(typeof(OrderedDictionary<,>).MakeGenericType(typeof(string), valueType))!;
            foreach ((string name, Setting entry) in setting.Entries)
            {
                map[name] = Convert(entry, valueType);
            }

            return map;
        }

        if (ItemType(type) is { } itemType)
        {
            List<Setting> items = setting.Value as List<Setting> ?? [setting];
            var array = Array.CreateInstance(itemType, items.Count);
            foreach ((int k, Setting item) in items.Index())
            {
                array.SetValue(Convert(item, itemType), k);
            }

            return array;
        }

        if (IsRecord(type))
        {
            setting.Expect([.. Keys(type)]);
            return Bind(type, setting);
        }

        double number = setting.Value is long or double
            ? System.Convert.ToDouble(setting.Value, CultureInfo.InvariantCulture)
            : double.NaN;
        return Type.GetTypeCode(type) switch
        {
            TypeCode.String when setting.Value is string text => text,
            TypeCode.String when double.IsFinite(number) => Files.Numbers.Exact(number),
            TypeCode.Boolean when setting.Value is bool flag => flag,
            TypeCode.Double when double.IsFinite(number) => number,
            TypeCode.Int32 when !type.IsEnum && double.IsInteger(number) && Math.Abs(number) <= int.MaxValue =>
                (int)number,
            TypeCode.Int64 when double.IsInteger(number) && Math.Abs(number) < 9e18 => setting.Value as long?
                ?? (long)number,
            _ => throw setting.Error(
                $"must be {Article(type)}, but is {setting.Describe()}.{(setting.Value is string && type.IsPrimitive ? " Write it without quotes." : "")}"
            ),
        };
    }

    private static IEnumerable<PropertyInfo> Properties(Type type) =>
        type.GetProperties(BindingFlags.Public | BindingFlags.Instance)
            .Where(property => property.SetMethod is { IsPublic: true });

    private static string Key(PropertyInfo property) => JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name);

    private static bool IsRecord(Type type) => type.IsClass && type != typeof(string);

    private static Type? ItemType(Type type) =>
        type.IsArray ? type.GetElementType()
        : type.IsInterface && type.GenericTypeArguments is [Type item] ? item
        : null;

    private static Type? MapValueType(Type type) =>
        type.IsInterface && type.GenericTypeArguments is [_, Type value] ? value : null;

    private static string Article(Type type) =>
        type.IsEnum
            ? "one of " + TypeName(type)
            : Type.GetTypeCode(type) switch
            {
                TypeCode.Double => "a finite number",
                TypeCode.Int32 or TypeCode.Int64 => "a whole number of ordinary size",
                TypeCode.Boolean => "true or false",
                _ => "text in quotes",
            };

    private static string TypeName(Type type) =>
        Nullable.GetUnderlyingType(type) is { } plain ? TypeName(plain)
        : type == typeof(object) ? "number or text"
        : type.IsEnum ? string.Join(", ", Enum.GetValues(type).Cast<Enum>().Select(EnumName))
        : ItemType(type) is { } item ? $"list of {TypeName(item)}"
        : MapValueType(type) is not null || IsRecord(type) ? "table"
        : Type.GetTypeCode(type) switch
        {
            TypeCode.Double => "number",
            TypeCode.Boolean => "boolean",
            TypeCode.String => "text",
            _ => "integer",
        };
}
