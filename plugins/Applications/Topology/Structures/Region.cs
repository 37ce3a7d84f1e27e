namespace PluginSparse.Applications.Topology.Structures;

/// <summary>A point, or a box that may be flat, as the user writes it.</summary>
internal record Region : IValidatableObject
{
    // Squares and cubes of lengths stay finite below this.
    private const double Farthest = 1e12;

    [Description("A point.")]
    public double[]? At { get; init; }

    [Description("One corner of a line, a rectangle or a box.")]
    public double[]? From { get; init; }

    [Description("The opposite corner.")]
    public double[]? To { get; init; }

    internal int Dimension => (At ?? From!).Length;

    internal Box Box => new([.. (At ?? From!).Zip(At ?? To!, Math.Min)], [.. (At ?? From!).Zip(At ?? To!, Math.Max)]);

    internal string Place => At is null ? $"from {Names.Point(From!)} to {Names.Point(To!)}" : $"at {Names.Point(At)}";

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) =>
        (At is null ? From is null || To is null : From is not null || To is not null)
            ? [new("give either a point as at = [x, y], or two corners as from = [x, y], to = [x, y]")]
        : Dimension is not (2 or 3) || (To ?? At!).Length != Dimension
            ? [new("give two coordinates for each point in the plane, or three in space")]
        : Box.Lower.Concat(Box.Upper).Any(coordinate => Math.Abs(coordinate) > Farthest)
            ? [new(Invariant($"coordinates may be at most {Farthest:0e0} in size"))]
        : [];
}

internal sealed record Support : Region
{
    [Description("The axes along which it holds; by default all.")]
    public Axis[]? Fixed { get; init; }
}

internal sealed record Load : Region
{
    [Description("The whole force, such as [0, -1].")]
    [Required]
    public double[] Force { get; init; } = [];

    [Description("The name of its load case.")]
    [MaxLength(100)]
    public string Case { get; init; } = "main";
}

internal enum Axis
{
    X,
    Y,
    Z,
}
