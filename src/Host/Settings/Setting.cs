using PluginSparse.Files;

namespace PluginSparse.Host.Settings;

/// <summary>A value of a study, and where it was written.</summary>
/// <param name="Key">Its dotted key.</param>
/// <param name="Place">Its file and line, or the flag that set it.</param>
/// <param name="Value">A string, long, double or bool, a list of settings, or an ordered dictionary of them.</param>
internal sealed record Setting(string Key, string Place, object Value)
{
    public bool IsTable => Value is OrderedDictionary<string, Setting>;

    /// <summary>The entries of a table.</summary>
    public OrderedDictionary<string, Setting> Entries =>
        Value as OrderedDictionary<string, Setting>
        ?? throw Error(
            $"must be a table of keys, such as {{ key = value }} or a section [{Key}], but is {Describe()}."
        );

    public static Setting Table(string key, string place) => new(key, place, new OrderedDictionary<string, Setting>());

    /// <summary>An entry by its name, in other letter case if need be.</summary>
    public Setting? Find(string name) =>
        Entries.GetValueOrDefault(name) ?? Entries.FirstOrDefault(entry => Spelling.SameKey(entry.Key, name)).Value;

    /// <summary>A table in this one; an empty one if it is absent.</summary>
    public Setting Section(string name) => Find(name) ?? Table(KeyOf(name), Place);

    public string KeyOf(string name) => Key.Length == 0 ? name : $"{Key}.{name}";

    /// <summary>Throws for an entry that is not among these, or that is given twice in different letter case.</summary>
    public void Expect(IReadOnlyCollection<string> known, Func<string, string?>? hint = null)
    {
        foreach ((string name, Setting entry) in Entries)
        {
            string? key = known.Contains(name) ? name : known.FirstOrDefault(other => Spelling.SameKey(other, name));
            if (key is null)
            {
                throw entry.Error($"unknown key. {hint?.Invoke(name) ?? Spelling.Advice(name, known, "keys")}");
            }

            if (!ReferenceEquals(Find(key), entry))
            {
                throw entry.Error($"this key is also set at {Find(key)!.Place}. Remove one of them.");
            }
        }
    }

    public InputException Error(string message) =>
        new(Key.Length == 0 ? $"{Place}: {message}" : $"{Place}: {Excerpt.Printable(Key)}: {message}");

    /// <summary>Gives an error of a part the place of its key or, if that is not written, of the nearest table that is.</summary>
    public InputException Locate(InputException error)
    {
        Setting nearest = this;
        foreach (string name in error.Key?.Split('.') ?? [])
        {
            if (!nearest.IsTable || nearest.Find(name) is not { } inner)
            {
                break;
            }

            nearest = inner;
        }

        return error.Key is null ? error : (nearest with { Key = error.Key }).Error(error.Message);
    }

    /// <summary>The value as a text that does not depend on the order of keys or on where they were written.</summary>
    public string Canonical(string? without = null)
    {
        if (Value is List<Setting> items)
        {
            return string.Concat(items.Select(item => $"({item.Canonical()})"));
        }

        if (!IsTable)
        {
            return Invariant($"{Value}");
        }

        IEnumerable<string> entries = Entries
            .Where(entry => without is null || !Spelling.SameKey(entry.Key, without))
            .Select(entry => $"{entry.Key.ToLowerInvariant()}=({entry.Value.Canonical()})");
        return string.Concat(entries.Order(StringComparer.Ordinal));
    }

    public string Describe() =>
        Value switch
        {
            string text => "the text " + Excerpt.Of(text),
            bool flag => flag ? "true" : "false",
            long or double => Invariant($"the number {Value}"),
            List<Setting> => "a list",
            _ => "a table",
        };
}
