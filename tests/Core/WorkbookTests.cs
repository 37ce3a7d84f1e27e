using System.Buffers.Binary;
using System.IO.Pipelines;
using static PluginSparse.Tests.Fixtures.Workbooks;

namespace PluginSparse.Tests.Core;

public class WorkbookTests
{
    private static readonly string s_table = Rows("x|é\n1.234|-2\n0.007|0.25");
    private static readonly string s_other = Rows("x|é\n7|8");
    private static readonly double[] s_numbers = [1.234, -2, 0.007, 0.25];

    [Theory]
    [InlineData("x|<t='s'><v>0</v>\n1.234|-2\n7E-3|0.25")]
    [InlineData("\n|Runs, x; é\n\n||É [N]|note|X (m/s)\n||-2|5\" pipe|1.234\n\n||0.25||0.007||a remark")]
    [InlineData("x|é\nm/s|[-]\n1.234|-2\nThe pump was changed here\n0.007|0.25\n\nSource: the lab")]
    [InlineData("x|é\n<s='3'><v>1.234</v>|<><f>1-3</f><v>-2</v>\n<s='1'><v>0.007</v>|<s='1'><v>0.25</v>")]
    [InlineData("x [%]|é\n<s='1'><v>0.01234</v>|-2,0\n<s='1'><v>7E-5</v>|0,25")]
    public void A_sheet_reads_as_people_mean_it(string lines) => Assert.Equal(s_numbers, Read(Of(("A", Rows(lines)))));

    [Theory]
    [InlineData("x|é\n\n1|<s='2'><v>45413</v>", "t.xlsx:3: '2024-05-01' in column 'é'")]
    [InlineData("x|é\n1|<t='e'><v>#DIV/0!</v>", "'#DIV/0!'")]
    [InlineData("x|é\n1|<t='b'><v>1</v>", "'TRUE'")]
    [InlineData("x|é\n1|<><f>A2</f>", "never calculated")]
    [InlineData("x|é\n1.5|1,234", "thousands separator")]
    [InlineData("x [m]|x [ft]|é\n1|2|3", "'x [m]', 'x [ft]'")]
    [InlineData("x|é\n1|<t='s'><v>9</v>", "damaged")]
    public void A_cell_that_is_no_plain_number_is_refused_with_its_row(string lines, string message) =>
        Assert.Contains(message, Refusal(Of(("A", Rows(lines)))));

    [Fact]
    public void The_sheet_is_the_named_one_or_the_only_visible_one_with_the_table()
    {
        byte[] book = Of(("Notes", Rows("x|é\nspeed|force")), (".old", s_other), ("May 1.5", s_table));
        Assert.Equal(s_numbers, Read(book));
        Assert.Equal([7, 8], Read(book, "t.xlsx#.OLD"));
        Assert.Contains("'Notes', '.old', 'May 1.5'", Refusal(book, "t.xlsx#June"));
        Assert.Contains("t.xlsx#Notes:2: 'speed'", Refusal(book, "t.xlsx#Notes"));
        Assert.Contains("Name one, as in \"t.xlsx#A\"", Refusal(Of(("A", s_table), ("B", s_other))));
    }

    // LibreOffice 7.4 saved it, with a sheet of notes, a merged title, dates, percentages, formulas and remarks.
    [Fact]
    public void A_workbook_from_a_spreadsheet_program_gives_all_its_runs()
    {
        string path = Path.Combine(Installed.Repository, "tests", "Fixtures", "libreoffice.xlsx");
        using var table = new PluginSparse.Files.CsvReader(path, ["Speed", "Opening", "Loss"]);
        for (int run = 0; run < 12; run++)
        {
            double speed = 1 + (0.25 * run);
            double opening = 0.07 * ((5 * run % 12) + 1);
            Assert.True(table.Read());
            Assert.Equal(speed, table.Number(0));
            Assert.Equal(opening, table.Number(1), 1e-15);
            Assert.Equal(speed * speed / opening, table.Number(2), 1e-12);
        }

        Assert.False(table.Read());
    }

    [Fact]
    public void A_workbook_may_come_through_a_pipe()
    {
        Stream pipe = PipeReader.Create(new MemoryStream(Of(("A", s_table)))).AsStream();
        Assert.Equal(s_numbers, CsvTests.Read("standard input", pipe));
    }

    [Fact]
    public async Task A_study_takes_its_data_from_a_named_sheet()
    {
        using var workspace = new Workspace();
        await File.WriteAllBytesAsync(workspace["runs.xlsx"], Of(("A", s_other), ("B", Rows("x|é\n1|5\n2|3\n3|4"))));
        string study = workspace.Write(
            "s.toml",
            "minimize = 'é'\nbudget = 0\ndata = ['runs.xlsx#B']\nparameters.x = { lower = 0, upper = 9 }\nsimulator.outputs = ['é']"
        );
        Assert.Equal(2, (await StudyDefinition.Load(study).RunAsync()).Best!.Parameters["x"]);
    }

    [Theory]
    [InlineData((512 << 20) + 1, "limit of 512 MiB")]
    [InlineData(100, "damaged")]
    public void No_more_is_unpacked_than_the_archive_declares(int declared, string message)
    {
        // The first entry of the archive's directory is the sheet, and has its unpacked size 24 bytes in.
        byte[] book = Of(("A", s_table));
        BinaryPrimitives.WriteInt32LittleEndian(book.AsSpan(book.AsSpan().IndexOf("PK\u0001\u0002"u8) + 24), declared);
        Assert.Contains(message, Refusal(book));
    }

    [Fact]
    public void An_old_or_encrypted_workbook_is_named_as_such() =>
        Assert.Contains("Save it as .xlsx", Refusal([0xD0, 0xCF, 0x11, 0xE0, 0xA1, 0xB1]));

    [Fact]
    public void A_damaged_workbook_is_read_or_refused()
    {
        var random = new Random(1);
        string rows = Rows("x|<t='s'><v>0</v>\n<s='1'><v>0.5</v>|-2\n3|4|<s='2'><v>4</v>");
        for (int trial = 0; trial < 400; trial++)
        {
            char[] text = rows.ToCharArray();
            text[random.Next(text.Length)] = "09Z-e'<"[random.Next(7)];
            byte[] book = Of(("A", trial % 2 == 0 ? rows : new string(text)));
            book[random.Next(book.Length)] ^= (byte)(trial % 2 == 0 ? random.Next(1, 256) : 0);
            Exception? error = Record.Exception(() => Read(book));
            Assert.True(error is null or InputException, error?.ToString());
        }
    }

    private static List<double> Read(byte[] book, string path = "t.xlsx") =>
        CsvTests.Read(path, new MemoryStream(book));

    private static string Refusal(byte[] book, string path = "t.xlsx") =>
        Assert.Throws<InputException>(() => Read(book, path)).Message;
}
