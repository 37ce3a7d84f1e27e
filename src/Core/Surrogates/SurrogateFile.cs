using System.Text.Json;
using System.Text.Json.Serialization;
using PluginSparse.Files;
using PluginSparse.Grids;

namespace PluginSparse.Surrogates;

/// <summary>The format of <c>surrogate.json</c>, described in docs/formats.md.</summary>
internal static partial class SurrogateFile
{
    public const int Format = 1;
    private const int MaxBytes = 1 << 30;
    private const int MaxNames = 1000;

    public static void Write(Surrogate surrogate, Stream stream) =>
        JsonSerializer.Serialize(stream, Store(surrogate), Json.Default.Stored);

    public static Surrogate Read(string path)
    {
        ReadOnlySpan<byte> bytes = InputFile.ReadBytes(path, MaxBytes);
        bytes = bytes is [(byte)'{', not 0, ..]
            ? bytes
            : System.Text.Encoding.UTF8.GetBytes(InputFile.Decode(new MemoryStream(bytes.ToArray())).ReadToEnd());
        try
        {
            var reader = new Utf8JsonReader(bytes);
            if (
                reader.Read()
                && reader.Read()
                && reader.TokenType == JsonTokenType.PropertyName
                && reader.ValueTextEquals("format")
                && reader.Read()
                && reader.TokenType == JsonTokenType.Number
                && reader.TryGetInt32(out int format)
                && format > Format
            )
            {
                throw new InputException(
                    $"{path}: the file has format {format}, and this version reads up to {Format}. Upgrade PluginSparse."
                );
            }

            return Restore(
                JsonSerializer.Deserialize(bytes, Json.Default.Stored) ?? throw new JsonException("It is empty.")
            );
        }
        catch (Exception error) when (error is JsonException or ArgumentException or InvalidOperationException)
        {
            string line = error is JsonException { LineNumber: long number } ? $":{number + 1}" : "";
            throw new InputException(
                $"{path}{line}: this is not a surrogate, or it is damaged: {Excerpt.Printable(error.Message)} Run the study again to write a new surrogate.json; that repeats no run."
            );
        }
    }

    private static Stored Store(Surrogate surrogate)
    {
        (SparseGrid grid, TensorBasis basis, IReadOnlyList<string> names, IReadOnlyList<double[]> surpluses) =
            surrogate.Interpolant;
        int[] ranks = new int[grid.Count * grid.Dimension];
        for (int k = 0; k < grid.Count; k++)
        {
            System
                .Runtime.InteropServices.MemoryMarshal.Cast<Node, int>(grid[k])
                .CopyTo(ranks.AsSpan(k * grid.Dimension));
        }

        StoredAxis[] axes =
        [
            .. GridAxis
                .Of(grid)
                .Select(
                    (axis, t) =>
                        new StoredAxis(
                            basis.Factors[t].Degree,
                            (int)basis.Factors[t].Properties,
                            [
                                .. axis.Nodes.Select(node => new StoredFunction(
                                    node.Rank,
                                    basis.Factors[t].Point(node),
                                    [.. basis.Function(t, node).Breaks],
                                    [.. basis.Function(t, node).Coefficients]
                                )),
                            ]
                        )
                ),
        ];
        return new Stored(
            Format,
            [
                .. surrogate.Space.Parameters.Select(p => new StoredParameter(
                    p.Name,
                    p.Lower,
                    p.Upper,
                    p.Scale == Scale.Log ? "log" : "linear",
                    p.IsInteger
                )),
            ],
            basis.Name,
            axes,
            ranks,
            [.. names.Select((name, k) => new StoredOutput(name, surpluses[k]))],
            [.. surrogate.Errors]
        );
    }

    private static Surrogate Restore(Stored stored)
    {
        Check(stored.Format == Format, "Its format number is unknown.");
        Check(
            stored.Parameters.Length <= MaxNames && stored.Outputs.Length is > 0 and <= MaxNames,
            $"It must have 1 to {MaxNames} parameters and outputs."
        );
        Check(
            ((object?[])[.. stored.Parameters, .. stored.Axes, .. stored.Outputs, .. stored.Errors ?? []]).All(entry =>
                entry is not null
            ),
            "A list holds null."
        );
        var space = new ParameterSpace(
            stored.Parameters.Select(p => new Parameter(p.Name, p.Lower, p.Upper)
            {
                Scale = p.Scale == "log" ? Scale.Log : Scale.Linear,
                IsInteger = p.Integer,
            })
        );
        Check(
            stored.Parameters.All(p =>
                p.Lower <= p.Upper
                && double.IsFinite(p.Upper - p.Lower)
                && (p.Scale == "linear" || (p.Scale == "log" && p.Lower > 0))
            ),
            "A parameter has no valid range."
        );
        Check(
            stored.Parameters.DistinctBy(p => p.Name).Count() == stored.Parameters.Length,
            "Two parameters have one name."
        );
        Check(
            space.Dimension > 0 && stored.Axes.Length == space.Dimension && stored.Points.Length > 0,
            "It needs points, and one axis per parameter that varies."
        );
        Check(stored.Outputs.All(output => output.Surpluses.All(double.IsFinite)), "A surplus is not finite.");
        var grid = new SparseGrid(space.Dimension, Array.ConvertAll(stored.Points, Node.FromRank));
        Check(Enumerable.Range(0, grid.Count).All(k => grid.IndexOf(grid[k]) == k), "A grid point is listed twice.");
        var basis = new TensorBasis(stored.Basis, [.. stored.Axes.Select(axis => new StoredBasis(axis))]);
        var interpolant = new Interpolant(
            grid,
            basis,
            [.. stored.Outputs.Select(output => output.Name)],
            [.. stored.Outputs.Select(output => output.Surpluses)]
        );
        return new Surrogate(space, interpolant) { Errors = stored.Errors ?? [] };
    }

    private static void Check(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new JsonException(otherwise);
        }
    }

    internal sealed record Stored(
        int Format,
        StoredParameter[] Parameters,
        string Basis,
        StoredAxis[] Axes,
        int[] Points,
        StoredOutput[] Outputs,
        ErrorEstimate[]? Errors = null
    );

    internal sealed record StoredParameter(string Name, double Lower, double Upper, string Scale, bool Integer);

    internal sealed record StoredAxis(int Degree, int Properties, StoredFunction[] Functions);

    internal sealed record StoredFunction(int Rank, double Point, double[] Breaks, double[] Coefficients);

    internal sealed record StoredOutput(string Name, double[] Surpluses);

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true
    )]
    [JsonSerializable(typeof(Stored))]
    internal sealed partial class Json : JsonSerializerContext;

    private sealed class StoredBasis : IBasis
    {
        private const int MaxDegree = 100;

        private readonly Dictionary<int, (double Point, PiecewisePolynomial Function)> _functions = [];

        public StoredBasis(StoredAxis axis)
        {
            (Degree, Properties) = (axis.Degree, (BasisProperties)axis.Properties);
            foreach (StoredFunction? stored in axis.Functions)
            {
                Check(
                    stored is { Breaks: [>= 0, .., <= 1] } && stored.Coefficients.All(double.IsFinite),
                    "A basis function is not finite or reaches outside [0, 1]."
                );
                var function = new PiecewisePolynomial(stored!.Breaks, stored.Coefficients);
                Check(
                    function.Degree <= MaxDegree
                        && stored.Breaks.Zip(stored.Breaks.Skip(1)).All(pair => pair.Second - pair.First > 1e-30),
                    "A basis function is too steep."
                );
                _functions[stored.Rank] = (stored.Point, function);
            }
        }

        public int Degree { get; }

        public BasisProperties Properties { get; }

        public double Point(Node node) => Find(node).Point;

        public PiecewisePolynomial Function(Node node) => Find(node).Function;

        private (double Point, PiecewisePolynomial Function) Find(Node node) =>
            _functions.TryGetValue(node.Rank, out var found)
                ? found
                : throw new ArgumentException($"The stored basis has no function for the node {node}.");
    }
}
