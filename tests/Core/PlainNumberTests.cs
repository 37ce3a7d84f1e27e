using System.Globalization;
using PluginSparse.Files;

namespace PluginSparse.Tests.Core;

public sealed class PlainNumberTests
{
    [Fact]
    public void AnyDoubleInAnyFormatIsReadAsTheRuntimeReadsIt()
    {
        var random = new Random(1);
        string[] formats = ["R", "G17", "G9", "E18", "e3", "F6", "F20"];
        for (int k = 0; k < 20_000; k++)
        {
            double ordinary = (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-8, 20));
            double value = k % 2 == 0 ? ordinary : BitConverter.Int64BitsToDouble(random.NextInt64());
            AssertSame(value.ToString(formats[k % formats.Length], CultureInfo.InvariantCulture));
        }
    }

    [Fact]
    public void AnyTextIsAcceptedOrRefusedAsByTheRuntime()
    {
        var random = new Random(2);
        const string Characters = "00112233445566778899001122334455..eE+-, p/:\u0130\u0661";
        for (int k = 0; k < 200_000; k++)
        {
            AssertSame(new string(random.GetItems<char>(Characters, random.Next(26))));
        }
    }

    [Theory]
    [InlineData("9007199254740993")]
    [InlineData("9007199254740993.0000001")]
    [InlineData("2.2250738585072011e-308")]
    [InlineData("2.4703282292062328e-324")]
    [InlineData("1.7976931348623159e308")]
    [InlineData("-0")]
    [InlineData("nan")]
    [InlineData("-inf")]
    public void NumbersAtTheEdgesAreReadAsByTheRuntime(string text) => AssertSame(text);

    private static void AssertSame(string text)
    {
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double expected);
        bool isFinite = isNumber && double.IsFinite(expected);
        Assert.True(isFinite == PlainNumber.TryParse(text, out double value), text);
        Assert.True(
            !isFinite || BitConverter.DoubleToInt64Bits(expected) == BitConverter.DoubleToInt64Bits(value),
            text
        );
    }
}
