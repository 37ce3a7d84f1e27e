using PluginSparse.Algebra;
using PluginSparse.Optimization;
using PluginSparse.Slicing;

namespace PluginSparse.Tests.Core;

public class SlicedMatrixTests
{
    public static TheoryData<string, int> Bases => Installed.Bases(3, 5);

    [Theory]
    [MemberData(nameof(Bases))]
    public void The_product_on_a_grid_without_ancestors_equals_the_plain_sum(string name, int degree)
    {
        var random = new Random(degree + name.Length);
        foreach (int dimension in (int[])[1, 3])
        {
            TensorBasis basis = Installed.Basis(name, degree, dimension);
            SparseGrid grid = TestGrids.Adaptive(basis, 40, random);
            grid = grid.Subset([.. Enumerable.Range(0, grid.Count).Where(_ => random.NextDouble() < 0.7)]);
            double[] surpluses = random.NextNormal(grid.Count);

            double[] plain = TestGrids.Sample(grid, basis, x => TestGrids.PlainSum(grid, basis, surpluses, x));
            double[] sliced = SlicedMatrix.Of(grid, basis)!.Multiply(surpluses);

            Assert.InRange(Vectors.Distance(plain, sliced), 0, 1e-12 * Vectors.Norm(plain));
        }
    }

    [Theory]
    [InlineData(0, 0, "")]
    [InlineData(600_000, 0, "")]
    [InlineData(0, 1_000_000_000, "")]
    [InlineData(200_000, 1_000_000_000, "")]
    [InlineData(200_000, 400_000, "")]
    [InlineData(200_000, 1_000_000_000, "missing")]
    public void Tapes_that_are_too_long_for_memory_give_the_same_numbers_and_leave_no_file(
        long memory,
        long disk,
        string subfolder
    )
    {
        using var workspace = new Workspace();
        var storage = new Storage(memory, disk, Path.Combine(workspace.Folder, subfolder));
        var random = new Random(1);
        TensorBasis basis = Installed.Basis("not-a-knot-modified", 3, 5);
        SparseGrid grid = TestGrids.Adaptive(basis, 1500, random);
        SlicedMatrix kept = SlicedMatrix.Of(grid, basis)!;
        using SlicedMatrix unkept = SlicedMatrix.Of(grid, basis, storage)!;
        for (int play = 0; play < 3; play++)
        {
            double[] numbers = random.NextNormal(grid.Count);
            Assert.Equal(kept.Multiply(numbers), unkept.Multiply(numbers));
            Assert.Equal(kept.SolveRoughly(numbers), unkept.SolveRoughly(numbers));
        }

        Assert.False(storage.Memory.TryTake(1));
        Assert.Empty(Directory.GetFileSystemEntries(workspace.Folder));
    }

    [Fact]
    public void Pages_come_back_from_their_file_with_the_factors_that_each_added()
    {
        using var workspace = new Workspace();
        using PageFile file = PageFile.Create(workspace.Folder)!;
        double[] factors = [2, 3];
        double[] memory = [1, 0, 0];

        file.TryAdd(new Page(new[] { Page.Pack(1, 0, 0) }, factors, 1, default));
        file.TryAdd(new Page(new[] { Page.Pack(2, 1, 1), Page.Pack(2, 0, 0) }, factors, 2, 1..2));
        file.TryAdd(new Page(new[] { Page.Pack(0, 2, 0) }, [5], 1, default));
        file.Play(memory);

        Assert.Equal([41, 0, 8], memory);
    }

    [Fact]
    public void A_long_row_gives_up_its_entries_from_left_to_right_again_and_again()
    {
        const int Length = 20_000;
        var random = new Random(3);
        var row = new WorkRow(Length);
        for (int use = 0; use < 3; use++)
        {
            int[] columns = [0, 4095, 4096, Length - 1, .. Enumerable.Range(0, 50).Select(_ => random.Next(Length))];
            List<AxisEntry> entries = [.. columns.Distinct().Select(column => new AxisEntry(column, column + 1))];
            row.Add(3, entries);
            row.Add(-2, entries);

            List<AxisEntry> taken = [];
            while (row.TryTakeFirst(out int column, out double value))
            {
                taken.Add(new AxisEntry(column, value));
            }

            Assert.Equal(entries.OrderBy(entry => entry.Place), taken);
        }
    }

    [Fact]
    public void The_rough_solution_is_exact_for_hat_functions_whose_matrix_is_triangular()
    {
        var random = new Random(2);
        TensorBasis basis = Installed.Basis("hat-modified", 1, 4);
        SparseGrid grid = TestGrids.Adaptive(basis, 300, random, maxLevel: 6);
        double[] values = random.NextNormal(grid.Count);
        SlicedMatrix matrix = SlicedMatrix.Of(grid, basis)!;

        double[] reached = matrix.Multiply(matrix.SolveRoughly(values));

        Assert.InRange(Vectors.Distance(values, reached), 0, 1e-12 * Vectors.Norm(values));
    }
}
