using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using PluginSparse.Files;

namespace PluginSparse.Surrogates;

/// <summary>
/// Keeps the surpluses of slow solves beside a study, so that its replay takes a time in proportion to its runs. A file is
/// named after its problem, and is used only if it solves that. It may be deleted at any time.
/// </summary>
internal sealed class SolveCache(IStudyContext? context, TensorBasis basis)
{
    private const int NameBytes = 10;

    private const int FewestPoints = 2000;

    // Solves in linear time are far quicker than this per value, and would gain nothing.
    private const double SlowSeconds = 2e-5;

    public double[][] Solve(
        SparseGrid grid,
        IReadOnlyList<double[]> values,
        Func<double[][]> solve,
        Func<double[][], bool> solves
    )
    {
        if (grid.Count < FewestPoints || context?.StateFile($"surpluses-{Key(grid, values)}.bin") is not { } path)
        {
            return solve();
        }

        bool hasRightSize =
            File.Exists(path) && new FileInfo(path).Length == (long)sizeof(double) * grid.Count * values.Count;
        double[][]? stored = hasRightSize ? Read(path, grid.Count, values.Count) : null;
        if (stored is not null && solves(stored))
        {
            return stored;
        }

        long start = Stopwatch.GetTimestamp();
        double[][] surpluses = solve();
        if (Stopwatch.GetElapsedTime(start).TotalSeconds > SlowSeconds * grid.Count * values.Count)
        {
            AtomicFile.Write(path, stream =>
                Array.ForEach(surpluses, output => stream.Write(MemoryMarshal.AsBytes(output.AsSpan())))
            );
        }

        return surpluses;
    }

    private static double[][] Read(string path, int points, int outputs)
    {
        using FileStream stream = File.OpenRead(path);
        double[][] surpluses = [.. Enumerable.Range(0, outputs).Select(_ => new double[points])];
        Array.ForEach(surpluses, output => stream.ReadExactly(MemoryMarshal.AsBytes(output.AsSpan())));
        return surpluses;
    }

    private string Key(SparseGrid grid, IReadOnlyList<double[]> values)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(
            System.Text.Encoding.UTF8.GetBytes(
                $"{basis.Name} {string.Join(' ', basis.Factors.Select(factor => factor.Degree))}"
            )
        );
        foreach (double[] output in values)
        {
            hash.AppendData(MemoryMarshal.AsBytes(output.AsSpan()));
        }

        // The values tell grids apart but for a constant function, and then the check of the solution does.
        return Invariant($"{grid.Count}-{Convert.ToHexStringLower(hash.GetHashAndReset()[..NameBytes])}");
    }
}
