namespace PluginSparse;

/// <summary>Something for the report to show. All its texts are plain text, and numbers that are not finite leave a gap.</summary>
public abstract record Figure
{
    private protected Figure(string title) => Title = title;

    /// <summary>The heading.</summary>
    public string Title { get; }

    /// <summary>A sentence on how to read it.</summary>
    public string? Caption { get; init; }
}

/// <summary>Curves and points over two axes.</summary>
/// <param name="Title">The heading.</param>
/// <param name="XLabel">The name of the horizontal axis.</param>
/// <param name="YLabel">The name of the vertical axis.</param>
/// <param name="Series">What is drawn.</param>
public sealed record Chart(string Title, string XLabel, string YLabel, IReadOnlyList<Series> Series) : Figure(Title)
{
    /// <summary>The scale of the horizontal axis.</summary>
    public Scale XScale { get; init; }

    /// <summary>The scale of the vertical axis.</summary>
    public Scale YScale { get; init; }
}

/// <summary>One curve, or one set of points.</summary>
/// <param name="Name">Its name in the legend.</param>
/// <param name="X">The horizontal coordinates.</param>
/// <param name="Y">As many vertical coordinates.</param>
public sealed record Series(string Name, IReadOnlyList<double> X, IReadOnlyList<double> Y)
{
    /// <summary>Whether a line joins the points; otherwise each is a dot.</summary>
    public bool IsLine { get; init; } = true;
}

/// <summary>A few numbers for each of some named things, as bars beside the names.</summary>
/// <param name="Title">The heading.</param>
/// <param name="Label">The name of the axis of the numbers.</param>
/// <param name="Names">The things, from top to bottom.</param>
/// <param name="Bars">What is drawn.</param>
public sealed record BarChart(string Title, string Label, IReadOnlyList<string> Names, IReadOnlyList<Bars> Bars)
    : Figure(Title)
{
    /// <summary>The scale of the numbers. On a log scale a bar has no start, so a dot marks its end.</summary>
    public Scale Scale { get; init; }
}

/// <summary>The bars of one colour.</summary>
/// <param name="Name">Their name in the legend.</param>
/// <param name="Values">One for each of <see cref="BarChart.Names"/>.</param>
public sealed record Bars(string Name, IReadOnlyList<double> Values);

/// <summary>A function of two variables, in colours with contour lines.</summary>
/// <param name="Title">The heading; it names the function.</param>
/// <param name="XLabel">The name of the horizontal axis.</param>
/// <param name="YLabel">The name of the vertical axis.</param>
/// <param name="X">Increasing horizontal coordinates.</param>
/// <param name="Y">Increasing vertical coordinates.</param>
/// <param name="Values">One row per entry of <paramref name="Y"/>, each with a value per entry of <paramref name="X"/>.</param>
public sealed record ContourPlot(
    string Title,
    string XLabel,
    string YLabel,
    IReadOnlyList<double> X,
    IReadOnlyList<double> Y,
    IReadOnlyList<double[]> Values
) : Figure(Title)
{
    /// <summary>What is drawn on top.</summary>
    public IReadOnlyList<Series> Series { get; init; } = [];
}

/// <summary>A drawing of the application's own. It is shown as an image, so no script in it runs.</summary>
/// <param name="Title">The heading.</param>
/// <param name="Svg">A whole SVG document.</param>
public sealed record Drawing(string Title, string Svg) : Figure(Title);
