using System.Net;
using System.Text.RegularExpressions;
using PluginSparse.Host.Report;

namespace PluginSparse.Tests.Host;

/// <summary>The first screen of the report, read as text.</summary>
public sealed class AnswerTests
{
    [Fact]
    public async Task An_optimum_comes_with_how_sure_it_is_and_what_to_do()
    {
        string answer = FirstScreen(await Installed.Cube(2).Minimize("x1 + (x2 - 0.3)^2").Budget(40).RunAsync());

        Assert.Matches("The best design.*How sure that is.*a real run.*What to do next.*More budget.*Widen", answer);
        Assert.Single(Regex.Matches(answer, "More budget"));
    }

    [Fact]
    public async Task A_noisy_optimum_is_headed_by_what_a_repeat_would_give()
    {
        var random = new Random(1);
        StudyResult result = await Installed
            .Cube(1)
            .Function("f", x => 10 + Math.Pow(x["x1"] - 0.5, 2) + (0.2 * (random.NextDouble() - 0.5)))
            .Minimize("f")
            .Budget(25)
            .With("noise=0.06")
            .RunAsync();

        string expected = Regex.Escape(Invariant($"{result.Best!.Predicted!.Objectives[0]:g4}"));
        Assert.Matches($"f ≈ {expected}.*noisy.*average {expected} ± ", FirstScreen(result));
    }

    [Fact]
    public async Task A_surrogate_names_its_error_and_what_matters_most()
    {
        StudyResult result = await Installed.Cube(3).With("outputs.f=x1 + 3*x3").Budget(15).RunAsync();

        Assert.Matches("from 15 runs.*most on x3, then x1\\..*typically off by.*eval", FirstScreen(result));
    }

    [Fact]
    public async Task Constraints_that_cannot_hold_are_the_next_thing_to_check()
    {
        StudyResult result = await Installed.Cube(1).Minimize("x1").SubjectTo("x1 >= 2").Budget(5).RunAsync();

        Assert.Matches("No run met all constraints.*What to do next Check that the constraints", FirstScreen(result));
    }

    [Fact]
    public void Every_kind_of_block_keeps_text_as_text()
    {
        const string Text = "<i a=\"{{ title }}\">&lt;";
        var html = new Html();
        html.Section("one", Text, () =>
        {
            html.Text("p", Text);
            html.Fold(Text, () => html.Table(
                    [Text],
                    [
                        [Text],
                    ]
                ));
            html.Figures([new Drawing(Text, "<svg/>") { Caption = Text }]);
        });

        string page = Templates.Opening(Text, html.Blocks).ToString();

        Assert.DoesNotContain("<i ", page);
        Assert.DoesNotContain("a=\"", page);
        Assert.Equal(10, Regex.Count(WebUtility.HtmlDecode(page), Regex.Escape(Text)));
    }

    private static string FirstScreen(StudyResult result)
    {
        var html = new Html();
        new AnswerSection(result, html).Write();
        string body = string.Concat(html.Blocks);
        return WebUtility.HtmlDecode(Regex.Replace(body, @"(<[^>]*>|\s)+", " "));
    }
}
