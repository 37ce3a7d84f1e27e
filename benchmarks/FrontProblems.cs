namespace PluginSparse.Benchmarks;

/// <summary>A study with several objectives, and the box in which its hypervolume is measured.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Study">Makes the study, without a budget.</param>
/// <param name="Ideal">Each objective's best value on the true front.</param>
/// <param name="Nadir">Each objective's worst value there.</param>
internal sealed record FrontProblem(string Name, Func<StudyDefinition> Study, double[] Ideal, double[] Nadir);

/// <summary>
/// ZDT (Zitzler, Deb and Thiele, 2000), DTLZ2 (Deb, Thiele, Laumanns and Zitzler, 2002) and the welded beam (Deb and
/// Sundar, 2006), each with its usual number of parameters. All are formulas, so the search knows none of their parts.
/// </summary>
internal static class FrontProblems
{
    public static FrontProblem[] All { get; } =
    [
        new("zdt1", () => Zdt("1 - sqrt(x1 / g)"), [0, 0], [1, 1]),
        new("zdt3", () => Zdt("1 - sqrt(x1 / g) - x1 / g * sin(10 * pi * x1)"), [0, -0.7734], [0.8518, 1]),
        new("dtlz2", () => Dtlz2(objectives: 3, dimension: 12), [0, 0, 0], [1, 1, 1]),
        new("welded-beam", WeldedBeam, [2.381, 0.000439], [36.42, 0.01576]),
    ];

    public static StudyDefinition Dtlz2(int objectives, int dimension)
    {
        string distance = string.Join(" + ", Range(objectives, dimension).Select(t => $"(x{t} - 0.5)^2"));
        string[] formulas = new string[objectives];
        string cosines = $"(1 + {distance})";
        for (int k = 1; k < objectives; k++)
        {
            formulas[^k] = $"{cosines} * sin(pi / 2 * x{k})";
            cosines += $" * cos(pi / 2 * x{k})";
        }

        formulas[0] = cosines;
        return Cube(dimension).Minimize(formulas);
    }

    private static IEnumerable<int> Range(int first, int last) => Enumerable.Range(first, last - first + 1);

    private static StudyDefinition Cube(int dimension) =>
        Range(1, dimension).Aggregate(new StudyDefinition(), (study, t) => study.Parameter($"x{t}", 0, 1));

    private static StudyDefinition Zdt(string shape) =>
        Cube(30)
            .Set("outputs.g", $"1 + 9 * ({string.Join(" + ", Range(2, 30).Select(t => $"x{t}"))}) / 29")
            .Minimize("x1", $"g * ({shape})");

    private static StudyDefinition WeldedBeam() =>
        StudyDefinition.Parse(
            """
            minimize = ["1.10471 * h^2 * l + 0.04811 * t * b * (14 + l)", "2.1952 / (t^3 * b)"]
            subject_to = ["shear <= 13600", "bending <= 30000", "h <= b", "buckling >= 6000"]

            [parameters]
            h = { lower = 0.125, upper = 5 }
            l = { lower = 0.1, upper = 10 }
            t = { lower = 0.1, upper = 10 }
            b = { lower = 0.125, upper = 5 }

            [outputs]
            radius = "sqrt(0.25 * (l^2 + (h + t)^2))"
            direct = "6000 / (sqrt(2) * h * l)"
            twist = "6000 * (14 + 0.5 * l) * radius / (2 * 0.707 * h * l * (l^2 / 12 + 0.25 * (h + t)^2))"
            shear = "sqrt(direct^2 + twist^2 + l * direct * twist / radius)"
            bending = "504000 / (t^2 * b)"
            buckling = "64746.022 * (1 - 0.0282346 * t) * t * b^3"
            """
        );
}
