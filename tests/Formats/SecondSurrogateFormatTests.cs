using PluginSparse.Surrogates;

namespace PluginSparse.Tests.Formats;

/// <summary>Samples of each kind of predictor in format 2 of <c>surrogate.json</c>. They are never edited.</summary>
public sealed class SecondSurrogateFormatTests
{
    [Fact]
    public void Kriging_gives_the_beams_that_it_was_fitted_to()
    {
        Surrogate surrogate = Load("kriging.json");
        double[] values = new double[2];
        double[] deviations = new double[2];

        // A steel cantilever of 150 × 25 × 4 mm under 20 N bends by 4 F L³ / (E w t³).
        surrogate.EvaluateDeviations([2, 150, 25, 4], values, deviations);

        Assert.Equal(["aluminium", "brass", "steel"], surrogate.Inputs[0].Labels);
        Assert.Equal(80 * Math.Pow(150, 3) / (210e3 * 25 * 64), values[0], 2 * deviations[0]);
        Assert.Equal(7.85e-3 * 150 * 25 * 4, values[1], 2 * deviations[1]);
        Assert.InRange(deviations[0], 0.001, 0.02);
        Assert.Equal(("auto", 59, 2), (surrogate.Name, surrogate.Runs, surrogate.Errors.Count));
    }

    [Fact]
    public void A_spline_over_steps_and_listed_values_gives_its_product()
    {
        Surrogate surrogate = Load("spline.json");

        Assert.Equal(35 * 1.25, surrogate.Value(35, 1.25), 1e-6);
        Assert.Equal((5, 4), (surrogate.Inputs[0].Step, surrogate.Inputs[1].Values.Count));
    }

    [Fact]
    public void A_blend_of_every_kind_of_member_gives_what_it_gave()
    {
        double[] numbers = new double[4];

        Load("blend.json").EvaluateDeviations([4, 0.1, 1], numbers.AsSpan(0, 2), numbers.AsSpan(2));

        Assert.Equal([1.07372626183, 1.83508881393, 0.79411675081, 0.97884412239], numbers, (a, b) =>
            Math.Abs(a - b) < 1e-9
        );
    }

    private static Surrogate Load(string file) =>
        Surrogate.Load(Path.Combine(Installed.Repository, "tests", "Formats", "Version2Surrogate", file));
}
