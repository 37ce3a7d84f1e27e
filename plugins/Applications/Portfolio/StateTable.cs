using PluginSparse.Files;
using PluginSparse.Optimization;

namespace PluginSparse.Applications.Portfolio;

/// <summary>Lists of states. A state has, for each stock, the fraction of wealth that is held in it.</summary>
internal static class StateTable
{
    private const int MostRows = 100_000;

    // Fractions that were rounded for a table may add up to a little more than 1.
    private const double Rounding = 1e-4;

    // The default lattice is the finest with at most this many states, among those whose fractions are short decimals.
    private const int MostLatticeStates = 300;

    private static readonly int[] s_latticeSteps = [100, 20, 10, 5, 4, 2];

    public static string[] Columns(int stocks) =>
        [.. Enumerable.Range(1, stocks).Select(stock => Invariant($"s{stock}"))];

    /// <summary>Why these fractions are no state, or null if they are one.</summary>
    public static string? Fault(double[] state)
    {
        if (state.Min() < 0)
        {
            return $"a stock fraction is {Numbers.Rounded(state.Min())}, but stocks cannot be sold short. "
                + "Give fractions of wealth from 0 to 1.";
        }

        if (state.Sum() > 1 + Rounding)
        {
            return $"the stock fractions add up to {Numbers.Rounded(state.Sum())}, but there is no borrowing. "
                + "Give fractions of wealth that add up to at most 1.";
        }

        return null;
    }

    public static List<double[]> Read(string path, int stocks)
    {
        string[] columns = Columns(stocks + 1);
        using var table = new CsvReader(path, columns);
        table.Require(Enumerable.Range(0, stocks));
        if (table.Has(stocks))
        {
            throw table.Error(
                $"the table has a column '{columns[^1]}', but the market ends with '{columns[^2]}'. "
                    + "Remove the column, or add stocks to the market."
            );
        }

        List<double[]> states = [];
        while (table.Read())
        {
            double[] state = [.. Enumerable.Range(0, stocks).Select(table.Number)];
            if (states.Count == MostRows)
            {
                throw table.Error(
                    Invariant($"the limit is {MostRows:N0} states. Split the table; a second run reuses the solution.")
                );
            }

            if (Fault(state) is { } fault)
            {
                throw table.Error(fault);
            }

            states.Add(state);
        }

        if (states.Count == 0)
        {
            throw table.Error("the table has no rows. Add a row of stock fractions below the header.");
        }

        return states;
    }

    public static List<double[]> Lattice(int stocks)
    {
        int steps = s_latticeSteps.First(n =>
            MathNet.Numerics.Combinatorics.Combinations(n + stocks, stocks) <= MostLatticeStates
        );
        return [.. MultiIndices.UpTo(stocks, steps).Select(index => Array.ConvertAll(index, k => (double)k / steps))];
    }

    /// <summary>
    /// States that cover the simplex evenly: the gaps between the sorted coordinates of points that cover the cube.
    /// </summary>
    public static double[][] Spread(Random random, int stocks, int count) =>
        [.. random.SpreadPoints(stocks).Take(count).Select(Gaps)];

    private static double[] Gaps(double[] point)
    {
        double[] ends = [.. point.Order()];
        return [.. ends.Zip(ends.Prepend(0), (end, start) => end - start)];
    }
}
