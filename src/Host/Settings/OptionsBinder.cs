using System.Collections;
using System.ComponentModel.DataAnnotations;
using System.Reflection;
using PluginSparse.Files;

namespace PluginSparse.Host.Settings;

/// <summary>Fills options records from settings, by the rules that <see cref="PartOptions"/> states.</summary>
internal static class OptionsBinder
{
    // A little below the largest long, which a double cannot hold exactly.
    private const double LargestWholeNumber = 9e18;

    public static IEnumerable<string> Keys(Type type) =>
        OptionTypes.Properties(type).Select(property => OptionTypes.Key(property.Name));

    public static IEnumerable<OptionInfo> Describe(Type type)
    {
        object defaults = Activator.CreateInstance(type)!;
        return OptionTypes.Properties(type).Select(property => OptionTypes.Describe(property, defaults));
    }

    /// <summary>Fills a record from the keys of a table that it knows. Call <see cref="Setting.Expect"/> first for the others.</summary>
    public static T Bind<T>(Setting table) => (T)Bind(typeof(T), table);

    /// <inheritdoc cref="Bind{T}"/>
    public static object Bind(Type type, Setting table)
    {
        object options = Activator.CreateInstance(type)!;
        foreach (PropertyInfo property in OptionTypes.Properties(type))
        {
            string key = OptionTypes.Key(property.Name);
            if (table.Find(key) is { } setting)
            {
                object value = Convert(setting, property.PropertyType);
                CheckValue(property, setting, value);
                property.SetValue(options, value);
            }
            else if (property.IsDefined(typeof(RequiredAttribute)))
            {
                throw table.Error($"the key '{key}' is missing. {OptionTypes.Description(property)}");
            }
        }

        CheckWhole(options, table);
        return options;
    }

    public static T Convert<T>(Setting setting) => (T)Convert(setting, typeof(T));

    public static string EnumName(Enum value) => OptionTypes.ChoiceName(value);

    private static void CheckValue(PropertyInfo property, Setting setting, object value)
    {
        IEnumerable<ValidationAttribute> rules = property.GetCustomAttributes<ValidationAttribute>();
        ValidationAttribute? broken = rules.FirstOrDefault(rule => !rule.IsValid(value));
        if (broken is RangeAttribute range)
        {
            throw setting.Error(Invariant($"must be from {range.Minimum:g} to {range.Maximum:g}, but is {value:g}."));
        }

        if (broken is not null)
        {
            throw setting.Error(broken.FormatErrorMessage(OptionTypes.Key(property.Name)));
        }
    }

    private static void CheckWhole(object options, Setting table)
    {
        if (options is not IValidatableObject validatable)
        {
            return;
        }

        if (validatable.Validate(new ValidationContext(options)).FirstOrDefault() is not { } fault)
        {
            return;
        }

        string? member = fault.MemberNames.FirstOrDefault();
        Setting? culprit = member is null ? null : table.Find(OptionTypes.Key(member));
        throw (culprit ?? table).Error(fault.ErrorMessage?.TrimEnd('.') + ".");
    }

    private static object Convert(Setting setting, Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        return type switch
        {
            // A number or a label: only its reader knows which is due.
            _ when type == typeof(object) => setting.Value,
            { IsEnum: true } => ToChoice(setting, type),
            _ when OptionTypes.MapValueType(type) is { } valueType => ToMap(setting, valueType),
            _ when OptionTypes.ItemType(type) is { } itemType => ToArray(setting, itemType),
            _ when OptionTypes.IsRecord(type) => ToRecord(setting, type),
            _ => ToScalar(setting.Value, type) ?? throw Mismatch(setting, type),
        };
    }

    private static Enum ToChoice(Setting setting, Type type)
    {
        if (setting.Value is not string written)
        {
            throw Mismatch(setting, type);
        }

        Enum[] choices = OptionTypes.Choices(type);
        if (Array.Find(choices, choice => Spelling.SameKey(EnumName(choice), written.Trim())) is { } meant)
        {
            return meant;
        }

        string advice = Spelling.Advice(written, choices.Select(EnumName), "choices");
        throw setting.Error($"{Excerpt.Of(written)} is no choice. {advice}");
    }

    private static IDictionary ToMap(Setting setting, Type valueType)
    {
        Type mapType = typeof(OrderedDictionary<,>).MakeGenericType(typeof(string), valueType);
        var map = (IDictionary)Activator.CreateInstance(mapType)!;
        foreach ((string name, Setting entry) in setting.Entries)
        {
            map[name] = Convert(entry, valueType);
        }

        return map;
    }

    // One value stands for a list of one.
    private static Array ToArray(Setting setting, Type itemType)
    {
        List<Setting> items = setting.Value as List<Setting> ?? [setting];
        var array = Array.CreateInstance(itemType, items.Count);
        foreach ((int k, Setting item) in items.Index())
        {
            array.SetValue(Convert(item, itemType), k);
        }

        return array;
    }

    private static object ToRecord(Setting setting, Type type)
    {
        setting.Expect([.. Keys(type)]);
        return Bind(type, setting);
    }

    /// <summary>The value as text, a flag or a number; null if it is not of that type.</summary>
    private static object? ToScalar(object value, Type type)
    {
        double number = value switch
        {
            long whole => whole,
            double real => real,
            _ => double.NaN,
        };
        bool isWhole = double.IsInteger(number);
        return Type.GetTypeCode(type) switch
        {
            TypeCode.String when value is string text => text,
            TypeCode.String when double.IsFinite(number) => Numbers.Exact(number),
            TypeCode.Boolean when value is bool flag => flag,
            TypeCode.Double when double.IsFinite(number) => number,
            TypeCode.Int32 when isWhole && Math.Abs(number) <= int.MaxValue => (int)number,
            TypeCode.Int64 when isWhole && Math.Abs(number) < LargestWholeNumber => value as long? ?? (long)number,
            _ => null,
        };
    }

    private static InputException Mismatch(Setting setting, Type type)
    {
        bool isQuotedByMistake = setting.Value is string && type.IsPrimitive;
        string cure = isQuotedByMistake ? " Write it without quotes." : "";
        return setting.Error($"must be {OptionTypes.Demand(type)}, but is {setting.Describe()}.{cure}");
    }
}
