using PluginSparse.Algebra;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>A round normal distribution within a <see cref="Mixture"/>.</summary>
/// <param name="Centre">Its mean.</param>
/// <param name="Width">Its standard deviation along every axis.</param>
/// <param name="Share">How much it counts, beside the others.</param>
internal sealed record Bell(double[] Centre, double Width, double Share);

/// <summary>Where to draw from for importance sampling, in place of the standard normal distribution.</summary>
internal sealed record Mixture(IReadOnlyList<Bell> Bells)
{
    /// <summary>Ever wider bells about the origin, which reach a rare region in any direction.</summary>
    public static Mixture Wide(int dimension) =>
        new([.. new[] { 1, 1.5, 2, 2.7, 3.5 }.Select(width => new Bell(new double[dimension], width, 1))]);

    public static Mixture Plain(int dimension) => new([new Bell(new double[dimension], 1, 1)]);

    /// <summary>The mixture in which another has this share.</summary>
    public Mixture With(Mixture other, double share) => new([.. Scaled(1 - share), .. other.Scaled(share)]);

    /// <summary>Moves standard normal draws to the bells, a stretch of them to each, and weighs them.</summary>
    public Cloud Spread(double[][] standard)
    {
        double[][] draws = new double[standard.Length][];
        List<Bell> used = [];
        double reached = 0;
        int start = 0;
        foreach (Bell bell in Scaled(standard.Length))
        {
            reached += bell.Share;
            int end = (int)Math.Round(reached);
            for (int k = start; k < end; k++)
            {
                draws[k] = Vectors.Add(bell.Centre, bell.Width, standard[k]);
            }

            used.Add(bell with { Share = end - start });
            start = end;
        }

        return new Cloud(draws, LogWeights(draws, [.. used.Where(bell => bell.Share > 0)]));
    }

    // The standard normal density over the sum of the bells' densities, each times its number of draws.
    private static double[] LogWeights(double[][] draws, Bell[] bells)
    {
        // A term this far below the largest, as a logarithm, adds nothing.
        const double Negligible = -25;
        double[] heights = Array.ConvertAll(bells, bell =>
            Math.Log(bell.Share) - (bell.Centre.Length * Math.Log(bell.Width))
        );
        double[] terms = new double[bells.Length];
        return Array.ConvertAll(draws, draw =>
        {
            for (int b = 0; b < bells.Length; b++)
            {
                double squares = Distances.Squared(draw, bells[b].Centre);
                terms[b] = heights[b] - (squares / (2 * bells[b].Width * bells[b].Width));
            }

            double largest = terms.Max();
            double sum = 0;
            foreach (double term in terms)
            {
                sum += term - largest > Negligible ? Math.Exp(term - largest) : 0;
            }

            return (-Vectors.Dot(draw, draw) / 2) - largest - Math.Log(sum);
        });
    }

    private IEnumerable<Bell> Scaled(double total)
    {
        double sum = Bells.Sum(bell => bell.Share);
        return Bells.Select(bell => bell with { Share = bell.Share * total / sum });
    }
}
