using System.Text;
using PluginSparse.Grids;

namespace PluginSparse.Benchmarks;

/// <summary>The error of regular grids against their points for several bases, as the SVG of the manual.</summary>
internal static class ConvergenceBenchmark
{
    private static readonly (string Basis, int Degree, string Colour)[] s_curves =
    [
        ("hat-modified", 1, "#777777"),
        ("bspline", 3, "#e69f00"),
        ("not-a-knot-modified", 3, "#0072b2"),
        ("clenshaw-curtis-not-a-knot-modified", 3, "#009e73"),
        ("not-a-knot", 3, "#d55e00"),
        ("not-a-knot", 5, "#cc79a7"),
    ];

    public static async Task RunAsync(string[] arguments)
    {
        var svg = new StringBuilder(
            """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 920 430" font-family="sans-serif" font-size="13"><rect width="920" height="430" fill="white"/>"""
        );
        await PanelAsync(svg, 70, 2, "sin(2x + 3y) / (1 + x² + y²/2)", x =>
            Math.Sin((2 * x[0]) + (3 * x[1])) / (1 + (x[0] * x[0]) + (x[1] * x[1] / 2))
        );
        await PanelAsync(svg, 520, 6, "exp(−Σ (xₜ − 0.4)²), six parameters", x =>
            Math.Exp(-x.Sum(z => Math.Pow(z - 0.4, 2)))
        );
        foreach ((int k, (string basis, int degree, string colour)) in s_curves.Index())
        {
            (int x, int y) = (70 + (k / 2 * 230) + (k / 2 == 2 ? 120 : 0), 395 + (k % 2 * 20));
            svg.Append(
                    Invariant(
                        $"""<path d="M{x} {y - 4}h22" stroke="{colour}" stroke-width="3"/><text x="{x + 28}" y="{y}">{basis}, degree {degree}</text>"""
                    )
                )
                .Append('\n');
        }

        await File.WriteAllTextAsync(arguments is [string path] ? path : "convergence.svg", svg + "</svg>\n");
    }

    private static async Task PanelAsync(
        StringBuilder svg,
        int left,
        int d,
        string title,
        Func<double[], double> function
    )
    {
        double X(double points) => left + ((Math.Log10(points) - 1) * 105);
        static double Y(double error) => 35 - (Math.Log10(error) * 30);
        void Add(FormattableString element) => svg.Append(Invariant(element)).Append('\n');
        Add(
            $"""<text x="{left + 180}" y="22" text-anchor="middle" font-weight="bold">{title}</text><text x="{left + 180}" y="370" text-anchor="middle">runs</text>"""
        );
        Add($"""<text transform="translate({left - 48} 185) rotate(-90)" text-anchor="middle">RMS error</text>""");
        for (int power = 0; power >= -10; power -= 2)
        {
            Add(
                $"""<path d="M{left} {Y(Math.Pow(10, power)):0}h365" stroke="#ddd"/><text x="{left - 6}" y="{Y(Math.Pow(10, power)) + 4:0}" text-anchor="end">1e{power}</text>"""
            );
        }

        foreach (int points in (int[])[10, 100, 1000, 10_000])
        {
            Add(
                $"""<path d="M{X(points):0} 35v300" stroke="#ddd"/><text x="{X(points):0}" y="352" text-anchor="middle">{points:N0}</text>"""
            );
        }

        Bench.Header(title, "Degree", "Runs: RMS error");
        foreach ((string basis, int degree, string colour) in s_curves)
        {
            List<(double Points, double Error)> curve = [];
            for (
                int level = 1;
                RegularGrids.Count(d, level, basis.EndsWith("modified", StringComparison.Ordinal) ? null : 1)
                    is double points
                        and < 30_000;
                level++
            )
            {
                curve.Add(
                    (
                        points,
                        (
                            await GenzBenchmark.ErrorAsync(
                                d,
                                function,
                                [$"grid.level={level}", $"basis.name={basis}", $"basis.degree={degree}"]
                            )
                        ).Error
                    )
                );
            }

            curve.RemoveAll(point => point.Points < 10 || point.Error < 1e-10);
            Bench.Row(basis, degree, string.Join(", ", curve.Select(point => $"{point.Points}: {point.Error:0.0e0}")));
            Add(
                $"""<polyline fill="none" stroke="{colour}" stroke-width="2" points="{string.Join(' ', curve.Select(point => $"{X(point.Points):0.#},{Y(point.Error):0.#}"))}"/>"""
            );
            curve.ForEach(point =>
                Add($"""<circle cx="{X(point.Points):0.#}" cy="{Y(point.Error):0.#}" r="3" fill="{colour}"/>""")
            );
        }
    }
}
