using System.Text.Json;
using System.Text.Json.Nodes;
using PluginSparse.Host.Report;
using PluginSparse.Surrogates;

namespace PluginSparse.Tests.Host;

public sealed class ReportTests : IDisposable
{
    private const string Name = "=</script><img src=x onerror=\"document.title='owned'\"><b>&amp;";

    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [SkippableFact]
    public async Task The_page_draws_its_plots_follows_its_sliders_and_keeps_text_as_text()
    {
        StudyResult result = await new StudyDefinition()
            .Parameter(Name, 0, 2)
            .Parameter("y", 0.1, 10, Scale.Log)
            .Parameter("z", -1, 1)
            .Minimize("f")
            .Budget(150)
            .With("basis.degree=3")
            .Function("f", x =>
                x["z"] > 0.4
                    ? throw new InvalidOperationException(Name)
                    : Math.Cosh(x[Name] - 0.7) * (1 + Math.Pow(Math.Log(x["y"]) - x["z"], 2))
            )
            .RunAsync(_workspace["out"]);
        JsonNode page = await _workspace.OpenReportAsync(
            """
            const [, across, up] = document.querySelectorAll("#explorer select");
            const before = { plane: [across.selectedIndex, up.selectedIndex], value: +prediction.dataset.value, contour: contour.data[0].z[7][9] };
            const slider = document.querySelectorAll("input[type=range]")[2];
            [across.selectedIndex, up.selectedIndex] = [0, 1];
            slider.value = 0.3;
            slider.dispatchEvent(new Event("input"));
            await new Promise((done) => setTimeout(done, 500));
            return { before, value: +prediction.dataset.value, contour: contour.data[0].z[20][10], causes: failures.textContent, tags: document.querySelectorAll("img, b").length,
                     labels: [...document.querySelectorAll("svg text")].map((text) => text.textContent), sections: [...document.querySelectorAll("section")].map((section) => section.id) };
            """
        );
        double[] best = [.. result.Best!.Parameters.Values];
        Assert.Equal(result.Surrogate!.Value(best), (double)page["before"]!["value"]!, 1e-9);
        Assert.Equal(result.Surrogate.Value(best[0], best[1], -0.4), (double)page["value"]!, 1e-9);
        Assert.Equal(result.Surrogate.Value(0.5, 1, -0.4), (double)page["contour"]!, 1e-9);
        Assert.Equal(
            ["answer", "progress", "points", "sensitivities", "error", "failures", "explorer"],
            page["sections"].Deserialize<string[]>()!
        );
        IReadOnlyList<double> totals = result.Sensitivities[0].Total;
        Assert.DoesNotContain(
            totals.Index().MinBy(total => total.Item).Index,
            page["before"]!["plane"].Deserialize<int[]>()!
        );
        Assert.Equal(0, (int)page["tags"]!);
        Assert.Contains(Name, (string)page["causes"]!);
        Assert.Contains(Name, page["labels"].Deserialize<string[]>()!);
        Assert.StartsWith("id,status,\"'=", _workspace.Lines("out/evaluations.csv")[0]);
    }

    [SkippableFact]
    public async Task The_explorer_has_the_value_and_the_deviation_of_every_kind_of_member()
    {
        Surrogate surrogate = MixedSurrogate.Create();
        using (FileStream page = File.Create(_workspace.Write("out/report.html", "")))
        {
            var html = new Html();
            ReportPage.Write("mixed", html, new ExplorerSection(surrogate).AddTo(html, null), page);
        }

        JsonNode found = await _workspace.OpenReportAsync(
            """
            const read = () => [+prediction.dataset.value, +prediction.dataset.deviation];
            const first = read();
            const output = document.querySelector("#explorer select");
            output.selectedIndex = 1;
            output.dispatchEvent(new Event("change"));
            await new Promise((done) => setTimeout(done, 500));
            return { numbers: [first[0], read()[0], first[1], read()[1]], text: explorer.textContent };
            """
        );
        double[] expected = new double[4];
        surrogate.EvaluateDeviations([4, 0.1, 1], expected.AsSpan(0, 2), expected.AsSpan(2));
        Assert.Equal(expected, found["numbers"].Deserialize<double[]>()!, (a, b) => Math.Abs(a - b) < 1e-8);
        Assert.Contains("metal = \"red\" brass", (string)found["text"]!);
    }

    [SkippableFact]
    public async Task The_report_of_a_hundred_thousand_runs_opens()
    {
        await Installed.Cube(8).With("outputs.f=exp(x1 * x2) + x3", "grid.level=7").RunAsync(_workspace["out"]);
        JsonNode page = await _workspace.OpenReportAsync(
            "return { text: points.textContent, value: +prediction.dataset.value };"
        );
        Assert.Contains("of the 141,569 runs", (string)page["text"]!);
        Assert.Equal(Math.Exp(0.25) + 0.5, (double)page["value"]!, 1e-9);
    }
}
