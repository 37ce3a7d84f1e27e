using MathNet.Numerics.RootFinding;
using PluginSparse.Algebra;
using PluginSparse.Files;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>
/// Turns independent standard normal numbers into correlated ones, such that the parameters' own values get the
/// correlations that the study states. This is Nataf's model (Liu and Der Kiureghian, 1986).
/// </summary>
internal sealed class Copula
{
    private const string Key = "uncertainty.correlations";

    // Moments are sums over this many equal steps on each side, which is exact to many digits for a normal weight.
    private const int Steps = 35;

    private readonly int _size;

    // The lower triangular L with L Lᵀ = the correlations of the normal numbers, and its inverse; both by columns.
    private readonly double[][] _columns;
    private readonly double[][] _inverseColumns;

    /// <param name="entries">As the study lists them.</param>
    /// <param name="names">The names of the numbers.</param>
    /// <param name="distributions">The distribution of each.</param>
    /// <exception cref="InputException">No such numbers exist.</exception>
    public Copula(object[][] entries, string[] names, IDistribution[] distributions)
    {
        _size = names.Length;
        double[] matrix = Vectors.Identity(_size);
        HashSet<int> stated = [];
        foreach (object[] entry in entries)
        {
            (int i, int j, double correlation) = Read(entry, names);
            string pair = $"{Excerpt.Of(names[i])} and {Excerpt.Of(names[j])}";
            if (!stated.Add((Math.Min(i, j) * _size) + Math.Max(i, j)))
            {
                throw new InputException($"{pair} are listed twice. Remove one entry.", Key);
            }

            matrix[(i * _size) + j] = OfNormals(distributions[i], distributions[j], correlation, pair);
            matrix[(j * _size) + i] = matrix[(i * _size) + j];
            IsIndependent &= correlation == 0;
        }

        Cholesky factor = Cholesky.Of(matrix) ?? throw Contradiction(matrix, names);
        _inverseColumns = [.. Vectors.Identity(_size).Chunk(_size).Select(axis => factor.SolveLower(axis))];
        double[][] rows = [.. matrix.Chunk(_size).Select(row => factor.SolveLower(row))];
        _columns = [.. Enumerable.Range(0, _size).Select(t => Array.ConvertAll(rows, row => row[t]))];
    }

    public bool IsIndependent { get; } = true;

    public double[] Correlate(double[] independent)
    {
        if (IsIndependent)
        {
            return independent;
        }

        double[] correlated = new double[_size];
        for (int t = 0; t < _size; t++)
        {
            Vectors.AddTo(correlated, independent[t], _columns[t]);
        }

        return correlated;
    }

    /// <summary>The unit vector whose product with the independent numbers is one of the correlated ones.</summary>
    public double[] DirectionOf(int t) => Array.ConvertAll(_columns, column => column[t]);

    /// <summary>The unit vector along which the independent numbers change this correlated one and no other.</summary>
    public double[] DirectionAlone(int t) => Vectors.Scale(1 / Vectors.Norm(_inverseColumns[t]), _inverseColumns[t]);

    private static (int First, int Second, double Correlation) Read(object[] entry, string[] names)
    {
        if (entry is not [string first, string second, long or double])
        {
            throw new InputException("write each entry as two names and a number: [[\"load\", \"wind\", 0.6]].", Key);
        }

        if (new[] { first, second }.Except(names).FirstOrDefault() is { } unknown)
        {
            throw new InputException(
                $"{Excerpt.Of(unknown)} is no uncertain parameter. Choose from {Excerpt.List(names)}.",
                Key
            );
        }

        if (first == second)
        {
            throw new InputException($"{Excerpt.Of(first)} is paired with itself. Remove that entry.", Key);
        }

        double correlation = entry[2] is long whole ? whole : (double)entry[2];
        if (!(Math.Abs(correlation) < 1))
        {
            throw new InputException(
                $"the correlation of {Excerpt.Of(first)} and {Excerpt.Of(second)} must lie between -1 and 1. "
                    + "If one follows from the other, keep only one as a parameter.",
                Key
            );
        }

        return (Array.IndexOf(names, first), Array.IndexOf(names, second), correlation);
    }

    private static double OfNormals(IDistribution first, IDistribution second, double wanted, string pair)
    {
        if (wanted == 0)
        {
            return 0;
        }

        double[] nodes = [.. Enumerable.Range(-Steps, (2 * Steps) + 1).Select(k => k * IDistribution.Reach / Steps)];
        double[] weights = Array.ConvertAll(nodes, z => Math.Exp(-z * z / 2));
        weights = Vectors.Scale(1 / weights.Sum(), weights);
        Func<double, double> x = Standardized(first, nodes, weights);
        Func<double, double> y = Standardized(second, nodes, weights);
        double Expected(Func<double, double> function) =>
            Vectors.Dot(weights, Array.ConvertAll(nodes, z => function(z)));
        double Correlation(double rho) =>
            Expected(z => x(z) * Expected(other => y((rho * z) + (Math.Sqrt(1 - (rho * rho)) * other))));

        double least = Correlation(-1);
        double greatest = Correlation(1);
        if (wanted <= least || wanted >= greatest)
        {
            throw new InputException(
                $"with their distributions, {pair} can only have a correlation between {Numbers.Rounded(least, 3)} "
                    + $"and {Numbers.Rounded(greatest, 3)}.",
                Key
            );
        }

        return Brent.FindRoot(rho => Correlation(rho) - wanted, -1, 1);
    }

    private static Func<double, double> Standardized(IDistribution distribution, double[] nodes, double[] weights)
    {
        double[] values = Array.ConvertAll(nodes, distribution.FromStandard);
        double mean = Vectors.Dot(weights, values);
        double sd = Vectors.Norm([.. values.Select((value, k) => (value - mean) * Math.Sqrt(weights[k]))]);
        return z => (distribution.FromStandard(z) - mean) / sd;
    }

    // Names a set of parameters whose correlations cannot hold together, and from which none can be left out.
    private InputException Contradiction(double[] matrix, string[] names)
    {
        int[] culprits = [.. Enumerable.Range(0, _size)];
        for (int t = 0; t < _size; t++)
        {
            int[] rest = [.. culprits.Except([t])];
            double[] part = [.. rest.SelectMany(i => rest.Select(j => matrix[(i * _size) + j]))];
            culprits = Cholesky.Of(part) is null ? rest : culprits;
        }

        return new InputException(
            $"the correlations among {Excerpt.List(Array.ConvertAll(culprits, t => names[t]))} contradict each other: "
                + "their matrix is not positive definite. Weaken them; a pair that is not listed counts as 0.",
            Key
        );
    }
}
