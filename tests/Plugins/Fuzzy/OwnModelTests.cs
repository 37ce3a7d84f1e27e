using System.Text.Json.Nodes;

namespace PluginSparse.Tests.Plugins.Fuzzy;

/// <summary>Users' own models, whose cuts have closed forms, with simulators that do not always answer.</summary>
public class OwnModelTests
{
    private const string Oscillator = """
        application = "fuzzy"
        budget = 200
        fuzzy.cuts = 5
        [parameters]
        k.fuzzy.triangular = [80, 130, 150]
        m.fuzzy.trapezoidal = [0.9, 0.98, 1.02, 1.1]
        c.fuzzy.triangular = [2, 3, 4]
        """;

    private static readonly double s_least = Amplitude([150, 0.9, 4]);

    [Fact]
    public async Task One_failed_run_at_an_end_changes_no_cut()
    {
        int runsAtEnd = 0;
        StudyResult result = await RunAsync(fails: x =>
            Amplitude(x) < s_least + 1e-3 && Interlocked.Increment(ref runsAtEnd) == 1
        );
        Assert.Equal(1, result.Failed);
        AssertCuts(result, 1e-3, alpha =>
        {
            double most = double.Lerp(60, 32, alpha);
            double least = Math.Max(double.Lerp(-30, 28, alpha), 0);
            return [100 / double.Hypot(most, 40 - (10 * alpha)), 100 / double.Hypot(least, 20 + (10 * alpha))];
        });
    }

    [Fact]
    public async Task A_failing_region_is_named_and_the_ends_in_it_are_unconfirmed()
    {
        StudyResult result = await RunAsync(fails: x => x[0] is > 125 and < 135);
        JsonArray cuts = Cuts(result);
        Assert.Equal(s_least, (double)cuts[0]!["lower"]!, 1e-3);
        Assert.Equal(5, (double)cuts[0]!["upper"]!, 1e-3);
        Assert.True((bool)cuts[0]!["upper_confirmed"]!);

        // The narrowest cut has k = 130.
        Assert.False((bool)cuts[^1]!["lower_confirmed"]!);
        Assert.Null(cuts[^1]!["lower_run"]);
        Assert.Contains("(predicted)", result.Outcome.Summary[^1]);
        Assert.Matches(@"failed runs have k from 12[56]\S* to 13\S+ No run there", string.Concat(result.Warnings));
        Assert.Contains(result.Warnings, warning => warning.Contains("ends are unconfirmed"));
    }

    [Theory]
    [InlineData("budget=200")]
    [InlineData("budget=41")]
    [InlineData("budget=30")]
    [InlineData("fuzzy.verify=false")]
    public async Task Cuts_are_nested_and_hold_every_run_inside_them(string setting)
    {
        // A fifth of the runs fail, with no pattern.
        StudyResult result = await RunAsync(x => Math.Sin(1e7 * (x[0] + x[1] + x[2])) > 0.8, setting);
        double[] wider = [double.NegativeInfinity, double.PositiveInfinity];
        foreach (JsonNode cut in Cuts(result).OfType<JsonNode>())
        {
            double alpha = (double)cut["alpha"]!;
            double[] ends = [(double)cut["lower"]!, (double)cut["upper"]!];
            double[] Side(double[] from, double[] to) => [.. from.Zip(to, (a, b) => double.Lerp(a, b, alpha))];
            var box = new Box(Side([80, 0.9, 2], [130, 0.98, 3]), Side([150, 1.1, 4], [130, 1.02, 3]));
            Assert.All(result.Evaluations.Where(run => run.Failure is null && box.Contains(run.Point)), run =>
                Assert.InRange(run.Outputs[0], ends[0], ends[1])
            );
            Assert.All(ends, end => Assert.InRange(end, wider[0], wider[1]));
            wider = ends;
        }
    }

    [Fact]
    public async Task The_deflection_of_a_beam_spans_its_corners_in_any_units()
    {
        StudyResult result = await Study(
                """
                outputs.w = "F * L^3 / (3 * E * I)"
                parameters.F.fuzzy.triangular = [800, 1000, 1500]
                parameters.L = { lower = 2, upper = 2 }
                parameters.E.fuzzy.trapezoidal = [1.9e11, 2.0e11, 2.1e11, 2.2e11]
                parameters.I = { lower = 4e-6, upper = 5e-6 }
                """
            )
            .RunAsync();
        AssertCuts(result, 1e-9, alpha =>
            [
                (800 + (200 * alpha)) * 8 / (3 * (2.2e11 - (1e10 * alpha)) * 5e-6),
                (1500 - (500 * alpha)) * 8 / (3 * (1.9e11 + (1e10 * alpha)) * 4e-6),
            ]
        );
    }

    [Fact]
    public async Task A_throw_is_longest_at_45_degrees_while_the_cut_holds_that_angle()
    {
        StudyResult result = await Study(
                """
                outputs.range = "v^2 * sin(2 * angle * pi / 180) / 9.81"
                parameters.v.fuzzy.triangular = [18, 20, 21]
                parameters.angle.fuzzy.triangular = [25, 38, 55]
                """
            )
            .RunAsync();
        static double Range(double v, double angle) => v * v * double.SinPi(angle / 90) / 9.81;
        AssertCuts(result, 1e-3, alpha =>
            [Range(18 + (2 * alpha), 25 + (13 * alpha)), Range(21 - alpha, Math.Min(45, 55 - (17 * alpha)))]
        );
    }

    [Fact]
    public async Task A_clearance_that_closes_has_a_cut_from_zero()
    {
        StudyResult result = await Study(
                """
                outputs.gap = "max(bore - shaft, 0)"
                parameters.bore.fuzzy.triangular = [19.99, 20.02, 20.03]
                parameters.shaft.fuzzy.triangular = [19.98, 20, 20.01]
                """
            )
            .RunAsync();
        AssertCuts(result, 1e-6, alpha => [Math.Max((0.04 * alpha) - 0.02, 0), 0.05 - (0.03 * alpha)]);
    }

    private static double Amplitude(double[] x) => 100 / double.Hypot(x[0] - (100 * x[1]), 10 * x[2]);

    private static StudyDefinition Study(string model) =>
        Installed.Study(model, "application=fuzzy", "budget=200", "fuzzy.cuts=5");

    private static Task<StudyResult> RunAsync(Func<double[], bool> fails, params string[] settings) =>
        Installed
            .Study(Oscillator, settings)
            .Function("f", point => fails([.. point.Values]) ? double.NaN : Amplitude([.. point.Values]))
            .RunAsync();

    private static JsonArray Cuts(StudyResult result) => result.Details!["cuts"]!.AsArray();

    private static void AssertCuts(StudyResult result, double tolerance, Func<double, double[]> endsAt) =>
        Assert.All(Cuts(result), cut =>
        {
            double[] ends = endsAt((double)cut!["alpha"]!);
            Assert.Equal(ends[0], (double)cut["lower"]!, tolerance);
            Assert.Equal(ends[1], (double)cut["upper"]!, tolerance);
            Assert.True((bool)cut["lower_confirmed"]! && (bool)cut["upper_confirmed"]!);
        });
}
