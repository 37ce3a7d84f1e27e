using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Benchmarks;

/// <summary>A function on a box, with its minimum. Each seed gives another placement of it.</summary>
internal sealed record TestProblem(
    string Name,
    int Dimension,
    double Lower,
    double Upper,
    double Minimum,
    Func<int, Func<double[], double>> Function
);

internal static class Problems
{
    /// <summary>The problems of the thesis' appendix B on which the peers were scored.</summary>
    public static TestProblem[] Thesis { get; } =
    [
        Fixed("branin02", 2, -5, 15, 5.558914403894, x =>
            Square((-51 * x[0] * x[0] / (40 * Math.PI * Math.PI)) + (5 * x[0] / Math.PI) + x[1] - 6)
            + ((10 - (5 / (4 * Math.PI))) * Math.Cos(x[0]) * Math.Cos(x[1]))
            + Math.Log((x[0] * x[0]) + (x[1] * x[1]) + 1)
            + 10
        ),
        Fixed("goldstein-price", 2, -2, 2, 3e-4, x =>
            1e-4
            * (
                1
                + (
                    Square(x[0] + x[1] + 1)
                    * (19 - (14 * x[0]) + (3 * x[0] * x[0]) - (14 * x[1]) + (6 * x[0] * x[1]) + (3 * x[1] * x[1]))
                )
            )
            * (
                30
                + (
                    Square((2 * x[0]) - (3 * x[1]))
                    * (18 - (32 * x[0]) + (12 * x[0] * x[0]) + (48 * x[1]) - (36 * x[0] * x[1]) + (27 * x[1] * x[1]))
                )
            )
        ),
        Fixed("schwefel06", 2, -6, 4, 0, x =>
            Math.Max(Math.Abs(x[0] + (2 * x[1]) - 7), Math.Abs((2 * x[0]) + x[1] - 5))
        ),
        .. ((int[])[2, 4, 6]).Select(d => Fixed($"ackley-{d}", d, 1.5, 6.5, 6.559645375628, Ackley)),
        .. ((int[])[2, 4, 6]).Select(d =>
            Fixed($"alpine02-{d}", d, 2, 10, -Math.Pow(2.808131180007, d), x =>
                -x.Aggregate(1.0, (product, z) => product * Math.Sqrt(z) * Math.Sin(z))
            )
        ),
        Fixed("schwefel22-4", 4, -3, 7, 0, x =>
            x.Sum(Math.Abs) + x.Aggregate(1.0, (product, z) => product * Math.Abs(z))
        ),
    ];

    /// <summary>Rotated, ill-conditioned, kinked, noisy and many-basin functions, most after the BBOB suite (Hansen et al., 2009).</summary>
    public static TestProblem[] Wider { get; } =
    [
        .. ((int[])[2, 5, 10]).Select(d =>
            Rotated("rosenbrock", d, z =>
                Enumerable
                    .Range(0, d - 1)
                    .Sum(t => (100 * Square((0.4 * z[t + 1]) + 1 - Square((0.4 * z[t]) + 1))) + Square(0.4 * z[t]))
            )
        ),
        .. ((int[])[4, 10]).Select(d =>
            Rotated("ellipsoid", d, z => z.Select((x, t) => Math.Pow(1e6, t / (d - 1.0)) * x * x).Sum())
        ),
        Rotated("cosh-valley", 6, z => z.Select((x, t) => Math.Pow(1e3, t / 5.0) * (Math.Cosh(x) - 1)).Sum()),
        Rotated("bowl", 20, z => z.Select((x, t) => (1 + (t / 2.0)) * (Math.Exp(0.3 * x) - 1 - (0.3 * x))).Sum()),
        Rotated("powers", 5, z => z.Select((x, t) => Math.Pow(Math.Abs(x), 2 + t)).Sum()),
        Rotated("cone", 3, z => Math.Sqrt(z.Select((x, t) => Math.Pow(10, t) * x * x).Sum())),
        Rotated("l1", 4, z => z.Sum(Math.Abs)),
        Rotated("max", 6, z => z.Max(Math.Abs)),
        Rotated("ridge", 3, z => (z[0] * z[0]) + (z[1] * z[1]) + (10 * Math.Abs(z[2]))),
        Rotated("six-digits", 4, z =>
            Math.Round(1 + z.Select((x, t) => (t + 1) * (Math.Cosh(x / 3) - 1)).Sum(), 6) - 1
        ),
        .. ((int[])[2, 4]).Select(d => Rotated("rastrigin", d, Rastrigin)),
        .. ((int[])[2, 5]).Select(d => Rotated("ackley", d, z => Ackley(Vectors.Scale(2, z)))),
        Rotated("griewank", 3, z =>
            1
            + z.Sum(x => x * x / 40)
            - z.Select((x, t) => Math.Cos(10 * x / Math.Sqrt(t + 1))).Aggregate((a, b) => a * b)
        ),
        Rotated("levy", 4, z =>
            z.Sum(x =>
                (0.1 * x * x * (1 + (10 * Square(Math.Sin((Math.PI * x / 2) + 1)))))
                + (0.1 * Square(Math.Sin(Math.PI * x / 2)))
            )
        ),
        .. ((int[])[2, 4, 7]).Select(d => new TestProblem($"peaks-{d}", d, -5, 5, 0, seed => Peaks(d, seed))),
        new("rastrigin-separable-5", 5, -5, 5, 0, seed =>
            Centre(5, new Random(seed)) is var centre ? x => Rastrigin(Vectors.Subtract(x, centre)) : null!
        ),
        Fixed("styblinski-tang-8", 8, -5, 5, -39.16616570377142 * 8, x =>
            x.Sum(z => Math.Pow(z, 4) - (16 * z * z) + (5 * z)) / 2
        ),
        Fixed("schwefel26-3", 3, -470, 470, -418.9828872724338 * 3, x =>
            -x.Sum(z => z * Math.Sin(Math.Sqrt(Math.Abs(z))))
        ),
        Fixed("michalewicz-5", 5, 0, Math.PI, -4.687658179088, x =>
            -x.Select((z, t) => Math.Sin(z) * Math.Pow(Math.Sin((t + 1) * z * z / Math.PI), 20)).Sum()
        ),
        Fixed("shubert-2", 2, -10, 10, -186.730908831024, x =>
            x.Aggregate(1.0, (product, z) => product * Enumerable.Range(1, 5).Sum(j => j * Math.Cos(((j + 1) * z) + j)))
        ),
        Fixed("forrester-1", 1, 0, 1, -6.020740055767, x => Square((6 * x[0]) - 2) * Math.Sin((12 * x[0]) - 4)),
    ];

    public static double Ackley(double[] x) =>
        (-20 * Math.Exp(-Math.Sqrt(x.Average(z => z * z)) / 5))
        - Math.Exp(x.Average(z => double.CosPi(2 * z)))
        + 20
        + Math.E;

    private static double Square(double x) => x * x;

    private static double Rastrigin(double[] z) => z.Sum(x => (x * x) + 10 - (10 * double.CosPi(2 * x)));

    private static TestProblem Fixed(
        string name,
        int d,
        double lower,
        double upper,
        double minimum,
        Func<double[], double> function
    ) => new(name, d, lower, upper, minimum, _ => function);

    private static double[] Centre(int d, Random random) => [.. random.NextPoint(d).Select(u => (7 * u) - 3.5)];

    private static TestProblem Rotated(string name, int d, Func<double[], double> function) =>
        new($"{name}-{d}", d, -5, 5, 0, seed =>
        {
            Func<double[], double[]> place = Placement(d, new Random((1000 * seed) + name.Length + d));
            return x => function(place(x));
        });

    private static Func<double[], double[]> Placement(int d, Random random)
    {
        double[] centre = Centre(d, random);
        double[] rotation = MathNet
            .Numerics.LinearAlgebra.Matrix<double>.Build.Dense(d, d, random.NextNormal(d * d))
            .QR()
            .Q.ToRowMajorArray();
        return x => Vectors.Multiply(rotation, Vectors.Subtract(x, centre));
    }

    // The lowest of twelve tilted wells of different depths, with no trend that leads to the deepest.
    private static Func<double[], double> Peaks(int d, int seed)
    {
        var random = new Random((1000 * seed) + d);
        var wells = Enumerable
            .Range(0, 12)
            .Select(k =>
                (
                    Depth: k == 0 ? 10 : 3 + (6 * random.NextDouble()),
                    Place: Placement(d, random),
                    Widths: random.NextPoint(d)
                )
            )
            .ToArray();
        return x =>
            10
            - wells.Max(well =>
                well.Depth
                * Math.Exp(-well.Place(x).Select((z, t) => Math.Pow(10, well.Widths[t] - 0.5) * z * z).Sum() / (2 * d))
            );
    }
}
