using System.Text.Json;
using System.Text.Json.Serialization;

namespace PluginSparse.Host.Journaling;

/// <summary>A parameter's value in the journal. A label is kept as its text, so the study's list may be reordered.</summary>
[JsonConverter(typeof(Converter))]
internal readonly record struct JournalValue(double Number, string? Label = null)
{
    internal sealed class Converter : JsonConverter<JournalValue>
    {
        public override JournalValue Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.String
                ? new JournalValue(0, reader.GetString())
                : new JournalValue(reader.GetDouble());

        public override void Write(Utf8JsonWriter writer, JournalValue value, JsonSerializerOptions options)
        {
            if (value.Label is null)
            {
                writer.WriteNumberValue(value.Number);
            }
            else
            {
                writer.WriteStringValue(value.Label);
            }
        }
    }
}
