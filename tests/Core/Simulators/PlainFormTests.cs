namespace PluginSparse.Tests.Core.Simulators;

public class PlainFormTests
{
    [Theory]
    [InlineData("freq", "freq: 1/tdel=1.37931e+08", 1.37931e8)]
    [InlineData("gdb", "gdb: 20*log10(ratio)=21.75", 21.75)]
    [InlineData("ripple", "ripple: PP(v(out))=7.25 FROM 0 TO 0.001", 7.25)]
    [InlineData("conc", "{\"conc\": 1.25,\n \"history\": [\n  {\"conc\": 9}\n ]\n}", 1.25)]
    [InlineData("conc", "{\n \"history\": [\n{\"conc\": 9}\n ],\n \"conc\": 1.25\n}", 1.25)]
    [InlineData("conc", "[\n {\"conc\": 9},\n {\"conc\": 1.25}\n]", 1.25)]
    [InlineData("mass", "{\"totals\": {\"mass\": 4.5}}", 4.5)]
    [InlineData("a.mass", "{\"a\": {\"mass\": 4.5}, \"b\": {\"mass\": 1}}", 4.5)]
    [InlineData("mass", "{'ok': True, 'mass': 4.5}", 4.5)]
    [InlineData("conc", "conc = 9\niter = 5  conc = 1.25", 1.25)]
    [InlineData("conc", "conc = 9\nstep 5: conc = 1.25", 1.25)]
    [InlineData("conc", "conc = 9\n[12:00:01] conc=1.25", 1.25)]
    [InlineData("conc", "conc = 9\nforce = 5 kN conc = 1.25", 1.25)]
    [InlineData("conc", "conc = 1.25\niter = 5  max conc = 9\n# conc = 7\nd_conc = 3\n1/conc = 0.8", 1.25)]
    [InlineData("conc", "INFO: conc = 1.25", 1.25)]
    [InlineData("conc", "conc = 1.25\nconc: inflow is steady", 1.25)]
    [InlineData("conc", "\e[32mconc\e[0m = \e[1m−1.25\e[0m.", -1.25)]
    [InlineData("v(a:b)", "v(a:b) = 2", 2)]
    [InlineData("drag", "drag 150", 150)]
    [InlineData("drag", "lift 2\ndrag 150 N\ndone", 150)]
    [InlineData("drag", "  1.5e+02 drag\n  2.0e+00 lift", 150)]
    [InlineData("drag", "name,value\ndrag,150\nlift,2", 150)]
    [InlineData("drag", "drag = 150 m", 150)]
    [InlineData("time", "time = 3.5s", 3.5)]
    [InlineData("Cd", "# Force coefficients\n# Time \tCd\tCl\n1\t0.5\t9\n2 0.25 8\n", 0.25)]
    [InlineData("Cd", "t,Cl,Cd\r\n1,9,0.5\r\n2,8,0.25\r\n", 0.25)]
    [InlineData("CL", "alpha CL CD\n----- -- --\n4.0 0.44 0.006", 0.44)]
    public void The_right_number_is_read(string name, string text, double value) =>
        Printed.Read(text, name).Gives(value);

    [Theory]
    [InlineData("f= 800.0000p", "simulator.suffixes")]
    [InlineData("f = 5m", "simulator.suffixes")]
    [InlineData("f: 1 234.5", "'f: 1 234.5'")]
    [InlineData("f = 1'234.5", "decimal_mark")]
    [InlineData("f = 1,5", "decimal_mark")]
    [InlineData("f = 1/3", "pattern")]
    [InlineData("f = 1 / 3", "pattern")]
    [InlineData("f = 1.5 x 10^3", "pattern")]
    [InlineData("f = 1.5 e-3", "pattern")]
    [InlineData("f = 1.5E+ 3", "pattern")]
    [InlineData("f = 1.5+2i", "pattern")]
    [InlineData("f = 0x1F", "pattern")]
    [InlineData("f = 12:30:05", "pattern")]
    [InlineData("f = 100-200", "pattern")]
    [InlineData("f = 1.500-2.300", "pattern")]
    [InlineData("f: v(out)=0.5 AT 0.00123", "pattern")]
    [InlineData("f = 1.25\nresiduals: f = 1e-9", "line 1")]
    [InlineData("f = 9\n{\"f\": 1.25}", "line 1")]
    [InlineData("f = 0.5\nF = 300", "line 1")]
    [InlineData("{\"wing\": {\"f\": 1}, \"tail\": {\"f\": 2}}", "path")]
    [InlineData("{\"f\": 9}\n{\"f\": 1.2", "cut short")]
    [InlineData("{\"f\": 1.25, \"log\": [oops,\n  {\"f\": 9}\n]}", "broken")]
    [InlineData("# t f g\n1 2.5 3\n2 2.", "2 cells")]
    public void What_is_ambiguous_is_refused_with_its_line_and_the_way_out(string text, string advice)
    {
        string? fault = Printed.Read(text).Fault;
        Assert.Contains(advice, fault);
        Assert.Matches("at log:[1-3]:", fault);
    }

    [Theory]
    [InlineData("800.0000p", 8e-10)]
    [InlineData("1.2167n", 1.2167e-9)]
    [InlineData("4.7kOhm", 4700)]
    [InlineData("10Meg", 1e7)]
    [InlineData("10M", 0.01)]
    [InlineData("2.2uF", 2.2e-6)]
    [InlineData("1e3k", 1e6)]
    [InlineData("3A", 3)]
    public void Spice_suffixes_scale_a_number_exactly(string token, double value) =>
        Printed.Read($"tpd= {token}", "tpd", style: new() { Suffixes = NumberSuffixes.Spice }).Gives(value);

    [Theory]
    [InlineData("5 m")]
    [InlineData("800 ps")]
    [InlineData("10MHz")]
    public void What_SPICE_leaves_open_is_not_guessed(string token) =>
        Assert.NotNull(Printed.Read($"f = {token}", style: new() { Suffixes = NumberSuffixes.Spice }).Fault);

    [Fact]
    public void The_keys_settle_what_was_refused()
    {
        Printed.Read("f = 5m", style: new() { Suffixes = NumberSuffixes.Units }).Gives(5);
        Printed.Read("f: 1 234.5", style: new() { DecimalMark = '.' }).Gives(1234.5);
        Printed.Read("f: -1.234,5 kg", style: new() { DecimalMark = ',' }).Gives(-1234.5);
        Printed.Read("t;f\n1;0,5\n2;0,25", style: new() { DecimalMark = ',' }).Gives(0.25);
        Assert.NotNull(Printed.Read("f: 1.5", style: new() { DecimalMark = ',' }).Fault);
    }

    [Theory]
    [InlineData("a\nb\n\nf = 1\n")]
    [InlineData("a\r\nb\r\n\r\nf = 1\r\n")]
    [InlineData("a\rb\r\rf = 1\r")]
    [InlineData("a\n10%\r20%\r30%\n\nf = 1")]
    public void Lines_are_counted_as_an_editor_does(string text) => Assert.Equal("log:4", Printed.Read(text).Place);
}
