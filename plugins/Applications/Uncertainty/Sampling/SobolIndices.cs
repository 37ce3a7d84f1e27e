using PluginSparse.Algebra;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>How much of an output's variance is due to one uncertain parameter.</summary>
/// <param name="First">The share that would go, on average, if the parameter became known.</param>
/// <param name="Total">The share that would stay, on average, if all others became known.</param>
internal sealed record Sensitivity(double First, double Total);

/// <summary>
/// Sobol indices from two samples A and B, and from A with one parameter taken from B: the first by the estimator of
/// Saltelli and others (2010), the total by Jansen's (1999). Under correlation they keep their definitions (Kucherenko,
/// Tarantola and Annoni, 2012), and a parameter is then a direction among the draws, another one for each index.
/// </summary>
internal static class SobolIndices
{
    /// <summary>For each formula, the sensitivity to each uncertain parameter.</summary>
    public static Sensitivity[][] Of(Sampler sampler, IReadOnlyList<StudyFormula> formulas, int count)
    {
        int d = sampler.Draws.Dimension;
        Copula copula = sampler.StandIn.Inputs.Copula;
        double[][] pairs = new Draws(2 * d, sampler.StandIn.Study.Seed).First(count);
        double[][] a = Array.ConvertAll(pairs, pair => pair[..d]);
        double[][] b = Array.ConvertAll(pairs, pair => pair[d..]);
        double[][] Evaluate(double[][] draws) => [.. formulas.Select(sampler.At(draws, withDoubt: false).Values)];
        double[][] Along(double[] direction) => Evaluate([.. a.Zip(b, (from, to) => Swap(from, to, direction))]);

        double[][] atA = Evaluate(a);
        double[][] atB = Evaluate(b);
        Moments[] moments = [.. atA.Zip(atB, (first, second) => Moments.Of([.. first, .. second]))];
        Sensitivity[][] indices = [.. formulas.Select(_ => new Sensitivity[d])];
        for (int t = 0; t < d; t++)
        {
            double[][] known = Along(copula.DirectionOf(t));
            double[][] alone = copula.IsIndependent ? known : Along(copula.DirectionAlone(t));
            for (int f = 0; f < formulas.Count; f++)
            {
                (double mean, double sd) = moments[f];
                double first = Share(count, k => (atB[f][k] - mean) / sd * ((known[f][k] - atA[f][k]) / sd));
                double total = Share(count, k => Math.Pow((alone[f][k] - atA[f][k]) / sd, 2) / 2);
                indices[f][t] = new Sensitivity(copula.IsIndependent ? Math.Min(first, total) : first, total);
            }
        }

        return indices;
    }

    private static double[] Swap(double[] from, double[] to, double[] direction) =>
        Vectors.Add(from, Vectors.Dot(to, direction) - Vectors.Dot(from, direction), direction);

    // An output without variance has no finite terms, and no shares.
    private static double Share(int count, Func<int, double> term) =>
        Math.Clamp(Enumerable.Range(0, count).Select(term).Where(double.IsFinite).DefaultIfEmpty(0).Average(), 0, 1);
}
