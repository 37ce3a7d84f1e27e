using System.Text.Json.Nodes;
using PluginSparse.Surrogates;

namespace PluginSparse.Tests.Core.Surrogates;

/// <summary>What the toolkit makes of a predictor that has nothing but values.</summary>
public class AnyPredictorTests
{
    [Fact]
    public void The_sampled_analysis_of_Ishigamis_function_meets_its_closed_form()
    {
        static double Ishigami(double[] x) =>
            Math.Sin(x[0]) * (1 + (0.1 * Math.Pow(x[2], 4))) + (7 * Math.Pow(Math.Sin(x[1]), 2));
        Analysis analysis = Analysis.Of(
            Of(Ishigami, [.. "abc".Select(name => new Parameter($"{name}", -Math.PI, Math.PI))])
        )[0];
        double first = Math.Pow(1 + (0.1 * Math.Pow(Math.PI, 4) / 5), 2) / 2;
        double second = 49.0 / 8;
        double joint = 0.01 * Math.Pow(Math.PI, 8) * 8 / 225;
        double variance = first + second + joint;
        Assert.Equal(3.5, analysis.Mean, 1e-3);
        Assert.Equal(variance, analysis.Variance, 1e-2);
        Assert.Equal([first, second, 0], analysis.FirstOrder, (part, share) =>
            Math.Abs((part / variance) - share) < 2e-3
        );
        Assert.Equal([first + joint, second, joint], analysis.Total, (part, share) =>
            Math.Abs((part / variance) - share) < 2e-3
        );
    }

    [Fact]
    public void Listed_values_and_labels_count_alike_and_the_integral_is_over_the_users_units()
    {
        Surrogate surrogate = Of(
            x => x[0] + x[1] + x[2],
            Parameter.OfValues("gauge", [1, 2, 9]),
            Parameter.OfLabels("metal", ["tin", "zinc", "lead"]),
            new Parameter("size", 1, Math.E) { Scale = Scale.Log }
        );
        Analysis analysis = Analysis.Of(surrogate)[0];
        Assert.Equal(4 + 1 + (Math.E - 1), analysis.Mean, 1e-3);
        Assert.Equal(8 * (Math.E - 1) * (4 + 1 + ((Math.E + 1) / 2)), analysis.Integral, 0.02);
    }

    [Theory]
    [InlineData(2, 3)]
    [InlineData(1, 10)]
    public void Differences_give_the_derivatives_in_the_users_units_up_to_the_boundary(double x, double y)
    {
        Surrogate surrogate = Of(
            p => p[0] * p[0] * p[1],
            new Parameter("x", 1, 4),
            new Parameter("y", 1, 10) { Scale = Scale.Log }
        );
        double[] found = new double[7];
        surrogate.Evaluate([x, y], found.AsSpan(0, 1), found.AsSpan(1, 2), found.AsSpan(3));
        Assert.Equal([x * x * y, 2 * x * y, x * x, 2 * y, 2 * x, 2 * x, 0], found, (a, b) => Math.Abs(a - b) < 2e-3);
    }

    private static Surrogate Of(Func<double[], double> function, params Parameter[] parameters)
    {
        var space = new ParameterSpace(parameters);
        return Surrogate.Of(space, new FittedSurrogate("formula", new Formula(space, function), ["f"]));
    }

    private sealed class Formula(ParameterSpace space, Func<double[], double> function) : IPredictor
    {
        public void Predict(ReadOnlySpan<double> points, Span<double> values)
        {
            for (int k = 0; k < values.Length; k++)
            {
                values[k] = function(space.FromUnit(points.Slice(k * space.Dimension, space.Dimension)));
            }
        }

        public JsonNode Store() => new JsonObject();
    }
}
