using PluginSparse.Files;

namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>A CSV of the muscles' forces by angle and activation.</summary>
internal sealed class ForceTable
{
    private const int MostRows = 300_000;

    // Coordinates that agree to this many decimals are one, such as 0.3 and 3 × 0.1.
    private const int Decimals = 12;

    private const int MostListed = 8;

    private readonly OrderedDictionary<(double Angle, double Activation), Evaluation> _rows = [];

    public ForceTable(string path, string[] muscles)
    {
        (Path, Muscles) = (path, muscles);
        using var csv = new CsvReader(path, ["angle", "activation", .. muscles]);
        csv.Require(Enumerable.Range(0, muscles.Length + 2));
        while (csv.Read())
        {
            (double angle, double activation) = (
                Math.Round(csv.Number(0), Decimals),
                Math.Round(csv.Number(1), Decimals)
            );
            var row = new Evaluation
            {
                Point = [angle, activation],
                Outputs = [.. muscles.Select((_, m) => csv.Number(m + 2))],
            };
            string? fault =
                csv.Row > MostRows ? Invariant($"a table of forces may have {MostRows:N0} rows. Thin it out.")
                : Math.Abs(angle) > Joint.LargestAngle ? $"the angle must be in degrees, within ±{Joint.LargestAngle}."
                : activation is < 0 or > 1 ? "the activation must be from 0 to 1. Divide percentages by 100."
                : row.Outputs.Any(force => Math.Abs(force) > Joint.LargestForce)
                    ? Invariant($"a force must be in N, within ±{Joint.LargestForce:0e0}.")
                : !_rows.TryAdd((angle, activation), row)
                && !_rows[(angle, activation)].Outputs.SequenceEqual(row.Outputs)
                    ? "an earlier row has other forces at this angle and activation. Remove one of the two."
                : null;
            if (fault is not null)
            {
                throw csv.Error(fault);
            }
        }

        Rows =
            _rows.Count > 0
                ? _rows.Values
                : throw csv.Error("the table has no rows. Add one for each angle and activation.");
        Angles = [.. _rows.Keys.Select(point => point.Angle).Distinct().Order()];
        Activations = [.. _rows.Keys.Select(point => point.Activation).Distinct().Order()];
    }

    public string Path { get; }

    public string[] Muscles { get; }

    public IReadOnlyList<Evaluation> Rows { get; }

    /// <summary>The distinct angles, ascending.</summary>
    public double[] Angles { get; }

    /// <summary>The distinct activations, ascending.</summary>
    public double[] Activations { get; }

    /// <summary>The share of the pairs of its angles and activations that it has; 1 for a full grid.</summary>
    public double Fullness => Rows.Count / ((double)Angles.Length * Activations.Length);

    /// <summary>
    /// Whether it is a full grid whose outermost points bound the model. Those of a basis without boundary points do not:
    /// they are 2^l - 1 to an axis, and lie symmetrically inside the range.
    /// </summary>
    public bool SetsRanges =>
        Fullness == 1
        && Angles.Length > 1
        && Activations.Length > 1
        && !(
            int.IsPow2(Angles.Length + 1)
            && int.IsPow2(Activations.Length + 1)
            && Activations[0] > 0
            && Math.Abs(Activations[0] + Activations[^1] - 1) < 1e-9
        );

    /// <summary>The first few points, for a message.</summary>
    public static string List(IEnumerable<double[]> points) =>
        "(angle, activation) = "
        + string.Join(
            ", ",
            points
                .Take(MostListed + 1)
                .Select(
                    (point, k) =>
                        k == MostListed ? "…" : $"({Numbers.Rounded(point[0], 9)}, {Numbers.Rounded(point[1], 9)})"
                )
        );

    public Evaluation? Find(double angle, double activation) => _rows.GetValueOrDefault((angle, activation));
}
