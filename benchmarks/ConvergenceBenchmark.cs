using PluginSparse.Grids;

namespace PluginSparse.Benchmarks;

/// <summary>The error of regular grids against their points for several bases, as the SVG of the manual.</summary>
internal static class ConvergenceBenchmark
{
    private const int MostPoints = 30_000;

    private static readonly (string Basis, int Degree, string Colour)[] s_curves =
    [
        ("hat-modified", 1, "#777777"),
        ("bspline", 3, "#e69f00"),
        ("not-a-knot-modified", 3, "#0072b2"),
        ("clenshaw-curtis-not-a-knot-modified", 3, "#009e73"),
        ("not-a-knot", 3, "#d55e00"),
        ("not-a-knot", 5, "#cc79a7"),
    ];

    private static readonly (string Title, int Dimension, Func<double[], double> Function)[] s_panels =
    [
        ("sin(2x + 3y) / (1 + x² + y²/2)", 2, x =>
            Math.Sin((2 * x[0]) + (3 * x[1])) / (1 + (x[0] * x[0]) + (x[1] * x[1] / 2))
        ),
        ("exp(−Σ (xₜ − 0.4)²), six parameters", 6, x => Math.Exp(-x.Sum(z => Math.Pow(z - 0.4, 2)))),
    ];

    public static async Task RunAsync(string[] arguments)
    {
        var picture = new ConvergencePicture();
        foreach ((string title, int dimension, Func<double[], double> function) in s_panels)
        {
            picture.BeginPanel(title);
            Bench.Header(title, "Degree", "Runs: RMS error");
            foreach ((string basis, int degree, string colour) in s_curves)
            {
                List<(double Points, double Error)> curve = await MeasureAsync(dimension, function, basis, degree);
                curve.RemoveAll(point => !ConvergencePicture.Shows(point.Points, point.Error));
                Bench.Row(
                    basis,
                    degree,
                    string.Join(", ", curve.Select(point => $"{point.Points}: {point.Error:0.0e0}"))
                );
                picture.AddCurve(curve, colour);
            }
        }

        foreach ((int place, (string basis, int degree, string colour)) in s_curves.Index())
        {
            picture.AddToLegend(place, $"{basis}, degree {degree}", colour);
        }

        await File.WriteAllTextAsync(arguments is [string path] ? path : "convergence.svg", picture.Svg);
    }

    private static async Task<List<(double Points, double Error)>> MeasureAsync(
        int dimension,
        Func<double[], double> function,
        string basis,
        int degree
    )
    {
        int? boundary = basis.EndsWith("modified", StringComparison.Ordinal) ? null : 1;
        double Points(int level) => RegularGrids.Count(dimension, level, boundary);
        List<(double Points, double Error)> curve = [];
        for (int level = 1; Points(level) < MostPoints; level++)
        {
            string[] settings = [$"grid.level={level}", $"basis.name={basis}", $"basis.degree={degree}"];
            TrueError error = await TrueError.MeasureAsync(dimension, function, settings);
            curve.Add((Points(level), error.Rms));
        }

        return curve;
    }
}
