using System.Text;
using PluginSparse.Simulators;

namespace PluginSparse.Tests.Core.Simulators;

public class ReadRuleTests
{
    private const string Forces = """
        # Force coefficients
        # CofR : (0 0 0)
        # Time 	Cd 	Cd(f) 	(total_x total_y)
        1	4.0	0.1	(10 20)
        2	1.0	0.2	(11 21)
        Warning: step reduced
        3	2.0	0.3	(12 22)
        # Time 	Cd 	Cd(f) 	(total_x total_y)
        4	3.0	0.4	(13 23)

        """;

    private const string Blocks = """
         displacements (vx,vy,vz) for set TIP and time  0.5

                11  1.0E-01  2.0E-01
                12  3.0E-01  4.0E-01

         displacements (vx,vy,vz) for set TIP and time  1.0

                11  5.0E-01  6.0E-01
                12  7.0E-01 -8.0E-01

         forces (fx,fy,fz) for set TIP and time  1.0

                11  1.0E+03  2.0E+03
                12  3.0E+03  4.0E+03
        """;

    [Theory]
    [InlineData("Cd", null, null, 3.0)]
    [InlineData("cd", Take.First, null, 4.0)]
    [InlineData("Cd", Take.Min, null, 1.0)]
    [InlineData("Cd", Take.Max, 3, 3.0)]
    [InlineData("2", Take.Mean, null, 2.5)]
    [InlineData("2", Take.Mean, 3, 2.0)]
    [InlineData("Cd(f)", null, null, 0.4)]
    [InlineData("total_y", null, null, 23.0)]
    public void A_column_is_read_through_remarks_and_repeated_headers(
        string column,
        Take? take,
        int? last,
        double value
    ) =>
        Printed
            .Read(
                Forces,
                rule: new()
                {
                    Column = column,
                    Take = take,
                    Last = last,
                }
            )
            .Gives(value);

    [Theory]
    [InlineData("|  Iter|  \"CD\"|\n+------+------+\n|     1|   0.5|\n|     2|  0.25|\nExit Success")]
    [InlineData("Time [s]  CD [-]\n1 0.5\n2 0.25")]
    [InlineData("Wall time\tCD\n(s)\t(-)\n1\t0.5\n2\t0.25")]
    [InlineData("case, kind, CD\nA, coarse, 0.5\nB, fine, 0.25")]
    [InlineData("n CD\n1 0.5\n2 0.25\n\nn memory\n1 512\n2 640")]
    [InlineData("n CD\n1 0.5\n2 0.25\nused 12 of 16 cores")]
    public void Tables_of_many_makes_are_read(string text) =>
        Printed.Read(text, rule: new() { Column = "CD" }).Gives(0.25);

    [Theory]
    [InlineData("t f\n1 2\n2 nan\n3 4", "not a finite number")]
    [InlineData("t f g\n1 2 3\n2 1.5-2.5\n3 4 5", "2 cells")]
    [InlineData("t f f\n1 2 3", "several columns")]
    [InlineData("t f\n1 2\nt g\n5 7", "another table")]
    [InlineData("t g\n1 2", "no table has rows with the column 'f'")]
    public void One_bad_row_spoils_a_mean(string text, string fault) =>
        Assert.Contains(fault, Printed.Read(text, rule: new() { Column = "f", Take = Take.Mean }).Fault);

    [Fact]
    public void The_block_after_the_last_marker_counts_and_not_the_next_one()
    {
        var block = new ReadRule { After = "displacements" };
        Printed.Read(Blocks, rule: block with { Pattern = @"^\s*12\s+(\S+)" }).Gives(0.7);
        Printed.Read(Blocks, rule: block with { Column = "3" }).Gives(-0.8);
        Printed.Read(Blocks, rule: block with { Column = "2", Take = Take.Max }).Gives(0.7);
        Printed
            .Read(Blocks, rule: block with { Pattern = @"^\s*\d+\s+(\S+)", Before = "forces", Take = Take.Max })
            .Gives(0.7);
        Assert.Contains("no line has 'strains'", Printed.Read(Blocks, rule: new() { After = "strains" }).Fault);
        Assert.Contains("another table", Printed.Read(Blocks, rule: new() { Column = "2" }).Fault);
    }

    [Theory]
    [InlineData(@"f = ([\d.]+)", "f = 1.5e-3")]
    [InlineData(@"f = (\d+)", "f = 1.5")]
    [InlineData(@"f = ([\d.]+)", "f = 800.0p")]
    [InlineData(@"([\d.]+) N", "f = -1.5 N")]
    [InlineData(@"f.*(\d+\.\d+)", "f = 12.5")]
    [InlineData(@"f = (.*)", "f = 1.5 2.5")]
    public void A_pattern_cannot_cut_a_number_in_two(string pattern, string text) =>
        Assert.NotNull(Printed.Read(text, rule: new() { Pattern = pattern }).Finding!.Fault);

    [Theory]
    [InlineData(@"f = (\S+)mm", "f = 1.5mm")]
    [InlineData(@"(?<=f = )(\S+)", "f = 9\nf = 1.5, g = 2")]
    [InlineData(@"^(.{6})", " 1.500-2.300")]
    [InlineData(@"f=(?P<value>[^,]+),", "f=1.5,2.5")]
    public void A_pattern_says_where_its_number_ends(string pattern, string text) =>
        Printed.Read(text, rule: new() { Pattern = pattern }).Gives(1.5);

    [Fact]
    public void A_pattern_that_would_backtrack_for_ever_ends()
    {
        string text = string.Concat(Enumerable.Repeat(new string('1', 200) + "!\n", 100));
        Assert.Contains("no line matches", Printed.Read(text, rule: new() { Pattern = @"^(?:\d+)+(\d)$" }).Fault);
        Assert.Contains("too long", Printed.Read(text, rule: new() { Pattern = @"^(?=1)(?:\d|\d\d)+(\d)$" }).Fault);
    }

    [Theory]
    [InlineData("totals.mass", null, 4.5)]
    [InlineData("$.steps[0].f", null, 3.0)]
    [InlineData("steps.1.f", null, 1.0)]
    [InlineData("steps[-1].f", null, 2.0)]
    [InlineData("steps[*].f", Take.Min, 1.0)]
    [InlineData("a.b.list", Take.Mean, 2.0)]
    public void A_path_leads_through_objects_and_lists(string path, Take? take, double value)
    {
        const string Json = """
            starting
            {"mass": 1, "totals": {"mass": 4.5, "note": "a \" }"}, "bad": NaN,
             "steps": [{"f": 3}, {"f": 1}, {"f": 2},], "a.b": {"list": [1, 3]}}
            """;
        Printed.Read(Json, rule: new() { Path = path, Take = take }).Gives(value);
    }

    [Fact]
    public void The_last_entry_of_a_list_is_not_stood_in_for_by_an_earlier_one() =>
        Assert.Null(Printed.Read("""{"steps": [{"f": 3}, {"g": 1}]}""", rule: new() { Path = "steps[-1].f" }).Finding);

    [Fact]
    public void JSON_in_one_line_may_be_longer_than_what_is_held()
    {
        string json =
            $$"""{"f": 1.5, "field": [{{string.Join(',', Enumerable.Repeat("0.123456789", 200_000))}}], "g": 2}""";
        Printed.Read(json).Gives(1.5);
        Printed.Read(json, rule: new() { Path = "g" }).Gives(2);
    }

    [Fact]
    public void What_is_read_does_not_depend_on_how_the_text_arrives()
    {
        OutputReader reader = Printed.Reader("f", new ReadRule { Column = "Cd", Take = Take.Mean });
        reader.Read(new Trickle(Encoding.UTF8.GetBytes(Forces.ReplaceLineEndings("\r\n"))));
        reader.Reading("f", "log", "the log").Gives(2.5);
    }

    private sealed class Trickle(byte[] bytes) : MemoryStream(bytes)
    {
        public override int Read(byte[] buffer, int offset, int count) => base.Read(buffer, offset, Math.Min(count, 1));
    }
}
