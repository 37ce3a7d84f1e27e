using System.Numerics;
using PluginSparse.Algebra;
using PluginSparse.Surrogates;

namespace PluginSparse.Tests.Plugins.Surrogates;

public sealed class KrigingTests
{
    private const string Kriging = "kriging";

    [Theory]
    [InlineData(KernelShape.Gaussian)]
    [InlineData(KernelShape.Matern52)]
    [InlineData(KernelShape.Matern32)]
    [InlineData(KernelShape.Exponential)]
    public void Each_shape_is_the_textbooks(KernelShape shape)
    {
        double Plain(double r) =>
            shape switch
            {
                KernelShape.Gaussian => Math.Exp(-r * r / 2),
                KernelShape.Matern52 => (1 + (Math.Sqrt(5) * r) + (5 * r * r / 3)) * Math.Exp(-Math.Sqrt(5) * r),
                KernelShape.Matern32 => (1 + (Math.Sqrt(3) * r)) * Math.Exp(-Math.Sqrt(3) * r),
                _ => Math.Exp(-r),
            };

        for (double r = 0.01; r < 12; r *= 1.3)
        {
            Assert.Equal(1, shape.At(Vector.Create(-r), out Vector<double> slope)[0] / Plain(r), 1e-13);
            Assert.Equal((Plain(r - 1e-6) - Plain(r + 1e-6)) / 2e-6, slope[0], 1e-8);
        }
    }

    [Fact]
    public void It_passes_through_exact_runs_and_doubts_more_the_farther_it_is_from_them()
    {
        RunTable runs = Runs.Of(2, 30, Wave) with { Noise = [0] };
        double[] values = new double[3];
        double[] deviations = new double[3];

        runs.FitBy(Kriging).TryDeviations([.. runs.Points[4], 1, 1, 1.5, 1.5], values, deviations);

        Assert.Equal(runs.Values[0][4], values[0], 1e-4);
        Assert.True(10 * deviations[0] < deviations[1] && 2 * deviations[1] < deviations[2]);
    }

    [Fact]
    public void What_it_says_of_a_run_left_out_is_what_a_fit_without_that_run_says()
    {
        RunTable runs = Runs.Of(2, 25, x => Math.Abs(x[0] - 0.4) + x[1]) with { Effort = FitEffort.Brief };
        IPredictor whole = runs.FitBy(Kriging);
        int[] byValue = [.. Enumerable.Range(0, 25).OrderBy(row => runs.Values[0][row])];
        foreach (int row in byValue[8..12])
        {
            RunTable rest = runs.Rows([.. byValue.Except([row])]) with { Earlier = whole, Effort = FitEffort.Least };
            Assert.Equal(rest.FitBy(Kriging).PredictEach([runs.Points[row]], 1)[0][0], whole.LeftOut![0][row], 1e-7);
        }
    }

    [Fact]
    public void Its_gradient_is_that_of_its_values()
    {
        IPredictor predictor = Runs.Of(2, 30, x => Math.Exp(3 * Wave(x)), noise: 0.01).FitBy(Kriging);
        double[] gradient = new double[2];
        predictor.TryGradients([0.3, 0.6], new double[1], gradient);

        const double Step = 1e-4;
        double[] near = predictor.PredictEach(
            [
                [0.3 + Step, 0.6],
                [0.3 - Step, 0.6],
                [0.3, 0.6 + Step],
                [0.3, 0.6 - Step],
            ],
            1
        )[0];
        Assert.Equal((near[0] - near[1]) / (2 * Step), gradient[0], 1e-3);
        Assert.Equal((near[2] - near[3]) / (2 * Step), gradient[1], 1e-3);
    }

    [Fact]
    public void An_output_that_spans_decades_is_fitted_on_a_log_scale()
    {
        static double Growth(double[] x) => Math.Exp((5 * x[0]) - (3 * x[1]) + (2 * x[2]));
        IPredictor predictor = Runs.Of(3, 30, Growth).FitBy(Kriging);

        // The output's standard deviation is about 70.
        Assert.Contains("log scale", predictor.Description);
        Assert.InRange(predictor.Error(3, Growth), 0, 0.1);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0.1)]
    public void Noise_is_measured_and_averaged_out(double? stated)
    {
        IPredictor predictor = (Runs.Of(2, 150, Wave, noise: 0.1) with { Noise = [stated] }).FitBy(Kriging);

        Assert.InRange(predictor.Noise![0], 0.08, 0.12);
        Assert.InRange(predictor.Error(2, Wave), 0, 0.05);
    }

    [Theory]
    [InlineData(1e-150, 0)]
    [InlineData(1e150, 0)]
    [InlineData(1, 1e7)]
    public void The_units_of_the_output_do_not_matter(double unit, double zero)
    {
        double Shifted(double[] x) => zero + (unit * Wave(x));
        IPredictor predictor = Runs.Of(2, 40, Shifted).FitBy(Kriging);

        Assert.InRange(predictor.Error(2, Shifted) / unit, 0, 0.01);
        Assert.InRange(predictor.ExpectedErrors![0] / unit, 1e-6, 0.03);
    }

    [Fact]
    public async Task Labels_have_no_order_and_share_what_they_have_in_common()
    {
        Surrogate surrogate = await new StudyDefinition()
            .Parameter("x", 0, 1)
            .Set("parameters.metal.values", (string[])["tin", "zinc", "lead", "iron"])
            .SurrogateAsync("sin(6*x) + 5*(metal == 'zinc') - 2*(metal == 'iron')", "budget=20");

        double[] offsets = [0, 5, 0, -2];
        Assert.All([0, 1, 2, 3], metal =>
            Assert.Equal(Math.Sin(2.4) + offsets[metal], surrogate.Value(0.4, metal), 0.01)
        );
    }

    [Fact]
    public async Task Its_errors_are_honest_on_kinks_peaks_and_hidden_interactions()
    {
        Func<double[], double>[] functions =
        [
            x => Math.Abs(x[0] - (0.6 * x[1]) - 0.1) + x[2],
            x => Math.Exp(-12 * Math.Pow(Vectors.Distance(x, [0.6, 0.3, 0.5]), 2)),
            x => x[2] + (9 * (x[0] - 0.5) * Math.Sin(6 * (x[1] - 0.5))),
            x => Math.Max(x[0] * x[1], 0.5 - x[2]),
            x => 1 / (0.2 + x[0] + (x[1] * x[2])),
        ];
        List<bool> covered = [];
        foreach (Func<double[], double> function in functions)
        {
            StudyDefinition study = Installed.Cube(3).Function("f", point => function([.. point.Values])).Budget(50);
            Surrogate surrogate = (await study.RunAsync()).Surrogate!;
            Assert.InRange(surrogate.Errors[0].Rms / surrogate.Predictor.Error(3, function), 1.0 / 3, 3);

            RunTable unseen = Runs.Of(3, 300, function, seed: 5);
            double[] values = new double[300];
            double[] deviations = new double[300];
            surrogate.EvaluateDeviations([.. unseen.Points.SelectMany(point => point)], values, deviations);
            covered.AddRange(values.Select((value, k) => Math.Abs(value - unseen.Values[0][k]) <= 2 * deviations[k]));
        }

        Assert.InRange(covered.Average(isCovered => isCovered ? 1.0 : 0), 0.88, 0.99);
    }

    private static double Wave(double[] x) => Math.Sin((3 * x[0]) + (2 * x[1] * x[1]));
}
