using System.Globalization;
using System.IO.Compression;
using System.Security;

namespace PluginSparse.Tests.Fixtures;

/// <summary>Writes small .xlsx files.</summary>
internal static class Workbooks
{
    private const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    // Style 1 is a percentage, 2 a date, and 3 a number with its unit.
    private const string Styles =
        "<numFmts><numFmt numFmtId='164' formatCode='dd\\.mm\\.yyyy'/>"
        + "<numFmt numFmtId='165' formatCode='[Red]0.0 &quot;m/s %&quot;'/></numFmts>"
        + "<cellStyleXfs><xf numFmtId='9'/></cellStyleXfs>"
        + "<cellXfs><xf/><xf numFmtId='10'/><xf numFmtId='164'/><xf numFmtId='165'/></cellXfs>";

    /// <summary>The rows of a sheet, from lines with bars between their cells. A cell that starts with &lt; is XML.</summary>
    public static string Rows(string lines) =>
        string.Concat(
            lines
                .Split('\n')
                .Index()
                .Where(line => line.Item.Length > 0)
                .Select(line => $"<row r='{line.Index + 1}'>{string.Concat(line.Item.Split('|').Select(Cell))}</row>")
        );

    /// <summary>A workbook whose one shared string is é. A sheet whose name starts with a dot is hidden.</summary>
    public static byte[] Of(params (string Name, string Rows)[] sheets)
    {
        var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                using var writer = new StreamWriter(archive.CreateEntry("xl/" + name).Open());
                writer.Write(xml);
            }

            string tabs = "";
            string links = "";
            foreach ((int k, (string name, string rows)) in sheets.Index())
            {
                tabs += $"<sheet name='{name}' state='{(name[0] == '.' ? "hidden" : "visible")}' r:id='r{k}'/>";
                links += $"<Relationship Id='r{k}' Type='{Relations}/worksheet' Target='worksheets/{k}.xml'/>";
                Add($"worksheets/{k}.xml", $"<worksheet {Main}><sheetData>{rows}</sheetData></worksheet>");
            }

            Add("workbook.xml", $"<workbook {Main} xmlns:r='{Relations}'><sheets>{tabs}</sheets></workbook>");
            Add("_rels/workbook.xml.rels", $"<Relationships>{links}</Relationships>");
            Add("sharedStrings.xml", $"<sst {Main}><si><r><t>é</t></r><rPh><t>hint</t></rPh></si></sst>");
            Add("styles.xml", $"<styleSheet {Main}>{Styles}</styleSheet>");
        }

        return bytes.ToArray();
    }

    private static string Cell(string text, int column)
    {
        string start = $"<c r='{(char)('A' + column)}1'";
        return text switch
        {
            "" => "",
            ['<', .. string xml] => $"{start} {xml}</c>",
            _ when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _) =>
                $"{start}><v>{text}</v></c>",
            _ => $"{start} t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>",
        };
    }
}
