using PluginSparse.Files;

namespace PluginSparse.Tests.Core;

public sealed class RunsReaderTests : IDisposable
{
    private static readonly ParameterSpace s_lab = new([
        new Parameter("heat", 20, 90) { Step = 5 },
        Parameter.OfLabels("solvent", ["water", "# 2", "-OH"]),
        new Parameter("volume", 1, 1),
    ]);

    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public void Rows_that_cannot_serve_are_set_aside_by_line_and_cause()
    {
        string path = _workspace.Write(
            "t.csv",
            """
            solvent,heat,yield,purity
            Water,25,61.5,0.9
            # 2,30.0000001,62,
            '-OH,42,63,0.8
            water,25,60.5,0.9
            water,95,1,1
            oil,30,1,1
            water,,1,1
            water,35,failed,
            water,40,,
            """
        );

        RunsFile runs = RunsReader.Read(path, s_lab, ["yield", "purity"], "t.csv");

        Assert.Equal(
            [
                [25, 0, 1],
                [30, 1, 1],
                [42, 2, 1],
                [25, 0, 1],
                [35, 0, 1],
            ],
            runs.Rows.Select(row => row.Point)
        );
        Assert.Equal([0.9, double.NaN, 0.8, 0.9, double.NaN], runs.Rows.Select(row => row.Outputs[1]));
        Assert.Equal([9], runs.Rows.Where(row => row.HasFailed).Select(row => row.Line));
        Assert.Equal(
            [
                "t.csv: 1 row (line 3) without a number for 'purity'.",
                "t.csv: 1 row (line 4) with 'heat' between its allowed values: used, but never as the answer; "
                    + "line 4 has '42'.",
                "t.csv: 1 row (line 5) with the settings of an earlier row: all are used.",
                "t.csv: 1 row (line 6) set aside, as 'heat' is outside its bounds; line 6 has '95'.",
                "t.csv: 1 row (line 7) set aside, as 'solvent' has none of its labels; line 7 has 'oil'.",
                "t.csv: 1 row (line 8) set aside, as 'heat' is empty.",
                "t.csv: 1 row (line 9) marked as failed: no model is fitted to them.",
                "t.csv: 1 row (line 10) set aside, as no output is a number.",
            ],
            runs.Notes
        );
    }

    [Fact]
    public void A_row_of_sums_or_means_is_not_a_run()
    {
        string path = _workspace.Write(
            "t.csv",
            "sample,x,y\na,1,4\nb,2,6\nc,3,5\naverage,4,9\nTotal,10,24\nMean:,2.5,6"
        );
        RunsFile runs = RunsSurvey.Read(path, ["y"], ["x"]);
        Assert.Equal([4, 6, 5, 9], runs.Rows.Select(row => row.Outputs[0]));
        Assert.Contains("2 rows (lines 6, 7) set aside", Assert.Single(runs.Notes));
    }

    [Fact]
    public void Parameters_are_found_in_the_columns_of_a_spreadsheet()
    {
        string path = _workspace.Write(
            "t.csv",
            """
            Tests of May
            Run;date;steel;"load
            (kN)";rig;remark;life
            1;2024-05-01;304;1,5;7;;100
            2;2024-05-02;316L;2,5;7;noisy;90
            3;2024-05-03;316L;n/a;7;;80
            4;2024-05-04;304;3,5;7;;70
            5;2024-05-05;316;4,5;7;;60
            6;2024-05-06;316;9,5;7;;
            Total;;;21,5;;;400
            """
        );

        RunsFile runs = RunsSurvey.Read(path, ["life"]);

        Assert.Equal(
            [
                Parameter.OfLabels("steel", ["304", "316", "316L"]),
                new Parameter("load (kN)", 1.5, 4.5),
                new Parameter("rig", 7, 7),
            ],
            runs.Space.Parameters
        );
        Assert.Equal(
            [
                [0, 1.5, 7],
                [2, 2.5, 7],
                [0, 3.5, 7],
                [1, 4.5, 7],
            ],
            runs.Rows.Select(row => row.Point)
        );
        string[] mentioned = ["'Run'", "'date'", "'remark'", "'rig'", "(line 6)", "(line 9)", "(line 10)"];
        Assert.Equal(mentioned, runs.Notes, (part, note) => note.Contains(part, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("x,y\n", "no rows below the header")]
    [InlineData("x,z\n1,2\n", "the header has no column 'y'")]
    [InlineData("x,y\n1,2\n1,3\n", "no parameter varies")]
    [InlineData("x,y\n1,\n2,\n", "no row has all parameters and an output")]
    [InlineData("x;y\n1.234;2,5\n2;3\n", "thousands separator")]
    public void A_table_without_anything_to_learn_is_refused_with_the_cause(string text, string message)
    {
        string path = _workspace.Write("t.csv", text);

        Assert.Contains(message, Assert.Throws<InputException>(() => RunsSurvey.Read(path, ["y"])).Message);
    }
}
