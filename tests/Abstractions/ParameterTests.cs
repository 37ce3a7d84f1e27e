using System.Globalization;

namespace PluginSparse.Tests.Abstractions;

public sealed class ParameterTests
{
    [Theory]
    [InlineData("0", "0.1", 11, 0)]
    [InlineData("-0.3", "0.1", 7, 0)]
    [InlineData("20", "5", 15, 0)]
    [InlineData("999.95", "0.001", 400, 0)]
    [InlineData("1.1", "0.7", 90, -30)]
    [InlineData("1.1", "0.7", 90, 40)]
    public void StepsAreTheNumbersThatOneWouldWrite(string lower, string step, int count, int exponent)
    {
        decimal first = decimal.Parse(lower, CultureInfo.InvariantCulture);
        decimal distance = decimal.Parse(step, CultureInfo.InvariantCulture);
        double Written(decimal value) => double.Parse(Invariant($"{value}e{exponent}"), CultureInfo.InvariantCulture);
        double[] expected = [.. Enumerable.Range(0, count).Select(k => Written(first + (k * distance)))];

        var parameter = new Parameter("x", expected[0], expected[^1]) { Step = Written(distance) };

        Assert.Equal(expected, parameter.AllowedValues());
        Assert.Equal(expected, expected.Select(value => parameter.FromUnit(parameter.ToUnit(value))));
        Assert.All(expected, value => Assert.True(parameter.Allows(value)));
        Assert.False(parameter.Allows((expected[0] + expected[1]) / 2));
    }

    [Fact]
    public void AStepNeverPassesTheUpperBound()
    {
        var parameter = new Parameter("x", 0, 1) { Step = 0.35 };

        Assert.Equal([0, 0.35, 0.7], parameter.AllowedValues());
        Assert.Equal(0.7, parameter.FromUnit(1));
    }

    [Fact]
    public void ListedValuesLieInTheCubeByTheirSize()
    {
        Parameter gauge = Parameter.OfValues("gauge", [2, 0.8, 1.25, 1]);

        Assert.Equal([0.8, 1, 1.25, 2], gauge.AllowedValues());
        Assert.Equal(1.25, gauge.FromUnit(0.6));
        Assert.Equal(0.375, gauge.Snap(0.6), 1e-15);
        Assert.Equal(0.625, gauge.UnitSpacing(0.6), 1e-15);
        Assert.Equal([0.8, 2, 2], [gauge.Neighbour(1, -1), gauge.Neighbour(1, 2), gauge.Neighbour(2, 1)]);
        Assert.Equal(gauge, Parameter.OfValues("gauge", [0.8, 1, 1.25, 2]));
    }

    [Fact]
    public void LabelsShareTheCubeEquallyAndComeBackFromIt()
    {
        Parameter solvent = Parameter.OfLabels("solvent", ["water", "ethanol", "toluene"]);

        IEnumerable<string> drawn = Enumerable
            .Range(0, 300)
            .Select(k => solvent.Text(solvent.FromUnit((k + 0.5) / 300)));

        Assert.Equal([100, 100, 100], drawn.CountBy(label => label).Select(entry => entry.Value));
        Assert.Equal([0, 1, 2], solvent.AllowedValues().Select(index => solvent.FromUnit(solvent.ToUnit(index))));
    }
}
