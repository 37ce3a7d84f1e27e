using System.Diagnostics;
using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;

namespace PluginSparse.Benchmarks;

/// <summary>
/// The accuracy of studies with uncertain parameters, and the product's own time for each: their runs are formulas.
/// An argument picks one table: events, spread or design. A second one is the seed.
/// </summary>
internal static class UncertaintyBenchmark
{
    private const string Standard = "'normal', mean = 0, sd = 1";

    // Problems of the TNO reliability challenge, under its numbers and with its probabilities of g < 0.
    private static readonly (string Name, string Margin, string[] Inputs, double Probability)[] s_events =
    [
        (
            "Four branches",
            "min(3 + 0.1*(x1 - x2)^2 - abs(x1 + x2)/sqrt(2), 7/sqrt(2) - abs(x1 - x2))",
            [Standard, Standard],
            2.223e-3
        ),
        (
            "RP14, a shaft",
            "x1 - 32/(pi*x2^3)*sqrt(x3^2*x4^2/16 + x5^2)",
            [
                "'uniform', lower = 70, upper = 80",
                "'normal', mean = 39, sd = 0.1",
                "'gumbel', mean = 1500, sd = 350",
                "'normal', mean = 400, sd = 0.1",
                "'normal', mean = 250000, sd = 35000",
            ],
            7.729e-4
        ),
        ("RP25, a wedge", "max(x1^2 - 8*x2 + 16, 32 - 16*x1 + x2)", [Standard, Standard], 4.149e-5),
        (
            "RP28, two regions",
            "x1*x2 - 146.14",
            ["'normal', mean = 78064, sd = 11710", "'normal', mean = 0.0104, sd = 0.00156"],
            1.453e-7
        ),
        ("RP33, two planes", "min(3*sqrt(3) - x1 - x2 - x3, 3 - x3)", [Standard, Standard, Standard], 2.575e-3),
        (
            "RP107, a plane",
            "5*sqrt(10) - x1 - x2 - x3 - x4 - x5 - x6 - x7 - x8 - x9 - x10",
            [.. Enumerable.Repeat(Standard, 10)],
            2.867e-7
        ),
    ];

    public static async Task RunAsync(string[] arguments)
    {
        int seed = arguments.Length > 1 ? Bench.Whole(arguments[1]) : 1;
        bool IsWanted(string table) => arguments.Length == 0 || arguments[0] == table;
        if (IsWanted("events"))
        {
            await EventsAsync(seed);
        }

        if (IsWanted("spread"))
        {
            await SpreadAsync(seed);
        }

        if (IsWanted("design"))
        {
            await DesignAsync(seed);
        }
    }

    private static async Task EventsAsync(int seed)
    {
        Bench.Header("Problem", "Parameters", "True", "Error", "Bounds, over the true value", "Time");
        foreach ((string name, string margin, string[] inputs, double truth) in s_events)
        {
            string study =
                $"budget = 100\noutputs.g = '{margin}'\nuncertainty.events = ['g < 0']\n{Parameters(inputs)}";
            (JsonObject details, string time) = await TimeAsync(study, seed);
            JsonNode found = details["events"]![0]!;
            string bounds = $"{(double)found["lower"]! / truth:0.00} to {(double)found["upper"]! / truth:0.00}";
            Bench.Row(name, inputs.Length, $"{truth:0.00e0}", Error(found["probability"], truth), bounds, time);
        }
    }

    // The borehole of Harper and Gupta (1983), beside plain Monte Carlo.
    private static async Task SpreadAsync(int seed)
    {
        const int Samples = 20_000_000;
        const string Flow = "2*pi*x3*(x4 - x6) / (log(x2/x1) * (1 + x3/x5) + 2*x7*x3/(x1^2*x8))";
        var radius = new Normal(0.1, 0.0161812, new Random(1));
        var influence = new LogNormal(7.71, 1.0056, radius.RandomSource);
        (double Lower, double Upper)[] ranges =
        [
            (63070, 115600),
            (990, 1110),
            (63.1, 116),
            (700, 820),
            (1120, 1680),
            (9855, 12045),
        ];
        double Sample(int _)
        {
            double r = radius.Sample();
            double[] x = Array.ConvertAll(ranges, range =>
                ContinuousUniform.Sample(radius.RandomSource, range.Lower, range.Upper)
            );
            double resistance =
                (Math.Log(influence.Sample() / Math.Abs(r)) * (1 + (x[0] / x[2]))) + (2 * x[4] * x[0] / (r * r * x[5]));
            return 2 * Math.PI * x[0] * (x[1] - x[3]) / resistance;
        }

        string[] inputs =
        [
            Invariant($"'normal', mean = {radius.Mean}, sd = {radius.StdDev}"),
            Invariant($"'lognormal', mean = {influence.Mean}, sd = {influence.StdDev}"),
            .. ranges.Select(range => Invariant($"'uniform', lower = {range.Lower}, upper = {range.Upper}")),
        ];
        (JsonObject details, string time) = await TimeAsync(
            $"budget = 100\noutputs.flow = '{Flow}'\n{Parameters(inputs)}",
            seed
        );
        var sampled = new MathNet.Numerics.Statistics.RunningStatistics(Enumerable.Range(0, Samples).Select(Sample));
        JsonNode flow = details["outputs"]!["flow"]!;
        Bench.Header("Problem", "Error of the mean", "Error of the sd", "Time");
        Bench.Row("Borehole", Error(flow["mean"], sampled.Mean), Error(flow["sd"], sampled.StandardDeviation), time);
    }

    // A cantilever's stress is normal, so its least area under a limit on the probability is a problem without chance.
    private static async Task DesignAsync(int seed)
    {
        const string Study = """
            minimize = "w * t"
            subject_to = ["probability(stress > strength) <= 0.0013499"]
            budget = 80
            outputs.stress = "600*y/(w*t^2) + 600*x/(w^2*t)"
            [parameters]
            w = { lower = 1, upper = 4 }
            t = { lower = 1, upper = 4 }
            x = { distribution = "normal", mean = 500, sd = 100 }
            y = { distribution = "normal", mean = 1000, sd = 100 }
            strength = { distribution = "normal", mean = 40000, sd = 2000 }
            """;
        static double Thickness(double w)
        {
            double Index(double t)
            {
                double perY = 600 / (w * t * t);
                double perX = 600 / (w * w * t);
                return (40000 - (1000 * perY) - (500 * perX)) / double.Hypot(2000, 100 * double.Hypot(perY, perX));
            }

            return MathNet.Numerics.RootFinding.Brent.FindRoot(t => Index(t) - 3, 1, 10);
        }

        double width = Enumerable.Range(20_000, 10_000).Select(k => k * 1e-4).MinBy(w => w * Thickness(w));
        (JsonObject details, string time) = await TimeAsync(Study, seed);
        JsonNode design = details["design"]!;
        Bench.Header("Problem", "Error of the area", "Of the width", "Of the thickness", "Time");
        Bench.Row(
            "Cantilever",
            Error(design["objective"], width * Thickness(width)),
            Error(design["parameters"]!["w"], width),
            Error(design["parameters"]!["t"], Thickness(width)),
            time
        );
    }

    private static string Parameters(string[] inputs) =>
        string.Concat(inputs.Select((input, t) => $"parameters.x{t + 1} = {{ distribution = {input} }}\n"));

    private static string Error(JsonNode? found, double truth) => $"{((double)found! / truth) - 1:+0.00%;-0.00%}";

    private static async Task<(JsonObject Details, string Time)> TimeAsync(string study, int seed)
    {
        var clock = Stopwatch.StartNew();
        StudyResult result = await Bench.Runner.RunAsync(StudyDefinition.Parse(study).Set("seed", seed));
        return (result.Details!, Bench.Time(clock.Elapsed.TotalSeconds));
    }
}
