using System.Text;

namespace PluginSparse.Benchmarks;

/// <summary>Two panels of errors against runs, side by side on logarithmic axes, with a legend below them.</summary>
internal sealed class ConvergencePicture
{
    private const int FewestPoints = 10;
    private const int LowestPower = -10;

    // In pixels.
    private const int FirstLeft = 70;
    private const int PanelSpacing = 450;
    private const int Top = 35;
    private const int DecadeWidth = 105;
    private const int DecadeHeight = 30;
    private const int LegendTop = 395;
    private const int LegendRowHeight = 20;
    private static readonly int[] s_legendColumns = [70, 300, 650];

    private static readonly int[] s_marks = [10, 100, 1000, 10_000];

    private readonly StringBuilder _elements = new();
    private int _left = FirstLeft - PanelSpacing;

    public string Svg =>
        $"""
            <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 920 430" font-family="sans-serif" font-size="13">
            <rect width="920" height="430" fill="white"/>
            {_elements}</svg>

            """;

    public static bool Shows(double points, double error) => points >= FewestPoints && Math.Log10(error) >= LowestPower;

    public void BeginPanel(string title)
    {
        _left += PanelSpacing;
        Add($"""<text x="{_left + 180}" y="22" text-anchor="middle" font-weight="bold">{title}</text>""");
        Add($"""<text x="{_left + 180}" y="370" text-anchor="middle">runs</text>""");
        Add($"""<text transform="translate({_left - 48} 185) rotate(-90)" text-anchor="middle">RMS error</text>""");
        for (int power = 0; power >= LowestPower; power -= 2)
        {
            double y = Y(double.Exp10(power));
            Add($"""<path d="M{_left} {y:0}h365" stroke="#ddd"/>""");
            Add($"""<text x="{_left - 6}" y="{y + 4:0}" text-anchor="end">1e{power}</text>""");
        }

        foreach (int points in s_marks)
        {
            Add($"""<path d="M{X(points):0} {Top}v300" stroke="#ddd"/>""");
            Add($"""<text x="{X(points):0}" y="352" text-anchor="middle">{points:N0}</text>""");
        }
    }

    public void AddCurve(List<(double Points, double Error)> curve, string colour)
    {
        string corners = string.Join(' ', curve.Select(own => Invariant($"{X(own.Points):0.#},{Y(own.Error):0.#}")));
        Add($"""<polyline fill="none" stroke="{colour}" stroke-width="2" points="{corners}"/>""");
        foreach ((double points, double error) in curve)
        {
            Add($"""<circle cx="{X(points):0.#}" cy="{Y(error):0.#}" r="3" fill="{colour}"/>""");
        }
    }

    public void AddToLegend(int place, string label, string colour)
    {
        int x = s_legendColumns[place / 2];
        int y = LegendTop + (place % 2 * LegendRowHeight);
        Add($"""<path d="M{x} {y - 4}h22" stroke="{colour}" stroke-width="3"/>""");
        Add($"""<text x="{x + 28}" y="{y}">{label}</text>""");
    }

    private static double Y(double error) => Top - (Math.Log10(error) * DecadeHeight);

    private double X(double points) => _left + ((Math.Log10(points) - 1) * DecadeWidth);

    private void Add(FormattableString element) => _elements.Append(Invariant(element)).Append('\n');
}
