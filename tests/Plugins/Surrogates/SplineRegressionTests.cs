using PluginSparse.Algebra;

namespace PluginSparse.Tests.Plugins.Surrogates;

public sealed class SplineRegressionTests
{
    private const string Regression = "spline-regression";

    [Fact]
    public void It_reproduces_what_its_basis_holds()
    {
        static double Bilinear(double[] x) => 2 + x[0] - (3 * x[1] * x[2]);
        Assert.InRange(Runs.Of(3, 150, Bilinear).FitBy(Regression).Error(3, Bilinear), 0, 1e-7);
    }

    [Fact]
    public void Many_rows_average_their_noise_out_and_those_left_out_measure_it()
    {
        RunTable runs = Runs.Of(2, 10_000, Smooth, noise: 0.1);
        IPredictor predictor = runs.FitBy(Regression);

        // With p functions that matter, least squares misses by about 0.1 √(p / 10,000).
        Assert.InRange(predictor.Error(2, Smooth), 0, 0.012);
        double[] misses = Array.FindAll(Vectors.Subtract(predictor.LeftOut![0], runs.Values[0]), double.IsFinite);
        Assert.InRange(Runs.Rms(misses), 0.095, 0.105);
    }

    [Fact]
    public void Kinks_get_the_basis_of_degree_one()
    {
        static double Kinked(double[] x) => Math.Abs(x[0] - 0.5) + Math.Max(x[1] - 0.25, 0);
        IPredictor predictor = Runs.Of(2, 200, Kinked).FitBy(Regression);

        Assert.Contains("hat", predictor.Description);
        Assert.InRange(predictor.Error(2, Kinked), 0, 1e-3);
    }

    [Theory]
    [InlineData("not-a-knot")]
    [InlineData("clenshaw-curtis-modified")]
    [InlineData("weakly-fundamental")]
    public async Task It_takes_the_basis_that_the_study_names(string basis)
    {
        StudyResult result = await Installed
            .Cube(2)
            .Function("f", point => Smooth([.. point.Values]))
            .With("budget=120", $"surrogate.name={Regression}", $"basis.name={basis}")
            .RunAsync();

        Assert.Equal(basis, result.Surrogate!.Interpolant.Basis.Name);
        Assert.InRange(result.Surrogate.Predictor.Error(2, Smooth), 0, 0.03);
    }

    private static double Smooth(double[] x) => Math.Sin(3 * x[0]) * Math.Exp(-x[1]);
}
