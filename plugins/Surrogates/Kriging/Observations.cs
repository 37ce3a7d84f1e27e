namespace PluginSparse.Surrogates.Kriging;

/// <summary>A point at which runs were made.</summary>
/// <param name="Point">The point of the unit cube.</param>
/// <param name="Rows">The runs, by their rows in the table.</param>
/// <param name="Values">What they gave, with the output's range laid over [0, 1].</param>
internal sealed record Site(double[] Point, int[] Rows, double[] Values);

/// <summary>The runs that gave one output, with the repeats of each setting together.</summary>
internal sealed record Observations
{
    // Noise below this share of the range is lost in the rounding of the factorization.
    private const double LeastNoise = 1e-6;

    public required ParameterSpace Space { get; init; }

    public required Site[] Sites { get; init; }

    public required double Lowest { get; init; }

    public required double Highest { get; init; }

    /// <summary>The given standard deviation of the noise as a share of the range, or null if it is to be found.</summary>
    public required double? Noise { get; init; }

    public double Range => Highest - Lowest;

    public int Count => Sites.Length;

    /// <exception cref="InputException">No run gave the output.</exception>
    public static Observations Of(RunTable runs, int output)
    {
        double[] values = runs.Values[output];
        int[][] repeats = Repeats.Of(runs, output);
        if (repeats.Length == 0)
        {
            throw new InputException($"No run gave a value of '{runs.Outputs[output]}', so there is nothing to fit.");
        }

        double lowest = values.Where(double.IsFinite).Min();
        double highest = values.Where(double.IsFinite).Max();
        double range = highest > lowest ? highest - lowest : 1;
        double? noise = output < runs.Noise.Count ? runs.Noise[output] / range : null;

        Site SiteOf(int[] rows)
        {
            double[] own = Array.ConvertAll(rows, row => (values[row] - lowest) / range);

            // Rows that agree to the last digit are copies more often than proof that all other runs are exact too.
            bool areCopies = own.All(value => value == own[0]);
            return new Site(runs.Points[rows[0]], rows, areCopies ? [own[0]] : own);
        }

        return new Observations
        {
            Space = runs.Space,
            Sites = Array.ConvertAll(repeats, SiteOf),
            Lowest = lowest,
            Highest = highest,
            Noise = noise < LeastNoise ? 0 : noise,
        };
    }

    /// <summary>At most this many of the sites, drawn at random. With one seed, a larger sample holds a smaller.</summary>
    public Observations Sample(int count, int seed)
    {
        if (Count <= count)
        {
            return this;
        }

        Site[] shuffled = [.. Sites];
        new Random(seed).Shuffle(shuffled);
        return this with { Sites = shuffled[..count] };
    }

    /// <summary>The map back to the output from its range laid over [0, 1] and then bent.</summary>
    public OutputScale ScaleFor(double bend) => new(Lowest, Range / Warps.FirstSlope(bend), bend);

    public double[] FlatPoints() => [.. Sites.SelectMany(site => site.Point)];
}
