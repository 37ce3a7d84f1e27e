using System.Globalization;
using System.Text;
using PluginSparse.Simulators.Templates;

namespace PluginSparse.Tests.Core.Simulators;

public class TemplateTests
{
    // What Python's format() gives.
    [Theory]
    [InlineData("{x:.6e}", 6.775e-5, "6.775000e-05")]
    [InlineData("{x:10.4f}", -3.14159, "   -3.1416")]
    [InlineData("{x:<8.2f}|", 0.125, "0.12    |")]
    [InlineData("{x:+09.2f}", 0.375, "+00000.38")]
    [InlineData("{x:.2E}", 9.996e99, "1.00E+100")]
    [InlineData("{x:.3e}", 0, "0.000e+00")]
    [InlineData("{x:g} {x:.3g} {x:#.8g}", 1234.5, "1234.5 1.23e+03 1234.5000")]
    [InlineData("{x:g}", 0.00001, "1e-05")]
    [InlineData("{x:#.0f} {x:5d} {id:04d}", 12, "12.    12 0007")]
    public void Formats_are_those_of_C_and_Python(string template, double value, string filled) =>
        Assert.Equal(filled, Fill(template, value));

    [Theory]
    [InlineData(6.775000000000001e-05, "6.775e-05")]
    [InlineData(1e-5, "1.0e-05")]
    [InlineData(0.30000000000000004, "0.30000000000000004")]
    [InlineData(12, "12")]
    public void A_plain_number_fits_a_field_and_is_a_number_in_YAML(double value, string filled) =>
        Assert.Equal(filled, Fill("{x}", value));

    [Fact]
    public void No_plain_number_has_more_than_20_characters_or_changes_when_it_is_written_again()
    {
        var random = new Random(3);
        for (int trial = 0; trial < 2000; trial++)
        {
            double value = (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-120, 120) / (1 + (trial % 2 * 9)));
            string text = TemplateNumber.Write(value);
            double read = double.Parse(text, CultureInfo.InvariantCulture);
            Assert.InRange(text.Length, 1, 20);
            Assert.Equal(1, read / value, 1e-12);
            Assert.Equal(text, TemplateNumber.Write(read));
        }
    }

    [Theory]
    [InlineData("{NAME}", "${x} {x} {{x}} {x:10} {other}", "${x} 12.5 {12.5} {x:10} {other}")]
    [InlineData("@NAME@", "{x} a@b @x@@x:.2f@", "{x} a@b 12.512.50")]
    [InlineData("${NAME}", "{x} ${x}", "{x} 12.5")]
    [InlineData("$NAME", "$x $xy $x.", "12.5 $xy 12.5.")]
    [InlineData("{NAME}", "{metal} {metal:8s}|", "steel steel   |")]
    [InlineData("{NAME}", "\0{x}", "\0{x}")]
    public void Only_placeholders_are_replaced(string placeholder, string template, string filled) =>
        Assert.Equal(filled, Fill(template, 12.5, placeholder));

    private static string Fill(string template, double value, string placeholder = "{NAME}")
    {
        var simulator = new Simulator
        {
            Parameters = ["x", "metal"],
            Labels = new Dictionary<string, IReadOnlyList<string>> { ["metal"] = ["brass", "steel"] },
            Outputs = [],
            WorkingFolder = ".",
            Placeholder = placeholder,
        };
        var values = new RunValues(simulator, new RunRequest(7, [value, 1], "run"));
        return Encoding.UTF8.GetString(values.FillTemplate(Encoding.UTF8.GetBytes(template)));
    }
}
