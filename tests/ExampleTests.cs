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

    [SkippableFact]
    public async Task The_front_of_the_cantilever_is_that_of_beam_theory()
    {
        Installed.Program("ccx");
        using var workspace = new Workspace();
        string study = Path.Combine(Installed.Repository, "examples/trade-off/cantilever.toml");

        IReadOnlyList<Design> front = (await StudyDefinition.Load(study).RunAsync(workspace.Folder)).Front;

        // The steps, from the wall on, deflect the tip by c / h³ with c = 4 F (a³ - b³) / (E w) for the distances a and b
        // of their ends from the tip. For a given sum H of the heights, that is least at (Σ c^¼)⁴ / H³.
        double[] c = [.. ((int[])[37, 19, 7, 1]).Select(cubes => 4 * 2000 * cubes * Math.Pow(250, 3) / (210_000 * 20))];
        double Theory(Design design) => c.Zip(design.Parameters.Values, (own, h) => own / Math.Pow(h, 3)).Sum();
        double Least(Design design) =>
            Math.Pow(c.Sum(own => Math.Pow(own, 0.25)), 4) / Math.Pow(design.Parameters.Values.Sum(), 3);
        double[] excesses = [.. front.Select(design => Theory(design) / Least(design)).Order()];
        Assert.InRange(excesses[excesses.Length / 2], 1, 1.04);

        // The solver's beams are solids, and a little stiffer than the theory's.
        Assert.All(front, design => Assert.InRange(design.Objectives[1] / Theory(design), 0.95, 1));

        // The stress allows 6.6 kg at the least, and the largest beam bends by 1.9 mm.
        Assert.InRange(front[0].Objectives[0], 6.6, 7.5);
        Assert.InRange(front[^1].Objectives[1], 1.85, 2.4);
    }

    [SkippableFact]
    public async Task The_beam_in_CalculiX_has_the_section_of_beam_theory()
    {
        Installed.Program("ccx");
        Design best = (await RunAsync("calculix/beam.toml", "budget=20")).Best!;

        // Both deflections 4 F L^3 / (E b h^3) are 2 mm, which makes the height twice the width.
        double width = Math.Pow(4 * 1000 * 1e9 / (210_000 * 8 * 2.0), 0.25);
        Assert.True(best.Feasible);
        Assert.Equal(1, best.Parameters["width"] / width, 0.01);
        Assert.Equal(2, best.Parameters["height"] / width, 0.02);
    }

    [SkippableFact]
    public async Task The_airfoil_in_XFOIL_lifts_as_much_as_the_best_of_a_fine_scan()
    {
        Installed.Program("xfoil");
        Installed.Program("xvfb-run");
        Design best = (await RunAsync("xfoil/airfoil.toml", "budget=20")).Best!;

        // The best of 210 points over the whole range and 336 round the optimum, with XFOIL called directly.
        Assert.True(best.Feasible);
        Assert.Equal(1, best.Objective / 1.6710, 0.01);
    }

    [SkippableFact]
    public async Task The_slot_in_OpenFOAM_has_the_gap_of_laminar_flow()
    {
        Installed.Require(Directory.Exists("/usr/share/openfoam"), "OpenFOAM is not installed");
        Design best = (await RunAsync("openfoam/slot.toml", "budget=12")).Best!;
        double gap = 1000 * Math.Cbrt(12 * 0.09 * 0.1 * 2e-4 / 900);
        Assert.Equal(1, best.Parameters["gap"] / gap, 0.005);
    }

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

    private static Task<StudyResult> RunAsync(string name, params string[] settings) =>
        StudyDefinition.Load(Path.Combine(Installed.Repository, "examples", name)).With(settings).RunAsync();
}
