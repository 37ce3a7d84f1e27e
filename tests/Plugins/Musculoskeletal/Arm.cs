using System.Text.Json.Nodes;
using PluginSparse.Grids;

namespace PluginSparse.Tests.Plugins.Musculoskeletal;

/// <summary>Studies, tables of forces, and the thesis' balance of moments written out plainly.</summary>
internal static class Arm
{
    public static StudyDefinition Study(params string[] settings) =>
        Installed.Study("application = \"musculoskeletal\"", settings);

    /// <summary>A study whose simulator gives the forces of triceps and biceps.</summary>
    public static StudyDefinition Simulated(Func<double, double, double[]> forces, params string[] settings) =>
        Study(settings)
            .Function(["triceps", "biceps"], (point, _) =>
                Task.FromResult(forces(point["angle"], point["activation"]))
            );

    public static string Steps(params IEnumerable<string> steps) =>
        $"musculoskeletal.steps=[{string.Join(", ", steps.Select(step => $"{{ {step} }}"))}]";

    public static JsonNode[] Steps(this StudyResult result) =>
        [.. result.Details!["steps"]!.AsArray().OfType<JsonNode>()];

    public static double[] Activations(this JsonNode step) =>
        [.. step["activations"]!.AsObject().Select(entry => (double)entry.Value!)];

    /// <summary>Forces that every basis reproduces, and whose joint is stable.</summary>
    public static double[] Bilinear(double angle, double activation) =>
        [(3 * angle) + (activation * (300 + angle)), -(320 - (2 * angle)) - (activation * (400 - angle))];

    public static double[] Arms(double angle) =>
        [
            (-0.0009399 * angle * angle) + (0.1126 * angle) + 22.21,
            (-0.001482 * angle * angle) + (0.1776 * angle) + 35.02,
            282.5 * Math.Sin(angle * Math.PI / 180),
        ];

    /// <summary>The total moment in N·m.</summary>
    public static double Moment(
        Func<double, double, double[]> forces,
        double load,
        double[] activations,
        double angle
    ) =>
        (
            (forces(angle, activations[0])[0] * Arms(angle)[0])
            + (forces(angle, activations[1])[1] * Arms(angle)[1])
            + (load * Arms(angle)[2])
        ) / 1000;

    public static IEnumerable<double[]> GridPoints(string basis, int level, int? boundary = null)
    {
        (TensorBasis tensor, SparseGrid grid) = (Installed.Basis(basis, 3, 2), RegularGrids.Sparse(2, level, boundary));
        return Enumerable
            .Range(0, grid.Count)
            .Select(k => tensor.Position(grid[k]))
            .Select(unit => new[] { 10 + (140 * unit[0]), unit[1] });
    }

    public static string Table(IEnumerable<double[]> points, Func<double, double, double[]>? forces = null) =>
        "angle,activation,triceps,biceps\n"
        + string.Concat(
            points.Select(point =>
                string.Join(',', point.Concat((forces ?? Bilinear)(point[0], point[1])).Select(Files.Numbers.Exact))
                + "\n"
            )
        );

    public static StudyDefinition Tabulated(this Workspace workspace, string table, params string[] settings) =>
        Study(settings).Set("musculoskeletal.forces", workspace.Write("forces.csv", table));

    public static async Task<string> RefusalAsync(this StudyDefinition study) =>
        (await Assert.ThrowsAsync<InputException>(() => study.RunAsync())).Message;
}
