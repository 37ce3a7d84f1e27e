namespace PluginSparse.Optimization;

/// <summary>Seeded points for searches and tests of a surrogate.</summary>
public static class RandomPoints
{
    /// <summary>A point of the unit cube, uniformly distributed.</summary>
    public static double[] NextPoint(this Random random, int dimension) =>
        [.. Enumerable.Range(0, dimension).Select(_ => random.NextDouble())];

    /// <summary>A vector of independent standard normal numbers (Box and Muller).</summary>
    public static double[] NextNormal(this Random random, int dimension) =>
        [
            .. Enumerable
                .Range(0, dimension)
                .Select(_ => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble())),
        ];

    /// <summary>An endless sequence whose every beginning covers the unit cube evenly: Halton's, with its digits permuted at random.</summary>
    public static IEnumerable<double[]> SpreadPoints(this Random random, int dimension)
    {
        int[] primes =
        [
            .. Enumerable
                .Range(2, int.MaxValue - 2)
                .Where(n => Enumerable.Range(2, (int)Math.Sqrt(n) - 1).All(k => n % k != 0))
                .Take(dimension),
        ];
        int[][][] permutations =
        [
            .. primes.Select(prime =>
                Enumerable
                    .Range(0, (int)Math.Ceiling(40 / Math.Log2(prime)))
                    .Select(_ => Shuffled(random, prime))
                    .ToArray()
            ),
        ];
        return Enumerable
            .Range(0, int.MaxValue)
            .Select(index => primes.Select((prime, t) => Reflect(index, prime, permutations[t])).ToArray());
    }

    private static int[] Shuffled(Random random, int count)
    {
        int[] digits = [.. Enumerable.Range(0, count)];
        random.Shuffle(digits);
        return digits;
    }

    private static double Reflect(int index, int radix, int[][] permutations)
    {
        double x = 0,
            weight = 1;
        foreach (int[] permutation in permutations)
        {
            weight /= radix;
            x += weight * permutation[index % radix];
            index /= radix;
        }

        return x;
    }
}
