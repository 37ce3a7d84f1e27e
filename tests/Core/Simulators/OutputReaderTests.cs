using System.Text;
using PluginSparse.Simulators;

namespace PluginSparse.Tests.Core.Simulators;

public class OutputReaderTests
{
    [Theory]
    [InlineData("drag = 1.5\nlift = -2e3\n")]
    [InlineData("  DRAG:1.5 N\r\nLift   =  -2.0E+03 at= 7\r\n")]
    [InlineData("drag = 9\nlift = 9\ndrag = 0.15D+01\nlift = -2000.\nmax drag = 4\ndrag: done")]
    [InlineData("drag=1.5, lift=-2000")]
    [InlineData("log {line}\n{\"Drag\": 1.5, \"more\": {\"lift\": 0}, \"lift\": -2000}\nbye")]
    [InlineData("{\n  \"drag\": 1.5,\n  \"lift\": -2000\n}\n")]
    [InlineData("1 2\n1.5 -2d3\n\n")]
    [InlineData("drag,lift\n1.5,-2000")]
    public void Each_way_of_printing_outputs_is_read(string text) => Assert.Equal([1.5, -2000], Read(text).Outputs);

    [Theory]
    [InlineData("drag = 1", "'lift' is missing")]
    [InlineData("drag = 1\n3 4", "'lift' is missing")]
    [InlineData("1 2 3", "'drag' is missing")]
    [InlineData("drag = 1\nlift = 2\nlift = nan", "not a finite number")]
    [InlineData("drag = 1\nlift = 2\nlift = *******", "not a finite number")]
    [InlineData("drag = 1\nlift = 1e999", "not a finite number")]
    [InlineData("drag = 1,5\nlift = 2", "not a finite number")]
    [InlineData("drag = 1.#INF\nlift = 2", "not a finite number")]
    [InlineData("{\"drag\": 1, \"lift\": NaN}", "not a finite number")]
    [InlineData("{\"drag\": 1, \"lift\": null}", "not a finite number")]
    public void A_missing_or_non_finite_output_is_a_failure(string text, string cause) =>
        Assert.Contains(cause, Read(text).Failure);

    [Fact]
    public void Fortran_drops_the_letter_from_a_long_exponent() =>
        Assert.Equal(1.5e-300, Read("drag = 1.5-300\nlift = 0").Outputs[0]);

    [Fact]
    public void An_output_before_a_huge_line_is_kept() =>
        Assert.Equal([1, 2], Read("drag = 1\n" + new string('x', 5_000_000) + "drag = 7\nlift = 2").Outputs);

    private static RunOutcome Read(string text)
    {
        var reader = new OutputReader(["drag", "lift"]);
        reader.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)));
        return reader.Outcome(1, "the text");
    }
}
