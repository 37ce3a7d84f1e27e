using System.Text;
using PluginSparse.Files;

namespace PluginSparse.Tests.Core;

public class CsvTests
{
    [Theory]
    [InlineData("x,é\n1.5,-2\n1234.5,0.25\n", "utf-8")]
    [InlineData("\uFEFFx,é\r\n1.5,-2\r\n1234.5,0.25", "utf-8")]
    [InlineData("\uFEFFx\té\r\n1.5\t-2\r\n1234.5\t0.25\r\n", "utf-16")]
    [InlineData("x,é\n1.5,-2\n1234.5,0.25\n", "utf-16BE")]
    [InlineData("x;é\r\n1,5;-2\r\n1.234,5;0,25\r\n", "latin1")]
    [InlineData("sep=;\nx;é\n1,500;-2\n1234,5;0,25\n", "utf-8")]
    [InlineData("My points, May\n\n É , note, X \n-2,\"a,\nb\", 1.5\n,,\n\n0.25,,\"1,234.5\"\n", "utf-8")]
    [InlineData("\"x\",\"é\"\r\"1,5\",\"\u22122\"\r\"1234,5\",\"0,25\"\r", "utf-8")]
    [InlineData("\"note\r\n(free)\",x,\"é\n\"\n# by hand, in May\na,1.5,-2\nb,1234.5,0.25\n", "utf-8")]
    [InlineData("A 5\" pipe\nx,é\n1.5,-2\n# a remark,,\n1234.5,0.25\n", "utf-8")]
    [InlineData("x,e\u0301\n1.5,-2\n1234.5,0.25\n", "utf-8")]
    [InlineData("X [m/s];É (%)\n1,5;-2%\n1234,5;0,25 %\n", "utf-8")]
    [InlineData("x,é\nkg/m³,-\n1.5,-2\nx,é\nkg/m³,-\n1234.5,0.25\n\n* measured twice,\n", "utf-8")]
    public void A_table_reads_the_same_however_it_was_saved(string text, string encoding) =>
        Assert.Equal([1.5, -2, 1234.5, 0.25], Read(Encoding.GetEncoding(encoding).GetBytes(text)));

    [Theory]
    [InlineData("x,y\n1,2\n", "t.csv:1: the header has no column 'é'")]
    [InlineData("x,é,x\n1,2,3\n", "several columns are named 'x'")]
    [InlineData("x,é\n1,2\n1,5,2,5\n", "t.csv:3: row 2: the row has 4 cells")]
    [InlineData("title\nx,é\n1,\n", "t.csv:3: row 1: column 'é' is empty")]
    [InlineData("x,é\n1,NaN\n", "not a finite number")]
    [InlineData("x;é\n1.234;2\n", "thousands separator")]
    [InlineData("x\té\n1,234\t2\n", "thousands separator")]
    [InlineData("x;é\n1.234;2,5\n", "thousands separator")]
    [InlineData("x,é,pipe\n1,2,5\"\n3,4,6\"\n", "quotation mark")]
    [InlineData("sample,x,é\n# 1,1,2\n", "t.csv:2: row 1: the row starts like a comment")]
    [InlineData("x,é\n1,2\n# 3,4\n", "t.csv:3: row 2: '# 3' in column 'x'")]
    [InlineData("\"a\nb\",x,é\n,1,\n", "t.csv:3: row 1: column 'é' is empty")]
    [InlineData("x,é\nhigh,low\n1,2\n", "t.csv:2: row 1: 'high'")]
    [InlineData("x,é\n1,2\n3,4%\n", "'4%' in column 'é'")]
    public void A_doubtful_table_is_refused_with_the_cause(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(Encoding.UTF8.GetBytes(text))).Message);

    [Fact]
    public void Text_stays_text_in_a_spreadsheet()
    {
        using var text = new StringWriter();
        var csv = new CsvWriter(text);
        csv.Header(["=1+1", "-x", "@a", "say \"hi\", now", "plain"]);
        csv.Numbers([-1.5, double.NaN, 0.1 + 0.2]);
        Assert.Equal("'=1+1,'-x,'@a,\"say \"\"hi\"\", now\",plain\n-1.5,,0.30000000000000004", text.ToString());
    }

    [Theory]
    [InlineData("Flow rate [l/min],T (°C),t / s", "flow_rate", 0)]
    [InlineData("Flow rate [l/min],T (°C),t / s", "T", 1)]
    [InlineData("Flow rate [l/min],T (°C),t / s", "t", 2)]
    [InlineData("c [J/(kg K)],c,T", "c", 1)]
    [InlineData("c (J/(kg K)),a,T", "c", 0)]
    [InlineData("x[1],x/y,T", "x", null)]
    public void A_heading_may_add_a_unit_to_its_name(string header, string name, int? column)
    {
        using var table = new CsvReader(
            "t.csv",
            Text($"{name}\n{header}\n0,1,2"),
            [.. new[] { name, "T", "t" }.Distinct()]
        );
        Assert.True(table.Read());
        Assert.Equal(column, table.Has(0) ? (int)table.Number(0) : null);
    }

    [Theory]
    [InlineData("x,y\nA,C\nB,D")]
    [InlineData("x,y\nA,failed\n2,3")]
    [InlineData("x,note\ncold rolled steel,\nbrass,")]
    public void Labels_are_not_taken_for_units_or_remarks(string text)
    {
        using var table = new CsvReader("t.csv", Text(text), ["x", "y"]);
        Assert.True(table.Read() && table.Read());
    }

    internal static List<double> Read(string path, Stream stream)
    {
        using var table = new CsvReader(path, stream, ["x", "é"]);
        table.Require([0, 1]);
        List<double> numbers = [];
        while (table.Read())
        {
            numbers.AddRange(table.Number(0), table.Number(1));
        }

        return numbers;
    }

    private static List<double> Read(byte[] bytes) => Read("t.csv", new MemoryStream(bytes));

    private static MemoryStream Text(string text) => new(Encoding.UTF8.GetBytes(text));
}
