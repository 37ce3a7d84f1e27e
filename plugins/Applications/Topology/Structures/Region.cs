namespace PluginSparse.Applications.Topology.Structures;

/// <summary>A point, a box that may be flat, or a circle, as the user writes it.</summary>
internal record Region : IValidatableObject
{
    // Squares and cubes of lengths stay finite below this.
    private protected const double Farthest = 1e12;

    [Description("A point.")]
    public double[]? At { get; init; }

    [Description("One corner of a line, a rectangle or a box.")]
    public double[]? From { get; init; }

    [Description("The opposite corner.")]
    public double[]? To { get; init; }

    [Description("The centre of a circle.")]
    public double[]? Centre { get; init; }

    [Description("The same as centre.")]
    public double[]? Center { get; init; }

    [Description("The radius of the circle.")]
    [Range(1e-12, Farthest)]
    public double? Radius { get; init; }

    internal int Dimension => Points[0].Length;

    internal bool IsRound => Radius is not null;

    /// <summary>The points that the user gave.</summary>
    internal virtual double[][] Points => [.. new[] { At, From, To, Centre, Center }.OfType<double[]>()];

    /// <summary>The smallest box that holds it.</summary>
    internal Box Box
    {
        get
        {
            IEnumerable<int> axes = Enumerable.Range(0, Dimension);
            double radius = Radius ?? 0;
            double[] lower = [.. axes.Select(t => Points.Min(point => point[t]) - radius)];
            double[] upper = [.. axes.Select(t => Points.Max(point => point[t]) + radius)];
            return new Box(lower, upper);
        }
    }

    internal virtual string Place
    {
        get
        {
            if (From is not null)
            {
                return $"from {Names.Point(From)} to {Names.Point(To!)}";
            }

            return $"{(IsRound ? "round" : "at")} {Names.Point(Points[0])}";
        }
    }

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        if ((FormFault() ?? CoordinateFault()) is { } fault)
        {
            yield return new ValidationResult(fault);
        }
    }

    private protected virtual string? FormFault()
    {
        bool isPoint = At is not null && Points.Length == 1 && !IsRound;
        bool isBox = From is not null && To is not null && Points.Length == 2 && !IsRound;
        bool isCircle = (Centre ?? Center) is not null && Points.Length == 1 && IsRound;
        if (isPoint || isBox || isCircle)
        {
            return null;
        }

        return "give either a point as at = [x, y], or two corners as from = [x, y], to = [x, y], or a circle as "
            + "centre = [x, y], radius = r";
    }

    private string? CoordinateFault()
    {
        if (Dimension is not (2 or 3) || Points.Any(point => point.Length != Dimension))
        {
            return "give two coordinates for each point in the plane, or three in space";
        }

        bool isOrdinary = Points.SelectMany(point => point).All(coordinate => Math.Abs(coordinate) <= Farthest);
        return isOrdinary ? null : Invariant($"coordinates may be at most {Farthest:0e0} in size");
    }
}

/// <summary>A part of the domain, a cutout or a solid region: a box, a circle or a polygon.</summary>
internal sealed record Area : Region
{
    private const int MostCorners = 1000;

    [Description("The corners of a polygon in order, such as [[0, 0], [4, 0], [0, 3]].")]
    [MaxLength(MostCorners)]
    public double[][]? Polygon { get; init; }

    [Description(
        "In space: the axis along which a circle or polygon runs right through the domain; by default z. "
            + "Their points have the two other coordinates."
    )]
    public Axis? Along { get; init; }

    internal override double[][] Points => Polygon ?? base.Points;

    internal override string Place => Polygon is null ? base.Place : $"with the corner {Names.Point(Polygon[0])}";

    private protected override string? FormFault()
    {
        if (Polygon is null)
        {
            return base.FormFault();
        }

        if (base.Points.Length > 0 || IsRound)
        {
            return "a polygon has only its corners; make the box or circle an entry of its own";
        }

        bool hasCorners = Polygon.Length >= 3 && Polygon.All(corner => corner.Length == 2);
        return hasCorners ? null : "give a polygon three or more corners, each with two coordinates";
    }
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
