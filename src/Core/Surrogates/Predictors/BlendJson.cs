using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace PluginSparse.Surrogates;

/// <summary>The stored form of a <see cref="Blend"/>, described in docs/stand-in-methods.md.</summary>
internal static partial class BlendJson
{
    // Far beyond what a fit gives, and they bound the memory and the arithmetic that a damaged file can ask for.
    private const int MaxPoints = 10_000;
    private const int MaxAxes = 1000;
    private const double MaxBend = 100;
    private const double LeastLength = 1e-9;

    private static readonly string[] s_shapes = ["gaussian", "matern-5/2", "matern-3/2", "exponential"];

    public static JsonNode Write(Blend blend)
    {
        StoredOutput[] outputs =
        [
            .. blend.Outputs.Select(output => new StoredOutput(
                [.. output.Members.Select(Store)],
                output.Spread,
                output.Noise
            )),
        ];
        return JsonSerializer.SerializeToNode(
            new Stored(Blend.Kind, blend.Description, outputs),
            Context.Default.Stored
        )!;
    }

    public static Blend Read(JsonNode node)
    {
        Stored? stored = node.Deserialize(Context.Default.Stored);
        Check(stored is { Kind: Blend.Kind }, "It is not a blend.");
        try
        {
            return new Blend([.. stored.Outputs.Select(Restore)]) { Description = stored.Description };
        }
        catch (ArgumentException error)
        {
            throw new JsonException(error.Message, error);
        }
    }

    private static StoredMember Store(BlendMember member) =>
        new(
            member.Weight,
            member.Scale.Offset,
            member.Scale.Factor,
            member.Scale.Bend,
            member.Deviation,
            member.Kernel is null ? null : Store(member.Kernel),
            member.Spline?.Store()
        );

    private static StoredKernel Store(KernelSum sum) =>
        new(
            s_shapes[(int)sum.Correlation.Shape],
            sum.Correlation.IsRadial,
            StoreAxes(sum.Correlation),
            sum.Mean,
            sum.Variance,
            [.. sum.Points],
            [.. sum.Coefficients],
            [.. sum.Nuggets],
            sum.Correlation.Detail is { } detail
                ? new StoredDetail(
                    sum.Correlation.DetailShare,
                    s_shapes[(int)detail.Shape],
                    detail.IsRadial,
                    StoreAxes(detail)
                )
                : null
        );

    private static StoredAxis[] StoreAxes(Correlation correlation) =>
        [.. correlation.Axes.Select(axis => new StoredAxis(axis.Length, axis.Weight, axis.Warp, axis.Labels))];

    private static BlendOutput Restore(StoredOutput? output)
    {
        Check(output is not null, "A list holds null.");
        Check(AreSizes(output.Spread, output.Noise), "A spread or a noise is negative or not finite.");
        return new BlendOutput([.. output.Members.Select(Restore)]) { Spread = output.Spread, Noise = output.Noise };
    }

    private static BlendMember Restore(StoredMember? stored)
    {
        Check(stored is not null, "A list holds null.");
        Check((stored.Kernel is null) != (stored.Spline is null), "A member needs either a kernel or a spline.");
        Check(AreSizes(stored.Weight, stored.Factor, stored.Deviation), "A member's weight or scale is negative.");
        Check(double.IsFinite(stored.Offset) && Math.Abs(stored.Bend) <= MaxBend, "A member's scale is out of range.");
        BlendMember member = stored.Kernel is null
            ? new BlendMember(SplinePredictor.Restore(stored.Spline!))
            : new BlendMember(Restore(stored.Kernel));
        return member with
        {
            Weight = stored.Weight,
            Scale = new OutputScale(stored.Offset, stored.Factor, stored.Bend),
            Deviation = stored.Deviation,
        };
    }

    private static KernelSum Restore(StoredKernel stored)
    {
        Check(stored.Points.Length <= MaxPoints, $"A kernel has over {MaxPoints} points.");
        Check(stored.Points.All(point => point?.All(double.IsFinite) == true), "A point is not finite.");
        Check(double.IsFinite(stored.Mean) && stored.Coefficients.All(double.IsFinite), "A coefficient is not finite.");
        Check(AreSizes([stored.Variance, .. stored.Nuggets]), "A variance is negative or not finite.");
        Correlation correlation = Restore(stored.Shape, stored.Radial, stored.Axes);
        if (stored.Detail is { } detail)
        {
            Check(detail.Share is >= 0 and <= 1, "The share of a kernel's detail is outside [0, 1].");
            Check(detail.Axes.Length == stored.Axes.Length, "A kernel and its detail differ in their axes.");
            correlation = correlation with
            {
                Detail = Restore(detail.Shape, detail.Radial, detail.Axes),
                DetailShare = detail.Share,
            };
        }

        return new KernelSum(
            correlation,
            stored.Points,
            stored.Coefficients,
            stored.Nuggets,
            stored.Mean,
            stored.Variance
        );
    }

    private static Correlation Restore(string shapeName, bool isRadial, StoredAxis[] axes)
    {
        int shape = Array.IndexOf(s_shapes, shapeName);
        Check(shape >= 0, "The shape of a kernel is unknown.");
        Check(axes.Length is > 0 and <= MaxAxes, $"A kernel needs 1 to {MaxAxes} axes.");
        return new Correlation((KernelShape)shape, isRadial, [.. axes.Select(Restore)]);
    }

    private static KernelAxis Restore(StoredAxis? axis)
    {
        Check(axis is not null, "A list holds null.");
        Check(axis.Length >= LeastLength && double.IsFinite(axis.Length), "The length of an axis is out of range.");
        Check(axis.Weight is >= 0 and <= 1, "The weight of an axis is outside [0, 1].");
        Check(
            Math.Abs(axis.Warp) <= MaxBend && axis.Labels >= 0,
            "The warp or the labels of an axis are out of range."
        );
        return new KernelAxis(axis.Length, axis.Weight, axis.Warp, axis.Labels);
    }

    private static bool AreSizes(params double[] numbers) =>
        numbers.All(number => number >= 0 && double.IsFinite(number));

    private static void Check([System.Diagnostics.CodeAnalysis.DoesNotReturnIf(false)] bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new JsonException(otherwise);
        }
    }

    internal sealed record Stored(string Kind, string Description, StoredOutput[] Outputs);

    internal sealed record StoredOutput(StoredMember[] Members, double Spread, double Noise);

    internal sealed record StoredMember(
        double Weight,
        double Offset,
        double Factor,
        double Bend,
        double Deviation,
        StoredKernel? Kernel = null,
        JsonNode? Spline = null
    );

    internal sealed record StoredKernel(
        string Shape,
        bool Radial,
        StoredAxis[] Axes,
        double Mean,
        double Variance,
        double[][] Points,
        double[] Coefficients,
        double[] Nuggets,
        StoredDetail? Detail = null
    );

    internal sealed record StoredDetail(double Share, string Shape, bool Radial, StoredAxis[] Axes);

    internal sealed record StoredAxis(double Length, double Weight, double Warp, int Labels);

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true
    )]
    [JsonSerializable(typeof(Stored))]
    internal sealed partial class Context : JsonSerializerContext;
}
