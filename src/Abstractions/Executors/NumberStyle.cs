namespace PluginSparse;

/// <summary>What letters mean that follow a number without a space, as in <c>5m</c>.</summary>
public enum NumberSuffixes
{
    /// <summary>It is not known, so such a number is refused if they could be a scale factor.</summary>
    Refuse,

    /// <summary>They are SPICE's scale factors: <c>5m</c> is 0.005.</summary>
    Spice,

    /// <summary>They are a unit that is the same in every run: <c>5m</c> is 5.</summary>
    Units,
}

/// <summary>What a study has settled about the numbers that its simulator prints.</summary>
public sealed record NumberStyle
{
    /// <summary>What letters after a number mean.</summary>
    public NumberSuffixes Suffixes { get; init; }

    /// <summary>A point or a comma. If it is given, digits may be grouped in threes, as in <c>1 234.5</c>.</summary>
    public char? DecimalMark { get; init; }
}
