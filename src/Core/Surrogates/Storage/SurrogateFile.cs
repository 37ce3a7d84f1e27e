using System.Text;
using System.Text.Json;
using PluginSparse.Files;

namespace PluginSparse.Surrogates;

/// <summary>The formats of <c>surrogate.json</c>, described in docs/formats.md.</summary>
internal static class SurrogateFile
{
    /// <summary>The name that goes with an interpolant which says nothing else of its origin, as in format 1.</summary>
    public const string InterpolantName = "sparse-grid";

    private const int InterpolantFormat = 1;
    private const int LatestFormat = 2;
    private const int MaxBytes = 1 << 30;

    /// <summary>Writes the oldest format that holds the surrogate, so that earlier versions open what they can.</summary>
    public static void Write(Surrogate surrogate, Stream stream)
    {
        StoredParameter[] parameters = StoredParameter.Of(surrogate.Space);
        bool hasPlainParameters = parameters.All(parameter => parameter is { Step: 0, Values: null, Labels: null });
        if (surrogate is { Name: InterpolantName, Predictor: SplinePredictor predictor } && hasPlainParameters)
        {
            (string basis, StoredAxis[] axes, int[] points, StoredOutput[] outputs) = StoredSpline.Of(
                predictor.Interpolant
            );
            var interpolant = new StoredInterpolant(
                InterpolantFormat,
                parameters,
                basis,
                axes,
                points,
                outputs,
                [.. surrogate.Errors]
            );
            JsonSerializer.Serialize(stream, interpolant, StoredJson.Default.StoredInterpolant);
            return;
        }

        var stored = new StoredSurrogate(
            LatestFormat,
            surrogate.Name,
            !Predictors.IsBuiltIn(surrogate.Predictor),
            surrogate.Description,
            surrogate.Runs,
            parameters,
            [.. surrogate.Outputs],
            [.. surrogate.Errors],
            surrogate.Fitted.Covered,
            surrogate.Predictor.Store()
        );
        JsonSerializer.Serialize(stream, stored, StoredJson.Default.StoredSurrogate);
    }

    /// <param name="path">The file.</param>
    /// <param name="find">The installed surrogate of a name, or null. It is asked only if the file needs a plugin.</param>
    public static Surrogate Read(string path, Func<string, ISurrogate?> find)
    {
        ReadOnlySpan<byte> bytes = ReadAsUtf8(path);
        try
        {
            int format = FormatOf(bytes);
            if (format > LatestFormat)
            {
                throw new InputException(
                    $"{path}: the file has format {format}, and this version reads up to {LatestFormat}. "
                        + "Upgrade PluginSparse."
                );
            }

            return format == LatestFormat ? ReadAnyKind(bytes, path, find) : ReadInterpolant(bytes);
        }
        catch (Exception error) when (IsDamage(error))
        {
            string line = error is JsonException { LineNumber: long number } ? $":{number + 1}" : "";
            throw new InputException(
                $"{path}{line}: this is not a surrogate, or it is damaged: {Excerpt.Printable(error.Message)} "
                    + "Run the study again to write a new surrogate.json; that repeats no run."
            );
        }
    }

    // A plugin's Restore meets damage unprepared, and may fail in any of these ways.
    private static bool IsDamage(Exception error) =>
        error
            is JsonException
                or ArgumentException
                or InvalidOperationException
                or FormatException
                or InvalidCastException
                or NullReferenceException
                or IndexOutOfRangeException
                or KeyNotFoundException;

    private static ReadOnlySpan<byte> ReadAsUtf8(string path)
    {
        ReadOnlySpan<byte> bytes = InputFile.ReadBytes(path, MaxBytes);
        bool isAsWritten = bytes is [(byte)'{', not 0, ..];
        if (isAsWritten)
        {
            return bytes;
        }

        return Encoding.UTF8.GetBytes(InputFile.Decode(new MemoryStream(bytes.ToArray())).ReadToEnd());
    }

    // The key comes first, unless a tool has sorted the file. Without it the result is 0.
    private static int FormatOf(ReadOnlySpan<byte> bytes)
    {
        var reader = new Utf8JsonReader(bytes);
        reader.Read();
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            bool isFormat = reader.ValueTextEquals("format");
            reader.Skip();
            if (isFormat && reader.TokenType == JsonTokenType.Number && reader.TryGetInt32(out int format))
            {
                return format;
            }
        }

        return 0;
    }

    private static Surrogate ReadInterpolant(ReadOnlySpan<byte> bytes)
    {
        StoredInterpolant? stored = JsonSerializer.Deserialize(bytes, StoredJson.Default.StoredInterpolant);
        Stored.Check(stored is not null, "It is empty.");
        Stored.Check(stored.Format == InterpolantFormat, "Its format number is unknown.");
        Stored.CheckNoNull(stored.Errors ?? []);
        ParameterSpace space = StoredParameter.ToSpace(stored.Parameters);
        Stored.Check(stored.Axes.Length == space.Dimension, "It needs one axis per parameter that varies.");
        var spline = new StoredSpline(stored.Basis, stored.Axes, stored.Points, stored.Outputs);
        return new Surrogate(space, spline.ToInterpolant()) { Errors = stored.Errors ?? [] };
    }

    private static Surrogate ReadAnyKind(ReadOnlySpan<byte> bytes, string path, Func<string, ISurrogate?> find)
    {
        StoredSurrogate? stored = JsonSerializer.Deserialize(bytes, StoredJson.Default.StoredSurrogate);
        Stored.Check(stored is not null, "It is empty.");
        Stored.CheckNames(stored.Outputs);
        Stored.CheckNoNull(stored.Errors);
        ParameterSpace space = StoredParameter.ToSpace(stored.Parameters);
        int d = space.Dimension;
        bool coversBox =
            stored.Covered is null || (stored.Covered.Lower.Length == d && stored.Covered.Upper.Length == d);
        Stored.Check(coversBox, "The range of its runs does not fit its parameters.");

        IPredictor predictor = stored.NeedsPlugin
            ? Plugin(stored.Name, path, find).Restore(stored.Predictor)
            : Predictors.Restore(stored.Predictor);

        // A predictor of another size than the file says shows itself at the first point.
        double[] values = [.. stored.Outputs.Select(_ => double.NaN)];
        predictor.Predict([.. space.Free.Select(parameter => parameter.Snap(0.5))], values);
        Stored.Check(values.All(double.IsFinite), "Its predictor does not fit its parameters and outputs.");

        var fitted = new FittedSurrogate(stored.Name, predictor, stored.Outputs)
        {
            Runs = stored.Runs,
            Errors = stored.Errors,
            Covered = stored.Covered,
        };
        return Surrogate.Of(space, fitted, stored.Description);
    }

    private static ISurrogate Plugin(string name, string path, Func<string, ISurrogate?> find) =>
        find(name)
        ?? throw new InputException(
            $"{path}: this was made by the surrogate {Excerpt.Of(name)}, and opens only with its plugin. "
                + "Add that with --plugins DIR; in a program, use StudyRunner.LoadSurrogate."
        );
}
