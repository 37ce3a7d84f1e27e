using System.Text.Json;
using System.Text.Json.Nodes;

namespace PluginSparse.Tests.Fronts;

/// <summary>What is made of runs that are given, so that the right front is known exactly.</summary>
public sealed class FrontResultTests : IDisposable
{
    private const int Steps = 40;

    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public async Task A_convex_front_has_its_knee_as_the_best_design_in_every_file()
    {
        StudyResult result = await JudgeAsync(["x^2", "(1 - x)^2"]);

        JsonNode json = JsonNode.Parse(result.ToJson())!;
        Assert.Equal(Steps + 1, json["front"]!.AsArray().Count);
        Assert.Equal(json["best"]!.ToJsonString(), json["front"]![Steps / 2]!.ToJsonString());
        Assert.Equal([0.25, 0.25], json["best"]!["objectives"].Deserialize<double[]>()!);
        Assert.Equal([1.1, 1.1], json["trade_off"]!["reference"].Deserialize<double[]>()!);
        string[] table = _workspace.Lines("out/front.csv");
        Assert.Equal((Steps + 2, "id,x,f,x^2,(1 - x)^2,on_front"), (table.Length, table[0]));
        Assert.EndsWith(",0.5,0,0.25,0.25,knee", table[1 + (Steps / 2)]);

        // Below the stairs lies the sum of (2i + 1)(n - i)² / n⁴ over i < n, which is (n + 1)(n² + n + 1) / 6n³.
        double belowStairs = (Steps + 1) * ((Steps * Steps) + Steps + 1) / (6 * Math.Pow(Steps, 3));
        Assert.Equal(1 - (belowStairs / 1.21), (double)json["trade_off"]!["hypervolume"]!, 1e-12);
    }

    [Theory]
    [InlineData("x", "sqrt(1 - x^2)", 41, 0.7, "It is concave")]
    [InlineData("x", "1 - x", 41, 0.5, "The front has 41 designs")]
    [InlineData("x", "1 - x + 9 * max(0.16 - abs(x - 0.5), 0)^0.5", 28, 0.325, "It is in 2 pieces")]
    [InlineData("abs(x - 0.25)", "(x - 0.25)^2", 1, 0.25, "single point: one design is best in every objective")]
    [InlineData("max(x, 0.1)", "max(2 * x, 0.2)", 5, 0, "single point: 5 equal runs")]
    [InlineData("floor(2 * x)", "-floor(2 * x)", 41, 0.5, "there are 3 different results")]
    [InlineData("abs(x - 0.25)", "f", 1, 0.25, "The objective 'f' is constant over all runs")]
    [InlineData("f", "f + 1", 41, 0, "The objectives 'f' and 'f + 1' are constant")]
    public async Task Each_kind_of_front_is_named_in_a_sentence(
        string first,
        string second,
        int designs,
        double knee,
        string sentence
    )
    {
        StudyResult result = await JudgeAsync([first, second]);

        Assert.Equal((designs, knee), (result.Front.Count, result.Best!.Parameters["x"]));
        Assert.Contains(sentence, Summary(result));
        Assert.Equal(sentence.Contains("concave"), Summary(result).Contains("concave"));
        Assert.Equal(sentence.Contains("pieces"), Summary(result).Contains("pieces"));
    }

    [Fact]
    public async Task An_empty_front_leaves_the_least_violating_run()
    {
        StudyResult result = await JudgeAsync(["x", "1 - x"], "subject_to=x + f >= 2");

        Assert.Equal((StudyStatus.Infeasible, 1), (result.Status, result.Best!.Parameters["x"]));
        Assert.Equal("[]", JsonNode.Parse(result.ToJson())!["front"]!.ToJsonString());
        Assert.Equal("The front is empty: no run has met all constraints.", Summary(result));
        Assert.Single(_workspace.Lines("out/front.csv"));
    }

    [Fact]
    public async Task Objectives_to_minimize_come_first_and_keep_their_signs_and_units()
    {
        StudyResult result = await JudgeAsync(["1e-9 * x^2"], "maximize=1e12 * (5 - (1 - x)^2)");

        Assert.Equal([0.25e-9, 4.75e12], result.Best!.Objectives);
        Assert.Equal([0, 4e12], result.Front[0].Objectives);
    }

    [Theory]
    [InlineData(0.25, 0.25, "ignore_beyond rules out 20 of them")]
    [InlineData(-1, 0.5, "No design is within the limits of ignore_beyond")]
    public async Task The_knee_is_sought_among_the_designs_of_interest(double limit, double knee, string sentence)
    {
        StudyResult result = await JudgeAsync(["x^2", "(1 - x)^2"], Invariant($"ignore_beyond={{'x^2'={limit}}}"));

        Assert.Equal((Steps + 1, knee), (result.Front.Count, result.Best!.Parameters["x"]));
        Assert.Contains(sentence, Summary(result));
    }

    [Theory]
    [InlineData("minimize=['x','x ']", "is an objective already")]
    [InlineData("maximize=['x+1','x+2','x+3','x+4','x+5']", "6")]
    [InlineData("ignore_beyond={y=1}", "ignore_beyond.y")]
    [InlineData("stop.target=1", "stop.target")]
    [InlineData("search.method=direct", "pareto")]
    public async Task A_question_that_makes_no_sense_is_refused(string setting, string message)
    {
        InputException error = await Assert.ThrowsAsync<InputException>(() =>
            JudgeAsync(["x", "1 - x"], "budget=9", setting)
        );

        Assert.Contains(message, error.Message);
    }

    [SkippableFact]
    public async Task A_click_in_the_report_shows_that_design()
    {
        const string Name = "</script><b>x";
        await JudgeAsync(["x^2", "(1 - x)^2", $"`{Name}`"], $"outputs={{'{Name}'='abs(x - 0.3)'}}", "budget=2");

        JsonNode page = await _workspace.OpenReportAsync(
            """
            const pause = () => new Promise((done) => setTimeout(done, 400));
            async function click(plot, dot) {
                const { x, y, width, height } = dot.getBoundingClientRect();
                const at = { clientX: x + width / 2, clientY: y + height / 2, bubbles: true };
                for (const type of ["mousemove", "mousedown", "mouseup"]) {
                    plot.querySelector(".nsewdrag").dispatchEvent(new MouseEvent(type, at));
                }
                await pause();
                return design.querySelector("td").textContent;
            }
            await pause();
            const runs = document.querySelector("#front .plot");
            const first = design.querySelector("h3").textContent;
            const dots = runs.querySelectorAll(".trace")[runs.data.findIndex((trace) => trace.name === "front")];
            const clicked = [await click(runs, dots.querySelector(".point"))];
            clicked.push(await click(lines, [...lines.querySelector(".trace").querySelectorAll(".point")].at(-3)));
            return { first, clicked, axes: lines.layout.xaxis.tickvals.length, text: front.textContent, tags: document.querySelectorAll("b").length };
            """
        );

        Assert.EndsWith("knee", (string)page["first"]!);
        Assert.Equal(["0", "1"], page["clicked"].Deserialize<string[]>()!);
        Assert.Equal((3, 0), ((int)page["axes"]!, (int)page["tags"]!));
        Assert.Contains(Name, (string)page["text"]!);
        Assert.Contains("The hypervolume over time", (string)page["text"]!);
    }

    private static string Summary(StudyResult result) =>
        (string)JsonNode.Parse(result.ToJson())!["trade_off"]!["summary"]!;

    // The runs are at even steps of x, and their output f is 0.
    private Task<StudyResult> JudgeAsync(string[] objectives, params string[] settings)
    {
        IEnumerable<string> rows = Enumerable.Range(0, Steps + 1).Select(i => Invariant($"{(double)i / Steps},0\n"));
        return new StudyDefinition()
            .Parameter("x", 0, 1)
            .Function("f", _ => 0)
            .Minimize(objectives)
            .Set("data", _workspace.Write("runs.csv", "x,f\n" + string.Concat(rows)))
            .Budget(0)
            .With(settings)
            .RunAsync(_workspace["out"]);
    }
}
