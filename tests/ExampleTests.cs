using PluginSparse.Surrogates;

namespace PluginSparse.Tests;

public class ExampleTests
{
    [Fact]
    public async Task The_spring_is_the_lightest_with_whole_turns()
    {
        // The best of the continuous problem is 0.0126652 at 11.29 turns (Arora); with 11 it is 0.0126660.
        Design best = (await RunAsync("spring.toml")).Best!;
        Assert.Equal((true, 11), (best.Feasible, best.Parameters["turns"]));
        Assert.Equal(0.0126660, best.Objective, 1e-7);
    }

    [Fact]
    public async Task The_flow_through_the_borehole_depends_most_on_its_radius()
    {
        StudyResult result = await RunAsync("borehole.toml");
        Assert.Equal("tolerance reached", result.StopReason);
        Assert.Equal(0.83, Analysis.Of(result.Surrogate!)[0].FirstOrder[0], 0.01);
    }

    [Fact]
    public async Task The_widest_cut_of_the_oscillator_holds_its_resonance() =>
        Assert.Equal(
            100 / (10 * 2.4),
            (double)(await RunAsync("fuzzy-oscillator.toml")).Details!["cuts"]![0]!["upper"]!,
            1e-3
        );

    [Fact]
    public async Task The_library_examples_print_their_answers()
    {
        using var workspace = new Workspace();
        Assert.Equal(
            """
            best: x = 1.0000, y = 1.0000
            surrogate: f = 10.89, df/dx = 6.60, integral = 34.67
            replaced: x = 3.142
            decorated: 499 runs to go
            log: Going on from 10 earlier runs.
            Interrupted after 10 runs, then Finished after 20 more
            """,
            (await workspace.ExecuteAsync(Path.Combine(AppContext.BaseDirectory, "LibraryExamples")))
                .Succeeded()
                .Output.Trim(),
            ignoreLineEndingDifferences: true
        );
    }

    private static Task<StudyResult> RunAsync(string name) =>
        StudyDefinition.Load(Path.Combine(Installed.Repository, "examples", name)).RunAsync();
}
