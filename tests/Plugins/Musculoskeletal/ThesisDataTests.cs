namespace PluginSparse.Tests.Plugins.Musculoskeletal;

/// <summary>Figures for the forces that Valentin published with the thesis, from an independent implementation.</summary>
public class ThesisDataTests
{
    [SkippableTheory]
    [InlineData("bspline-modified", "uniform-49", 2.317, 7.813)]
    [InlineData("not-a-knot-modified", "uniform-49", 2.821, 12.301)]
    [InlineData("clenshaw-curtis-modified", "clenshaw-curtis-49", 2.999, 4.695)]
    public async Task The_errors_of_49_points_are_the_known_ones(
        string basis,
        string table,
        double triceps,
        double biceps
    ) =>
        Assert.Equal([triceps, biceps], PerMille(await RunAsync(table, $"basis.name={basis}")), (a, b) =>
            Math.Abs(a - b) <= 5e-4
        );

    [SkippableTheory]
    [InlineData("sqp")]
    [InlineData("augmented-lagrangian")]
    public async Task The_movement_needs_the_known_activations(string optimizer)
    {
        StudyResult result = await RunAsync(
            "clenshaw-curtis-49",
            "basis.name=clenshaw-curtis-modified",
            $"optimizer.name={optimizer}",
            Arm.Steps(
                "load = 22, angle = 75",
                "load = 22, angle = 60, minimize = 'change'",
                "load = 30, angle = 60, minimize = 'change'",
                "load = 40, angle = 50, minimize = 'change'"
            )
        );
        Assert.Equal(
            [0, 0.666216, 0.192997, 0.476952, 0.125228, 0.540980, 0.177980, 0.485088],
            result.Steps().SelectMany(step => step.Activations()),
            (a, b) => Math.Abs(a - b) <= 2e-6
        );
        Assert.Empty(result.Warnings);
    }

    [SkippableFact]
    public async Task Coarsening_leaves_28_points_and_adds_about_a_quarter_to_the_errors()
    {
        StudyResult result = await RunAsync(
            "clenshaw-curtis-49",
            "basis.name=clenshaw-curtis-modified",
            "musculoskeletal.coarsen=0.01"
        );
        Assert.Equal(28, result.Surrogate!.Interpolant.Grid.Count);
        Assert.All(PerMille(result).Zip([2.999, 4.695]), pair => Assert.InRange(pair.First / pair.Second, 1, 1.26));
    }

    [SkippableFact]
    public async Task The_full_grid_is_interpolated() =>
        Assert.All(PerMille(await RunAsync("full-grid")), error => Assert.InRange(error, 0, 1e-10));

    private static double[] PerMille(StudyResult result) =>
        [.. result.Details!["relative_l2_errors"]!.AsObject().Select(entry => 1000 * (double)entry.Value!)];

    private static Task<StudyResult> RunAsync(string table, params string[] settings)
    {
        string folder = Path.Combine(Installed.Repository, "..", "shared", "reference", "muscle");
        Skip.IfNot(Directory.Exists(folder), "the thesis' forces are not in ../shared/reference/muscle");
        return Arm.Study(settings)
            .Set("musculoskeletal.forces", Path.Combine(folder, $"forces-{table}.csv"))
            .Set("musculoskeletal.reference", Path.Combine(folder, "forces-full-grid.csv"))
            .RunAsync();
    }
}
