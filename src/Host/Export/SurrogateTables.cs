using PluginSparse.Surrogates;

namespace PluginSparse.Host.Export;

/// <summary>
/// A predictor of a built-in kind as flat arrays that any language can hold. Splines and then Gaussian processes give a
/// row of numbers each, and every output is a weighted sum of members, each of which is one row on a scale of its own.
/// </summary>
internal sealed class SurrogateTables
{
    private SurrogateTables(IReadOnlyList<Interpolant> splines, IReadOnlyList<KernelSum> kernels)
    {
        Splines = new SplineTables(splines);
        Kernels = new KernelTables(kernels, Splines.Columns);
    }

    public SplineTables Splines { get; }

    public KernelTables Kernels { get; }

    public List<int> MemberRow { get; } = [];

    public List<int> MemberOutput { get; } = [];

    /// <summary>For each member, its weight, and the offset, the factor and the bend of its scale.</summary>
    public List<double> MemberScale { get; } = [];

    /// <summary>The arrays of whole numbers, by the names that the templates and the explorer know them by.</summary>
    public Dictionary<string, List<int>> Wholes =>
        new()
        {
            ["MEMBER_ROW"] = MemberRow,
            ["MEMBER_OUTPUT"] = MemberOutput,
            ["FUNCTION_INPUT"] = Splines.FunctionInput,
            ["FIRST_PIECE"] = Splines.FirstPiece,
            ["FIRST_FACTOR"] = Splines.FirstFactor,
            ["FACTORS"] = Splines.Factors,
            ["PROCESS_ROW"] = Kernels.Row,
            ["SHAPE"] = Kernels.Shape,
            ["IS_RADIAL"] = Kernels.IsRadial,
            ["FIRST_RUN"] = Kernels.FirstRun,
        };

    /// <summary>The arrays of real numbers, likewise.</summary>
    public Dictionary<string, List<double>> Reals =>
        new()
        {
            ["MEMBER_SCALE"] = MemberScale,
            ["PIECES"] = Splines.Pieces,
            ["SURPLUSES"] = Splines.Surpluses,
            ["MEAN"] = Kernels.Mean,
            ["AXES"] = Kernels.Axes,
            ["RUNS"] = Kernels.Runs,
        };

    public long Size => Wholes.Values.Sum(array => (long)array.Count) + Reals.Values.Sum(array => (long)array.Count);

    /// <summary>The tables of a predictor, or null if it is not of a built-in kind.</summary>
    public static SurrogateTables? Of(IPredictor predictor) =>
        predictor switch
        {
            SplinePredictor spline => Of(spline.Interpolant),
            Blend blend => Of(blend),
            _ => null,
        };

    public static SurrogateTables Of(Interpolant interpolant)
    {
        var tables = new SurrogateTables([interpolant], []);
        for (int output = 0; output < interpolant.Outputs.Count; output++)
        {
            tables.AddMember(output, row: output, weight: 1, new OutputScale());
        }

        return tables;
    }

    private static SurrogateTables Of(Blend blend)
    {
        BlendMember[] members = [.. blend.Outputs.SelectMany(output => output.Members)];
        Interpolant[] splines =
        [
            .. members.Select(member => member.Spline).OfType<SplinePredictor>().Select(own => own.Interpolant),
        ];
        var tables = new SurrogateTables(splines, [.. members.Select(member => member.Kernel).OfType<KernelSum>()]);
        int nextSpline = 0;
        int nextKernel = splines.Length;
        foreach ((int output, BlendOutput own) in blend.Outputs.Index())
        {
            foreach (BlendMember member in own.Members)
            {
                int row = member.Kernel is null ? nextSpline++ : nextKernel++;
                tables.AddMember(output, row, member.Weight, member.Scale);
            }
        }

        return tables;
    }

    private void AddMember(int output, int row, double weight, OutputScale scale)
    {
        MemberOutput.Add(output);
        MemberRow.Add(row);
        MemberScale.AddRange([weight, scale.Offset, scale.Factor, scale.Bend]);
    }
}
