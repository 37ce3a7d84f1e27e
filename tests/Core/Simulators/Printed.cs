using System.Text;
using PluginSparse.Simulators;
using PluginSparse.Simulators.Reading;

namespace PluginSparse.Tests.Core.Simulators;

/// <summary>Reads one output from a text, as if a simulator had printed it.</summary>
internal static class Printed
{
    public static OutputReading Read(string text, string name = "f", ReadRule? rule = null, NumberStyle? style = null)
    {
        OutputReader reader = Reader(name, rule, style);
        reader.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)));
        return reader.Reading(name, "log", "the log");
    }

    public static OutputReader Reader(string name, ReadRule? rule = null, NumberStyle? style = null)
    {
        Dictionary<string, ReadRule> rules = [];
        if (rule is not null)
        {
            rules[name] = rule;
        }

        var simulator = new Simulator
        {
            Parameters = [],
            Outputs = [name],
            WorkingFolder = ".",
            Rules = rules,
            NumberStyle = style ?? new NumberStyle(),
        };
        return new OutputReader(new OutputNames(simulator));
    }

    public static void Gives(this OutputReading reading, double expected)
    {
        Assert.Null(reading.Fault);
        Assert.Equal(expected, reading.Value);
    }
}
