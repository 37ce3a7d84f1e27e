namespace PluginSparse.Surrogates.SplineRegression;

/// <summary>
/// Some settings that lie near each other, so that most fine functions vanish on all of them. It holds their
/// coordinates axis by axis, for the vector lanes.
/// </summary>
internal sealed class Block
{
    /// <summary>The most settings in a block: enough to pay for a pass, and few enough for the factors to stay in the cache.</summary>
    public const int Size = 256;

    private readonly double[] _coordinates;

    private Block(Settings settings, int[] members)
    {
        int d = settings.Dimension;
        Members = members;
        Weights = Array.ConvertAll(members, setting => Math.Sqrt(settings.Rows(setting).Length));
        Values = [.. members.Select((setting, j) => Weights[j] * settings.Value(setting))];
        Bounds = new Box([.. Enumerable.Repeat(1.0, d)], new double[d]);
        _coordinates = new double[d * Size];
        for (int j = 0; j < members.Length; j++)
        {
            double[] point = settings.Point(members[j]);
            for (int t = 0; t < d; t++)
            {
                double x = Math.Clamp(point[t], 0, 1);
                _coordinates[(t * Size) + j] = x;
                Bounds.Lower[t] = Math.Min(Bounds.Lower[t], x);
                Bounds.Upper[t] = Math.Max(Bounds.Upper[t], x);
            }
        }
    }

    public int[] Members { get; }

    public int Count => Members.Length;

    /// <summary>The root of each setting's number of runs. Its row of the least-squares problem is scaled by that.</summary>
    public double[] Weights { get; }

    /// <summary>Each setting's value, times its weight.</summary>
    public double[] Values { get; }

    public Box Bounds { get; }

    /// <summary>Cuts some settings into blocks along Morton's curve.</summary>
    public static Block[] Of(Settings settings, IEnumerable<int> members)
    {
        int[] sorted = [.. members];
        Array.Sort(Array.ConvertAll(sorted, setting => MortonKey(settings.Point(setting))), sorted);
        return [.. sorted.Chunk(Size).Select(chunk => new Block(settings, chunk))];
    }

    /// <summary>The coordinates along an axis, padded to <see cref="Size"/>.</summary>
    public ReadOnlySpan<double> Coordinates(int axis) => _coordinates.AsSpan(axis * Size, Size);

    private static uint MortonKey(double[] point)
    {
        const int Bits = 24;
        uint key = 0;
        for (int bit = 0, level = 1; bit < Bits; level++)
        {
            for (int t = 0; t < point.Length && bit < Bits; t++, bit++)
            {
                int cell = Math.Clamp((int)(point[t] * (1 << level)), 0, (1 << level) - 1);
                key = (key << 1) | (uint)(cell & 1);
            }
        }

        return key;
    }
}
