using System.Runtime.CompilerServices;
using PluginSparse.Splines;

namespace PluginSparse.Kernel;

/// <summary>
/// Some factors of one dimension. Their breaks cut the line into cells, and each cell holds the polynomials over it in
/// its own coordinate. Only functions of the grid are stored, so a deep level costs nothing where there is no refinement.
/// </summary>
internal sealed class CellPolynomials
{
    // A chunk is two pairs of factors, which fill a vector of four numbers.
    public const int PairsPerChunk = 2;
    public const int FactorsPerChunk = 4;

    /// <summary>Arranges factors that come by ascending number.</summary>
    public CellPolynomials(List<(int Number, PiecewisePolynomial Function)> factors)
    {
        var breaks = new List<double>();
        foreach ((_, PiecewisePolynomial function) in factors)
        {
            breaks.AddRange(function.Breaks);
            Degree = Math.Max(Degree, function.Degree);
        }

        Cells = new Cells(breaks);
        Frames = LayOutFrames(CountPairs(factors));
        int chunks = Frames[^1].EndChunk;
        Pairs = new int[chunks * PairsPerChunk];
        Coefficients = new double[checked(chunks * (Degree + 1) * FactorsPerChunk)];
        Store(factors);
    }

    public int Degree { get; }

    public Cells Cells { get; }

    /// <summary>The frame of each cell.</summary>
    public Frame[] Frames { get; }

    /// <summary>The pairs of each chunk.</summary>
    public int[] Pairs { get; }

    /// <summary>For each chunk and each power from the highest, the coefficients of its four factors.</summary>
    public double[] Coefficients { get; }

    /// <summary>The pairs that lie over a cell. The last may come twice.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> PairsOver(int cell) =>
        Pairs.AsSpan((PairsPerChunk * Frames[cell].FirstChunk)..(PairsPerChunk * Frames[cell].EndChunk));

    // How many pairs lie over each cell. The two factors of a pair follow each other.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] CountPairs(List<(int Number, PiecewisePolynomial Function)> factors)
    {
        int[] counts = new int[Cells.Count];
        int[] lastPairs = new int[Cells.Count];
        foreach ((int number, PiecewisePolynomial function) in factors)
        {
            int pair = number / 2;
            for (int cell = FirstCell(function); Cells.Breaks[cell] < function.Breaks[^1]; cell++)
            {
                if (counts[cell] == 0 || lastPairs[cell] != pair)
                {
                    counts[cell]++;
                    lastPairs[cell] = pair;
                }
            }
        }

        return counts;
    }

    private Frame[] LayOutFrames(int[] pairCounts)
    {
        var frames = new Frame[Cells.Count];
        int firstChunk = 0;
        for (int cell = 0; cell < frames.Length; cell++)
        {
            int endChunk = firstChunk + ((pairCounts[cell] + PairsPerChunk - 1) / PairsPerChunk);
            double left = Cells.Breaks[cell];
            frames[cell] = new Frame(left, 1 / (Cells.Breaks[cell + 1] - left), firstChunk, endChunk);
            firstChunk = endChunk;
        }

        return frames;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Store(List<(int Number, PiecewisePolynomial Function)> factors)
    {
        int[] counts = new int[Cells.Count];
        double[] polynomial = new double[Degree + 1];
        foreach ((int number, PiecewisePolynomial function) in factors)
        {
            int piece = 0;
            for (int cell = FirstCell(function); Cells.Breaks[cell] < function.Breaks[^1]; cell++)
            {
                if (Cells.Breaks[cell] >= function.Breaks[piece + 1])
                {
                    piece++;
                }

                int slot = SlotOf(number / 2, cell, ref counts[cell]);
                int chunkStart = slot / PairsPerChunk * polynomial.Length * FactorsPerChunk;
                int lane = (2 * (slot % PairsPerChunk)) + (number % 2);
                Polynomials.Restrict(function, piece, Cells.Breaks[cell], Cells.Breaks[cell + 1], polynomial);
                for (int power = 0; power <= Degree; power++)
                {
                    Coefficients[chunkStart + ((Degree - power) * FactorsPerChunk) + lane] = polynomial[power];
                }
            }
        }
    }

    // The place of a pair among those of a cell, which is the cell's last or else a new one.
    private int SlotOf(int pair, int cell, ref int used)
    {
        int free = (Frames[cell].FirstChunk * PairsPerChunk) + used;
        if (used > 0 && Pairs[free - 1] == pair)
        {
            return free - 1;
        }

        used++;
        Pairs[free] = pair;
        Pairs[free | 1] = pair;
        return free;
    }

    private int FirstCell(PiecewisePolynomial function) => Cells.Breaks.BinarySearch(function.Breaks[0]);

    /// <summary>A cell's own coordinate, which is (x - Left) · Scale, and its chunks.</summary>
    public readonly record struct Frame(double Left, double Scale, int FirstChunk, int EndChunk);
}
