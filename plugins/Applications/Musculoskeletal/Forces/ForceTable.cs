using PluginSparse.Files;

namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>A CSV of the muscles' forces by angle and activation.</summary>
internal sealed class ForceTable
{
    private const int MostRows = 300_000;

    // Coordinates that agree to this many decimals are one, such as 0.3 and 3 × 0.1.
    private const int Decimals = 12;

    private const int MostListed = 8;

    // Two activations that add up to 1 within this lie symmetrically in their range.
    private const double SymmetryRounding = 1e-9;

    private readonly OrderedDictionary<(double Angle, double Activation), Evaluation> _rows = [];

    public ForceTable(string path, string[] muscles)
    {
        Path = path;
        Muscles = muscles;
        using var csv = new CsvReader(path, ["angle", "activation", .. muscles]);
        csv.Require(Enumerable.Range(0, muscles.Length + 2));
        while (csv.Read())
        {
            AddRow(csv);
        }

        if (_rows.Count == 0)
        {
            throw csv.Error("the table has no rows. Add one for each angle and activation.");
        }

        Angles = [.. _rows.Keys.Select(point => point.Angle).Distinct().Order()];
        Activations = [.. _rows.Keys.Select(point => point.Activation).Distinct().Order()];
    }

    public string Path { get; }

    public string[] Muscles { get; }

    public IReadOnlyList<Evaluation> Rows => _rows.Values;

    /// <summary>The distinct angles, ascending.</summary>
    public double[] Angles { get; }

    /// <summary>The distinct activations, ascending.</summary>
    public double[] Activations { get; }

    /// <summary>The share of the pairs of its angles and activations that it has; 1 for a full grid.</summary>
    public double Fullness => Rows.Count / ((double)Angles.Length * Activations.Length);

    /// <summary>Whether it is a full grid whose outermost points bound the model.</summary>
    public bool SetsRanges => IsFullGrid && !LacksBoundary;

    private bool IsFullGrid => Fullness == 1 && Angles.Length > 1 && Activations.Length > 1;

    // A basis without boundary points has 2^l - 1 points to an axis, which lie symmetrically inside the range.
    private bool LacksBoundary
    {
        get
        {
            bool hasDyadicCounts = int.IsPow2(Angles.Length + 1) && int.IsPow2(Activations.Length + 1);
            bool isSymmetric = Math.Abs(Activations[0] + Activations[^1] - 1) < SymmetryRounding;
            return hasDyadicCounts && isSymmetric && Activations[0] > 0;
        }
    }

    /// <summary>The first few points, for a message.</summary>
    public static string List(IEnumerable<double[]> points)
    {
        List<string> listed = [.. points.Take(MostListed + 1).Select(Pair)];
        if (listed.Count > MostListed)
        {
            listed[^1] = "…";
        }

        return "(angle, activation) = " + string.Join(", ", listed);
    }

    public Evaluation? Find(double angle, double activation) => _rows.GetValueOrDefault((angle, activation));

    private static string Pair(double[] point) => $"({Numbers.Rounded(point[0], 9)}, {Numbers.Rounded(point[1], 9)})";

    private void AddRow(CsvReader csv)
    {
        double angle = Math.Round(csv.Number(0), Decimals);
        double activation = Math.Round(csv.Number(1), Decimals);
        double[] forces = [.. Muscles.Select((_, m) => csv.Number(m + 2))];
        if (csv.Row > MostRows)
        {
            throw csv.Error(Invariant($"a table of forces may have {MostRows:N0} rows. Thin it out."));
        }

        if (Math.Abs(angle) > Joint.LargestAngle)
        {
            throw csv.Error($"the angle must be in degrees, within ±{Joint.LargestAngle}.");
        }

        if (activation is < 0 or > 1)
        {
            throw csv.Error("the activation must be from 0 to 1. Divide percentages by 100.");
        }

        if (forces.Any(force => Math.Abs(force) > Joint.LargestForce))
        {
            throw csv.Error(Invariant($"a force must be in N, within ±{Joint.LargestForce:0e0}."));
        }

        if (Find(angle, activation) is { } earlier && !earlier.Outputs.SequenceEqual(forces))
        {
            throw csv.Error("an earlier row has other forces at this angle and activation. Remove one of the two.");
        }

        _rows.TryAdd((angle, activation), new Evaluation { Point = [angle, activation], Outputs = forces });
    }
}
