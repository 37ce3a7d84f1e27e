using MathNet.Numerics.LinearAlgebra;
using PluginSparse.Applications.Topology.Cells;

namespace PluginSparse.Tests.Plugins.Topology;

public class HomogenizerTests
{
    public static TheoryData<string> Cells => [.. MicroCell.All.Select(cell => cell.Name)];

    [Theory]
    [MemberData(nameof(Cells))]
    public void A_solid_cell_is_the_material_however_it_is_sheared(string name)
    {
        MicroCell cell = Named(name);
        double[] plane = [16 / 15.0, 4 / 15.0, 0, 16 / 15.0, 0, 0.4, 1];
        double[] space = [1.2, 0.4, 0.4, 0, 0, 0, 1.2, 0.4, 0, 0, 0, 1.2, 0, 0, 0, 0.4, 0, 0, 0.4, 0, 0.4, 1];
        double[] outputs = new Homogenizer(cell, 6, 0.25).Run(
            [.. cell.Parameters.Select((_, t) => t < cell.Bars ? 1 : 0.2 * t)],
            default
        );
        Assert.Equal(cell.Dimension == 2 ? plane : space, outputs, (a, b) => Math.Abs(a - b) < 1e-11);
    }

    // Parallel bars carry stress only along their direction n, so the tensor is density · n ⊗ n ⊗ n ⊗ n.
    [Theory]
    [InlineData("cross-2d", new[] { 0.37, 1e-5 }, new[] { 1.0, 0 }, 0.37)]
    [InlineData("sheared-cross-2d", new[] { 1e-5, 0.4, 0.25 }, new[] { 1.0, 1 }, 0.4)]
    [InlineData("framed-cross-2d", new[] { 1e-5, 0.3, 0, 0 }, new[] { 0.0, 1 }, 0.3)]
    [InlineData("sheared-framed-cross-2d", new[] { 1e-5, 0.3, 0, 0, 0.75 }, new[] { -1.0, 1 }, 0.3)]
    [InlineData("cross-3d", new[] { 1e-3, 0.6, 1e-3 }, new[] { 0.0, 1, 0 }, 0.36)]
    [InlineData("sheared-cross-3d", new[] { 1e-3, 1e-3, 0.5, 0.25, 0.75 }, new[] { 1.0, -1, 1 }, 0.25)]
    public void A_laminate_with_void_has_its_closed_form(string name, double[] x, double[] direction, double density)
    {
        MicroCell cell = Named(name);
        var stress = Vector<double>.Build.DenseOfEnumerable(
            cell.Voigt.Strains.Select(strain =>
                direction[strain.First] * direction[strain.Second] / direction.Sum(part => part * part)
            )
        );
        Assert.InRange((Tensor(cell, x, 8) - (density * stress.OuterProduct(stress))).L2Norm(), 0, 1e-4);
    }

    [Fact]
    public void A_diagonal_laminate_converges_to_its_closed_form()
    {
        var stress = Vector<double>.Build.DenseOfArray([0.5, 0.5, -0.5]);
        double Error(int resolution) =>
            (
                Tensor(Named("framed-cross-2d"), [1e-5, 1e-5, 0.4, 0], resolution) - (0.4 * stress.OuterProduct(stress))
            ).L2Norm();
        Assert.InRange(Error(128), 0, Math.Min(2e-3, 0.6 * Error(64)));
    }

    [Theory]
    [MemberData(nameof(Cells))]
    public void Any_cell_is_positive_definite_below_the_Voigt_bound_and_as_dense_as_its_shape(string name)
    {
        (MicroCell cell, Random random) = (Named(name), new Random(1));
        for (int trial = 0; trial < 12; trial++)
        {
            double[] x =
            [
                .. cell.Parameters.Select(parameter => parameter.FromUnit((1.4 * random.NextDouble()) - 0.35)),
            ];
            Matrix<double> tensor = Tensor(cell, x, 8);
            Assert.InRange(LeastEigenvalue(tensor), 1e-10, 1);
            Assert.InRange(LeastEigenvalue((cell.Density(x) * cell.Voigt.Isotropic(0.3)) - tensor), -1e-9, 1);
            double hits = Enumerable
                .Range(0, 20_000)
                .Count(_ =>
                    cell.Contains(x, [random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5])
                );
            Assert.Equal(hits / 20_000, cell.Density(x), 0.015);
        }
    }

    [Fact]
    public void The_mirror_image_of_a_cell_has_the_mirrored_tensor()
    {
        MicroCell cell = Named("sheared-framed-cross-2d");
        var mirror = Matrix<double>.Build.DenseOfDiagonalArray([1, 1, -1]);
        Assert.InRange(
            (
                Tensor(cell, [0.1, 0.2, 0.3, 0.05, 0.3], 32)
                - (mirror * Tensor(cell, [0.1, 0.2, 0.05, 0.3, 0.7], 32) * mirror)
            ).L2Norm(),
            0,
            1e-10
        );
    }

    [SkippableTheory]
    [InlineData("cross-2d", 128, 16)]
    [InlineData("sheared-cross-2d", 128, 5)]
    [InlineData("cross-3d", 16, 9)]
    [InlineData("sheared-cross-3d", 16, 8)]
    public void Crosses_agree_with_the_published_tensors(string name, int resolution, int every) =>
        Assert.All(Reference.Rows(Reference.File($"{name}-tensors.csv")).Where((_, k) => k % every == 0), row =>
            Assert.InRange(Miss(Named(name), row, resolution), 0, 1e-2)
        );

    // The published framed cells were drawn in pixels: frames in pairs of 128, diagonals in pairs of 127.
    [SkippableFact]
    public void Framed_crosses_agree_with_the_published_tensors_at_the_widths_that_those_really_have() =>
        Assert.All(Reference.Rows(Reference.File("framed-cross-2d-tensors.csv")).Where((_, k) => k % 3 == 0), row =>
            Assert.InRange(
                Miss(
                    Named("framed-cross-2d"),
                    [
                        .. row.Select(
                            (x, t) =>
                                t < 2 ? Math.Round(x * 64) / 64
                                : t < 4 ? Math.Round(x * 63.5) / 63.5
                                : x
                        ),
                    ],
                    128
                ),
                0,
                1e-2
            )
        );

    private static MicroCell Named(string name) => MicroCell.All.Single(cell => cell.Name == name);

    private static Matrix<double> Tensor(MicroCell cell, double[] x, int resolution) =>
        cell.Voigt.Unpack(new Homogenizer(cell, resolution, 0.3).Run(x, default));

    private static double LeastEigenvalue(Matrix<double> tensor) =>
        tensor.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real);

    private static double Miss(MicroCell cell, double[] row, int resolution)
    {
        Matrix<double> published = cell.Voigt.Unpack(row[cell.Parameters.Count..]);
        return (Tensor(cell, row[..cell.Parameters.Count], resolution) - published).L2Norm() / published.L2Norm();
    }
}
