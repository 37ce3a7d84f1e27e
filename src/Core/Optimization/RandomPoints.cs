namespace PluginSparse.Optimization;

/// <summary>Seeded points for searches and tests of a surrogate.</summary>
public static class RandomPoints
{
    // A spread point's coordinates have digits down to this many bits.
    private const int Bits = 40;

    /// <summary>A point of the unit cube, uniformly distributed.</summary>
    public static double[] NextPoint(this Random random, int dimension) =>
        [.. Enumerable.Range(0, dimension).Select(_ => random.NextDouble())];

    /// <summary>A vector of independent standard normal numbers (Box and Muller).</summary>
    public static double[] NextNormal(this Random random, int dimension) =>
        [.. Enumerable.Range(0, dimension).Select(_ => Normal(random))];

    /// <summary>An endless sequence whose every beginning covers the unit cube evenly: Halton's, with its digits permuted at random.</summary>
    public static IEnumerable<double[]> SpreadPoints(this Random random, int dimension)
    {
        int[] primes = [.. Enumerable.Range(2, int.MaxValue - 2).Where(IsPrime).Take(dimension)];
        int[][][] permutations = Array.ConvertAll(primes, prime => DigitPermutations(random, prime));
        double[] Point(int index) => [.. primes.Select((prime, t) => Reflect(index, prime, permutations[t]))];
        return Enumerable.Range(0, int.MaxValue).Select(Point);
    }

    private static double Normal(Random random)
    {
        double radius = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble()));
        return radius * double.CosPi(2 * random.NextDouble());
    }

    private static bool IsPrime(int n) => Enumerable.Range(2, (int)Math.Sqrt(n) - 1).All(divisor => n % divisor != 0);

    private static int[][] DigitPermutations(Random random, int radix)
    {
        int digits = (int)Math.Ceiling(Bits / Math.Log2(radix));
        return [.. Enumerable.Range(0, digits).Select(_ => Shuffled(random, radix))];
    }

    private static int[] Shuffled(Random random, int count)
    {
        int[] digits = [.. Enumerable.Range(0, count)];
        random.Shuffle(digits);
        return digits;
    }

    // The permuted digits of a number, mirrored at the radix point.
    private static double Reflect(int index, int radix, int[][] permutations)
    {
        double x = 0;
        double weight = 1;
        foreach (int[] permutation in permutations)
        {
            weight /= radix;
            x += weight * permutation[index % radix];
            index /= radix;
        }

        return x;
    }
}
