using System.Text.Json.Nodes;

namespace PluginSparse.Tests.Host;

public sealed class DataTests : IDisposable
{
    private const string Study = """
        minimize = "f"
        subject_to = "g <= 1"
        budget = 0
        data = ["old.csv"]
        [parameters]
        x = { lower = 0, upper = 10, step = 0.5 }
        [simulator]
        outputs = ["f", "g"]
        """;

    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public async Task Without_a_budget_the_best_row_that_is_allowed_is_the_answer()
    {
        _workspace.Write("old.csv", "x,f,g\n1,5,0\n2,3,0\n3,1,2\n4.2,0,0\n11,-1,0\n5,-2,\n6,failed,\n");

        StudyResult result = await StudyDefinition.Load(_workspace.Write("s.toml", Study)).RunAsync(_workspace["out"]);

        JsonNode json = JsonNode.Parse(result.ToJson())!;
        Assert.Equal(StudyStatus.Finished, result.Status);
        Assert.Equal((-2, "old.csv:3", 3), (result.Best!.Id, (string?)json["best"]!["source"], result.Best.Objective));
        Assert.Equal((0, 5), (result.Evaluations.Count, (int)json["evaluations"]!["data"]!));
        Assert.Contains(result.Warnings, warning => warning.Contains("(line 6) set aside", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Earlier_runs_cost_no_budget_and_are_not_made_again()
    {
        double[] earlier = [0, 0.25, 0.5, 0.75, 1];
        static double Bowl(double x) => Math.Pow(x - 0.6, 2);
        string table = _workspace.Write(
            "old.csv",
            "x1,f\n" + string.Concat(earlier.Select(x => Invariant($"{x},{Bowl(x)}\n")))
        );

        StudyResult result = await Installed
            .Cube(1)
            .Function("f", point => Bowl(point["x1"]))
            .Minimize("f")
            .Set("data", table)
            .Budget(4)
            .RunAsync();

        Assert.Equal([1, 2, 3, 4], result.Evaluations.Select(run => run.Id));
        Assert.DoesNotContain(result.Evaluations, run => earlier.Contains(run.Point[0]));
        Assert.Equal(0.6, result.Best!.Parameters["x1"], 1e-3);
    }

    [Theory]
    [InlineData("x,f\n1,2\n", "s.toml:4: data: old.csv:1: the header has no column 'g'")]
    [InlineData("x,f,g\n20,2,0\n", "no row can be used")]
    public async Task A_table_that_cannot_serve_is_refused(string table, string message)
    {
        _workspace.Write("old.csv", table);
        StudyDefinition study = StudyDefinition.Load(_workspace.Write("s.toml", Study));

        Assert.Contains(message, (await Assert.ThrowsAsync<InputException>(() => study.RunAsync())).Message);
    }
}
